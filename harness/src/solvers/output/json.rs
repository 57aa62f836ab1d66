//! The JSON that `solve --json` prints.

use std::fmt;

use anyhow::{Context, Result, ensure};
use serde::de::{DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::{Map, Value};

use super::{LONGEST_LINE, Objectives, record_statistic, stopped_early};
use crate::benchmark::Checker;
use crate::measure::Output;
use crate::results::{Number, Row, Sense};
use crate::solvers::Answer;

/// Columns that only the harness fills. From a solver, these keys are statistics.
const OWN_KEYS: [&str; 7] =
    ["family", "cpu_time_limit_s", "tolerance", "round", "unpacked", "reading", "command"];

/// Reads the last object that starts a line, and gives its `assignments` to `checker`. A line before
/// it with an `objective` and no `status` is a solution on the way.
pub fn read(
    output: &mut Output,
    sense: Option<Sense>,
    mut checker: Option<Checker>,
) -> Result<Answer> {
    let (mut start, mut found, mut ends_on_the_way) = (0, Objectives::default(), false);
    output.for_each_line(LONGEST_LINE, |line| {
        if let Some(text) = line.text.filter(|text| text.starts_with('{')) {
            let object = serde_json::from_str::<Value>(text).ok();
            let has_no_status = |object: &Value| object.get("status").is_none();
            let objective = object.filter(has_no_status).and_then(|o| exact(o.get("objective")));
            objective.into_iter().for_each(|objective| found.add(line.time_ms, objective));
            ends_on_the_way = objective.is_some() || line.is_torn && !text.ends_with('}');
            start = line.bytes.start;
        }
        Ok(())
    })?;
    if ends_on_the_way && !found.is_empty() {
        let mut row = Row { solutions: Some(found.count), ..Row::default() };
        found.record(&mut row, sense);
        stopped_early(&mut row);
        return Ok(Answer { row, explains_exit: false });
    }

    let time_ms = output.last_arrival_ms();
    let mut reader = serde_json::Deserializer::from_reader(output.reader(start)?);
    let (mut object, shows_solutions) = (&mut reader)
        .deserialize_map(Object(checker.as_mut()))
        .context("no JSON object on standard output")?;
    ensure!(object.contains_key("status"), "the JSON has no `status`");
    if let Some(trace) = object.remove("trace") {
        let steps = Vec::<[f64; 2]>::deserialize(trace).context("`trace` in the JSON")?;
        found = Objectives::default();
        steps.into_iter().for_each(|[time_ms, value]| found.add(time_ms.max(0.0), value.into()));
    }
    let own = Map::from_iter(OWN_KEYS.iter().filter_map(|&key| object.remove_entry(key)));
    let mut row = Row::deserialize(&object).context("the JSON")?;
    row.set_bound(exact(object.get("bound")));
    // These are for the harness to say.
    (row.checked, row.solutions_hash, row.instructions_coverage) = (None, String::new(), None);
    let nested = object.get("statistics").and_then(Value::as_object).into_iter().flatten();
    for (name, value) in
        object.iter().filter(|(name, _)| !Row::has_column(name)).chain(&own).chain(nested)
    {
        match value {
            Value::String(text) => record_statistic(&mut row, name, text),
            Value::Number(_) | Value::Bool(_) => {
                record_statistic(&mut row, name, &value.to_string())
            }
            _ => {}
        }
    }

    let (claimed, sense) = (exact(object.get("objective")), sense.or(row.sense));
    row.sense = sense;
    if checker.is_none() || !found.is_empty() {
        claimed.into_iter().for_each(|objective| found.add(time_ms, objective));
        found.record(&mut row, sense);
    }
    row.set_objective(claimed.or(row.exact_objective()));
    if let Some(checker) = checker.filter(|_| shows_solutions) {
        checker.judge(&mut row);
    }
    // A solver that knows it has failed may say so by its exit code as well.
    Ok(Answer { explains_exit: !row.status.finished() || !row.message.is_empty(), row })
}

fn exact(value: Option<&Value>) -> Option<Number> {
    Number::parse(&value?.as_number()?.to_string())
}

/// Reads an object less its nulls and its `assignments`, and says whether it had those.
struct Object<'a, 'b>(Option<&'a mut Checker<'b>>);

impl<'de> Visitor<'de> for Object<'_, '_> {
    type Value = (Map<String, Value>, bool);

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> Result<Self::Value, A::Error> {
        let (mut object, mut shows_solutions) = (Map::new(), false);
        while let Some(key) = entries.next_key::<String>()? {
            match (&*key, &mut self.0) {
                ("assignments", Some(checker)) => {
                    shows_solutions = entries.next_value_seed(Assignments(checker))?;
                }
                ("assignments", None) => drop(entries.next_value::<serde::de::IgnoredAny>()?),
                _ => match entries.next_value()? {
                    Value::Null => {}
                    value => drop(object.insert(key, value)),
                },
            }
        }
        Ok((object, shows_solutions))
    }
}

/// Checks each solution as it is read, and says whether there was a list of them.
struct Assignments<'a, 'b>(&'a mut Checker<'b>);

impl<'de> DeserializeSeed<'de> for Assignments<'_, '_> {
    type Value = bool;

    fn deserialize<D: Deserializer<'de>>(self, reader: D) -> Result<bool, D::Error> {
        reader.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Assignments<'_, '_> {
    type Value = bool;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list of solutions as `assignments`")
    }

    fn visit_unit<E>(self) -> Result<bool, E> {
        Ok(false)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut solutions: A) -> Result<bool, A::Error> {
        while let Some(values) = solutions.next_element::<Vec<i64>>()? {
            self.0.add(&values);
        }
        Ok(true)
    }
}
