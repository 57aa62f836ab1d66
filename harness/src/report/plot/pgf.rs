//! Plots as source for the pgfplots package: as wide as the line, and with no title.

use std::collections::HashSet;

use super::Point;
use super::axis::Ticks;
use super::canvas::{Frame, colour};
use super::labels::{elide, shorten};
use crate::report::document::escape::latex as escape;
use crate::report::document::latex::text::width;

/// TeX's memory holds some thousand points. More than these would hide under each other anyway.
const MOST_POINTS: usize = 4000;
/// Text of 8 pt against the same at 10 pt.
const FONT_SCALE: f64 = 0.87;

/// The commands inside one `axis`.
pub struct Picture<'a> {
    frame: &'a Frame<'a>,
    body: String,
}

impl<'a> Picture<'a> {
    pub fn new(frame: &'a Frame<'a>) -> Self {
        Self { frame, body: String::new() }
    }

    /// Plots `points` in the style of `series`.
    pub fn plot(&mut self, series: usize, options: &str, points: &[(f64, f64)]) {
        if !points.is_empty() {
            let lines = points.chunks(6).map(|line| {
                Vec::from_iter(line.iter().map(|&point| format!("({})", self.at(point)))).join(" ")
            });
            let lines = Vec::from_iter(lines).join("\n  ");
            self.body +=
                &format!("\\addplot[series {series}, {options}] coordinates {{\n  {lines}}};\n");
        }
    }

    pub fn line(&mut self, options: &str, from: (f64, f64), to: (f64, f64)) {
        let (from, to) = (self.at(from), self.at(to));
        self.body += &format!("\\draw[{options}] (axis cs:{from}) -- (axis cs:{to});\n");
    }

    /// Text that starts at `at`.
    pub fn text(&mut self, text: &str, at: (f64, f64)) {
        let (text, at) = (escape(text), self.at(at));
        self.body += &format!("\\node[right, inner xsep=2pt] at (axis cs:{at}) {{{text}}};\n");
    }

    /// The points that can be told apart, on the finest grid that leaves few enough for one of
    /// `series` series. The last point always stays.
    pub fn thinned(&self, points: &[Point], series: usize) -> Vec<Point> {
        let on_grid = |cells: f64| {
            let mut taken = HashSet::new();
            let cell = |ticks: &Ticks, value| (ticks.fraction(value) * cells) as u32;
            let is_new =
                |p: &Point| taken.insert((cell(&self.frame.x.1, p.x), cell(&self.frame.y.1, p.y)));
            let mut kept = Vec::from_iter(points.iter().rev().copied().filter(is_new));
            kept.reverse();
            kept
        };
        let mut grids = [1e4, 400.0, 200.0, 100.0, 50.0].into_iter().map(on_grid);
        grids.find(|kept| kept.len() <= MOST_POINTS / series).unwrap_or_else(|| on_grid(25.0))
    }

    fn at(&self, (x, y): (f64, f64)) -> String {
        format!("{},{}", coordinate(&self.frame.x.1, x), coordinate(&self.frame.y.1, y))
    }

