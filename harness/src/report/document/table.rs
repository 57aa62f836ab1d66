//! Tables of typed values.

use crate::report::format;
use crate::report::stats::{CONFIDENCE, Ratio, Summary};

/// Whether something is good news.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Good,
    Bad,
    Neutral,
}

/// What a table holds in one place. An `Option` converts to [`Value::Missing`] when absent.
#[derive(Clone, Debug, PartialEq)]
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
value_from!(&str => Text, String => Text, u64 => Integer, i64 => Integer, f64 => Number, Ratio => Ratio, Summary => Summary);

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
}

impl Column {
    pub fn full_name(&self) -> String {
        format!("{} {}", self.group, self.name).trim().to_owned()
    }

    pub fn is_numeric(&self) -> bool {
        use Value::{Code, Flag, Missing, Text};
        let mut values = self.values.iter();
        values.any(|value| !matches!(value, Missing | Text(_) | Code(_) | Flag(..)))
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
            caption: String::new(),
            group: String::new(),
        }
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
        self.columns.push(Column { group: self.group.clone(), name: name.into(), values });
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

    fn len(&self) -> usize {
        self.columns.first().map_or(0, |column| column.values.len())
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = impl Iterator<Item = (&Column, &Value)>> {
        (0..self.len()).map(|row| self.columns.iter().map(move |c| (c, &c.values[row])))
    }

    /// Each heading above the column names and how many columns it spans, if there is any.
    pub(super) fn groups(&self) -> Option<Vec<(&str, usize)>> {
        let runs = self.columns.chunk_by(|a, b| a.group == b.group);
        let groups: Vec<_> = runs.map(|run| (&*run[0].group, run.len())).collect();
        let named = groups.iter().any(|(name, _)| !name.is_empty());
        named.then_some(groups)
    }

    /// The caption, and the meaning of the dagger if the table has one.
    pub(super) fn notes(&self) -> String {
        let values = self.columns.iter().flat_map(|column| &column.values);
        let confidences = values.filter_map(|value| match value {
            Value::Ratio(ratio) => ratio.interval.map(|interval| interval.confidence),
            _ => None,
        });
        let least = confidences.fold(1.0, f64::min);
        if least >= CONFIDENCE {
            return self.caption.clone();
        }
        format!(
            "{} † Too few runs for {:.0}% confidence: the whole range of ratios, at {:.0}% or more.",
            self.caption,
            100.0 * CONFIDENCE,
            (100.0 * least + 1e-6).floor()
        )
    }
}
