//! The ranking: who wins, by how much and how surely; then by group, and problem by problem.

pub mod curves;
pub mod effects;
pub mod groups;
pub mod plots;
mod rates;
pub mod tables;
mod verdict;

use anyhow::{Result, ensure};

use crate::report::Study;
use crate::report::document::Section;
use crate::report::format::list;
use crate::report::measures::{Kind, Measure, Scores};
use crate::report::ranking::{Ranking, Split};
use curves::{Curves, MOST_CURVES};

/// Each plot is a file, and nobody reads more.
const MOST_OBJECTIVES: usize = 500;
/// A table of pairs grows as the square of the contenders, so it has the leaders alone.
const MOST_PAIRED: usize = 8;

pub fn standings(study: &Study, ranking: &Ranking) -> Result<Section> {
    let (query, mut section) = (ranking.query, Section::new("ranking", "Ranking"));
    let scores = Scores::new(&query.rank_by, ranking);
    ensure!(
        ranking.contenders.len() == 1 || scores.totals().iter().any(Option::is_some),
        "cannot rank by `{}`, since no solver has a value. {}",
        query.rank_by.heading,
        scores.definition()
    );
    verdict::state(&mut section, study, ranking, &scores);
    let measures = measures(
        ranking,
        &["points", "fine-points", "closed", "alone", "no-answer", "par2", "integral"],
    );
    section.table(tables::totals(ranking, "ranking", "Standings", &measures, true));

    let curves = Curves::new(ranking, ranking);
    let plots = [curves.cactus("cactus", None)?, curves.gaps("gap", None)?];
    let mut caption =
        "A curve of problems closed counts those that take no longer than a time.".to_owned();
    let idle = ranking.contenders.iter().filter(|c| c.total(|entry| entry.closed) == 0.0);
    if let Some(names) = Some(list(idle.map(|c| &c.name))).filter(|names| !names.is_empty()) {
        caption += &format!(" There is none for {names}, with no problem closed.");
    }
    if plots[1].is_some() {
        caption += " The gap is the relative distance from the best known objective, and 100% with no solution.";
    }
    if ranking.contenders.len() > MOST_CURVES {
        caption += &format!(" Only the first {MOST_CURVES} solvers have curves.");
    }
    section.figure("The leaders", caption, plots.into_iter().flatten());
    if ranking.contenders.len() > 1 {
        let id = if matches!(query.rank_by.kind, Kind::Points(_)) {
            "ranking-points"
        } else {
            "ranking"
        };
        section.figure("The standings", scores.definition(), plots::bars(ranking, &scores, id)?);
    }

    // Where nobody gives a bound, the final gap only says what was closed.
    let has_bounds = study.rows().any(|row| row.bound.is_some());
    let gaps = Measure::all(if has_bounds { &["final-gap", "best-gap"] } else { &["best-gap"] });
    section.tables([
        tables::totals(ranking, "gaps", "Gaps at the end", &gaps, true),
        tables::totals(ranking, "speed-up", "Speed-up", &Measure::all(&["speed-up"]), true),
    ]);
    section.table(tables::statuses(ranking));
    Ok(section)
}

/// The columns that the query chooses, or else the `usual` ones and the one that it ranks by.
pub fn measures(ranking: &Ranking, usual: &[&str]) -> Vec<Measure> {
    let (query, mut measures) = (ranking.query, Measure::all(usual));
    if measures.iter().all(|measure| measure.heading != query.rank_by.heading) {
        measures.insert(0, query.rank_by.clone());
    }
    if query.columns.is_empty() { measures } else { query.columns.clone() }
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
        Curves::new(ranking, ranking).profiles("performance-profile", None)?,
    );
    section.table(tables::problems(ranking));
    Ok(section.apart("Each solver's answer, time and points, and how any two compare."))
}

pub fn objectives(ranking: &Ranking) -> Result<Section> {
    let mut section = Section::new("objectives", "Objective over time");
    let curves = Curves::new(ranking, ranking);
    let plots = curves.objectives().take(MOST_OBJECTIVES).collect::<Result<Vec<_>>>()?;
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
