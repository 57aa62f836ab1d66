//! The known solution of `--check-against`.

use std::collections::HashMap;

use anyhow::{Context, Result, bail, ensure};
use microcp::model::Model;
use microcp::search::{Options, Solution};
use microcp_learn::Optimizer;

use super::Run;
use crate::program::{Program, Value};

impl Run<'_> {
    /// The solution that the file prints, completed with values for what it does not.
    pub(super) fn known_solutions(&self, model: &Model) -> Result<Vec<Solution>> {
        let Some(path) = &self.options.check_against else {
            return Ok(Vec::new());
        };
        let complete = || {
            let mut model = model.clone();
            for (var, value) in
                printed_values(self.search.program, &std::fs::read_to_string(path)?)?
            {
                model.add(self.search.mapping.vars[var].eq(value));
            }
            let summary = Optimizer::new(model).solve(&Options::new(), |_, _| {})?;
            summary.solution.context("its values are no solution of the model")
        };
        Ok(vec![complete().with_context(|| format!("--check-against {}", path.display()))?])
    }
}

/// The value of each printed variable, in the last solution of a solver's output.
fn printed_values(program: &Program, output: &str) -> Result<Vec<(usize, i64)>> {
    let lines = output
        .trim_start_matches('\u{feff}')
        .lines()
        .filter(|line| !line.starts_with(['%', '-', '=']));
    let text = lines.collect::<Vec<_>>().join(" ");
    let assignments = text.split(';').filter_map(|item| item.split_once('='));
    let given: HashMap<_, _> = assignments.map(|(name, value)| (name.trim(), value)).collect();
    let mut values = Vec::new();
    for output in
        program.outputs.iter().filter(|output| program.vars_in(&output.value).next().is_some())
    {
        let (name, elements) = (&output.name, program.elements(&output.value));
        let text =
            given.get(name.as_str()).with_context(|| format!("it gives no value to `{name}`"))?;
        let list =
            text.rsplit('[').next().and_then(|list| list.split(']').next()).unwrap_or_default();
        let words: Vec<_> =
            list.split(',').map(str::trim).filter(|word| !word.is_empty()).collect();
        ensure!(
            words.len() == elements.len(),
            "it gives `{name}` {} values, not {}",
            words.len(),
            elements.len()
        );
        for (&element, word) in elements.iter().zip(words) {
            let Value::Var(var) = element else { continue };
            values.push(match (word, word.parse()) {
                _ if program.vars[var].float
                    && let Ok(value) = word.parse() =>
                {
                    (var, program.numerator(var, value))
                }
                (_, Ok(value)) => (var, value),
                ("true" | "false", _) => (var, (word == "true").into()),
                _ => bail!("`{name}` has the value `{word}`, which is no integer or Boolean"),
            });
        }
    }
    Ok(values)
}
