//! Curves, staircases and scatters.

use std::collections::{BTreeMap, HashSet};

use anyhow::Result;

use super::canvas::{Canvas, Frame, INK, Pixel, colour};
use super::labels::text_width;
use super::pgf::Picture;
use super::{Axis, Drawing, Plot};
use crate::report::cells::problem_name;
use crate::report::document::{RunId, Table};
use crate::results::Row;

const WIDTH: i32 = 460;
const HEIGHT: i32 = 230;
/// On a long curve, a marker at every point would bury the line.
const MOST_MARKERS: usize = 12;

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
    /// Draws the plot, whose files are named after `id`, unless it has no points.
    pub fn render(self, id: &str) -> Result<Option<Drawing>> {
        let Self { title, x, y, trace, guide, series } = self;
        let marks = |points: Vec<Point>| {
            points.into_iter().map(|point| Mark { point, run: None }).collect()
        };
        let series = series.into_iter().map(|(name, points)| (name, marks(points))).collect();
        Chart { title, x, y, trace, guide, series }.render(id)
    }

    /// The same, as SVG alone.
    pub fn draw(self, id: &str) -> Result<Option<Plot>> {
        Ok(self.render(id)?.map(|drawing| drawing.plot))
    }
}

/// A point, and the run that it stands for.
#[derive(Clone, Copy)]
pub(crate) struct Mark<'a> {
    pub point: Point,
    pub run: Option<&'a Row>,
}

impl<'a> Mark<'a> {
    pub fn new(x: f64, y: f64, run: impl Into<Option<&'a Row>>) -> Self {
        Self { point: (x, y).into(), run: run.into() }
    }
}

/// An [`Xy`] whose points name their problems and lead to their runs.
pub(crate) struct Chart<'a> {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub trace: Trace,
    pub guide: Guide,
    pub series: Vec<(String, Vec<Mark<'a>>)>,
}

