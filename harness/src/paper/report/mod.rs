//! What the paper adds to a report: its claims, its tables and figures, and the authors' counts.

mod benchmarks;
mod claims;
mod counts;
mod coverage;
mod exhibits;

use anyhow::Result;
use microcp_bench::report::document::Document;
use microcp_bench::report::{Extension, Study};
use microcp_bench::results::Row;

pub struct Paper;

impl Extension for Paper {
    fn is_headline(&self, row: &Row) -> bool {
        benchmarks::is_headline(row)
    }

    fn size_title(&self, benchmark: &str) -> Option<&str> {
        benchmarks::size_title(benchmark)
    }

    /// A reproduction leads with the paper. Any other study of its benchmarks has it a click away.
    fn extend(&self, study: &Study, document: &mut Document) -> Result<()> {
        let ran = |name: &&str| {
            study
                .of(study.subject())
                .any(|cell| benchmarks::is_stated(cell) && cell.benchmark == *name)
        };
        if !study.cells().iter().any(|cell| benchmarks::is_benchmark(cell)) {
            return Ok(());
        }
        let claims = claims::section(study);
        let exhibits = [
            exhibits::micro_benchmarks(study)?,
            exhibits::profiles(study),
            exhibits::applications(study)?,
        ];
        let mut first = Vec::new();
        if benchmarks::names().filter(ran).count() > benchmarks::names().count() / 2
            && benchmarks::MICRO.iter().any(ran)
        {
            document.title =
                "A Microkernel Architecture for Constraint Programming, reproduced".into();
            let comparison = document.take("comparison");
            first.extend(
                [claims].into_iter().chain(comparison).chain(exhibits).map(|s| s.leading()),
            );
            let general = [
                ("ranking", "Points, problems closed and PAR2, over every size."),
                ("measurements", "The times, counts and memory of every solver on every problem."),
            ];
            first.extend(
                general.iter().filter_map(|&(id, summary)| Some(document.take(id)?.apart(summary))),
            );
        } else {
            first.extend(claims::on_allocators(study));
            document.sections.extend([claims].into_iter().chain(exhibits));
        }
        document.sections.splice(..0, first);
        document.sections.extend([counts::section(study), coverage::section(study)]);
        Ok(())
    }
}
