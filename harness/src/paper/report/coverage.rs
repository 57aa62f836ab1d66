//! Where the results have fewer sizes or runs than the paper.

use microcp_bench::report::Study;
use microcp_bench::report::cells::{Cell, group};
use microcp_bench::report::document::{Section, Table};
use microcp_bench::report::format::{list, plural};
use microcp_bench::text::join;

use super::benchmarks;

/// The paper repeats each measurement this often.
const PAPER_RUNS: usize = 10;

fn filled(text: String) -> Option<String> {
    Some(text).filter(|text| !text.is_empty())
}

pub fn section(study: &Study) -> Section {
    let of_paper = study.usual().filter(|cell| {
        let in_tables = cell.solver != study.subject() || cell.has_default_variant();
        benchmarks::is_stated(cell) && cell.instance.is_none() && in_tables
    });
    let curves = group(of_paper, |&cell| (&cell.benchmark, &cell.solver));
    let left_out = |cells: &Vec<&Cell>| {
        let run = |size: &u64| cells.iter().any(|cell| cell.size == *size);
        filled(list(benchmarks::sizes(&cells[0].benchmark).filter(|size| !run(size))))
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

    let mut section = Section::new("coverage", "Coverage of the paper");
    let absent = benchmarks::names().filter(|name| curves.iter().all(|c| c[0].benchmark != *name));
    if let Some(absent) = filled(list(absent)) {
        section.alert(format!("Of the paper's benchmarks, these results lack {absent}."));
    }
    section.table(
        Table::new("coverage", "Where these results fall short of the paper's")
            .caption("The paper runs every size ten times.")
            .column("benchmark", gaps.iter().map(|cells| &*cells[0].benchmark))
            .column("solver", gaps.iter().map(|cells| &*cells[0].solver))
            .column("sizes left out", gaps.iter().map(|cells| left_out(cells)))
            .column("sizes with fewer runs", gaps.iter().map(|cells| fewer(cells))),
    );
    section.apart("The paper's sizes and repetitions that these results lack.")
}
