//! Curves, staircases and scatters.

use std::collections::HashSet;

use anyhow::Result;

use super::canvas::{Canvas, Frame, INK, colour, elide, text_width};
use super::{Axis, Plot};

const WIDTH: i32 = 460;
const HEIGHT: i32 = 230;

/// One point of a series.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    /// The ends of a vertical error bar.
    pub spread: Option<(f64, f64)>,
}

impl From<(f64, f64)> for Point {
    fn from((x, y): (f64, f64)) -> Self {
        Self { x, y, spread: None }
    }
}

/// How the points of a series are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trace {
    Line,
    /// Level until the next point.
    Steps,
    Unjoined,
}

/// A line to judge the data against.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Guide {
    None,
    /// A constant `y`.
    Level(f64),
    /// `y = x`, with one range for both axes.
    Diagonal,
}

/// A plot of series of points. Points that a logarithmic axis cannot show are left out.
pub struct Xy {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub trace: Trace,
    pub guide: Guide,
    /// Each series' name and points. Its place here sets its colour, even when it is empty.
    pub series: Vec<(String, Vec<Point>)>,
}

impl Xy {
    /// Draws the plot, whose file is named after `id`, unless it has no points.
    pub fn draw(mut self, id: &str) -> Result<Option<Plot>> {
        for (name, points) in &mut self.series {
            points.retain(|point| self.x.admits(point.x) && self.y.admits(point.y));
            points.sort_by(|a, b| a.x.total_cmp(&b.x));
            if points.is_empty() {
                name.clear();
            }
        }
        let points = || self.series.iter().flat_map(|series| &series.1);
        if points().next().is_none() {
            return Ok(None);
        }
        let mut xs: Vec<f64> = points().map(|point| point.x).collect();
        let mut ys: Vec<f64> = points().map(|point| point.y).collect();
        ys.extend(points().flat_map(|p| p.spread).flat_map(<[f64; 2]>::from));
        match self.guide {
            Guide::None => {}
            Guide::Level(y) => ys.push(y),
            Guide::Diagonal => {
                xs.append(&mut ys);
                ys.clone_from(&xs);
            }
        }
        let mut x = self.x.fit(xs.into_iter(), 6);
        let most = if self.guide == Guide::Diagonal { 6 } else { 8 };
        let y = self.y.fit(ys.into_iter(), most);
        let room = (WIDTH - 110) / x.marks.len().max(4) as i32;
        for (_, label) in &mut x.marks {
            *label = elide(label, room);
        }
        let (across, up) = (x.range.clone(), y.range.clone());
        let frame = Frame {
            id,
            title: &self.title,
            width: WIDTH,
            height: HEIGHT,
            right: x.marks.last().map_or(0, |m| text_width(&m.1) / 2).max(14) + 4,
            legend: self.series.iter().map(|series| &*series.0).collect(),
            blocks: false,
            x: (&self.x.title, x),
            y: (&self.y.title, y),
        };
        let plot = frame.draw(|canvas| {
            let guide = match self.guide {
                Guide::None => None,
                Guide::Level(y) => Some((y, y)),
                Guide::Diagonal => Some((up.start, up.end)),
            };
            if let Some((from, to)) = guide {
                let ends = vec![canvas.at(across.start, from), canvas.at(across.end, to)];
                canvas.line(ends, INK, 1)?;
            }
            // The first series is the subject, so it goes on top.
            let mut series = self.series.iter().enumerate().rev();
            series.try_for_each(|(index, (_, points))| self.draw_series(canvas, index, points))
        });
        plot.map(Some)
    }

    fn draw_series(&self, canvas: &Canvas, index: usize, points: &[Point]) -> Result<()> {
        let mut path: Vec<(i32, i32)> = Vec::new();
        for point in points {
            let (x, y) = canvas.at(point.x, point.y);
            if let (Trace::Steps, Some(&(_, level))) = (self.trace, path.last()) {
                path.push((x, level));
            }
            path.push((x, y));
        }
        path.dedup();
        if self.trace != Trace::Unjoined && path.len() > 1 {
            canvas.line(path, colour(index), 2)?;
        }
        // On a long curve, a marker at every point would bury the line.
        let stride = match self.trace {
            Trace::Unjoined => 1,
            Trace::Line | Trace::Steps => points.len().div_ceil(12).max(1),
        };
        // Among thousands of points, most would hide under another.
        let mut marked = HashSet::new();
        for (i, point) in points.iter().rev().enumerate() {
            if let Some((low, high)) = point.spread.filter(|s| self.y.admits(s.0)) {
                let ends = vec![canvas.at(point.x, low), canvas.at(point.x, high)];
                canvas.line(ends, colour(index), 1)?;
            }
            let (x, y) = canvas.at(point.x, point.y);
            if i % stride == 0 && marked.insert((x / 2, y / 2)) {
                canvas.marker((x, y), index)?;
            }
        }
        Ok(())
    }
}
