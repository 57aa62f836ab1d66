//! Horizontal bars and dots, a row to each category.

use anyhow::Result;

use super::axis::Ticks;
use super::canvas::{Canvas, Frame, INK, elide, text_width};
use super::{Axis, Plot, Scale};
use crate::report::format;
use crate::report::stats::Ratio;

const THICKNESS: i32 = 15;
const GAP: i32 = 9;
const MOST_ROWS: usize = 100;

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
    /// Draws the plot, whose file is named after `id`, unless it has no bars.
    pub fn draw(mut self, id: &str) -> Result<Option<Plot>> {
        for bar in self.rows.iter_mut().flat_map(|row| &mut row.1) {
            bar.take_if(|bar| !self.axis.admits(bar.value));
        }
        self.rows.retain(|row| row.1.iter().any(Option::is_some));
        if self.rows.len() > MOST_ROWS {
            self.title += &format!(" (the first {MOST_ROWS} of {})", self.rows.len());
            self.rows.truncate(MOST_ROWS);
        }
        if self.rows.is_empty() {
            return Ok(None);
        }
        // The first row is at the top, so rows count downwards from zero.
        let names = self.rows.iter().map(|row| elide(&row.0, 220));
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
            x: (&self.axis.title, self.axis.fit(self.extent().into_iter(), 6)),
            y: ("", y.clone()),
        };
        let plot = frame.draw(|canvas| {
            for (row, ((_, bars), &(y, _))) in self.rows.iter().zip(&y.marks).enumerate() {
                match self.layout {
                    Layout::Summarised(last) if row + last >= self.rows.len() => {
                        self.draw_grouped(canvas, bars, y, 1)?
                    }
                    Layout::Grouped | Layout::Summarised(_) => {
                        self.draw_grouped(canvas, bars, y, 0)?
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
        });
        plot.map(Some)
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
