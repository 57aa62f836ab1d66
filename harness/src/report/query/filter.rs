//! A condition on an attribute, such as `family=sched,route` or `slowest>1`.

use std::borrow::Cow;
use std::collections::HashSet;

use anyhow::{Context, Error, Result, anyhow, bail, ensure};

use super::{Attributes, in_order};
use crate::results::Row;
use crate::text::unknown;

pub struct Filter<'a, 'b> {
    attributes: &'b Attributes<'a>,
    name: &'b str,
    /// The attribute's values that the right side names.
    named: HashSet<Cow<'a, str>>,
    is_negated: bool,
}

impl<'a, 'b> Filter<'a, 'b> {
    pub fn parse(text: &'b str, attributes: &'b Attributes<'a>) -> Result<Self> {
        let is_operator = |c| "=!<>".contains(c);
        let start =
            text.find(is_operator).context("write NAME=VALUE, or use !=, <, <=, > or >=")?;
        let (name, rest) = (text[..start].trim(), &text[start..]);
        let (operator, wanted) =
            rest.split_at(rest.find(|c| !is_operator(c)).unwrap_or(rest.len()));
        attributes.check(name)?;

        let values = HashSet::<_>::from_iter(
            attributes.rows().iter().filter_map(|row| attributes.get(row, name)),
        );
        ensure!(!values.is_empty(), "no run has a value for `{name}`");
        let mut filter =
            Self { attributes, name, named: HashSet::new(), is_negated: operator == "!=" };
        match operator {
            "=" | "==" | "!=" => filter.name_values(wanted.trim(), &values)?,
            "<" | "<=" | ">" | ">=" => filter.named = compared(operator, wanted.trim(), values)?,
            _ => bail!("unknown operator `{operator}`; accepted: =, !=, <, <=, >, >="),
        }
        Ok(filter)
    }

    /// Each of the `wanted` names or patterns must match something, or a slip would go unseen.
    fn name_values(&mut self, wanted: &str, values: &HashSet<Cow<'a, str>>) -> Result<()> {
        let is_one = values.contains(wanted);
        for wanted in wanted.split(|c| c == ',' && !is_one).map(str::trim) {
            let mut found = Vec::from_iter(values.get(wanted).cloned());
            if found.is_empty() {
                let pattern = glob::Pattern::new(wanted)
                    .map_err(|error| anyhow!("`{wanted}` is no pattern: {}", error.msg))?;
                found.extend(values.iter().filter(|value| pattern.matches(value)).cloned());
            }
            if self.name == "solver" {
                let rows = self.attributes.rows().iter();
                let rows = rows.filter(|row| {
                    row.solver == wanted || self.attributes.solver_family(row) == wanted
                });
                found.extend(rows.map(|row| self.attributes.solver_name(row).into()));
            }
            if found.is_empty() {
                return Err(unknown_value(self.name, wanted, values));
            }
            self.named.extend(found);
        }
        Ok(())
    }

    /// A condition on a swept parameter says nothing of the solvers that lack it.
    pub fn accepts(&self, row: &'a Row) -> bool {
        match self.attributes.get(row, self.name) {
            Some(value) => self.named.contains(&value) != self.is_negated,
            None => self.is_negated || self.attributes.is_swept(self.name),
        }
    }
}

fn compared<'a>(
    operator: &str,
    bound: &str,
    mut values: HashSet<Cow<'a, str>>,
) -> Result<HashSet<Cow<'a, str>>> {
    let number = |text: &str| text.parse().ok().filter(|number: &f64| !number.is_nan());
    let bound =
        number(bound).with_context(|| format!("`{}` is not a number", bound.escape_debug()))?;
    if let Some(word) = values.iter().filter(|value| number(value).is_none()).min() {
        bail!("`{operator}` compares numbers, and a run has the value `{}`", word.escape_debug());
    }
    values.retain(|value| {
        number(value).is_some_and(|value| match operator {
            "<" => value < bound,
            "<=" => value <= bound,
            ">" => value > bound,
            _ => value >= bound,
        })
    });
    Ok(values)
}

/// Of thousands of values, the error lists the nearest.
fn unknown_value(name: &str, wanted: &str, values: &HashSet<Cow<str>>) -> Error {
    const MOST: usize = 20;
    let mut values = in_order(values.iter().map(|value| &**value));
    if values.len() > MOST {
        values.sort_by_cached_key(|value| strsim::levenshtein(value, wanted));
        values.splice(MOST.., ["…"]);
    }
    unknown(name, wanted, values)
}
