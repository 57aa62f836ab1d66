//! A table as LaTeX that fits a width, and needs no package but booktabs.
//!
//! It takes the first of the [`STYLES`] that fits. One that fits in none is cut into panels, each
//! with the first columns again, and a long one into pieces that each fit a page.

pub(crate) mod text;

use super::Value;
use super::escape::latex as escape;
use super::table::{Column, Table};
use text::{widest_word, width, wrap};

/// The width of the text in LaTeX's `article` class.
pub const ARTICLE_PT: f64 = 345.0;
const PAGE_PT: f64 = 450.0;
const BOLD: f64 = 1.16;

/// Lengths are in points, and those of text as it would be at 10 pt.
#[derive(Clone, Copy)]
struct Style {
    font: f64,
    padding: f64,
    /// A longer heading is wrapped, unless its column is as wide.
    heading: f64,
    /// Longer text is wrapped.
    text: f64,
    /// Whether an interval or a deviation goes under its number.
    folds: bool,
}

const STYLES: [Style; 9] = {
    const fn style(font: f64, padding: f64, heading: f64, text: f64, folds: bool) -> Style {
        Style { font, padding, heading, text, folds }
    }
    [
        style(10.0, 6.0, 300.0, 300.0, false),
        style(10.0, 5.0, 45.0, 300.0, false),
        style(9.0, 4.0, 0.0, 220.0, false),
        style(8.0, 3.0, 0.0, 220.0, false),
        style(9.0, 4.0, 0.0, 150.0, true),
        style(8.0, 3.0, 0.0, 150.0, true),
        style(8.0, 3.0, 0.0, 100.0, true),
        style(7.0, 2.5, 0.0, 100.0, true),
        style(7.0, 2.5, 0.0, 70.0, true),
    ]
};
const PANELS: Style = Style { folds: false, ..STYLES[6] };

/// A column, with the width of its widest value: on one line, and folded.
#[derive(Clone, Copy)]
struct Measured<'a> {
    column: &'a Column,
    whole: f64,
    folded: f64,
}

impl Table {
    /// A `tabular` for the booktabs package that fits the text of an `article`, to `\input` in a
    /// float of one's own.
    pub fn to_latex(&self) -> String {
        self.to_latex_within(ARTICLE_PT)
    }

    pub(super) fn to_latex_within(&self, most: f64) -> String {
        let table = self.for_page(usize::MAX);
        let columns = Vec::from_iter(table.columns.iter().map(Measured::new));
        let (style, panels) = match STYLES.into_iter().find(|style| style.width(&columns) <= most) {
            Some(style) => (style, vec![columns]),
            None => (PANELS, panels(&columns, most)),
        };
        let pieces =
            Vec::from_iter(panels.iter().flat_map(|panel| style.pieces(panel, table.len())));
        let Style { font, padding, .. } = style;
        format!(
            "% {}\n\\begingroup\\fontsize{{{font}}}{{{:.1}}}\\selectfont\\frenchspacing\\setlength{{\\tabcolsep}}{{{padding}pt}}%\n{}\\endgroup\n",
            escape(&format!("{}. {}", self.title, self.notes())).trim_end(),
            1.2 * font,
            pieces.join("\\par\\medskip\n")
        )
    }
}

/// The columns in sets that fit. Each starts with those that name the rows.
fn panels<'a>(columns: &[Measured<'a>], most: f64) -> Vec<Vec<Measured<'a>>> {
    let names_rows = |&count: &usize| {
        !columns[count - 1].column.is_numeric && PANELS.width(&columns[..count]) < 0.65 * most
    };
    let (keys, rest) = columns.split_at((1..=columns.len().min(4)).rfind(names_rows).unwrap_or(1));
    let fits =
        |panel: &[Measured], more: &[Measured]| PANELS.width(panel) + PANELS.width(more) <= most;
    let mut panels = vec![keys.to_vec()];
    for group in rest.chunk_by(|a, b| a.column.shares_group(b.column)) {
        for part in group.chunks(if fits(keys, group) { group.len() } else { 1 }) {
            match panels.last_mut().filter(|last| last.len() == keys.len() || fits(last, part)) {
                Some(last) => last.extend(part),
                None => panels.push([keys, part].concat()),
            }
        }
    }
    panels
}

impl<'a> Measured<'a> {
    fn new(column: &'a Column) -> Self {
        let (mut whole, mut folded) = (0.0, 0.0);
        for value in &column.values {
            let (text, weight) = (value.text(), if value.is_best() { BOLD } else { 1.0 });
            whole = f64::max(whole, weight * width(&text));
            folded = fold(&text).map(|line| weight * width(line)).fold(folded, f64::max);
        }
        Self { column, whole, folded }
    }
}

/// A number, and then its interval or deviation if it has one.
fn fold(text: &str) -> impl Iterator<Item = &str> {
    let (number, rest) = text.split_at(text.find(['[', '±']).unwrap_or(text.len()));
    [number.trim_end(), rest].into_iter().filter(|line| !line.is_empty())
}

