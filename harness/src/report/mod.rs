//! Turns results into a report, from stored data alone.
//!
//! Rows are grouped into [`cells`], which a [`Study`] pairs up across solvers. Each section reads
//! the study and fills a [`document`] with tables and [plots](plot). A user's `query` selects the rows and
//! names the `measures` that a `ranking` compares its contenders by. Nothing here knows a benchmark:
//! a client adds what it knows of its own through an [`Extension`].

pub mod cells;
mod checks;
pub mod columns;
pub mod document;
mod extension;
mod faults;
pub mod format;
mod measures;
mod merge;
pub mod plot;
pub(crate) mod query;
mod ranking;
mod sections;
pub mod stats;
mod study;

use std::collections::HashSet;

use anyhow::Result;

pub use crate::measure::profile::{Part, Profile};
use crate::text::join;
use cells::group;
use checks::Checks;
use document::Document;
pub use extension::Extension;
pub(crate) use extension::Plain;
use faults::Fault;
pub(crate) use merge::{Merged, Source};
use query::{Choices, Query, unused_labels};
use ranking::Ranking;
pub use sections::profile_table;
pub use study::{Pair, Study};

/// A report, and what the terminal is told of it.
pub(crate) struct Report {
    pub document: Document,
    /// The width of its LaTeX tables.
    pub width_pt: f64,
    /// Wrong answers and different trees, and then crashes.
    pub faults: Vec<Fault>,
    /// What was checked and what was not, and then the warnings.
    pub remarks: Vec<String>,
}

impl Report {
    pub fn new(merged: &Merged, extension: &dyn Extension, choices: &Choices) -> Result<Self> {
        let query = Query::new(merged, choices)?;
        let rows = query.select(merged.results.rows.iter().collect(), &selection(choices))?;
        let study = Study::new(merged, extension, &query, rows)?;
        let ranking = Ranking::new(&study);
        let mut document = Document {
            title: "Benchmark report".into(),
            subtitle: subtitle(&study),
            sections: sections::all(&study, ranking.as_ref())?,
        };
        extension.extend(&study, &mut document)?;
        document.sections.extend(sections::runs(&study));
        let exhibits = sections::exhibits(&study, ranking.as_ref(), &document)?;
        document.make_way_for(&exhibits);
        // Whatever an extension does, the reasons to distrust the results come first.
        let mut faults = faults::find(&study);
        document.sections.splice(..0, [sections::warnings(&study, &faults), exhibits]);
        document.sections.retain(|section| !section.is_empty());
        faults.extend(faults::crashes(&study));

        let checks = Checks::of(&study);
        let checks = [Some(checks.tally() + "."), checks.warning(), checks.omission()];
        let unused = unused_labels(&query, &label_columns(&study, &mut document)).into_iter();
        let unused =
            unused.map(|name| format!("nothing is called `{name}`, so its label is not used"));
        let warnings =
            merged.warnings.iter().cloned().chain(unused).map(|text| format!("warning: {text}"));
        let remarks = [join(checks.iter().flatten(), " ")].into_iter().chain(warnings).collect();
        Ok(Self { document, width_pt: query.width_pt, faults, remarks })
    }
}

/// The filters on the whole report.
fn selection(choices: &Choices) -> Vec<String> {
    let excluded = choices.exclude.iter().map(|name| format!("problem!={name}"));
    choices.filters.iter().cloned().chain(excluded).collect()
}

/// Gives the columns their labels, and returns their own names.
fn label_columns(study: &Study, document: &mut Document) -> HashSet<String> {
    /// What solvers of files call the columns that the benchmarks named.
    const FOR_FILES: [(&str, &str); 3] =
        [("benchmark", "problem"), ("choices", "nodes"), ("failures", "conflicts")];
    let (mut names, choices, has_sizes) = (HashSet::new(), study.query.choices, study.has_sizes());
    document.relabel(|name| {
        let usual =
            FOR_FILES.iter().find(|pair| pair.0 == name && !has_sizes).map_or(name, |pair| pair.1);
        names.extend([name, usual].map(String::from));
        choices.labels.get(name).map_or(study.query.label(usual), String::as_str).to_owned()
    });
    names.extend(
        ["all", "virtual best", "problems closed", study.query.clock.name()].map(String::from),
    );
    // An axis has the name of its measure.
    let axes = choices.plot.iter().flat_map(|plot| [&plot.measure, &plot.x, &plot.y]).flatten();
    names.extend(axes.filter_map(|text| Some(study.query.measure(text).ok()?.name)));
    names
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
        Some(join(selection(study.query.choices), ", "))
            .filter(|filters| !filters.is_empty())
            .map(|filters| format!("where {filters}"))
            .unwrap_or_default(),
        Checks::of(study).tally(),
        distinct(|metadata| &metadata.machine.cpu),
        distinct(|metadata| metadata.started.split('T').next().unwrap_or_default()),
    ];
    join(words, " · ")
}
