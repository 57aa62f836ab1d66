//! Horizontal bars and dots, a row to each category.

use anyhow::Result;

use super::axis::Ticks;
use super::canvas::{Canvas, Frame, INK};
use super::labels::{shorten, text_width};
use super::pgf::Picture;
use super::{Axis, Drawing, Plot, Scale};
use crate::report::document::{Table, latex};
use crate::report::format;
use crate::report::stats::Ratio;

const THICKNESS: i32 = 15;
const GAP: i32 = 9;
/// As many as a page of a paper holds. The data has them all.
const MOST_ROWS: usize = 56;

/// One series' value in one row.
#[derive(Clone, Debug)]
pub struct Bar {
    pub value: f64,
    /// The ends of an error bar.
    pub spread: Option<(f64, f64)>,
    /// Shown beside a [`Layout::Grouped`] bar.
    pub label: String,
}

impl From<f64> for Bar {
    fn from(value: f64) -> Self {
        Self { value, spread: None, label: format::number(value) }
    }
}

impl Bar {
    /// The bar of a ratio, if that [is telling](Ratio::is_telling).
    pub fn of_ratio(ratio: Ratio) -> Option<Self> {
        ratio.is_telling().then(|| Self {
            value: ratio.median,
            spread: ratio.interval.map(|i| (i.low, i.high)),
            label: format::factor(&ratio),
        })
    }
}

/// How the series of one row share it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// A bar for each, from 0, or from 1 on a logarithmic axis.
    Grouped,
    /// The same for a single series. So many last rows sum up the others, and have their own colour.
    Summarised(usize),
    /// End to end.
    Stacked,
    /// A marker for each, on one line.
    Dots,
}

/// A plot with a labelled row for each category.
pub struct Bars {
    pub title: String,
    pub axis: Axis,
    pub layout: Layout,
    /// The name of each series. An empty name stays out of the legend.
    pub series: Vec<String>,
    /// Each category's name, and its bar in each series.
    pub rows: Vec<(String, Vec<Option<Bar>>)>,
}

impl Bars {
    /// Draws the plot, whose files are named after `id`, unless it has no bars.
    pub fn render(mut self, id: &str) -> Result<Option<Drawing>> {
        for bar in self.rows.iter_mut().flat_map(|row| &mut row.1) {
            bar.take_if(|bar| !self.axis.admits(bar.value));
        }
        self.rows.retain(|row| row.1.iter().any(Option::is_some));
        let data = self.data();
        if self.rows.len() > MOST_ROWS {
            self.axis.title += &format!(" (the first {MOST_ROWS} rows of {})", self.rows.len());
            self.rows.truncate(MOST_ROWS);
        }
        if self.rows.is_empty() {
            return Ok(None);
        }
        // The first row is at the top, so rows count downwards from zero.
        let names = shorten(&Vec::from_iter(self.rows.iter().map(|row| &*row.0)), text_width, 250);
        let y = Ticks {
            scale: Scale::Linear,
            range: 0.5 - self.rows.len() as f64..0.5,
            marks: (0..).map(|row| -f64::from(row)).zip(names).collect(),
        };
        let left = y.marks.iter().map(|m| text_width(&m.1)).fold(0, i32::max);
        let grouped = matches!(self.layout, Layout::Grouped | Layout::Summarised(_));
        let labels = self.bars().filter(|_| grouped);
        let right = labels.map(|b| text_width(&b.label)).fold(20, i32::max) + 12;
        let lanes = if grouped { self.series.len() as i32 } else { 1 };
        let in_use = |series: usize| self.rows.iter().any(|row| row.1[series].is_some());
        let legend = self.series.iter().enumerate();
        let frame = Frame {
            id,
            title: &self.title,
            width: (left + right + 320).max(460),
            height: self.rows.len() as i32 * (lanes * THICKNESS + GAP),
            right,
            legend: legend.map(|(i, s)| if in_use(i) { s } else { "" }).collect(),
            blocks: self.layout != Layout::Dots,
            x: (&self.axis.title, self.axis.fit_across(&self.extent(), 240)),
            y: ("", y.clone()),
        };
        let plot = frame.draw(|canvas| {
            for (row, ((_, bars), &(y, _))) in self.rows.iter().zip(&y.marks).enumerate() {
                match self.layout {
                    Layout::Grouped | Layout::Summarised(_) => {
                        self.draw_grouped(canvas, bars, y, self.first_colour(row))?
                    }
                    Layout::Stacked => draw_stacked(canvas, bars, y)?,
                    Layout::Dots => draw_dots(canvas, bars, y)?,
                }
            }
            let ends = [y.range.start, y.range.end].map(|y| canvas.at(self.base(), y));
            match grouped {
                true => canvas.line(ends.to_vec(), INK, 1),
                false => Ok(()),
            }
        })?;
        Ok(Some(Drawing {
            plot,
            source: Some((self.source(&frame, lanes), data)),
            spots: Vec::new(),
        }))
    }

    /// The same, as SVG alone.
    pub fn draw(self, id: &str) -> Result<Option<Plot>> {
        Ok(self.render(id)?.map(|drawing| drawing.plot))
    }

    fn first_colour(&self, row: usize) -> usize {
        usize::from(
            matches!(self.layout, Layout::Summarised(last) if row + last >= self.rows.len()),
        )
    }

