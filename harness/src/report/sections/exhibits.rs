//! The tables and plots that a user describes, each on a selection of its own.

use std::collections::HashSet;

use anyhow::{Context, Result, bail, ensure};

use super::ranking::curves::Curves;
use super::ranking::groups::Parts;
use super::ranking::{plots, tables};
use crate::report::Study;
use crate::report::document::{Document, Section, Table, slug};
use crate::report::measures::Scores;
use crate::report::plot::{Drawing, Scale};
use crate::report::query::{PlotChoice, PlotKind, ScaleChoice, TableChoice};
use crate::report::ranking::Ranking;
use crate::text::{join, unknown};

pub fn section<'a>(
    study: &'a Study<'a>,
    whole: Option<&'a Ranking<'a>>,
    document: &Document,
) -> Result<Section> {
    let (choices, mut section) = (study.query.choices, Section::new("exhibits", "Exhibits"));
    check_names("table", choices.table.iter().map(|choice| &choice.name))?;
    check_names("plot", choices.plot.iter().map(|choice| &choice.name))?;
    for choice in &choices.table {
        section.table(
            table(study, choice, document).with_context(|| format!("table `{}`", choice.name))?,
        );
    }
    for choice in &choices.plot {
        let (plots, note) =
            plot(study, choice, whole).with_context(|| format!("plot `{}`", choice.name))?;
        section.figure(&choice.name, join([selection(&choice.filters), note], " "), plots);
    }
    Ok(section)
}

fn check_names<'a>(kind: &str, names: impl Iterator<Item = &'a String>) -> Result<()> {
    let mut seen = HashSet::new();
    for name in names {
        ensure!(
            !name.is_empty() && slug(name) == *name,
            "a {kind} needs a `name` for its files, of small letters, digits and hyphens; one has `{}`",
            name.escape_debug()
        );
        ensure!(seen.insert(name), "two {kind}s are called `{name}`");
    }
    Ok(())
}

fn selection(filters: &[String]) -> String {
    if filters.is_empty() { String::new() } else { format!("Where {}.", filters.join(", ")) }
}

/// The part of the study that passes the `filters`, and the `solvers` as the report calls them.
fn select<'a>(
    study: &Study<'a>,
    filters: &[String],
    solvers: &[String],
) -> Result<(Study<'a>, Vec<&'a str>)> {
    let mut rows = study.query.select(study.rows().collect(), filters)?;
    let solvers =
        solvers.iter().map(|name| study.query.solver(name, &rows)).collect::<Result<Vec<_>>>()?;
    rows.retain(|row| solvers.is_empty() || solvers.contains(&&*row.solver));
    Ok((study.part(rows), solvers))
}

/// The ranking of `part`, in the order of the `solvers` if there are any.
fn rank<'a>(part: &'a Study<'a>, solvers: &[&str]) -> Result<Ranking<'a>> {
    let mut ranking = Ranking::new(part).context("it has no timed run")?;
    ranking
        .contenders
        .sort_by_key(|own| solvers.iter().position(|solver| *solver == own.row().solver));
    Ok(ranking)
}

fn table(study: &Study, choice: &TableChoice, document: &Document) -> Result<Table> {
    let TableChoice { name, filters, solvers, by, columns, intervals, from } = choice;
    if let Some(id) = from {
        let is_plain = filters.is_empty() && solvers.is_empty() && by.is_none() && !intervals;
        ensure!(is_plain, "with `from`, it takes only `columns`");
        let source = document.tables().find(|table| table.id() == id);
        return source
            .ok_or_else(|| unknown("table", id, document.tables().map(Table::id)))?
            .select(name, columns);
    }
    let (part, solvers) = select(study, filters, solvers)?;
    let ranking = rank(&part, &solvers)?;
    let measures = match columns.is_empty() {
        true => super::ranking::measures(&ranking, &["closed", "par2"]),
        false => columns.iter().map(|text| study.query.measure(text)).collect::<Result<_>>()?,
    };
    for measure in measures.iter().filter(|_| !columns.is_empty() && by.is_none()) {
        let scores = Scores::new(measure, &ranking);
        ensure!(
            scores.totals().iter().any(Option::is_some),
            "no solver has a value of `{}`. {}",
            measure.heading,
            scores.definition()
        );
    }
    let table = match by {
        None => tables::totals(&ranking, name, name, &measures, *intervals),
        Some(attribute) => {
            study.query.attributes.check(attribute)?;
            Parts::new(&part, attribute).rank(&ranking).table(name, &measures, *intervals)
        }
    };
    Ok(table.renamed(name, join([name, selection(filters).trim_end_matches('.')], ". ")))
}

