//! What can be said of a run to select or group it: what was run, and how its problem fared.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap, HashSet};

use anyhow::Result;

use super::Clock;
use crate::report::Merged;
use crate::report::cells::{group, problem_name};
use crate::report::ranking::Attempt;
use crate::results::{Mode, ProblemKey, Row};
use crate::text::unknown;

const BUILT_IN: [&str; 20] = [
    "problem",
    "family",
    "experiment",
    "answer",
    "sense",
    "benchmark",
    "size",
    "data",
    "closed_by",
    "left_open_by",
    "fastest",
    "slowest",
    "solver",
    "variant",
    "search",
    "engine",
    "allocator",
    "seed",
    "threads",
    "host",
];

/// What all the runs of a problem show, whichever of them a report selects.
#[derive(Default)]
struct Outcome<'a> {
    /// The run, or the known value, with the best objective.
    best: Option<&'a Row>,
    /// Each solver's least time, which is infinite if it never closed the problem.
    seconds: Vec<f64>,
}

pub struct Attributes<'a> {
    merged: &'a Merged,
    outcomes: HashMap<ProblemKey<'a>, Outcome<'a>>,
    /// The columns of the problems' lists, the parameters of the sweeps, and what solvers printed.
    listed: BTreeSet<&'a str>,
    swept: BTreeSet<&'a str>,
    pub statistics: BTreeSet<&'a str>,
    /// Stands in for the limit of a run that had none.
    pub longest_ms: f64,
}

impl<'a> Attributes<'a> {
    pub fn new(merged: &'a Merged, clock: Clock) -> Self {
        let rows = || merged.results.rows.iter();
        let mut outcomes = HashMap::<_, Outcome>::new();
        for row in rows().chain(&merged.results.known) {
            let best = &mut outcomes.entry(row.problem_key()).or_default().best;
            let attempt = |row| Attempt::new(row, clock, 0.0);
            let is_better = |best| {
                attempt(row).compare_objective(&attempt(best)).is_some_and(|order| order.is_lt())
            };
            if attempt(row).objective().is_some()
                && row.direction().is_some()
                && best.is_none_or(is_better)
            {
                *best = Some(row);
            }
        }
        for own in group(rows().filter(|row| row.mode == Mode::Timed), |row| {
            (row.problem_key(), &row.solver)
        }) {
            let attempts = own.iter().map(|row| Attempt::new(row, clock, 0.0));
            let least =
                attempts.filter(|a| a.is_closed).map(|a| a.ms).fold(f64::INFINITY, f64::min);
            outcomes.entry(own[0].problem_key()).or_default().seconds.push(least / 1e3);
        }
        let configurations = HashSet::<&str>::from_iter(rows().map(|row| &*row.configuration));
        Self {
            merged,
            outcomes,
            listed: distinct(rows().flat_map(|row| row.attributes.keys())),
            swept: configurations.into_iter().flat_map(settings).map(|setting| setting.0).collect(),
            statistics: distinct(rows().flat_map(|row| row.statistics.keys())),
            longest_ms: rows().filter_map(clock.metric()).fold(1e-3, f64::max),
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        let own = self.listed.union(&self.swept).copied();
        BUILT_IN.into_iter().chain(own.filter(|name| !BUILT_IN.contains(name)))
    }

    pub fn check(&self, name: &str) -> Result<()> {
        if self.names().any(|own| own == name) {
            Ok(())
        } else {
            Err(unknown("attribute", name, self.names()))
        }
    }

    pub fn is_swept(&self, name: &str) -> bool {
        self.swept.contains(name)
    }

    pub fn rows(&self) -> &'a [Row] {
        &self.merged.results.rows
    }

