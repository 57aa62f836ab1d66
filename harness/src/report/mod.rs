//! Turns a results folder into a report, from stored data alone.
//!
//! Rows are grouped into [`cells`], which a [`study::Study`] pairs up across solvers. The
//! [`claims`] and the [`sections`] read the study and fill a [`document`] with tables and plots.

pub mod cells;
mod claims;
pub mod document;
mod faults;
pub mod format;
mod paper;
pub mod plot;
mod sections;
pub mod stats;
mod study;

use anyhow::Result;

use crate::measure::profile::Profile;
use crate::results::Results;
use document::Document;
use faults::Fault;
pub use sections::profile_table;
use study::Study;

/// A report, and the faults that it shows.
pub struct Report {
    pub document: Document,
    pub faults: Vec<Fault>,
}

impl Report {
    pub fn new(results: &Results, profiles: &[Profile]) -> Result<Self> {
        let study = Study::new(results, profiles);
        let faults = faults::find(&study);
        let title = match study.is_of_the_paper() {
            true => "A Microkernel Architecture for Constraint Programming, reproduced",
            false => "Benchmark report",
        };
        let document = Document {
            title: title.to_owned(),
            subtitle: subtitle(results, &study),
            sections: sections::all(&study, &faults)?,
        };
        Ok(Self { document, faults })
    }
}

fn subtitle(results: &Results, study: &Study) -> String {
    let runs = format::plural(results.rows.len(), "run");
    let runs = format!("{runs} of {}", format::list(&study.solvers));
    let Some(metadata) = study.metadata else {
        return runs;
    };
    let suite = format!("Suite {}", metadata.suite);
    let day = metadata.started.split('T').next().unwrap_or_default();
    crate::text::join([&suite, &runs, &metadata.machine.cpu, day], " · ")
}
