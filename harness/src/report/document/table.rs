//! Tables of typed values.

use crate::report::format;
use crate::report::stats::{Bound, CONFIDENCE, Ratio, Reading, Summary};

/// Whether something is good news.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Good,
    Bad,
    Neutral,
}

/// What a table holds in one place. An `Option` converts to [`Value::Missing`] when absent.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    Missing,
    Text(String),
    /// Text in a fixed-width font, which may break anywhere.
    Code(String),
    /// A word or two, coloured where the format allows.
    Flag(Tone, String),
    /// A number that is already formatted, and is aligned as numbers are.
    Figure(String),
    Integer(i128),
    /// A measurement, shown to three significant digits.
    Number(f64),
    /// A lower bound on a measurement. CSV leaves it out, lest a program take it for the value.
    AtLeast(f64),
    /// A number and the ends of its confidence interval.
    Estimate(f64, Option<(f64, f64)>),
    /// A number shown with all its digits.
    Exact(f64),
    /// A fraction, shown as a percentage.
    Percent(f64),
    /// Shown as its mean and standard deviation.
    Summary(Summary),
    Ratio(Ratio),
}

impl Value {
    /// The value as a reader sees it.
    pub(super) fn text(&self) -> String {
        match self {
            Self::Missing => "–".to_owned(),
            Self::Text(text) | Self::Code(text) | Self::Figure(text) | Self::Flag(_, text) => {
                text.clone()
            }
            Self::Integer(n) => {
                let sign = if *n < 0 { "−" } else { "" };
                format!("{sign}{}", format::count(n.unsigned_abs() as u64))
            }
            Self::Number(value) => format::number(*value),
            Self::AtLeast(value) => format!("≥ {}", format::number(*value)),
            Self::Estimate(value, None) => format::amount(*value),
            Self::Estimate(value, Some((low, high))) => {
                let (value, [low, high]) =
                    (format::amount(*value), [*low, *high].map(format::number));
                format!("{value} [{low}, {high}]")
            }
            Self::Exact(value) => value.to_string(),
            Self::Percent(fraction) => format::percent(*fraction),
            Self::Summary(summary) => {
                let (mean, deviation) = format::mean_and_deviation(summary);
                format!("{mean} {deviation}").trim_end().to_owned()
            }
            Self::Ratio(ratio) => format::ratio(ratio),
        }
    }
}