impl Chart<'_> {
    pub fn render(mut self, id: &str) -> Result<Option<Drawing>> {
        self.prepare();
        if self.points().next().is_none() {
            return Ok(None);
        }
        let frame = self.frame(id);
        let (across, up) = (&frame.x.1.range, &frame.y.1.range);
        let guide = match self.guide {
            Guide::None => None,
            Guide::Level(y) => Some(((across.start, y), (across.end, y))),
            Guide::Diagonal => Some(((across.start, up.start), (across.end, up.end))),
        };
        // The first series is the subject, so it goes on top.
        let series = || self.series.iter().map(|series| &series.1).enumerate().rev();

        let mut spots = Vec::new();
        let plot = frame.draw(|canvas| {
            if let Some((from, to)) = guide {
                canvas.line(vec![canvas.at(from.0, from.1), canvas.at(to.0, to.1)], INK, 1)?;
            }
            for (index, marks) in series() {
                self.draw_series(canvas, index, marks)?;
                spots.extend(self::spots(canvas, marks));
            }
            Ok(())
        })?;
        let mut picture = Picture::new(&frame);
        if let Some((from, to)) = guide {
            picture.line("thin", from, to);
        }
        series().for_each(|(index, marks)| self.write_series(&mut picture, index, marks));
        let height = if self.guide == Guide::Diagonal { 180.0 } else { 140.0 };
        Ok(Some(Drawing { plot, source: Some((picture.finish(height, 0.0), self.data())), spots }))
    }

    /// How many of the points the axes can show.
    pub fn visible(&self) -> usize {
        self.points().filter(|point| self.x.admits(point.x) && self.y.admits(point.y)).count()
    }

    fn points(&self) -> impl Iterator<Item = &Point> {
        self.series.iter().flat_map(|series| &series.1).map(|mark| &mark.point)
    }

    /// Sorts the points that the axes can show, and puts them in the axes' units.
    fn prepare(&mut self) {
        for (name, marks) in &mut self.series {
            marks.retain(|Mark { point, .. }| self.x.admits(point.x) && self.y.admits(point.y));
            marks.sort_by(|a, b| a.point.x.total_cmp(&b.point.x));
            if marks.is_empty() {
                name.clear();
            }
        }
        let (mut x, mut y) = self.points().fold((0.0, 0.0), |(x, y), p| (p.x.max(x), p.y.max(y)));
        if self.guide == Guide::Diagonal {
            (x, y) = (x.max(y), x.max(y));
        }
        let (across, up) = (self.x.choose_unit(x), self.y.choose_unit(y));
        for Mark { point, .. } in self.series.iter_mut().flat_map(|series| &mut series.1) {
            let spread = point.spread.map(|(low, high)| (low / up, high / up));
            *point = Point { x: point.x / across, y: point.y / up, spread };
        }
    }

    fn frame<'a>(&'a self, id: &'a str) -> Frame<'a> {
        let mut xs: Vec<f64> = self.points().map(|point| point.x).collect();
        let mut ys: Vec<f64> = self.points().map(|point| point.y).collect();
        ys.extend(self.points().flat_map(|p| p.spread).flat_map(<[f64; 2]>::from));
        match self.guide {
            Guide::None => {}
            Guide::Level(y) => ys.push(y),
            Guide::Diagonal => xs.extend(&ys),
        }
        let x = self.x.fit_across(&xs, WIDTH - 150);
        let y =
            if self.guide == Guide::Diagonal { x.clone() } else { self.y.fit(ys.into_iter(), 8) };
        Frame {
            id,
            title: &self.title,
            width: WIDTH,
            height: HEIGHT,
            right: x.marks.last().map_or(0, |m| text_width(&m.1) / 2).max(14) + 4,
            legend: self.series.iter().map(|series| &*series.0).collect(),
            blocks: false,
            x: (&self.x.title, x),
            y: (&self.y.title, y),
        }
    }

    fn stride(&self, points: usize) -> usize {
        if self.trace == Trace::Unjoined { 1 } else { points.div_ceil(MOST_MARKERS).max(1) }
    }

    fn draw_series(&self, canvas: &Canvas, index: usize, marks: &[Mark]) -> Result<()> {
        let mut path: Vec<Pixel> = Vec::new();
        for Mark { point, .. } in marks {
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
        // Among thousands of points, most would hide under another.
        let mut marked = HashSet::new();
        for (i, Mark { point, .. }) in marks.iter().rev().enumerate() {
            if let Some((low, high)) = point.spread.filter(|s| self.y.admits(s.0)) {
                let ends = vec![canvas.at(point.x, low), canvas.at(point.x, high)];
                canvas.line(ends, colour(index), 1)?;
            }
            let (x, y) = canvas.at(point.x, point.y);
            if i % self.stride(marks.len()) == 0 && marked.insert((x / 2, y / 2)) {
                canvas.marker((x, y), index)?;
            }
        }
        Ok(())
    }

    fn write_series(&self, picture: &mut Picture, index: usize, marks: &[Mark]) {
        let drawn = self.series.iter().filter(|series| !series.1.is_empty()).count();
        let points = picture.thinned(&Vec::from_iter(marks.iter().map(|mark| mark.point)), drawn);
        let stride = self.stride(points.len());
        // The last point has a marker, as in the SVG.
        let markers = format!(
            "semithick, mark repeat={stride}, mark phase={}",
            (points.len() + stride - 1) % stride + 1
        );
        let options = match self.trace {
            Trace::Line => markers,
            Trace::Steps => format!("const plot, {markers}"),
            Trace::Unjoined => "only marks".into(),
        };
        picture.plot(
            index,
            &options,
            &Vec::from_iter(points.iter().map(|point| (point.x, point.y))),
        );
        for Point { x, spread, .. } in points {
            if let Some((low, high)) = spread.filter(|s| s.0 < s.1 && self.y.admits(s.0)) {
                picture.line(&format!("series{index}"), (x, low), (x, high));
            }
        }
    }

    fn data(&self) -> Table {
        let rows = || {
            self.series.iter().flat_map(|(name, marks)| marks.iter().map(move |mark| (name, mark)))
        };
        let points = || rows().map(|row| row.1.point);
        let runs = || rows().map(|row| row.1.run);
        Table::new("", "")
            .column("series", rows().map(|row| &**row.0))
            .column(&self.x.title, points().map(|point| point.x))
            .column(&self.y.title, points().map(|point| point.y))
            .column("low", points().map(|point| Some(point.spread?.0)))
            .column("high", points().map(|point| Some(point.spread?.1)))
            .column("problem", runs().map(|run| run.map(problem_name)))
            .column("run", runs().map(|run| Some(run?.run).filter(|&number| number > 0)))
            .without_empty_columns()
    }
}

/// A spot for each run. One names the problems of those that it hides too.
fn spots(canvas: &Canvas, marks: &[Mark]) -> Vec<(Pixel, String, RunId)> {
    const MOST_NAMES: usize = 5;
    let mut places = BTreeMap::<Pixel, (Pixel, Vec<&Row>)>::new();
    for (point, run) in marks.iter().filter_map(|mark| Some((mark.point, mark.run?))) {
        let (x, y) = canvas.at(point.x, point.y);
        places.entry((x / 3, y / 3)).or_insert(((x, y), Vec::new())).1.push(run);
    }
    let spot = |(at, mut runs): (Pixel, Vec<&Row>)| {
        runs.dedup_by_key(|run| run.problem_key());
        let mut names = Vec::from_iter(runs.iter().take(MOST_NAMES).map(|run| problem_name(run)));
        names.extend(
            (runs.len() > MOST_NAMES).then(|| format!("and {} more", runs.len() - MOST_NAMES)),
        );
        (at, names.join("; "), RunId::of(runs[0]))
    };
    places.into_values().map(spot).collect()
}