fn plot<'a>(
    study: &'a Study<'a>,
    choice: &'a PlotChoice,
    whole: Option<&'a Ranking<'a>>,
) -> Result<(Vec<Drawing>, String)> {
    let PlotChoice { name, kind, filters, solvers, by, measure, x, y, scale } = choice;
    let kind = kind.context("it needs a `kind`: cactus, profile, gap, scatter, points or bars")?;
    let (is_points, is_measured) =
        (kind == PlotKind::Points, matches!(kind, PlotKind::Scatter | PlotKind::Bars));
    for (key, is_idle) in [
        ("x", x.is_some() && !is_points),
        ("y", y.is_some() && !is_points),
        ("measure", measure.is_some() && !is_measured),
        ("by", by.is_some() && !is_measured),
        ("scale", scale.is_some() && kind == PlotKind::Bars),
    ] {
        ensure!(!is_idle, "a plot of this kind takes no `{key}`");
    }
    let query = study.query;
    by.iter().try_for_each(|attribute| query.attributes.check(attribute))?;
    let measure = measure.as_deref().map(|text| query.measure(text)).transpose()?;
    let scale =
        scale.map(|scale| if scale == ScaleChoice::Log { Scale::Log } else { Scale::Range });

    let (part, solvers) = select(study, filters, solvers)?;
    let ranking = rank(&part, &solvers)?;
    let curves = Curves::new(&ranking, whole.unwrap_or(&ranking));
    let alone = |plot: Option<Drawing>| vec![(plot, String::new())];
    let drawn = match kind {
        PlotKind::Cactus => alone(curves.cactus(name, scale)?),
        PlotKind::Profile => alone(curves.profiles(name, scale)?),
        PlotKind::Gap => alone(curves.gaps(name, scale)?),
        PlotKind::Bars => {
            let measure = measure.as_ref().unwrap_or(&query.rank_by);
            alone(match by {
                Some(attribute) => {
                    Parts::new(&part, attribute).rank(&ranking).bars(name, measure)?
                }
                None => plots::bars(&ranking, &Scores::new(measure, &ranking), name)?,
            })
        }
        PlotKind::Points => {
            let (Some(x), Some(y)) = (x, y) else { bail!("it needs `x` and `y`") };
            vec![plots::points(&curves, [&query.measure(x)?, &query.measure(y)?], scale, name)?]
        }
        PlotKind::Scatter => {
            let measure = measure.map_or_else(|| query.measure("time"), Ok)?;
            let own = ranking.place_of(solvers.first().unwrap_or(&part.subject())).unwrap_or(0);
            let rivals = ranking.contenders.iter().enumerate().filter(|rival| rival.0 != own);
            let plots = rivals.enumerate().map(|(index, (_, rival))| {
                let id = if index == 0 { name.clone() } else { format!("{name}-{}", rival.name) };
                plots::scatter(
                    &ranking,
                    [&ranking.contenders[own], rival],
                    &measure,
                    by.as_deref(),
                    scale,
                    &id,
                )
            });
            plots.collect::<Result<_>>()?
        }
    };
    let (plots, notes): (Vec<_>, Vec<_>) = drawn.into_iter().unzip();
    let (plots, note) =
        (Vec::from_iter(plots.into_iter().flatten()), notes.into_iter().next().unwrap_or_default());
    let needs = match kind {
        PlotKind::Cactus => "It needs two problems, and one that is closed.",
        PlotKind::Gap => "It needs problems with an objective, and the times of their solutions.",
        PlotKind::Profile | PlotKind::Scatter if ranking.contenders.len() == 1 => {
            "It needs two solvers."
        }
        _ if note.is_empty() => "No solver has a value.",
        _ => &note,
    };
    ensure!(!plots.is_empty(), "there is nothing to draw. {needs}");
    Ok((plots, note))
}
