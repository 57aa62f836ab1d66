//! Plots of a measurement over a benchmark's sizes.

use anyhow::Result;

use crate::report::Study;
use crate::report::cells::{Cell, Metric, group};
use crate::report::plot::{Axis, Chart, Drawing, Guide, Mark, Point, Trace};
use crate::report::stats::Summary;

/// One measurement, and how to split a benchmark's cells into curves.
pub struct Curves<'a> {
    pub metric: Metric,
    pub y: Axis,
    pub name: &'a dyn Fn(&Cell) -> String,
    /// Curves that keep their colour from one plot to the next.
    pub first: &'a [&'a str],
}

impl Curves<'_> {
    /// Plots the median of each of `cells`, with a bar from its least run to its greatest.
    pub fn draw<'a>(
        &self,
        study: &Study,
        id: &str,
        cells: &[&Cell<'a>],
    ) -> Result<Option<Drawing>> {
        let point = |cell: &Cell<'a>| {
            let Summary { median, min, max, .. } = cell.summary(self.metric)?;
            let point = Point { x: cell.size as f64, y: median, spread: Some((min, max)) };
            Some(Mark { point, run: Some(cell.rows[0]) })
        };
        let cells = cells.iter().copied().filter(|cell| point(cell).is_some());
        let Some(first) = cells.clone().next() else {
            return Ok(None);
        };
        let sizes: Vec<f64> = cells.clone().map(|cell| cell.size as f64).collect();
        let title = study.extension.size_title(&first.benchmark);
        let Some(x) = title.and_then(|title| Axis::of_sizes(title, &sizes)) else {
            return Ok(None);
        };
        let reserved = self.first.iter().map(|&name| (name.to_owned(), Vec::new()));
        let mut series: Vec<(String, Vec<Mark>)> = reserved.collect();
        for curve in group(cells, |cell| (self.name)(cell)) {
            let name = (self.name)(curve[0]);
            let points = curve.into_iter().filter_map(point).collect();
            match series.iter_mut().find(|series| series.0 == name) {
                Some(reserved) => reserved.1 = points,
                None => series.push((name, points)),
            }
        }
        let plot = Chart {
            title: first.family_name(),
            x,
            y: self.y.clone(),
            trace: Trace::Line,
            guide: Guide::None,
            series,
        };
        plot.render(&format!("{id}-{}", first.family_name()))
    }
}
