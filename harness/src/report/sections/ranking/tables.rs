//! The ranking's tables.

use crate::report::columns::{filled, objective};
use crate::report::document::{Table, Value};
use crate::report::format::list;
use crate::report::ranking::{Attempt, Contender, Entry, Ranking, Split};
use crate::report::stats::{Mean, mean};
use crate::results::Status;

fn estimate(mean: Mean) -> Value {
    Value::Estimate(mean.value, Some((mean.low, mean.high)))
}

/// A number of problems, which is a fraction where the runs of one problem differ.
fn problems_in(total: f64) -> Value {
    Value::Exact((100.0 * total).round() / 100.0 + 0.0)
}

pub fn standings(ranking: &Ranking) -> Table {
    let (real, problems) = (&ranking.contenders, ranking.problems.len() as f64);
    let is_contest = real.len() > 1;
    let all = || real.iter().chain(is_contest.then_some(&ranking.virtual_best));
    let of_real = |value: &dyn Fn(&Contender) -> Value| {
        Vec::from_iter(
            all().enumerate().map(|(i, c)| (is_contest && i < real.len()).then(|| value(c))),
        )
    };

    let closers = |problem: usize| real.iter().filter(|c| c.entries[problem].closed > 0.0).count();
    let closers: Vec<usize> = (0..ranking.problems.len()).map(closers).collect();
    let alone = |contender: &Contender| {
        let entries = contender.entries.iter().zip(&closers);
        entries.filter(|&(entry, &closers)| entry.closed > 0.0 && closers == 1).count().into()
    };
    let closed = |c: &Contender| {
        Mean::within(0.0..=1.0, &ranking.samples(c, |e| Some(e.closed))).times(problems)
    };
    let par2 = |contender: &Contender| {
        let seconds = ranking.samples(contender, |entry| Some(entry.par2_ms / 1e3));
        let ends = Mean::of(&seconds).map(|mean| (mean.low.max(0.0), mean.high));
        Value::Estimate(mean(seconds.iter().map(|sample| sample.1)), ends)
    };
    let integral = |contender: &Contender| {
        let integrals = ranking.samples(contender, |entry| entry.primal_integral);
        (!integrals.is_empty() && contender.has_traces(&ranking.problems))
            .then(|| estimate(Mean::within(0.0..=1.0, &integrals).times(100.0)))
    };

    let mut caption = String::new();
    if is_contest {
        caption += "On each problem, every two solvers share a point as in the MiniZinc Challenge: by the better solution, then a proof, then the time in whole seconds. Fine points take the time as measured. ";
    }
    caption += "PAR2 is the mean time, with twice the limit for a problem left open. ";
    if ranking.problems.iter().any(|problem| problem.best.is_some()) {
        caption += "The primal integral is the mean gap to the best known objective, over the time limit. ";
    }
    let untraced = real.iter().filter(|contender| !contender.has_traces(&ranking.problems));
    if let Some(names) = filled(list(untraced.map(|contender| &contender.name))) {
        caption += &format!("There is none for {names}, whose solutions have no stored times. ");
    }
    Table::new("ranking", "Standings")
        .caption(caption + "Brackets hold 95% intervals over the problems.")
        .column("solver", all().map(|contender| &*contender.name))
        .column("points", of_real(&|contender| estimate(ranking.points(contender))))
        .column("fine points", of_real(&|c| c.total(|entry| entry.fine_points).into()))
        .column("closed", all().map(|contender| estimate(closed(contender))))
        .column("by it alone", of_real(&alone))
        .column("no answer", all().map(|c| problems_in(c.total(|entry| entry.unanswered))))
        .column("PAR2 (s)", all().map(par2))
        .column("primal integral (%)", all().map(integral))
}

fn ending(attempt: &Attempt) -> &'static str {
    match attempt.row.status {
        _ if attempt.row.is_wrong() => "wrong",
        Status::Optimal => "optimal",
        Status::Solved => "solved",
        Status::Unsatisfiable => "unsatisfiable",
        Status::Timeout if attempt.has_answer => "timeout with a solution",
        Status::Timeout => "timeout with none",
        Status::OutOfMemory => "out of memory",
        _ => "crash",
    }
}

pub fn statuses(ranking: &Ranking) -> Table {
    const ENDINGS: [&str; 8] = [
        "optimal",
        "solved",
        "unsatisfiable",
        "timeout with a solution",
        "timeout with none",
        "out of memory",
        "crash",
        "wrong",
    ];
    let runs = |contender: &Contender, is_counted: &dyn Fn(&Attempt) -> bool| {
        contender.entries.iter().flat_map(|e| &e.attempts).filter(|a| is_counted(a)).count()
    };
    let table = Table::new("status", "How the runs ended")
        .caption("The timed runs on the ranked problems.")
        .column("solver", ranking.contenders.iter().map(|contender| &*contender.name))
        .column("runs", ranking.contenders.iter().map(|contender| runs(contender, &|_| true)));
    ENDINGS.into_iter().fold(table, |table, name| {
        let counts = ranking.contenders.iter().map(|c| runs(c, &|attempt| ending(attempt) == name));
        let counts: Vec<usize> = counts.collect();
        if counts.iter().all(|&count| count == 0) { table } else { table.column(name, counts) }
    })
}

pub fn head_to_head(leaders: &[Contender], split: Split) -> Table {
    let (id, points) = match split {
        Split::Seconds => ("head-to-head", "points"),
        Split::Fine => ("head-to-head-fine", "fine points"),
    };
    let table = Table::new(id, format!("Head to head, by {points}"))
        .caption(format!(
            "The share that a row's solver takes of the {points} between it and a column's."
        ))
        .column("solver", leaders.iter().map(|leader| &*leader.name))
        .group("against");
    leaders.iter().fold(table, |table, rival| {
        let share =
            |own: &Contender| own.share_against(rival, split).filter(|_| own.name != rival.name);
        table.column(&rival.name, leaders.iter().map(|own| share(own).map(Value::Percent)))
    })
}

pub fn problems(ranking: &Ranking) -> Table {
    let rows = || {
        let problems = ranking.problems.iter().enumerate();
        problems.flat_map(|(i, p)| ranking.contenders.iter().map(move |c| (p, c, &c.entries[i])))
    };
    let entries = || rows().map(|(_, _, entry)| entry);
    let is_contest = ranking.contenders.len() > 1;
    let is_repeated = entries().any(|entry| entry.attempts.len() > 1);
    let closed = |entry: &Entry| is_repeated.then_some(Value::Percent(entry.closed));
    let seconds = |entry: &Entry| entry.typical().row.wall_ms.map(|ms| ms / 1e3);
    Table::new("problems", "Every problem")
        .caption("The status, objective and time are those of the median run. The rest are means over the runs.")
        .column("problem", rows().map(|(problem, ..)| &*problem.name))
        .column("best known", rows().map(|(problem, ..)| objective(problem.best)))
        .column("solver", rows().map(|(_, contender, _)| &*contender.name))
        .column("status", entries().map(|entry| ending(entry.typical())))
        .column("objective", entries().map(|entry| objective(entry.typical().objective())))
        .column("time (s)", entries().map(seconds))
        .column("closed", entries().map(closed))
        .column("points", entries().map(|entry| is_contest.then_some(entry.points)))
        .column("primal integral", entries().map(|entry| entry.primal_integral.map(Value::Percent)))
}
