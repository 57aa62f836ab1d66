//! The runs that did not finish, and what the others ran on.

use crate::report::Study;
use crate::report::cells::group;
use crate::report::columns::filled;
use crate::report::document::{Section, Table, Tone, Value};
use crate::report::format::{count, plural};
use crate::results::{Metadata, Row, Status};
use crate::text::join;

fn is_unfinished(row: &Row) -> bool {
    !row.status.finished() && row.status != Status::Wrong
}

pub fn unfinished(study: &Study) -> Section {
    let mut lines = Vec::new();
    for cell in study.cells() {
        let rows = cell.rows.iter().filter(|row| is_unfinished(row));
        let alike = group(rows, |row| (row.status, row.mode)).into_iter();
        lines.extend(alike.map(|rows| (cell, *rows[0], rows.len())));
    }
    let status = |row: &Row| Value::Flag(Tone::Bad, row.status.to_string());
    let table = Table::new("unfinished", "Runs that did not finish")
        .column("problem", lines.iter().map(|line| Value::linked(line.0.name(), line.1)))
        .column("solver", lines.iter().map(|line| study.solver_name(line.0)))
        .column("mode", lines.iter().map(|line| line.1.mode.to_string()))
        .column("status", lines.iter().map(|line| status(line.1)))
        .column("runs", lines.iter().map(|line| line.2))
        .column("message", lines.iter().map(|line| filled(line.1.message.clone())));
    let mut section = Section::new("unfinished", "Unfinished runs");
    section.table(table);
    let runs = plural(lines.iter().map(|line| line.2).sum(), "run");
    section.apart(format!("{runs} that passed a limit or crashed."))
}

pub fn environment(study: &Study) -> Section {
    let mut section = Section::new("environment", "Environment");
    let notes = study.metadata().flat_map(|m| [&m.description].into_iter().chain(&m.notes));
    for same in group(notes.filter(|text| !text.is_empty()), |&text| text) {
        section.text(same[0]);
    }
    let folders = &study.merged.folders;
    let facts = folders.iter().flat_map(|(folder, metadata)| {
        let known = facts(metadata).into_iter().filter(|(_, value)| !value.is_empty());
        known.map(move |(item, value)| ((folders.len() > 1).then_some(&**folder), item, value))
    });
    let facts: Vec<_> = facts.collect();
    section.table(
        Table::new("environment", "The machine and the build")
            .column("folder", facts.iter().map(|fact| fact.0))
            .column("item", facts.iter().map(|fact| &*fact.1))
            .column("value", facts.iter().map(|fact| &*fact.2)),
    );
    section.apart("The suite's notes, the machine, the builds and the data.")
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
        ("last-level cache (KiB)", known(machine.cache_kb.unwrap_or(0))),
        ("runs at a time", known(metadata.jobs)),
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
        let value =
            join([solver.version.clone(), solver.command.join(" "), hash(&solver.sha256)], ", ");
        (format!("solver {}", solver.name), value)
    });
    let instances = metadata.instances.iter().map(|(name, sha256)| (name.clone(), hash(sha256)));
    let general = general.into_iter().map(|(name, value)| (name.to_owned(), value));
    general.chain(solvers).chain(instances).collect()
}
