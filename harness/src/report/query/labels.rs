//! The names that a paper gives to solvers and to the values of their sweeps.

use std::collections::{BTreeMap, HashMap, HashSet};

use anyhow::{Result, ensure};

use super::{Query, settings};
use crate::report::Merged;
use crate::results::Row;
use crate::text::join;

type Labels = BTreeMap<String, String>;

/// Renames the solvers, and notes their own names.
pub fn label_solvers(merged: &mut Merged, labels: &Labels) -> Result<()> {
    let mut renamed = HashMap::new();
    for row in merged.results.rows.iter_mut().filter(|_| !labels.is_empty()) {
        if !renamed.contains_key(&row.solver) {
            let (name, label) = (row.solver.clone(), label_of(row, labels));
            ensure!(!label.is_empty(), "the labels leave `{name}` without a name");
            let other = merged.names.insert(label.clone(), name.clone());
            ensure!(
                other.is_none(),
                "`{}` and `{name}` would both be called `{label}`",
                other.unwrap_or_default()
            );
            renamed.insert(name, label);
        }
        row.solver.clone_from(&renamed[&row.solver]);
    }
    Ok(())
}

fn label_of(row: &Row, labels: &Labels) -> String {
    let label = |name: String| labels.get(&name).cloned().unwrap_or(name);
    match row.solver.strip_suffix(&row.configuration) {
        Some(family) if !labels.contains_key(&row.solver) => {
            let settings = settings(&row.configuration)
                .into_iter()
                .map(|(key, value)| format!("{key}={value}"));
            join([family.trim_end().to_owned()].into_iter().chain(settings).map(label), " ")
        }
        _ => label(row.solver.clone()),
    }
}

/// The labels that name no solver, no value of an attribute and none of the `headings`.
pub fn unused_labels<'a>(query: &Query<'a>, headings: &HashSet<String>) -> Vec<&'a str> {
    let attributes = &query.attributes;
    let is_used = |name: &str| {
        let any_row = |has: &dyn Fn(&'a Row) -> bool| attributes.rows().iter().any(has);
        let is_value =
            |own, value| any_row(&|row| attributes.get(row, own).as_deref() == Some(value));
        headings.contains(name)
            || any_row(&|row| {
                attributes.solver_family(row) == name || attributes.solver_name(row) == name
            })
            || name.split_once('=').is_some_and(|(own, value)| {
                any_row(&|row| settings(&row.configuration).contains(&(own, value)))
                    || is_value(own, value)
            })
            || attributes.names().any(|own| is_value(own, name))
    };
    query.choices.labels.keys().map(String::as_str).filter(|name| !is_used(name)).collect()
}
