//! Plots of any measure: its totals as bars, and its value on each problem as a point.

use anyhow::Result;

use super::curves::Curves;
use crate::report::cells::group;
use crate::report::format::{amount, plural};
use crate::report::measures::{Measure, Scores, Values};
use crate::report::plot::{Axis, Bar, Bars, Chart, Drawing, Guide, Layout, Mark, Scale, Trace};
use crate::report::ranking::{Contender, Ranking};

const MOST_BARS: usize = 30;

/// A plot of points, and a sentence on those that it cannot show.
type Points = Result<(Option<Drawing>, String)>;

/// A bar for each contender.
pub fn bars(ranking: &Ranking, scores: &Scores, id: &str) -> Result<Option<Drawing>> {
    let rows = ranking.contenders.iter().map(|contender| &*contender.name).zip(&scores.rows);
    let axis = ranking.query.axis(scores.measure);
    bars_of(scores, "Totals, with 95% intervals", &axis, rows.take(MOST_BARS)).render(id)
}

/// A bar for each of the named `rows`.
pub fn bars_of<'a>(
    scores: &Scores,
    title: &str,
    axis: &str,
    rows: impl Iterator<Item = (&'a str, &'a Values)>,
) -> Bars {
    let bar = |values| {
        let value = scores.total(values)?;
        Some(Bar { value, spread: scores.interval(values), label: amount(value) })
    };
    Bars {
        title: title.into(),
        axis: Axis::new(axis, Scale::Linear),
        layout: Layout::Grouped,
        series: vec![String::new()],
        rows: rows.map(|(name, values)| (name.to_owned(), vec![bar(values)])).collect(),
    }
}

/// One contender against another, with a series for each value of the attribute `by`.
pub fn scatter<'a>(
    ranking: &'a Ranking<'a>,
    pair: [&'a Contender<'a>; 2],
    measure: &Measure,
    by: Option<&str>,
    scale: Option<Scale>,
    id: &str,
) -> Points {
    let query = ranking.query;
    let marks = ranking.problems.iter().enumerate().filter_map(|(place, problem)| {
        let [x, y] =
            pair.map(|own| measure.fair_value(&own.entries[place], problem, &query.attributes));
        let kind = by.and_then(|name| query.attributes.get(problem.row, name)).unwrap_or_default();
        Some((kind, Mark::new(x?, y?, pair[0].entries[place].typical().row)))
    });
    let mut kinds = group(marks, |(kind, _)| kind.clone());
    kinds.sort_by(|a, b| a[0].0.cmp(&b[0].0));
    let series = kinds.iter().map(|own| {
        (query.label(&own[0].0).to_owned(), Vec::from_iter(own.iter().map(|mark| mark.1)))
    });
    let series = Vec::from_iter(series);
    let scale = scale.unwrap_or_else(|| {
        suiting(series.iter().flat_map(|own| &own.1).flat_map(|mark| [mark.point.x, mark.point.y]))
    });
    let [x, y] =
        pair.map(|own| Axis::new(format!("{}: {}", own.name, query.label(&measure.name)), scale));
    let title = format!("{} against {}", pair[0].name, pair[1].name);
    render(
        Chart { title, x, y, trace: Trace::Unjoined, guide: Guide::Diagonal, series },
        ranking.problems.len(),
        id,
    )
}

/// One measure over another, with a series for each contender.
pub fn points<'a>(
    curves: &Curves<'a>,
    measures: [&Measure; 2],
    scale: Option<Scale>,
    id: &str,
) -> Points {
    let Ranking { query, problems, contenders, .. } = curves.ranking;
    let series = curves.series(|contender| {
        let marks = contender.entries.iter().zip(problems).filter_map(|(entry, problem)| {
            let [x, y] =
                measures.map(|measure| measure.fair_value(entry, problem, &query.attributes));
            Some(Mark::new(x?, y?, entry.typical().row))
        });
        (contender.name.clone(), marks.collect())
    });
    let names = measures.map(|measure| query.label(&measure.name));
    let [x, y] = [0, 1].map(|side| {
        let values =
            series.iter().flat_map(|own| &own.1).map(|mark| [mark.point.x, mark.point.y][side]);
        Axis::new(names[side], scale.unwrap_or_else(|| suiting(values)))
    });
    let title = format!("{} over {}", names[1], names[0]);
    render(
        Chart { title, x, y, trace: Trace::Unjoined, guide: Guide::None, series },
        problems.len() * contenders.len(),
        id,
    )
}

/// Logarithmic for values that span orders of magnitude, unless it would lose over a tenth of them.
fn suiting(values: impl Iterator<Item = f64>) -> Scale {
    let (positive, others): (Vec<f64>, Vec<f64>) = values.partition(|&value| value > 0.0);
    let (least, most) = positive.iter().fold((f64::MAX, 0.0), |(l, m), &v| (v.min(l), v.max(m)));
    if most > 30.0 * least && 9 * others.len() <= positive.len() {
        Scale::Log
    } else {
        Scale::Range
    }
}

fn render(chart: Chart, wanted: usize, id: &str) -> Points {
    let lost = wanted - chart.visible();
    let note = format!(
        "It leaves out {} of {}: those with no value, with a count from a run that did not finish, or at zero on a logarithmic axis.",
        lost,
        plural(wanted, "point")
    );
    Ok((chart.render(id)?, if lost > 0 { note } else { String::new() }))
}
