//! The sections of a report. One that the results give nothing to show is left out.

mod allocators;
mod columns;
mod comparison;
mod curves;
mod exhibits;
mod profiles;
mod provenance;
mod resources;
mod styles;
mod trees;

use anyhow::Result;

pub use profiles::table as profile_table;

use super::document::{Section, Table, Tone, Value};
use super::faults::Fault;
use super::study::Study;
use super::{claims, format};

pub fn all(study: &Study, faults: &[Fault]) -> Result<Vec<Section>> {
    let mut sections = vec![
        opening(study, faults),
        comparison::section(study)?,
        exhibits::micro_benchmarks(study)?,
        profiles::section(study)?,
        exhibits::applications(study)?,
        styles::section(study)?,
        styles::alternatives(study),
        allocators::section(study)?,
        resources::scaling(study)?,
        resources::memory(study)?,
        resources::counters(study),
        resources::latency(study)?,
        trees::section(study),
        exhibits::others(study),
        provenance::coverage(study),
        provenance::environment(study),
    ];
    sections.retain(|section| !section.is_empty());
    Ok(sections)
}

/// What a reader must know first: whether to trust the results, and what they say of the paper.
fn opening(study: &Study, faults: &[Fault]) -> Section {
    let mut section = match study.is_of_the_paper() {
        true => Section::new("claims", "The paper's claims"),
        false => Section::new("warnings", "Warnings"),
    };
    if !faults.is_empty() {
        section.alert(format!(
            "These results show {}. A run with a wrong answer is left out of every figure, unless only another solver contradicts it.",
            format::plural(faults.len(), "fault")
        ));
    }
    let flag = |fault: &Fault| Value::Flag(Tone::Bad, fault.kind.into());
    section.table(
        Table::new("faults", "Faults")
            .column("problem", faults.iter().map(|f| &*f.problem))
            .column("solver", faults.iter().map(|f| &*f.solver))
            .column("fault", faults.iter().map(flag))
            .column("detail", faults.iter().map(|f| &*f.detail)),
    );
    for warning in provenance::warnings(study) {
        section.alert(warning);
    }
    if study.is_of_the_paper() {
        let stand_in = study.monolith().map_or(String::new(), |peer| {
            format!(" Here {peer} takes the place of the paper's monolithic solver, Comet.")
        });
        section.text(format!(
            "Michel and Van Hentenryck (arXiv:1401.5334) make seven claims for their microkernel. Each verdict below is computed from these results by the rule under it.{stand_in} \
             Brackets hold a 95% confidence interval, which must lie wholly on one side of a rule's threshold; † marks one from too few runs to reach 95%. A time from a single run has no interval, and must clear the threshold by a quarter."
        ));
        section.findings(claims::findings(study));
    }
    section
}
