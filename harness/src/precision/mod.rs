//! Adding rounds to a study until its times are as precise as its suite asks.
//!
//! What to run next follows from the stored rows alone, so an interrupted study goes on as it would
//! have, here or on Slurm.

mod rule;

use std::collections::{BTreeMap, HashMap};

use crate::results::{Folder, Mode, Row};
use crate::suite::MAX_RUNS;
use crate::suite::plan::{Cell, Plan, Precision, Run};
use rule::{Times, Verdict};

/// Where a study stands.
#[derive(Default)]
pub struct Outlook {
    /// The runs to make before looking again.
    pub runs: Vec<Run>,
    pub precise: usize,
    /// The problems that will get no more rounds, and are not precise.
    pub imprecise: Vec<String>,
}

/// For the `chosen` cells, whose planned runs are all in `folder`.
pub fn outlook(plan: &Plan, chosen: &[bool], folder: &Folder) -> Outlook {
    let mut rows = HashMap::<&str, BTreeMap<u32, &Row>>::new();
    for row in folder.rows.iter().filter(|row| row.mode == Mode::Timed) {
        rows.entry(&row.cell).or_default().insert(row.repetition as u32, row);
    }
    let is_asked = |&index: &usize| chosen[index] && plan.cells[index].precision.is_some();
    let asked = (0..plan.cells.len()).filter(is_asked);
    let asked =
        Vec::from_iter(asked.filter_map(|at| Some((at, rows.remove(&*plan.cells[at].id)?))));

    let (mut outlook, mut wanted) = (Outlook::default(), Vec::new());
    for cells in asked.chunk_by(|a, b| plan.cells[a.0].task == plan.cells[b.0].task) {
        let first = &plan.cells[cells[0].0];
        // More rounds would tell nothing of a solver that has finished none of the first.
        let finishes = |rows: &BTreeMap<u32, &Row>| {
            rows.range(..=first.repetitions).any(|(_, row)| row.status.finished())
        };
        let live = Vec::from_iter(cells.iter().filter(|(_, rows)| finishes(rows)));
        match judge(first, &Vec::from_iter(live.iter().map(|(_, rows)| rows))) {
            Verdict::Precise => outlook.precise += 1,
            Verdict::OutOfBudget => outlook.imprecise.push(plan.tasks[first.task].name()),
            Verdict::Needs(rounds) => {
                for (cell, rows) in live {
                    wanted
                        .extend((1..=rounds).filter(|n| !rows.contains_key(n)).map(|n| (*cell, n)));
                }
            }
        }
    }
    if folder.rows.len() + wanted.len() > MAX_RUNS {
        let mut tasks = Vec::from_iter(wanted.drain(..).map(|(cell, _)| plan.cells[cell].task));
        tasks.dedup();
        outlook.imprecise.extend(tasks.into_iter().map(|task| plan.tasks[task].name()));
    }

    // A run keeps its number however the study is interrupted, and none is that of a planned run.
    let planned: u64 = plan.cells.iter().map(|cell| u64::from(cell.repetitions) + 2).sum();
    let before = folder.metadata.run_offset.unwrap_or(0) + planned;
    plan.interleave(&mut wanted);
    outlook.runs = Vec::from_iter(wanted.into_iter().map(|(cell, repetition)| {
        let id = before + u64::from(repetition - 1) * plan.cells.len() as u64 + cell as u64 + 1;
        Run { id, cell, mode: Mode::Timed, repetition, round: None }
    }));
    outlook
}

/// `solvers` are the rows of one problem, each solver's by repetition.
fn judge(cell: &Cell, solvers: &[&BTreeMap<u32, &Row>]) -> Verdict {
    let Precision { share, budget } = cell.precision.expect("it asks for one");
    let time = |row: &Row| if cell.limits.cpu_time.is_some() { row.cpu_ms } else { row.wall_ms };
    rule::judge(share, budget.as_secs_f64() * 1e3, cell.repetitions, |rounds| {
        let (mut times, mut spent) = (Vec::new(), 0.0);
        for rows in solvers {
            let rows = Vec::from_iter(rows.range(1..=rounds).map(|(_, row)| *row));
            if rows.len() < rounds as usize {
                return None;
            }
            spent += rows.iter().filter_map(|row| row.wall_ms).sum::<f64>();
            let finished = rows.iter().filter(|row| row.status.finished());
            times.push(Times::from_iter(finished.filter_map(|row| row.round.zip(time(row)))));
        }
        Some((times, spent))
    })
}