    fn data(&self) -> Table {
        let rows = || {
            self.rows.iter().flat_map(|(name, bars)| {
                present(bars).map(move |(series, bar)| (name, series, bar))
            })
        };
        Table::new("", "")
            .column("row", rows().map(|row| &**row.0))
            .column("series", rows().map(|row| &*self.series[row.1]))
            .column(&self.axis.title, rows().map(|row| row.2.value))
            .column("low", rows().map(|row| Some(row.2.spread?.0)))
            .column("high", rows().map(|row| Some(row.2.spread?.1)))
            .without_empty_columns()
    }

    /// For pgfplots. The rows close up where they would not fit a page, and then lose their figures.
    fn source(&self, frame: &Frame, lanes: i32) -> String {
        let rows = self.rows.len() as f64;
        let pitch = (9.0 * f64::from(lanes) + 4.0).min(480.0 / rows);
        let lane = (pitch - 4.0).max(5.0) / f64::from(lanes);
        let mut picture = Picture::new(frame);
        // What is drawn in each colour, and what is drawn over that.
        let (mut ends, mut notes) = (vec![Vec::new(); self.series.len() + 1], Vec::new());
        for (row, (_, bars)) in self.rows.iter().enumerate() {
            let (y, mut total) = (0.0 - row as f64, 0.0);
            for (series, bar) in present(bars) {
                total += bar.value;
                let offset = (f64::from(lanes - 1) / 2.0 - series as f64) * lane / pitch;
                ends[self.first_colour(row) + series].push(match self.layout {
                    Layout::Stacked => (total, y),
                    Layout::Dots => (bar.value, y),
                    Layout::Grouped | Layout::Summarised(_) => {
                        notes.push((bar, y + offset));
                        (bar.value, y + offset)
                    }
                });
            }
        }
        let options = match self.layout {
            Layout::Dots => "only marks".into(),
            _ => format!(
                "xbar, bar width={:.1}pt, bar shift=0pt, fill, draw=none, mark=none",
                0.85 * lane
            ),
        };
        // A stack is bars from zero, the longest first.
        ends.iter()
            .enumerate()
            .rev()
            .for_each(|(series, ends)| picture.plot(series, &options, ends));
        let mut right = 0.0;
        for (bar, y) in notes {
            let (low, high) = bar.spread.unwrap_or((bar.value, bar.value));
            if low < high {
                picture.line("|-|, very thin", (low, y), (high, y));
            }
            if lane >= 7.0 {
                picture.text(&bar.label, (high.max(bar.value).max(self.base()), y));
                right = latex::text::width(&bar.label).max(right);
            }
        }
        picture.finish(pitch * rows, right)
    }

    fn bars(&self) -> impl Iterator<Item = &Bar> {
        self.rows.iter().flat_map(|row| &row.1).flatten()
    }

    fn base(&self) -> f64 {
        f64::from(self.axis.scale.is_logarithmic())
    }

    /// The values that the axis must hold.
    fn extent(&self) -> Vec<f64> {
        let values = self.bars().map(|bar| bar.value);
        match self.layout {
            Layout::Dots => values.collect(),
            Layout::Stacked => {
                let rows = self.rows.iter().map(|row| present(&row.1));
                rows.map(|bars| bars.map(|b| b.1.value).sum()).collect()
            }
            Layout::Grouped | Layout::Summarised(_) => {
                let spreads = self.bars().flat_map(|b| b.spread).flat_map(<[_; 2]>::from);
                values.chain(spreads).chain([self.base()]).collect()
            }
        }
    }

    fn draw_grouped(
        &self,
        canvas: &Canvas,
        bars: &[Option<Bar>],
        row: f64,
        first_colour: usize,
    ) -> Result<()> {
        let x = |value| canvas.at(value, row).0;
        let (base, middle) = canvas.at(self.base(), row);
        for (series, bar) in present(bars) {
            let y = middle + (2 * series as i32 + 1 - bars.len() as i32) * THICKNESS / 2;
            let (from, to) = (base.min(x(bar.value)), base.max(x(bar.value)));
            canvas.block((from, y - 6), (to, y + 7), first_colour + series)?;
            let mut end = to;
            if let Some((low, high)) = bar.spread.map(|(low, high)| (x(low), x(high))) {
                let cap = |x| [(x, y), (x, y - 3), (x, y + 3), (x, y)];
                canvas.line([cap(low), cap(high)].concat(), INK, 1)?;
                end = end.max(high);
            }
            canvas.text(&bar.label, (end + 5, y + 1))?;
        }
        Ok(())
    }
}

fn present(bars: &[Option<Bar>]) -> impl Iterator<Item = (usize, &Bar)> {
    let bars = bars.iter().enumerate();
    bars.filter_map(|(series, bar)| Some((series, bar.as_ref()?)))
}

fn draw_stacked(canvas: &Canvas, bars: &[Option<Bar>], row: f64) -> Result<()> {
    let mut total = 0.0;
    for (series, bar) in present(bars) {
        let (from, y) = canvas.at(total, row);
        total += bar.value;
        canvas.block((from, y - 7), (canvas.at(total, row).0, y + 8), series)?;
    }
    Ok(())
}

fn draw_dots(canvas: &Canvas, bars: &[Option<Bar>], row: f64) -> Result<()> {
    let dots = || present(bars).map(|(series, bar)| (series, canvas.at(bar.value, row)));
    canvas.line(dots().map(|dot| dot.1).collect(), INK, 1)?;
    dots().try_for_each(|(series, at)| canvas.marker(at, series))
}
