//! Turns results into a report, from stored data alone.
//!
//! Rows are grouped into [`cells`], which a [`Study`] pairs up across solvers. Each section reads
//! the study and fills a [`document`] with tables and [plots](plot). Nothing here knows a benchmark:
//! a client adds what it knows of its own through an [`Extension`].

pub mod cells;
mod checks;
pub mod columns;
pub mod document;
mod extension;
mod faults;
pub mod format;
mod merge;
pub mod plot;
mod ranking;
mod sections;
pub mod stats;
mod study;

use anyhow::Result;

pub use crate::measure::profile::{Part, Profile};
use cells::group;
use checks::Checks;
use document::Document;
pub use extension::Extension;
pub(crate) use extension::Plain;
use faults::Fault;
pub(crate) use merge::{Merged, Source};
pub use sections::profile_table;
pub use study::{Pair, Study};

/// A report, and the faults that it shows.
pub(crate) struct Report {
    pub document: Document,
    pub faults: Vec<Fault>,
    /// Each solver and problem with a crash.
    pub crashes: Vec<Fault>,
    /// What was checked and what was not, for the terminal.
    pub checks: String,
}

impl Report {
    pub fn new(merged: &Merged, extension: &dyn Extension) -> Result<Self> {
        let study = Study::new(merged, extension);
        let faults = faults::find(&study);
        let mut document = Document {
            title: "Benchmark report".into(),
            subtitle: subtitle(&study),
            sections: sections::all(&study)?,
        };
        extension.extend(&study, &mut document)?;
        // Whatever an extension does, the reasons to distrust the results come first.
        document.sections.insert(0, sections::warnings(&study, &faults));
        document.sections.retain(|section| !section.is_empty());
        let checks = Checks::of(&study);
        let checks = [Some(checks.tally() + "."), checks.warning(), checks.omission()];
        Ok(Self {
            document,
            faults,
            crashes: faults::crashes(&study),
            checks: crate::text::join(checks.iter().flatten(), " "),
        })
    }
}

fn subtitle(study: &Study) -> String {
    let runs = format::plural(study.rows().count(), "run");
    let solvers = match study.solvers() {
        few @ ([_] | [_, _] | [_, _, _] | [_, _, _, _]) => format::list(few),
        many => format::plural(many.len(), "solver"),
    };
    let distinct = |fact: fn(&crate::results::Metadata) -> &str| {
        let facts = group(study.metadata().map(fact), |&fact| fact);
        format::list(facts.iter().map(|same| same[0]).filter(|fact| !fact.is_empty()))
    };
    let suites = Some(distinct(|metadata| &metadata.suite)).filter(|names| !names.is_empty());
    let words = [
        suites.map(|names| format!("Suite {names}")).unwrap_or_default(),
        format!("{runs} of {solvers}"),
        Checks::of(study).tally(),
        distinct(|metadata| &metadata.machine.cpu),
        distinct(|metadata| metadata.started.split('T').next().unwrap_or_default()),
    ];
    crate::text::join(words, " · ")
}
