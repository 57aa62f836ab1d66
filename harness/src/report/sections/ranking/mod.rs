//! The ranking: who wins, by how much and how surely, and then problem by problem.

mod curves;
mod rates;
mod tables;
mod verdict;

use anyhow::Result;

use crate::report::Study;
use crate::report::document::Section;
use crate::report::format::list;
use crate::report::ranking::{Ranking, Split};

/// Each plot is a file, and nobody reads more.
const MOST_OBJECTIVES: usize = 500;
/// A table of pairs grows as the square of the contenders, so it has the leaders alone.
const MOST_PAIRED: usize = 8;

pub fn standings(study: &Study, ranking: &Ranking) -> Result<Section> {
    let mut section = Section::new("ranking", "Ranking");
    verdict::state(&mut section, study, ranking);
    section.table(tables::standings(ranking));
    let plots = [curves::cactus(ranking)?, curves::gaps(ranking)?, curves::points(ranking)?];
    let mut caption =
        "A curve of problems closed counts those that take no longer than a time.".to_owned();
    let idle = ranking.contenders.iter().filter(|c| c.total(|entry| entry.closed) == 0.0);
    if let Some(names) = Some(list(idle.map(|c| &c.name))).filter(|names| !names.is_empty()) {
        caption += &format!(" There is none for {names}, with no problem closed.");
    }
    if plots[1].is_some() {
        caption += " The gap is the relative distance from the best known objective, and 100% with no solution.";
    }
    section.figure("The leaders", caption, plots.into_iter().flatten());
    section.table(tables::statuses(ranking));
    Ok(section)
}

pub fn problems(ranking: &Ranking) -> Result<Section> {
    let mut section = Section::new("problems", "Problem by problem");
    let leaders = match &ranking.contenders[..] {
        [_] => &[],
        all => &all[..all.len().min(MOST_PAIRED)],
    };
    for split in [Split::Seconds, Split::Fine] {
        section.table(tables::head_to_head(leaders, split));
    }
    section.table(rates::node_rates(ranking, leaders));
    section.figure(
        "Performance profiles",
        "The share of the problems that a solver's median run closes within a factor of the fastest solver's time. \
         A curve starts at the share on which it is the fastest.",
        curves::profiles(ranking)?,
    );
    section.table(tables::problems(ranking));
    Ok(section.apart("Each solver's answer, time and points, and how any two compare."))
}

pub fn objectives(ranking: &Ranking) -> Result<Section> {
    let mut section = Section::new("objectives", "Objective over time");
    let plots = curves::objectives(ranking).take(MOST_OBJECTIVES).collect::<Result<Vec<_>>>()?;
    let mut caption =
        "Each solver's median run, up to its end. The level line is the best known objective. A run whose solutions have no stored times has no curve."
            .to_owned();
    if plots.len() == MOST_OBJECTIVES {
        caption += &format!(
            " Only the first {MOST_OBJECTIVES} problems are drawn; the results' trace.csv has them all."
        );
    }
    section.figure("Improving solutions", caption, plots);
    Ok(section.apart("The improving solutions of each problem."))
}
