//! Each run's command, status and output, on pages that the tables and the plots lead to.

use std::collections::HashMap;
use std::fs::{self, File};
use std::os::unix::fs::FileExt;
use std::path::Path;

use crate::allocator::SYSTEM;
use crate::report::Study;
use crate::report::cells::{PEAK_MIB, problem_name};
use crate::report::document::{Listing, Run, RunId, Section, Table, Value};
use crate::report::format::{number, plural};
use crate::results::{Mode, Row};
use crate::text::join;

const RUNS_ON_A_PAGE: usize = 200;
const MOST_PAGES: usize = 500;
/// The bytes of output that all the pages hold together, and that they hold of one run.
const ALL_OUTPUT: usize = 32 << 20;
const OWN_OUTPUT: (usize, usize) = (400, 16 << 10);

/// An index, and then the pages.
pub fn sections(study: &Study) -> Vec<Section> {
    let origins = study
        .merged
        .origins
        .iter()
        .flat_map(|(rows, folder)| std::iter::repeat_n(folder.as_deref(), *rows));
    let folders =
        HashMap::<_, _>::from_iter(study.merged.results.rows.iter().map(RunId::of).zip(origins));
    let rows = Vec::from_iter(study.cells().iter().flat_map(|cell| cell.rows.iter().copied()));
    let room = (ALL_OUTPUT / rows.len()).clamp(OWN_OUTPUT.0, OWN_OUTPUT.1);
    let pages = || rows.chunks(RUNS_ON_A_PAGE.max(rows.len().div_ceil(MOST_PAGES)));

    let name = |row: &Row| Value::linked(problem_name(row), row);
    let mut index = Section::new("runs", "Runs");
    index.table(
        Table::new("runs", "The pages of runs")
            .caption(
                "The name of a problem in any table, and a point in a plot, lead to its runs too.",
            )
            .column("from", pages().map(|page| name(page[0])))
            .column("to", pages().map(|page| name(page[page.len() - 1])))
            .column("runs", pages().map(<[_]>::len)),
    );
    let index =
        index.apart(format!("The command, status and output of {}.", plural(rows.len(), "run")));
    let annexes = (1..).zip(pages()).map(|(number, page)| {
        let runs = page.iter().map(|row| run(row, folders[&RunId::of(row)], room));
        Section::annex(&format!("runs-{number}"), format!("Runs, page {number}"), runs.collect())
    });
    [index].into_iter().chain(annexes).collect()
}

fn run(row: &Row, folder: Option<&Path>, room: usize) -> Run {
    let status = if row.is_wrong() { "wrong".into() } else { row.status.to_string() };
    let checked = if row.is_checked() { "checked" } else { "not checked" };
    let seconds = |name, ms: Option<f64>| Some(format!("{name} {} s", number(ms? / 1e3)));
    let facts = [
        Some(status),
        Some(row.verdict().fault().unwrap_or(&row.message).to_owned()),
        row.exact_objective().map(|value| format!("objective {value}")),
        row.exact_bound().map(|value| format!("bound {value}")),
        row.has_solution().then(|| checked.into()),
        seconds("wall", row.wall_ms),
        seconds("CPU", row.cpu_ms),
        PEAK_MIB(row).map(|mib| format!("{} MiB", number(mib))),
        (row.mode != Mode::Timed).then(|| row.mode.to_string()),
        (row.run > 0).then(|| format!("run {}", row.run)),
        Some(row.host.clone()),
    ];
    let command = Listing { name: "Command", text: row.command.clone(), whole: None };
    let outputs = [("Output", "stdout"), ("Errors", "stderr")].map(|(name, stream)| {
        excerpt(name, &folder?.join(stream).join(format!("{}.txt", row.run)), room)
    });
    let listings = [command].into_iter().chain(outputs.into_iter().flatten());
    let allocator = Some(&*row.allocator).filter(|name| *name != SYSTEM).unwrap_or_default();
    Run {
        id: RunId::of(row),
        title: format!("{}: {}", row.problem(), join([&row.solver, allocator], ", ")),
        facts: join(facts.iter().flatten(), " · "),
        listings: listings.filter(|listing| !listing.text.is_empty()).collect(),
    }
}

/// The start and the end of a stored output, in `room` bytes.
fn excerpt(name: &'static str, path: &Path, room: usize) -> Option<Listing> {
    // A link in someone else's results could lead to any file.
    let length = fs::symlink_metadata(path).ok().filter(fs::Metadata::is_file)?.len() as usize;
    let file = File::open(path).ok()?;
    let read = |start: usize, length: usize| {
        let mut bytes = vec![0; length];
        file.read_exact_at(&mut bytes, start as u64).ok()?;
        Some(String::from_utf8_lossy(&bytes).into_owned())
    };
    let (head, tail) = (room / 4, room - room / 4);
    let text = match length > room {
        true => format!("{}\n[…]\n{}", read(0, head)?, read(length - tail, tail)?),
        false => read(0, length)?,
    };
    let compressed = Some(path.with_added_extension("gz")).filter(|whole| whole.exists());
    Some(Listing { name, text, whole: compressed.or_else(|| (length > room).then(|| path.into())) })
}