    /// The run with the best objective that anyone has for the problem of `row`.
    pub fn best(&self, row: &'a Row) -> Option<&'a Row> {
        self.outcomes[&row.problem_key()].best
    }

    /// The name that the suite gave the run's solver, whatever its label.
    pub fn solver_name(&self, row: &'a Row) -> &'a str {
        self.merged.names.get(&row.solver).unwrap_or(&row.solver)
    }

    /// The same without the values of a sweep.
    pub fn solver_family(&self, row: &'a Row) -> &'a str {
        let name = self.solver_name(row);
        name.strip_suffix(&row.configuration).unwrap_or(name).trim_end()
    }

    /// A sweep or a list that uses a built-in name, such as `seed`, has it for its own runs.
    pub fn get(&self, row: &'a Row, name: &str) -> Option<Cow<'a, str>> {
        let swept = || settings(&row.configuration).into_iter().find(|setting| setting.0 == name);
        if let Some((_, value)) = self.is_swept(name).then(swept).flatten() {
            return Some(value.into());
        }
        let seconds = || self.outcomes[&row.problem_key()].seconds.iter().copied();
        let value: Cow<str> = match (name, row.attribute(name)) {
            ("problem", _) => problem_name(row).into(),
            ("solver", _) => self.solver_name(row).into(),
            (_, Some(value)) => value.into(),
            ("sense", _) => row.sense?.to_string().into(),
            ("benchmark", _) => (&row.benchmark).into(),
            ("size", _) => Some(row.size).filter(|&size| size > 0)?.to_string().into(),
            ("data", _) => (&row.data).into(),
            ("closed_by", _) => seconds().filter(|s| s.is_finite()).count().to_string().into(),
            ("left_open_by", _) => seconds().filter(|s| s.is_infinite()).count().to_string().into(),
            ("fastest", _) => seconds().reduce(f64::min)?.to_string().into(),
            ("slowest", _) => seconds().reduce(f64::max)?.to_string().into(),
            ("variant", _) => (&row.variant).into(),
            ("search", _) => (&row.search).into(),
            ("engine", _) => (&row.engine).into(),
            ("allocator", _) => (&row.allocator).into(),
            ("seed", _) => row.seed?.to_string().into(),
            ("threads", _) => row.threads.unwrap_or(1).to_string().into(),
            ("host", _) => (&row.host).into(),
            _ => return None,
        };
        Some(value).filter(|value| !value.is_empty())
    }
}

fn distinct<'a>(names: impl Iterator<Item = &'a String>) -> BTreeSet<&'a str> {
    HashSet::<&str>::from_iter(names.map(String::as_str)).into_iter().collect()
}

/// The parameters and values in a configuration such as `restart=luby flags=-a -b`.
pub fn settings(configuration: &str) -> Vec<(&str, &str)> {
    let is_name = |name: &str| {
        name.starts_with(|c: char| c != '-')
            && name.chars().all(|c| c.is_alphanumeric() || "_-".contains(c))
    };
    let (mut settings, mut rest) = (Vec::new(), configuration);
    for start in configuration.rmatch_indices(' ').map(|(at, _)| at + 1).chain([0]) {
        let setting = rest.get(start..).and_then(|last| last.split_once('='));
        if let Some(setting) = setting.filter(|setting| is_name(setting.0)) {
            settings.insert(0, setting);
            rest = &rest[..start.saturating_sub(1)];
        }
    }
    settings
}

/// The distinct `values`: numbers by size, and then words in the order of the alphabet.
pub fn in_order<T: AsRef<str> + Ord>(values: impl Iterator<Item = T>) -> Vec<T> {
    let mut values = Vec::from_iter(BTreeSet::from_iter(values));
    let number = |value: &T| {
        value.as_ref().parse().ok().filter(|x: &f64| !x.is_nan()).unwrap_or(f64::INFINITY)
    };
    values.sort_by(|a, b| number(a).total_cmp(&number(b)));
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_of_a_sweep_may_be_empty_or_have_spaces() {
        assert_eq!(settings("a= b=-x --y=1 c=2"), [("a", ""), ("b", "-x --y=1"), ("c", "2")]);
        assert_eq!(settings(""), []);
    }

    #[test]
    fn numbers_are_in_the_order_of_their_size() {
        assert_eq!(in_order(["b", "10", "9", "a", "9"].into_iter()), ["9", "10", "a", "b"]);
    }
}