impl Style {
    /// Smaller sizes of Computer Modern have wider letters.
    fn scale(self) -> f64 {
        self.font / 10.0
            * (1.0 + 0.016 * (10.0 - self.font).powi(2) + 0.015 * (10.0 - self.font).min(1.0))
    }

    fn room(self, measured: &Measured) -> f64 {
        let Measured { column, whole, folded } = *measured;
        let values = match column.is_numeric {
            true if self.folds => folded,
            true => whole,
            false => whole.min(self.text),
        };
        let heading = width(&column.label).min(self.heading).max(widest_word(&column.label));
        values.max(heading.min(self.text))
    }

    /// The room under the heading of a `group` of columns.
    fn span(self, group: &[Measured]) -> f64 {
        let gaps = (group.len() - 1) as f64 * 2.0 * self.padding / self.scale();
        let columns = group.iter().map(|column| self.room(column)).sum::<f64>() + gaps;
        columns.max(widest_word(&group[0].column.group).min(self.text))
    }

    fn width(self, columns: &[Measured]) -> f64 {
        let groups = columns.chunk_by(|a, b| a.column.shares_group(b.column));
        groups.map(|group| self.scale() * self.span(group) + 2.0 * self.padding).sum()
    }

    /// A `tabular` for each page that the rows take.
    fn pieces(self, columns: &[Measured], rows: usize) -> Vec<String> {
        let rooms = Vec::from_iter(columns.iter().map(|column| self.room(column)));
        let (mut bodies, mut height) = (vec![String::new()], 0.0);
        for row in 0..rows {
            let cells =
                columns.iter().zip(&rooms).map(|(own, &room)| self.cell(own.column, row, room));
            let (cells, lines): (Vec<String>, Vec<usize>) = cells.unzip();
            let own = 1.2 * self.font * lines.into_iter().max().unwrap_or(1) as f64;
            if height > 0.0 && height + own > PAGE_PT {
                bodies.push(String::new());
                height = 0.0;
            }
            height += own;
            let last = bodies.len() - 1;
            bodies[last] += &line(cells);
        }
        let (align, head) =
            (String::from_iter(columns.iter().map(|c| align(c.column))), self.head(columns));
        let tabular = |body| {
            format!(
                "\\noindent\\begin{{tabular}}{{{align}}}\n\\toprule\n{head}\\midrule\n{body}\\bottomrule\n\\end{{tabular}}%\n"
            )
        };
        bodies.into_iter().map(tabular).collect()
    }

    /// The cell, and how many lines it has.
    fn cell(self, column: &Column, row: usize, room: f64) -> (String, usize) {
        let (value, text) = (&column.values[row], column.values[row].text());
        let lines = match column.is_numeric {
            true if self.folds && !matches!(value.plain(), Value::Text(_)) => {
                fold(&text).map(String::from).collect()
            }
            true => vec![text],
            false => wrap(&text, room),
        };
        let cell = stack(&lines, 't', align(column));
        (if value.is_best() { format!("\\textbf{{{cell}}}") } else { cell }, lines.len())
    }

    fn head(self, columns: &[Measured]) -> String {
        let (mut headings, mut rules, mut last) = (Vec::new(), String::new(), 0);
        for group in columns.chunk_by(|a, b| a.column.group == b.column.group) {
            let (name, span) = (&group[0].column.group, group.len());
            let heading = stack(&wrap(name, self.span(group)), 'b', 'c');
            headings.push(format!("\\multicolumn{{{span}}}{{c}}{{{heading}}}"));
            if !name.is_empty() {
                rules += &format!("\\cmidrule(lr){{{}-{}}}", last + 1, last + span);
            }
            last += span;
        }
        let groups = if rules.is_empty() { rules } else { format!("{}{rules}\n", line(headings)) };
        let name = |own: &Measured| {
            stack(&wrap(&own.column.label, self.room(own)), 'b', align(own.column))
        };
        groups + &line(columns.iter().map(name).collect())
    }
}

fn align(column: &Column) -> char {
    if column.is_numeric { 'r' } else { 'l' }
}

fn line(cells: Vec<String>) -> String {
    // After a rule, booktabs would take a parenthesis for its argument.
    let line = cells.join(" & ");
    format!("{}{line} \\\\\n", if line.starts_with('(') { "{}" } else { "" })
}

/// `lines` in one cell, with the top or the bottom one on the baseline of its row.
fn stack(lines: &[String], baseline: char, align: char) -> String {
    let text = Vec::from_iter(lines.iter().map(|line| escape(line))).join("\\\\");
    match lines.len() {
        ..=1 => text,
        _ => format!("\\begin{{tabular}}[{baseline}]{{@{{}}{align}@{{}}}}{text}\\end{{tabular}}"),
    }
}
