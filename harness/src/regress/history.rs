//! The trend over many sets of runs.

use anyhow::{Result, ensure};

use super::comparison::Side;
use super::figures::{self, Figures, Shift};
use crate::report::cells::{Cell, group};
use crate::report::document::{Document, Section, Table};
use crate::report::format::plural;
use crate::report::plot::{Axis, Drawing, Guide, Point, Scale, Trace, Xy};

type Figure = fn(&Figures) -> Option<Shift>;

const CURVES: [(&str, Figure); 4] = [
    ("instructions", |figures| figures.instructions),
    ("propagations/s", |figures| figures.propagations_per_second),
    ("CPU time", |figures| figures.cpu_ms),
    ("peak memory", |figures| figures.peak_mib),
];

/// One problem at each point that solved it, against the first such point.
struct Trend {
    problem: String,
    steps: Vec<(usize, Figures)>,
}

/// A page on `points`, oldest first. `axis` says what they are, such as `commit`.
pub fn document(points: &[Side], axis: &str, interleaved: bool) -> Result<Document> {
    let trends = trends(points, interleaved);
    ensure!(!trends.is_empty(), "no problem was solved at two of the points");
    let names: Vec<String> = points.iter().map(|point| point.name.clone()).collect();
    let axis_of = || Axis::named(axis, names.clone());

    let mut section = Section::new("trend", "Trend");
    if !interleaved {
        for point in &points[1..] {
            for warning in points[0].warnings(point) {
                section.alert(format!("{} and {}: {warning}", names[0], point.name));
            }
        }
        section.text("The points were measured at different times, so a change in time may be the machine's.");
    }
    let overall = plot("all", axis_of(), |figure| overall(&trends, figure, points.len()));
    section.figure(
        "All problems",
        "The geometric mean of the changes from each point to the next, chained.",
        overall?,
    );
    let plots = trends.iter().map(|trend| {
        let point = |(at, shift): (usize, Shift)| Point {
            x: at as f64,
            y: percent(shift.ratio),
            spread: (shift.confident && at != trend.steps[0].0)
                .then(|| (percent(shift.low), percent(shift.high))),
        };
        plot(&trend.problem, axis_of(), |figure| trend.shifts(figure).map(point).collect())
    });
    section.figure(
        "Each problem",
        "The change from the first point that solved the problem, with 95% confidence intervals.",
        plots.collect::<Result<Vec<_>>>()?.into_iter().flatten(),
    );
    section.table(table(&trends, &names, axis));
    Ok(Document {
        title: "History".into(),
        subtitle: format!(
            "{} over {}",
            plural(trends.len(), "problem"),
            plural(points.len(), axis)
        ),
        sections: vec![section],
    })
}

fn trends(points: &[Side], interleaved: bool) -> Vec<Trend> {
    let cells = points.iter().enumerate().flat_map(|(at, point)| {
        let solved = Cell::all(&point.rows).into_iter();
        let solved = solved.filter(|cell| cell.answer().is_some());
        solved.map(move |cell| (at, cell))
    });
    let mut problems = group(cells, |(_, cell)| figures::name(cell));
    problems.retain(|cells| cells.len() > 1);
    let trend = |cells: &Vec<(usize, Cell)>| {
        let first = &cells[0].1;
        let step = |(at, cell): &(usize, Cell)| (*at, Figures::of(first, cell, interleaved));
        Trend { problem: figures::name(first), steps: cells.iter().map(step).collect() }
    };
    problems.iter().map(trend).collect()
}

impl Trend {
    fn shifts(&self, figure: Figure) -> impl Iterator<Item = (usize, Shift)> {
        let steps = self.steps.iter();
        steps.filter_map(move |(at, figures)| Some((*at, figure(figures)?)))
    }
}

/// Chains the mean change of each step, so that a problem that comes or goes makes no jump.
fn overall(trends: &[Trend], figure: Figure, points: usize) -> Vec<Point> {
    let (mut curve, mut level) = (Vec::<Point>::new(), 1.0);
    for at in 1..points {
        let from = curve.last().map_or(at - 1, |last| last.x as usize);
        let step = |trend: &Trend| {
            let ratio = |at| Some(trend.shifts(figure).find(|shift| shift.0 == at)?.1.ratio);
            Some((ratio(at)? / ratio(from)?).ln())
        };
        let steps: Vec<f64> = trends.iter().filter_map(step).collect();
        if !steps.is_empty() {
            curve.extend(curve.is_empty().then(|| Point::from((from as f64, 0.0))));
            level *= (steps.iter().sum::<f64>() / steps.len() as f64).exp();
            curve.push((at as f64, percent(level)).into());
        }
    }
    curve
}

fn plot(title: &str, x: Axis, curve: impl Fn(Figure) -> Vec<Point>) -> Result<Option<Drawing>> {
    let series = CURVES.map(|(name, figure)| (name.to_owned(), curve(figure)));
    let plot = Xy {
        title: title.to_owned(),
        x,
        y: Axis::new("change (%)", Scale::Linear),
        trace: Trace::Line,
        guide: Guide::Level(0.0),
        series: series.into(),
    };
    plot.render(&format!("history-{}", title.replace(' ', "-")))
}

fn table(trends: &[Trend], names: &[String], axis: &str) -> Table {
    let rows = || trends.iter().flat_map(|t| t.steps.iter().map(move |step| (t, step)));
    let column = |figure: Figure, unit: f64| {
        rows().map(move |(_, (_, figures))| Some(figure(figures)?.new / unit))
    };
    Table::new("history", "Medians")
        .column("problem", rows().map(|(trend, _)| &*trend.problem))
        .column(axis, rows().map(|(_, (at, _))| &*names[*at]))
        .column("propagations", column(|f| f.propagations, 1.0))
        .column("M instructions", column(|f| f.instructions, 1e6))
        .column("counter", rows().map(|(_, (_, figures))| figures.counter))
        .column("M propagations/s", column(|f| f.propagations_per_second, 1e6))
        .column("CPU (ms)", column(|f| f.cpu_ms, 1.0))
        .column("peak (MiB)", column(|f| f.peak_mib, 1.0))
}

fn percent(ratio: f64) -> f64 {
    100.0 * (ratio - 1.0)
}
