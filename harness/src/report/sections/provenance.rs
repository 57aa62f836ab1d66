//! What was run and what was not, and on what.

use super::columns::filled;
use crate::report::cells::{Cell, group};
use crate::report::document::{Section, Table, Tone, Value};
use crate::report::format::{count, list, plural};
use crate::report::paper;
use crate::report::study::Study;
use crate::results::{Metadata, Row, Status};
use crate::text::join;

/// The paper repeats each measurement this often.
const PAPER_RUNS: usize = 10;

fn rows<'a>(study: &'a Study) -> impl Iterator<Item = &'a Row> {
    study.cells.iter().flat_map(|cell| &cell.rows).copied()
}

fn is_unfinished(row: &Row) -> bool {
    !row.status.finished() && row.status != Status::Wrong
}

/// Reasons to read the figures with care.
pub fn warnings(study: &Study) -> Vec<String> {
    let mut warnings = Vec::new();
    let runs = rows(study).count() as u64;
    if let Some(planned) = study.metadata.map(|m| m.planned_runs).filter(|&n| n > runs) {
        let (runs, planned) = (count(runs), count(planned));
        warnings.push(format!("The suite is incomplete: these are {runs} of its {planned} runs. Run it again to resume."));
    }
    let hosts = group(rows(study).filter(|row| !row.host.is_empty()), |&row| &row.host).len();
    if hosts > 1 {
        warnings.push(format!(
            "The runs come from {hosts} hosts. Their times compare only if the hosts are alike."
        ));
    }
    let unfinished = rows(study).filter(|row| is_unfinished(row)).count();
    if unfinished > 0 {
        let unfinished = plural(unfinished, "run");
        warnings.push(format!(
            "{unfinished} did not finish: see Coverage. Means and ratios leave such runs out."
        ));
    }
    warnings
}

pub fn coverage(study: &Study) -> Section {
    let mut section = Section::new("coverage", "Coverage");
    for text in study.metadata.iter().flat_map(|m| [&m.description].into_iter().chain(&m.notes)) {
        if !text.is_empty() {
            section.text(text);
        }
    }

    let of_paper = study.usual().filter(|cell| {
        let in_tables = cell.solver != study.subject() || paper::is_default_variant(&cell.variant);
        paper::is_benchmark(cell) && cell.has_own_search() && cell.instance.is_none() && in_tables
    });
    let curves = group(of_paper, |&cell| (&cell.benchmark, &cell.solver));
    let left_out = |cells: &Vec<&Cell>| {
        let run = |size: &u64| cells.iter().any(|cell| cell.size == *size);
        filled(list(paper::sizes(&cells[0].benchmark).filter(|size| !run(size))))
    };
    let fewer = |cells: &Vec<&Cell>| {
        let few = cells.iter().filter(|cell| cell.timed().count() < PAPER_RUNS);
        let alike = group(few, |cell| cell.timed().count()).into_iter().map(|cells| {
            let runs = plural(cells[0].timed().count(), "run");
            format!("{runs} at {}", list(cells.iter().map(|cell| cell.size)))
        });
        filled(join(alike, "; "))
    };
    let gaps: Vec<_> = curves.iter().filter(|c| left_out(c).or(fewer(c)).is_some()).collect();
    let absent = paper::benchmarks().filter(|name| curves.iter().all(|c| c[0].benchmark != *name));
    if let Some(absent) = filled(list(absent)).filter(|_| study.is_of_the_paper()) {
        section.text(format!("Of the paper's benchmarks, these results lack {absent}."));
    }
    section.table(
        Table::new("coverage", "Where these results fall short of the paper's")
            .caption("The paper runs every size ten times.")
            .column("benchmark", gaps.iter().map(|cells| &*cells[0].benchmark))
            .column("solver", gaps.iter().map(|cells| &*cells[0].solver))
            .column("sizes left out", gaps.iter().map(|cells| left_out(cells)))
            .column("sizes with fewer runs", gaps.iter().map(|cells| fewer(cells))),
    );
    section.table(unfinished(study));
    section
}

fn unfinished(study: &Study) -> Table {
    let mut lines = Vec::new();
    for cell in &study.cells {
        let rows = cell.rows.iter().filter(|row| is_unfinished(row));
        let alike = group(rows, |row| (row.status, row.mode)).into_iter();
        lines.extend(alike.map(|rows| (cell, *rows[0], rows.len())));
    }
    let status = |row: &Row| Value::Flag(Tone::Bad, row.status.to_string());
    Table::new("unfinished", "Runs that did not finish")
        .column("problem", lines.iter().map(|line| line.0.name()))
        .column("solver", lines.iter().map(|line| study.solver_name(line.0)))
        .column("mode", lines.iter().map(|line| line.1.mode.to_string()))
        .column("status", lines.iter().map(|line| status(line.1)))
        .column("runs", lines.iter().map(|line| line.2))
        .column("message", lines.iter().map(|line| filled(line.1.message.clone())))
}

pub fn environment(study: &Study) -> Section {
    let mut facts = study.metadata.map(facts).unwrap_or_default();
    facts.retain(|(_, value)| !value.is_empty());
    let mut section = Section::new("environment", "Environment");
    section.table(
        Table::new("environment", "The machine and the build")
            .column("item", facts.iter().map(|fact| &*fact.0))
            .column("value", facts.iter().map(|fact| &*fact.1)),
    );
    section
}

fn facts(metadata: &Metadata) -> Vec<(String, String)> {
    let Metadata { build, machine, .. } = metadata;
    let changes = if build.dirty == Some(true) { "with uncommitted changes" } else { "" };
    let known = |n: u64| if n > 0 { count(n) } else { String::new() };
    let general = [
        ("started", metadata.started.clone()),
        ("processor", machine.cpu.clone()),
        ("cores", known(machine.cores)),
        ("memory (MiB)", known(machine.memory_mb)),
        ("kernel", machine.kernel.clone()),
        ("frequency governor", machine.governor.clone().unwrap_or_default()),
        ("load at the start", machine.load.map(|load| load.to_string()).unwrap_or_default()),
        ("microcp-bench", build.version.clone()),
        ("commit", join([build.commit.as_deref().unwrap_or_default(), changes], " ")),
        ("compiler", build.compiler.clone()),
        ("target", build.target.clone()),
        ("flags", build.flags.clone()),
    ];
    let hash = |sha256: &str| {
        sha256.get(..16).map(|start| format!("SHA-256 {start}…")).unwrap_or_default()
    };
    let solvers = metadata.solvers.iter().map(|solver| {
        let value = join([solver.command.join(" "), hash(&solver.sha256)], ", ");
        (format!("solver {}", solver.name), value)
    });
    let instances = metadata.instances.iter().map(|(name, sha256)| (name.clone(), hash(sha256)));
    let general = general.into_iter().map(|(name, value)| (name.to_owned(), value));
    general.chain(solvers).chain(instances).collect()
}