    /// The whole source. The axes are `height` points high, and `right` more are kept beside them.
    pub fn finish(self, height: f64, right: f64) -> String {
        let Frame { title, x: (x_title, x), y: (y_title, y), blocks, .. } = self.frame;
        let [across, up] =
            [(x, 300 / x.marks.len().max(1) as i32), (y, 200)].map(|(ticks, room)| {
                shorten(
                    &Vec::from_iter(ticks.marks.iter().map(|mark| &*mark.1)),
                    points,
                    room.max(100),
                )
            });
        let widest = up.iter().map(|label| width(label)).fold(0.0, f64::max);
        let left = FONT_SCALE * widest + if y_title.is_empty() { 10.0 } else { 28.0 };
        let last = across.last().map_or(0.0, |label| width(label) / 2.0);
        let margins = left + FONT_SCALE * right.max(last) + 6.0;

        let used = (0..self.frame.legend.len() + 1)
            .filter(|series| self.body.contains(&format!("[series {series},")));
        let styles = String::from_iter(used.map(style));
        let entry = |(series, name): (usize, String)| {
            let swatch = match blocks {
                true => format!("\\fill[series {series}] (0,-2.5pt) rectangle (6pt,2.5pt);"),
                false => format!("\\draw[series {series}] plot coordinates {{(0,0)}};"),
            };
            format!("\\mbox{{\\tikz[baseline=-0.6ex]{{{swatch}}}~{}}}", escape(&name))
        };
        // As a paragraph, the legend takes as many lines as the width calls for.
        let legend = Vec::from_iter(self.frame.entries(points, 250).map(entry)).join("\\quad\n");
        let legend = if legend.is_empty() { legend } else { legend + "\\par\\smallskip\n" };
        let grid = if y_title.is_empty() { "xmajorgrids, axis lines*=left" } else { "grid=major" };
        format!(
            "% {}. It needs \\usepackage{{pgfplots}}.\n\
             \\noindent\\begin{{minipage}}{{\\linewidth}}\\centering\\fontsize{{8}}{{10}}\\selectfont\\frenchspacing\n\
             \\pgfplotsset{{compat=1.16}}%\n{styles}{legend}\
             \\begin{{tikzpicture}}\n\\begin{{axis}}[\n  \
             scale only axis, width={{max(\\linewidth-{margins:.0}pt, 60pt)}}, height={height:.0}pt, clip=false,\n  \
             {grid}, grid style={{black!10}}, tick align=outside, tick pos=left, major tick length=2pt,\n  \
             scaled ticks=false, log origin=0,\n{}{}]\n{}\\end{{axis}}\n\\end{{tikzpicture}}\n\\end{{minipage}}\n",
            escape(title),
            axis('x', &elide(x_title, points, 360 - left as i32 / 2), x, &across),
            axis('y', &elide(y_title, points, (1.3 * height) as i32), y, &up),
            self.body
        )
    }
}

fn points(text: &str) -> i32 {
    width(text).ceil() as i32
}

/// The colour and the marker that the series has in the SVG.
fn style(series: usize) -> String {
    const MARKS: [&str; 5] = [
        "*",
        "square*",
        "triangle*, mark size=2pt",
        "diamond*, mark size=2pt",
        "triangle*, mark size=2pt, mark options={rotate=180}",
    ];
    let (colour, mark) = (colour(series), MARKS[series % MARKS.len()]);
    format!(
        "\\definecolor{{series{series}}}{{RGB}}{{{},{},{}}}\\tikzset{{series {series}/.style={{color=series{series}, mark size=1.4pt, mark={mark}}}}}%\n",
        colour.0, colour.1, colour.2
    )
}

fn axis(name: char, title: &str, ticks: &Ticks, labels: &[String]) -> String {
    let mode = if ticks.scale.is_logarithmic() { "log" } else { "normal" };
    let [min, max] = [ticks.range.start, ticks.range.end].map(|end| coordinate(ticks, end));
    let mut marks = Vec::from_iter(ticks.marks.iter().map(|mark| mark.0).zip(labels));
    marks.sort_by(|a, b| a.0.total_cmp(&b.0));
    let places = Vec::from_iter(marks.iter().map(|mark| coordinate(ticks, mark.0))).join(",");
    let labels =
        Vec::from_iter(marks.iter().map(|mark| format!("{{{{{}}}}}", escape(mark.1)))).join(",");
    let origin = Some(origin(ticks)).filter(|&origin| origin != 0.0);
    let note = origin.map(|origin| format!("  % Each {name} is counted from {origin}.\n"));
    format!(
        "{}  {name}mode={mode}, {name}min={min}, {name}max={max}, {name}label={{{}}},\n  {name}tick={{{places}}}, {name}ticklabels={{{labels}}},\n",
        note.unwrap_or_default(),
        escape(title)
    )
}

/// TeX keeps five digits, so values that differ only in later ones are counted from the first tick.
fn origin(Ticks { scale, range, marks }: &Ticks) -> f64 {
    let is_narrow = !scale.is_logarithmic() && range.end - range.start < 0.01 * range.start.abs();
    if is_narrow { marks.first().map_or(range.start, |mark| mark.0) } else { 0.0 }
}

fn coordinate(ticks: &Ticks, value: f64) -> String {
    let value = value.clamp(ticks.range.start, ticks.range.end) - origin(ticks);
    (value as f32).to_string()
}
