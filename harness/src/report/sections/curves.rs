//! Plots of a measurement over a benchmark's sizes.

use anyhow::Result;

use crate::report::cells::{Cell, Metric, group};
use crate::report::paper;
use crate::report::plot::{Axis, Guide, Plot, Point, Scale, Trace, Xy};
use crate::report::stats::Summary;

/// The axis for the sizes of `cells`, which share a benchmark, if they have two or more.
pub fn size_axis<'a>(cells: impl Iterator<Item = &'a Cell<'a>> + Clone) -> Option<Axis> {
    let title = paper::size_title(&cells.clone().next()?.benchmark)?;
    let sizes: Vec<f64> = cells.map(|cell| cell.size as f64).collect();
    let Summary { min, median, max, .. } = Summary::of(&sizes)?;
    // Sizes that grow by factors have their median near the geometric middle of their range.
    let by_factors = median <= (min * max).sqrt().midpoint(min.midpoint(max));
    let logarithmic = min > 0.0 && max >= 4.0 * min && (by_factors || max > 100.0 * min);
    let scale = if logarithmic { Scale::Log2 } else { Scale::Integer };
    (min < max).then(|| Axis::new(title, scale))
}

/// One measurement, and how to split a benchmark's cells into curves.
pub struct Curves<'a> {
    pub metric: Metric,
    pub title: &'a str,
    pub name: &'a dyn Fn(&Cell) -> String,
    /// Curves that keep their colour from one plot to the next.
    pub first: &'a [&'a str],
}

impl Curves<'_> {
    /// Plots the median of each of `cells`, with a bar from its least run to its greatest.
    pub fn draw(&self, id: &str, cells: &[&Cell]) -> Result<Option<Plot>> {
        let point = |cell: &Cell| {
            cell.summary(self.metric).map(|summary| Point {
                x: cell.size as f64,
                y: summary.median,
                spread: Some((summary.min, summary.max)),
            })
        };
        let cells = cells.iter().copied().filter(|cell| point(cell).is_some());
        let (Some(x), Some(first)) = (size_axis(cells.clone()), cells.clone().next()) else {
            return Ok(None);
        };
        let reserved = self.first.iter().map(|&name| (name.to_owned(), Vec::new()));
        let mut series: Vec<(String, Vec<Point>)> = reserved.collect();
        for curve in group(cells, |cell| (self.name)(cell)) {
            let name = (self.name)(curve[0]);
            let points = curve.into_iter().filter_map(point).collect();
            match series.iter_mut().find(|series| series.0 == name) {
                Some(reserved) => reserved.1 = points,
                None => series.push((name, points)),
            }
        }
        let plot = Xy {
            title: first.family_name(),
            x,
            y: Axis::new(self.title, Scale::Log),
            trace: Trace::Line,
            guide: Guide::None,
            series,
        };
        plot.draw(&format!("{id}-{}", first.family_name()))
    }
}
