//! What a user asks of a report: `report.toml`, which the command's flags add to.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Result, anyhow};
use serde::Deserialize;

use super::Clock;
use crate::text;

/// docs/exhibits.md describes each key.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Choices {
    #[serde(rename = "where")]
    pub filters: Vec<String>,
    pub exclude: Vec<String>,
    pub by: Vec<String>,
    pub rank_by: Option<String>,
    pub columns: Vec<String>,
    pub time: Option<Clock>,
    pub subject: Option<String>,
    pub baseline: Option<String>,
    pub sample: Option<String>,
    pub unfinished: bool,
    pub virtual_best: Option<bool>,
    pub width_pt: Option<f64>,
    pub labels: BTreeMap<String, String>,
    pub measure: Vec<NamedMeasure>,
    pub table: Vec<TableChoice>,
    pub plot: Vec<PlotChoice>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NamedMeasure {
    pub name: String,
    pub formula: String,
    pub better: Option<Better>,
    pub unfinished: Option<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Better {
    Less,
    More,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TableChoice {
    pub name: String,
    #[serde(rename = "where")]
    pub filters: Vec<String>,
    pub solvers: Vec<String>,
    pub by: Option<String>,
    pub columns: Vec<String>,
    pub intervals: bool,
    /// A table of the report to take the columns from.
    pub from: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct PlotChoice {
    pub name: String,
    pub kind: Option<PlotKind>,
    #[serde(rename = "where")]
    pub filters: Vec<String>,
    pub solvers: Vec<String>,
    pub by: Option<String>,
    pub measure: Option<String>,
    pub x: Option<String>,
    pub y: Option<String>,
    pub scale: Option<ScaleChoice>,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum PlotKind {
    Cactus,
    Profile,
    Gap,
    Scatter,
    Points,
    Bars,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ScaleChoice {
    Linear,
    Log,
}

impl Choices {
    pub fn read(path: &Path) -> Result<Self> {
        let text = text::read(path, 1)?;
        toml::from_str(&text).map_err(|error| {
            let line = text::line_at(&text, error.span().map_or(0, |span| span.start));
            anyhow!("{}:{line}: {}", path.display(), error.message().replace('\n', "; "))
        })
    }
}
