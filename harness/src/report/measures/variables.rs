//! The names that a formula can use.

use anyhow::{Result, ensure};

use crate::report::cells::{Metric, PEAK_MIB};
use crate::report::query::Attributes;
use crate::report::ranking::{Attempt, Entry, Problem};
use crate::results::{Mode, Row};
use crate::text::unknown;

type Outcome = fn(&Attempt, &Problem) -> Option<f64>;

/// What any run has, whether or not it closed its problem.
const OUTCOMES: [(&str, Outcome); 6] = [
    ("time", |attempt, problem| Some(attempt.penalised_ms(1.0, problem.limit_ms) / 1e3)),
    ("limit", |_, problem| Some(problem.limit_ms / 1e3)),
    ("closed", |attempt, _| Some(attempt.is_closed.into())),
    ("objective", |attempt, _| attempt.objective()),
    ("bound", |attempt, _| attempt.row.bound.filter(|_| !attempt.is_fault())),
    ("best", |_, problem| problem.best?.objective),
];

macro_rules! columns {
    (times: $($time:ident)*; counts: $($count:ident)*;) => {
        &[
            $((stringify!($time), |row| row.$time),)*
            $((stringify!($count), |row| Some(row.$count? as f64)),)*
            // The results keep these under the names that the paper uses.
            ("conflicts", |row| Some(row.failures? as f64)),
            ("decisions", |row| Some(row.choices? as f64)),
            ("nodes", |row| Some(row.choices? as f64)),
            ("memory", PEAK_MIB),
        ]
    };
}

const COLUMNS: &[(&str, Metric)] = columns! {
    times: wall_ms cpu_ms user_ms system_ms first_solution_ms best_solution_ms build_wall_ms
        build_user_ms build_system_ms solve_wall_ms solve_user_ms solve_system_ms;
    counts: solutions choices failures propagations closure_events value_events trigger_events
        trail_peak peak_rss_kb heap_peak_bytes allocations build_allocations cycles instructions
        branch_misses l1d_misses llc_misses page_faults context_switches simulated_instructions
        simulated_branch_misses simulated_l1d_misses simulated_llc_misses fixpoints fixpoint_ns_p50
        fixpoint_ns_p99 fixpoint_ns_max fixpoint_events_p50 fixpoint_events_p99 fixpoint_events_max;
};

#[derive(Clone)]
pub enum Variable {
    Outcome(Outcome),
    Column(Metric),
    Statistic(String),
    Attribute(String),
}

impl Variable {
    /// A name in quotes is a solver's statistic before anything else.
    pub fn named(name: &str, is_quoted: bool, attributes: &Attributes) -> Result<Self> {
        let rows = || attributes.rows().iter();
        let statistic = attributes.statistics.contains(name).then(|| Self::Statistic(name.into()));
        let outcome = OUTCOMES.iter().find(|own| own.0 == name).map(|own| Self::Outcome(own.1));
        let columns = || COLUMNS.iter().filter(|own| rows().any(|row| own.1(row).is_some()));
        let column = || columns().find(|own| own.0 == name).map(|own| Self::Column(own.1));
        let is_numeric = |name: &&str| {
            rows()
                .find_map(|row| attributes.get(row, name))
                .is_some_and(|value| number(&value).is_some())
        };
        let attribute = || Some(name).filter(is_numeric).map(|name| Self::Attribute(name.into()));

        let found = statistic
            .clone()
            .filter(|_| is_quoted)
            .or(outcome)
            .or_else(column)
            .or(statistic)
            .or_else(attribute);
        if let Some(Self::Statistic(_)) = found {
            let has_number = rows().any(|row| statistic_of(row, name).is_some());
            ensure!(has_number, "the statistic `{name}` is not a number in any run");
        }
        found.ok_or_else(|| {
            let names = super::NAMES
                .into_iter()
                .chain(OUTCOMES.map(|own| own.0))
                .chain(columns().map(|own| own.0));
            let names = names
                .chain(attributes.statistics.iter().copied())
                .chain(attributes.names().filter(is_numeric));
            unknown("name", name, names)
        })
    }

    /// Whether a run that is stopped early has less of it.
    pub fn grows(&self) -> bool {
        matches!(self, Self::Column(_) | Self::Statistic(_))
    }

    pub fn value<'a>(
        &self,
        attempt: &Attempt<'a>,
        entry: &Entry,
        problem: &Problem,
        attributes: &Attributes<'a>,
    ) -> Option<f64> {
        match self {
            Self::Outcome(outcome) => outcome(attempt, problem),
            Self::Attribute(name) => number(&attributes.get(attempt.row, name)?),
            _ if attempt.is_fault() => None,
            // Instruments have a run of their own.
            Self::Column(metric) => metric(attempt.row).or_else(|| {
                let mut others = entry
                    .cell
                    .rows
                    .iter()
                    .filter(|row| row.mode != Mode::Timed && row.status.finished());
                others.find_map(|row| metric(row))
            }),
            Self::Statistic(name) => statistic_of(attempt.row, name),
        }
    }
}

fn statistic_of(row: &Row, name: &str) -> Option<f64> {
    number(row.statistics.get(name)?)
}

fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok()
}