macro_rules! value_from {
    ($($source:ty => $variant:ident),*) => {$(
        impl From<$source> for Value {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}
value_from!(&str => Text, String => Text, u64 => Integer, i64 => Integer, f64 => Number, Summary => Summary);

impl From<Ratio> for Value {
    fn from(ratio: Ratio) -> Self {
        if ratio.is_telling() { Self::Ratio(ratio) } else { Self::Missing }
    }
}

impl From<Reading> for Value {
    fn from(reading: Reading) -> Self {
        match reading {
            Reading::Exact(value) => Self::Number(value),
            Reading::AtLeast(value) if value > 0.0 => Self::AtLeast(value),
            Reading::AtLeast(_) => Self::Missing,
        }
    }
}

impl From<usize> for Value {
    fn from(value: usize) -> Self {
        Self::Integer(value as i128)
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Missing, Into::into)
    }
}

pub(super) struct Column {
    /// The heading above this column and its neighbours of the same group, or nothing.
    pub group: String,
    pub name: String,
    pub values: Vec<Value>,
    /// The first value that is neither missing nor a bound, which stands for the kind of them all.
    pub kind: Value,
    pub is_numeric: bool,
}

impl Column {
    fn new(group: String, name: String, values: Vec<Value>) -> Self {
        use Value::{AtLeast, Code, Flag, Missing, Text};
        let kind = values.iter().find(|value| !matches!(value, Missing | AtLeast(_)));
        let is_numeric =
            values.iter().any(|v| !matches!(v, Missing | Text(_) | Code(_) | Flag(..)));
        Self { group, name, kind: kind.cloned().unwrap_or(Missing), is_numeric, values }
    }

    pub fn full_name(&self) -> String {
        format!("{} {}", self.group, self.name).trim().to_owned()
    }
}

/// A table, built a column at a time.
///
/// ```text
/// Table::new("times", "Wall time")
///     .column("benchmark", cells.iter().map(|cell| cell.name()))
///     .group("wall (ms)")
///     .column("mean", cells.iter().map(|cell| cell.mean()))
/// ```
pub struct Table {
    pub(super) id: String,
    pub(super) title: String,
    pub(super) columns: Vec<Column>,
    /// The name of the column that a page makes of the groups, if it stacks them.
    pub(super) stacked: Option<String>,
    caption: String,
    group: String,
}

impl Table {
    /// An empty table. Its files are named after `id`.
    pub fn new(id: &str, title: impl Into<String>) -> Self {
        Self {
            id: super::slug(id),
            title: title.into(),
            columns: Vec::new(),
            stacked: None,
            caption: String::new(),
            group: String::new(),
        }
    }

    /// Gives the table another name and title.
    pub fn renamed(self, id: &str, title: impl Into<String>) -> Self {
        Self { id: super::slug(id), title: title.into(), ..self }
    }

    /// Has a page show the groups of each row one under another, and name them in a column
    /// `heading`. It suits groups of like columns that would be too wide side by side.
    pub fn stacked(self, heading: impl Into<String>) -> Self {
        Self { stacked: Some(heading.into()), ..self }
    }

    /// Says how to read the table.
    pub fn caption(mut self, caption: impl Into<String>) -> Self {
        self.caption = caption.into();
        self
    }

    /// Puts the columns that follow under one heading, or under none if `heading` is empty.
    pub fn group(mut self, heading: impl Into<String>) -> Self {
        self.group = heading.into();
        self
    }

    /// Adds a column, which must be as long as the others.
    pub fn column<V: Into<Value>>(
        mut self,
        name: impl Into<String>,
        values: impl IntoIterator<Item = V>,
    ) -> Self {
        let values: Vec<Value> = values.into_iter().map(Into::into).collect();
        assert!(self.columns.is_empty() || values.len() == self.len());
        self.columns.push(Column::new(self.group.clone(), name.into(), values));
        self
    }

    /// The stem of the table's file names.
    pub fn id(&self) -> &str {
        &self.id
    }

    /// Whether the table has no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Drops the columns in which every value is missing.
    pub fn without_empty_columns(mut self) -> Self {
        self.columns.retain(|column| column.values.iter().any(|value| *value != Value::Missing));
        self
    }

    pub(super) fn len(&self) -> usize {
        self.columns.first().map_or(0, |column| column.values.len())
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = impl Iterator<Item = (&Column, &Value)>> {
        (0..self.len()).map(|row| self.columns.iter().map(move |c| (c, &c.values[row])))
    }

    /// The table as a page shows it: its first `most` rows, with their groups stacked if asked.
    pub(super) fn for_page(&self, most: usize) -> Self {
        let (rows, mut page) =
            (self.len().min(most), Self::new(&self.id, &self.title).caption(&self.caption));
        let headings = self.groups().filter(|_| self.stacked.is_some()).unwrap_or_default();
        let layers: Vec<&str> = headings.iter().map(|h| h.0).filter(|h| !h.is_empty()).collect();
        let (Some(heading), [_, _, ..]) = (&self.stacked, &layers[..]) else {
            let cut = |c: &Column| {
                Column::new(c.group.clone(), c.name.clone(), c.values[..rows].to_vec())
            };
            return Self { columns: self.columns.iter().map(cut).collect(), ..page };
        };
        let places = || (0..rows).flat_map(|row| layers.iter().map(move |&layer| (row, layer)));
        for column in &self.columns {
            let has = |page: &Self, name: &str| page.columns.iter().any(|c| c.name == name);
            if !column.group.is_empty() && !has(&page, heading) {
                page = page.column(heading, places().map(|(_, layer)| layer));
            }
            let value = |(row, layer): (usize, &str)| match &*column.group {
                "" if layer == layers[0] => Some(column.values[row].clone()),
                "" => Some(Value::Text(String::new())),
                _ => {
                    let own =
                        self.columns.iter().find(|c| c.group == layer && c.name == column.name);
                    own.map(|own| own.values[row].clone())
                }
            };
            if !has(&page, &column.name) {
                page = page.column(&column.name, places().map(value));
            }
        }
        page
    }

    /// Each heading above the column names and how many columns it spans, if there is any.
    pub(super) fn groups(&self) -> Option<Vec<(&str, usize)>> {
        let runs = self.columns.chunk_by(|a, b| a.group == b.group);
        let groups: Vec<_> = runs.map(|run| (&*run[0].group, run.len())).collect();
        let named = groups.iter().any(|(name, _)| !name.is_empty());
        named.then_some(groups)
    }

    /// The caption, and the meaning of the signs that the table has.
    pub(super) fn notes(&self) -> String {
        let values = || self.columns.iter().flat_map(|column| &column.values);
        let mut notes = self.caption.clone();
        let is_bound = |value: &Value| match value {
            Value::Ratio(ratio) => ratio.bound != Bound::Exact,
            other => matches!(other, Value::AtLeast(_)),
        };
        if values().any(is_bound) {
            notes += " ≥ and ≤ mark figures that rest on unfinished runs, which are lower bounds. A ratio that those leave open is not given.";
        }
        let confidences = values().filter_map(|value| match value {
            Value::Ratio(ratio) => ratio.interval.map(|interval| interval.confidence),
            _ => None,
        });
        let least = confidences.fold(1.0, f64::min);
        if least < CONFIDENCE {
            notes += &format!(
                " † Too few runs for {:.0}% confidence: the whole range of ratios, at {:.0}% or more.",
                100.0 * CONFIDENCE,
                (100.0 * least + 1e-6).floor()
            );
        }
        notes
    }
}
