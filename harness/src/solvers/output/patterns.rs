//! Regular expressions that a suite gives for a solver's output.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};
use regex_lite::Regex;
use serde::{Deserialize, Serialize};

use super::{LONGEST_LINE, Objectives, native, record_statistic, refuse_denial, stopped_early};
use crate::measure::{Ending, Finished};
use crate::results::{Number, Row, Sense, Status};
use crate::solvers::Answer;

/// The keys that give a status. Where a line matches several, the first counts, so that
/// `SATISFIABLE` need not be told from `UNSATISFIABLE`.
const STATUSES: [(&str, Status); 4] = [
    ("unsatisfiable", Status::Unsatisfiable),
    ("optimal", Status::Optimal),
    ("unknown", Status::Timeout),
    ("solved", Status::Solved),
];
const OBJECTIVE: &str = "objective";

/// By key: a status, `objective`, or the name of a statistic.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Patterns(BTreeMap<String, String>);

impl Patterns {
    pub fn new(patterns: BTreeMap<String, String>) -> Result<Self> {
        let patterns = Self(patterns);
        for (key, regex) in patterns.compile()? {
            ensure!(
                regex.captures_len() > 1 || STATUSES.iter().any(|(name, _)| *name == key),
                "the pattern of `{key}` needs a group in parentheses for its value, since it is not \
                 one of `solved`, `optimal`, `unsatisfiable` and `unknown`"
            );
        }
        Ok(patterns)
    }

    pub fn has_objective(&self) -> bool {
        self.0.contains_key(OBJECTIVE)
    }

    /// The keys of the values that none of a solver's `rows` has.
    pub fn unmatched(&self, rows: &[&Row]) -> Vec<&str> {
        let has = |row: &Row, key: &str| {
            // Where the value of this key would have gone.
            let mut mark = Row::default();
            record_statistic(&mut mark, key, "1");
            let counts = |row: &Row| [row.choices, row.failures, row.propagations, row.solutions];
            let mut pairs = counts(&mark).into_iter().zip(counts(row));
            pairs.any(|(mark, own)| mark.and(own).is_some())
                || mark.bound.and(row.bound).is_some()
                || key == OBJECTIVE && row.objective.is_some()
                || row.statistics.contains_key(key)
        };
        let keys = self.0.keys().map(String::as_str);
        let values = keys.filter(|key| STATUSES.iter().all(|(status, _)| status != key));
        values.filter(|key| !rows.iter().any(|row| has(row, key))).collect()
    }

    fn compile(&self) -> Result<BTreeMap<&str, Regex>> {
        let compile =
            |key, pattern| Regex::new(pattern).with_context(|| format!("the pattern of `{key}`"));
        self.0.iter().map(|(key, pattern)| Ok((&**key, compile(key, pattern)?))).collect()
    }

    /// Matches each line of standard output, and then those of standard error.
    pub fn read(&self, finished: &mut Finished, sense: Option<Sense>) -> Result<Answer> {
        let mut regexes = self.compile()?;
        let statuses = STATUSES.map(|(key, status)| Some((regexes.remove(key)?, status)));
        let statuses = Vec::from_iter(statuses.into_iter().flatten());
        let (mut row, mut claim, mut found) = (native(), None, Objectives::default());
        let mut read = |text: &str, time_ms: f64| {
            let said = statuses.iter().find(|(regex, _)| regex.is_match(text)).map(|said| said.1);
            // A proof stands, whatever is said of solutions after it.
            if !matches!(claim, Some(Status::Optimal | Status::Unsatisfiable)) {
                claim = said.or(claim);
            }
            for (&key, regex) in &regexes {
                let groups = regex.captures(text);
                match groups.and_then(|groups| groups.iter().skip(1).flatten().next()) {
                    Some(value) if key == OBJECTIVE => {
                        Number::parse(value.as_str())
                            .into_iter()
                            .for_each(|n| found.add(time_ms, n));
                    }
                    Some(value) => record_statistic(&mut row, key, value.as_str()),
                    None => {}
                }
            }
        };
        for output in [&mut finished.stdout, &mut finished.whole_stderr] {
            output.for_each_line(LONGEST_LINE, |line| {
                line.text.filter(|_| !line.is_torn).inspect(|text| read(text, line.time_ms));
                Ok(())
            })?;
        }

        let has_solution =
            !found.is_empty() || matches!(claim, Some(Status::Solved | Status::Optimal));
        if has_solution {
            row.solutions = row.solutions.or(Some(found.count.max(1)));
        }
        found.record(&mut row, sense);
        let lacks_objective =
            self.has_objective() && row.direction().is_some() && row.objective.is_none();
        match claim {
            Some(Status::Solved | Status::Optimal) if lacks_objective => {
                row.message =
                    "it has a solution, and the pattern of `objective` finds no number".into();
            }
            Some(Status::Solved) if row.direction().is_some() => stopped_early(&mut row),
            Some(Status::Timeout) => stopped_early(&mut row),
            Some(status) => row.status = status,
            None if has_solution => stopped_early(&mut row),
            // With nothing to say otherwise, to end well is to solve.
            None if statuses.is_empty() && !self.has_objective() => row.status = Status::Solved,
            None => row.message = "no line matches a pattern for a status".into(),
        }
        refuse_denial(&mut row, has_solution);
        // Many solvers give their answer as an exit code too. A shell gives a signal as one.
        let explains_exit = claim.is_some() && matches!(finished.ending, Ending::Exit(..126));
        Ok(Answer { row, explains_exit })
    }
}
