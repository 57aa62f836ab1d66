//! Our counts beside the authors'.

use microcp_bench::report::Study;
use microcp_bench::report::cells::Cell;
use microcp_bench::report::columns::{objective, problems};
use microcp_bench::report::document::{Section, Table, Tone, Value};
use microcp_bench::results::{Row, Verdict};

use crate::paper::reference;

/// The run to show for `cell`: a faulty one if there is any.
fn telling<'a>(cell: &Cell<'a>) -> Option<&'a Row> {
    let mut rows = cell.rows.iter().copied();
    rows.find(|row| row.verdict().fault().is_some()).or(cell.answer())
}

fn flag(row: &Row) -> Option<Value> {
    let (tone, text) = match row.verdict() {
        Verdict::Same => (Tone::Good, "same"),
        Verdict::Close => (Tone::Good, "within margin"),
        Verdict::SameAnswer => (Tone::Neutral, "same answer"),
        Verdict::DifferentTree(_) => (Tone::Bad, "different tree"),
        Verdict::WrongAnswer(_) => (Tone::Bad, "wrong answer"),
        _ => return None,
    };
    Some(Value::Flag(tone, text.into()))
}

pub fn section(study: &Study) -> Section {
    let known = |cell| Some((cell, telling(cell)?, reference::find(cell)?));
    let rows: Vec<_> = study.of(study.subject()).filter_map(known).collect();
    let cells: Vec<&Cell> = rows.iter().map(|row| row.0).collect();
    let (ours, theirs) = (|| rows.iter().map(|r| r.1), || rows.iter().map(|r| r.2));

    let mut section = Section::new("counts", "Counts beside the authors'");
    section.text(
        "The authors' figures come from their solver, Objective-CP, at its commit 7d154d1c6 of January 2014. Solutions, objective, choices and failures must be equal. \
         On ppp and slab the tree depends on the strength of the packing propagator, so it may be smaller or up to 5% larger. \
         Propagations belong to each engine and are only reported, except on order.",
    );
    if cells.iter().any(|cell| cell.benchmark == "magic-s") {
        section.text("The paper's text gives 1,011 failures for magic-s 128. The authors' code gives 499 there, and 1,011 at size 256.");
    }
    let table =
        Table::new("counts", format!("The counts of {} and of Objective-CP", study.subject()));
    section.table(
        problems(table, &cells)
            .column("verdict", ours().map(flag))
            .group("solutions")
            .column("ours", ours().map(|row| row.solutions))
            .column("authors", theirs().map(|known| known.solutions))
            .group("objective")
            .column("ours", ours().map(|row| objective(row.objective)))
            .column("authors", theirs().map(|known| objective(known.objective)))
            .group("choices")
            .column("ours", ours().map(|row| row.choices))
            .column("authors", theirs().map(|known| known.choices))
            .group("failures")
            .column("ours", ours().map(|row| row.failures))
            .column("authors", theirs().map(|known| known.failures))
            .group("propagations")
            .column("ours", ours().map(|row| row.propagations))
            .column("authors", theirs().map(|known| known.propagations)),
    );
    section.apart("Solutions, choices and failures beside those of the authors' solver.")
}
