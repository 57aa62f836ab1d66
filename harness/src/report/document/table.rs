//! Tables of typed values.

use anyhow::Result;

use super::Value;
use crate::report::format;
use crate::report::stats::{Bound, CONFIDENCE};
use crate::text::unknown;

#[derive(Clone)]
pub(super) struct Column {
    /// The heading above this column and its neighbours of the same group, or nothing.
    pub group: String,
    /// What a program knows it by, in CSV.
    pub name: String,
    /// What a reader sees: the name, unless it has been given a label.
    pub label: String,
    pub values: Vec<Value>,
    /// The first value that is neither missing nor a bound, which stands for the kind of them all.
    pub kind: Value,
    pub is_numeric: bool,
}

impl Column {
    fn new(group: String, name: String, values: Vec<Value>) -> Self {
        use Value::{AtLeast, Code, Flag, Missing, Text};
        let plain = || values.iter().map(Value::plain);
        let kind = plain().find(|value| !matches!(value, Missing | AtLeast(_)));
        let is_numeric = plain().any(|v| !matches!(v, Missing | Text(_) | Code(_) | Flag(..)));
        let kind = kind.cloned().unwrap_or(Missing);
        Self { group, label: name.clone(), name, kind, is_numeric, values }
    }

    /// The same column with other values, under the heading `group`.
    fn with(&self, group: &str, values: Vec<Value>) -> Self {
        Self { label: self.label.clone(), ..Self::new(group.into(), self.name.clone(), values) }
    }

    pub fn full_name(&self) -> String {
        format!("{} {}", self.group, self.name).trim().to_owned()
    }

    pub fn heading(&self) -> String {
        format!("{} {}", self.group, self.label).trim().to_owned()
    }

    pub fn shares_group(&self, other: &Self) -> bool {
        !self.group.is_empty() && self.group == other.group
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

    /// Has a page and LaTeX show the groups of each row one under another, and name them in a column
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
        self.columns.retain(|column| !column.values.iter().all(Value::is_blank));
        self
    }

    /// A copy with the `wanted` columns, or with all if there are none. The heading of a group, or
    /// a name that several groups have, stands for each such column.
    pub(crate) fn select(&self, id: &str, wanted: &[String]) -> Result<Self> {
        let names = |column: &Column| {
            [column.full_name(), column.name.clone(), column.label.clone(), column.group.clone()]
        };
        let mut columns = if wanted.is_empty() { self.columns.clone() } else { Vec::new() };
        for name in wanted {
            let before = columns.len();
            columns.extend(self.columns.iter().filter(|c| names(c).contains(name)).cloned());
            if columns.len() == before {
                let accepted = Vec::from_iter(self.columns.iter().map(Column::full_name));
                return Err(unknown("column", name, accepted.iter().map(String::as_str)));
            }
        }
        let copy = Self::new(id, &self.title).caption(&self.caption);
        Ok(Self { columns, stacked: self.stacked.clone(), ..copy })
    }

    pub(super) fn relabel(&mut self, label: &mut impl FnMut(&str) -> String) {
        self.columns.iter_mut().for_each(|column| column.label = label(&column.label));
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
            let cut = |column: &Column| column.with(&column.group, column.values[..rows].to_vec());
            return Self { columns: self.columns.iter().map(cut).collect(), ..page };
        };
        let layers = layers
            .iter()
            .map(|&name| (name, Vec::from_iter(self.columns.iter().filter(|c| c.group == name))));
        let layers = Vec::from_iter(layers);
        // Each line has a row, a layer in which that has values, and whether it is the row's first.
        let lines = (0..rows).flat_map(|row| {
            let filled = layers
                .iter()
                .filter(move |layer| layer.1.iter().any(|c| !c.values[row].is_blank()));
            filled.enumerate().map(move |(place, layer)| (row, layer, place == 0))
        });
        let lines = Vec::from_iter(lines.take(most));
        for column in &self.columns {
            let has = |page: &Self, name: &str| page.columns.iter().any(|c| c.name == name);
            if !column.group.is_empty() && !has(&page, heading) {
                page = page.column(heading, lines.iter().map(|line| line.1.0));
            }
            let values = lines.iter().map(|&(row, (_, own), is_first)| match &*column.group {
                "" if is_first => column.values[row].clone(),
                "" => Value::Text(String::new()),
                _ => {
                    own.iter().find(|c| c.name == column.name).map(|c| c.values[row].clone()).into()
                }
            });
            if !has(&page, &column.name) {
                page.columns.push(column.with("", values.collect()));
            }
        }
        page
    }

    /// Whether a page of at most `most` lines leaves some out.
    pub(super) fn is_longer_than(&self, most: usize) -> bool {
        self.len() > most || self.for_page(most + 1).len() > most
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
        let values = || self.columns.iter().flat_map(|column| &column.values).map(Value::plain);
        let mut notes = self.caption.clone();
        let is_bound = |value: &Value| match value {
            Value::Ratio(ratio) => ratio.bound != Bound::Exact,
            other => matches!(other, Value::AtLeast(_)),
        };
        if values().any(is_bound) {
            notes += " ≥ and ≤ mark figures that rest on unfinished runs, which are lower bounds. A ratio that those leave open is not given.";
        }
        let confidences = values().filter_map(|value| match value {
            Value::Ratio(ratio) => {
                format::interval(ratio).and(ratio.interval).map(|i| i.confidence)
            }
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
