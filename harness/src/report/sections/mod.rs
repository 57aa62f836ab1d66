//! The sections of the general report. One that the results give nothing to show is left out.

mod allocators;
mod comparison;
mod curves;
mod engines;
mod exhibits;
mod measurements;
mod profiles;
mod provenance;
mod ranking;
mod resources;
mod runs;
mod styles;
mod warnings;

use anyhow::Result;

pub(super) use exhibits::section as exhibits;
pub use profiles::table as profile_table;
pub(super) use runs::sections as runs;
pub(super) use warnings::section as warnings;

use super::Study;
use super::document::Section;
use super::ranking::Ranking;

/// The lead page has the ranking, and before it whatever most of the study is about.
pub(super) fn all<'a>(
    study: &'a Study<'a>,
    ranking: Option<&'a Ranking<'a>>,
) -> Result<Vec<Section>> {
    let lead_with = |section: Section, cells: usize| match 2 * cells > study.cells().len() {
        true => section.leading(),
        false => section,
    };
    let on_allocators = study.allocator_trials().iter().map(Vec::len).sum();
    let mut sections = vec![
        lead_with(engines::section(study)?, 2 * engines::pairs(study).len()),
        lead_with(allocators::section(study)?, on_allocators),
    ];
    if let Some(ranking) = ranking {
        sections.push(ranking::standings(study, ranking)?);
        sections.extend(ranking::groups::sections(study, ranking)?);
        sections.push(ranking::effects::section(ranking)?);
        sections.extend([ranking::problems(ranking)?, ranking::objectives(ranking)?]);
    }
    let is_contest = ranking.is_some_and(|ranking| ranking.contenders.len() > 1);
    sections.extend([
        comparison::section(study)?,
        profiles::section(study)?,
        styles::section(study)?,
        styles::alternatives(study),
        resources::scaling(study)?,
        resources::memory(study)?,
        resources::counters(study),
        resources::latency(study)?,
        lead_with(measurements::section(study), if is_contest { 0 } else { study.cells().len() }),
        provenance::unfinished(study),
        provenance::environment(study),
    ]);
    Ok(sections)
}
