//! The questions that a user asks of the results, checked against those before any is answered.

mod attributes;
mod choices;
mod filter;
mod labels;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

pub use attributes::{Attributes, in_order, settings};
pub use choices::{Better, Choices, PlotChoice, PlotKind, ScaleChoice, TableChoice};
pub use labels::{label_solvers, unused_labels};

use super::Merged;
use super::cells::{CPU_MS, Metric, WALL_MS};
use super::document::latex::ARTICLE_PT;
use super::measures::{Kind, Measure};
use crate::results::Row;
use crate::text::unknown;

/// The time that runs are compared by.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Clock {
    Wall,
    Cpu,
}

impl Clock {
    pub fn name(self) -> &'static str {
        if self == Self::Cpu { "CPU time" } else { "wall time" }
    }

    pub fn metric(self) -> Metric {
        if self == Self::Cpu { CPU_MS } else { WALL_MS }
    }

    /// The most of this time that the run was allowed.
    pub fn limit_s(self, row: &Row) -> Option<f64> {
        let on_all_threads = row.time_limit_s.map(|s| s * row.threads.unwrap_or(1) as f64);
        match self {
            Self::Wall => row.time_limit_s.or(row.cpu_time_limit_s),
            Self::Cpu => row.cpu_time_limit_s.or(on_all_threads),
        }
    }
}

/// The choices, with their names resolved and their defaults filled in.
pub struct Query<'a> {
    pub choices: &'a Choices,
    pub attributes: Attributes<'a>,
    pub clock: Clock,
    pub rank_by: Measure,
    pub columns: Vec<Measure>,
    pub width_pt: f64,
}

impl<'a> Query<'a> {
    pub fn new(merged: &'a Merged, choices: &'a Choices) -> Result<Self> {
        let rows = || merged.results.rows.iter();
        let is_cpu_limited =
            rows().any(|row| row.cpu_time_limit_s.is_some() && row.cpu_ms.is_some());
        let clock = choices.time.unwrap_or(if is_cpu_limited { Clock::Cpu } else { Clock::Wall });
        ensure!(
            choices.time.is_none() || rows().any(|row| clock.metric()(row).is_some()),
            "these results have no {}",
            clock.name()
        );
        let width_pt = choices.width_pt.unwrap_or(ARTICLE_PT);
        ensure!(width_pt >= 200.0, "`width_pt` is {width_pt}, and must be at least 200");

        let attributes = Attributes::new(merged, clock);
        choices.by.iter().chain(&choices.sample).try_for_each(|name| attributes.check(name))?;
        let parse = |text: &str| Measure::parse(text, choices, &attributes);
        for measure in &choices.measure {
            parse(&measure.name).with_context(|| format!("measure `{}`", measure.name))?;
        }
        let rank_by = parse(choices.rank_by.as_deref().unwrap_or("points"))?.for_ranking();
        let columns = choices.columns.iter().map(|text| parse(text)).collect::<Result<_>>()?;
        Ok(Self { choices, attributes, clock, rank_by, columns, width_pt })
    }

    pub fn measure(&self, text: &str) -> Result<Measure> {
        Measure::parse(text, self.choices, &self.attributes)
    }

    /// Those of `rows` that pass all the `filters`.
    pub fn select(&self, mut rows: Vec<&'a Row>, filters: &[String]) -> Result<Vec<&'a Row>> {
        for text in filters {
            let filter = filter::Filter::parse(text, &self.attributes);
            let filter =
                filter.with_context(|| format!("in the filter `{}`", text.escape_debug()))?;
            rows.retain(|row| filter.accepts(row));
            ensure!(!rows.is_empty(), "the filter `{}` leaves no run", text.escape_debug());
        }
        Ok(rows)
    }

    /// The solver among those of `rows` that has this name or label, as the report calls it.
    pub fn solver(&self, name: &str, rows: &[&'a Row]) -> Result<&'a str> {
        let original = |row: &'a Row| self.attributes.solver_name(row);
        let found = rows.iter().find(|row| original(row) == name);
        let found = found.or_else(|| rows.iter().find(|row| row.solver == name));
        found
            .map(|row| &*row.solver)
            .ok_or_else(|| unknown("solver", name, in_order(rows.iter().map(|row| original(row)))))
    }

    /// The title of an axis that shows the totals of `measure`.
    pub fn axis(&self, measure: &Measure) -> String {
        let heading = self.label(&measure.heading);
        match measure.kind {
            Kind::Points(_) => format!("score ({heading})"),
            Kind::Closed | Kind::Alone | Kind::Unanswered => format!("{heading} (problems)"),
            _ => heading.into(),
        }
    }

    /// Whether tables and cactus plots show the virtual best.
    pub fn has_virtual_best(&self) -> bool {
        self.choices.virtual_best.unwrap_or(true)
    }

    /// The label of a name, or else that name.
    pub fn label<'b>(&'b self, name: &'b str) -> &'b str {
        self.choices.labels.get(name).map_or(name, String::as_str)
    }
}
