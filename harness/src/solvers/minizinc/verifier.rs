//! Holding a solution against its model, with the standard library's meaning of every constraint.

use std::fs;
use std::time::Duration;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::compile::SEED;
use super::source::{self, Draws};
use super::{cache, flat};
use crate::files::{read_lossy, unwritable};
use crate::measure::{self, Ending, Limits, last_line};
use crate::results::Number;
use crate::solvers::output::flatzinc::{SOLUTION_END, UNSATISFIABLE};
use crate::solvers::{Call, Finding, Kinds};

const TIME_LIMIT: Duration = Duration::from_secs(120);
/// A solver may leave these constraints out, so they are no part of what a solution is.
const LENIENCE: &str =
    "mzn_ignore_symmetry_breaking_constraints = true; mzn_ignore_redundant_constraints = true;";

/// The driver, with a solver for whatever a solution leaves open.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Verifier {
    pub(super) command: Vec<String>,
    pub(super) version: String,
}

impl Verifier {
    /// `solution` is in dzn form.
    pub(super) fn check(
        &self,
        call: &Call,
        solution: &str,
        objective: Option<Number>,
    ) -> Result<Finding> {
        let accepted = cache::path(call, &format!("{solution}{objective:?}"), "checked");
        if accepted.exists() {
            return Ok(Finding::Right);
        }
        let items = source::items(solution);
        let name = |item: &String| item.split('=').next().unwrap_or_default().trim().to_owned();
        let values =
            items.iter().filter(|item| !["_objective", flat::OBJECTIVE].contains(&&*name(item)));
        let values = Vec::from_iter(values.map(|item| item.trim()));
        if values.iter().any(|item| !item.contains('=')) {
            return Ok(Finding::Unknown("the solution is not in dzn form".into()));
        }
        let objective = objective.filter(|value| matches!(value, Number::Integer(_)));
        let claim = objective.map(|value| format!("constraint _objective + 0 = {value};\n"));
        let claim = claim.unwrap_or_default();

        // Assignments compile quickly, but can change what a model's `lb` and `dom` give. So only
        // constraints can show that a solution is wrong.
        let assignments = String::from_iter(values.iter().map(|item| format!("{item};\n")));
        let mut finding = self.solve(call, &(assignments + &claim))?;
        if !matches!(finding, Finding::Right) {
            let constraints = values.iter().map(|item| format!("constraint {item};\n"));
            finding = match (self.solve(call, &(String::from_iter(constraints) + &claim))?, finding)
            {
                (Finding::Unknown(_), first) => first,
                (second, _) => second,
            };
        }
        match finding {
            Finding::Right => {
                cache::make_folder(&call.site.cache)?;
                fs::write(&accepted, "").with_context(|| unwritable(&accepted))?;
            }
            Finding::Wrong(_) if has_fraction(solution) => {
                return Ok(Finding::Unknown("printed floats are not exact".into()));
            }
            Finding::Wrong(_) if may_have_other_data(call)? => {
                return Ok(Finding::Unknown("the model draws random numbers".into()));
            }
            _ => {}
        }
        Ok(finding)
    }

    /// Solves the task's model with `items` added.
    fn solve(&self, call: &Call, items: &str) -> Result<Finding> {
        let files = call.task.files().expect("only files are models");
        let added = tempfile::Builder::new().suffix(".mzn").tempfile()?;
        let mut command = self.command.clone();
        let options =
            ["--output-mode", "dzn", "--output-objective", "--allow-multiple-assignments"];
        command.extend(options.into_iter().chain(SEED).chain(["-D", LENIENCE]).map(String::from));
        if files.is_flatzinc() {
            fs::write(&added, as_minizinc(&read_lossy(&files.main)?) + items)?;
        } else {
            fs::write(&added, items)?;
            command.extend(files.arguments());
        }
        command.push(added.path().display().to_string());

        let limits = Limits { time: Some(TIME_LIMIT), ..Limits::default() };
        let run = |more: &[&str]| {
            let command = command.iter().cloned().chain(more.iter().map(|&word| word.into()));
            measure::run(&call.site.harness, &call.job(command.collect(), limits))
        };
        let mut driver = run(&[])?;
        let said = driver.stdout.excerpt()?;
        match said.lines().rfind(|line| [SOLUTION_END, UNSATISFIABLE].contains(line)) {
            Some(SOLUTION_END) => return Ok(Finding::Right),
            Some(_) => return Ok(Finding::Wrong("the model refuses".into())),
            None if driver.ending == Ending::TimeLimit => {
                return Ok(Finding::Unknown("checking took too long".into()));
            }
            None => {}
        }
        // The solver may refuse numbers past 32 bits where the compiler has left it nothing to do.
        let mut compiler = run(&["--compile", "--output-fzn-to-stdout", "--no-output-ozn"])?;
        let mut is_settled = compiler.ending == Ending::Exit(0);
        compiler.stdout.for_each_line(16, |line| {
            is_settled &= line.text.is_some_and(|text| !text.starts_with("constraint"));
            Ok(())
        })?;
        Ok(if is_settled { Finding::Right } else { Finding::Unknown(last_line(&driver.stderr)) })
    }
}

/// Whether the solver may have met other random numbers than the check did. One seed gives the same
/// parameters, but what a constraint draws depends on the library and on what is fixed.
fn may_have_other_data(call: &Call) -> Result<bool> {
    let has_our_seed = matches!(call.solver.kind, Kinds::MiniZinc(_));
    let mut texts = Vec::from_iter(call.task.files().and_then(|files| files.parameters.clone()));
    for path in call.task.paths() {
        texts.push(read_lossy(path)?);
    }
    Ok(match texts.iter().filter_map(|text| source::draws(text)).max() {
        Some(Draws::Parameters) => !has_our_seed,
        other => other.is_some(),
    })
}

/// FlatZinc less its annotations for output and search, which a model cannot have or does not need.
fn as_minizinc(flatzinc: &str) -> String {
    let annotation =
        regex_lite::Regex::new(r"::\s*output_(var|array\([^)]*\))").expect("it is valid");
    let text = annotation.replace_all(flatzinc, "").into_owned();
    text + "\n"
}

fn has_fraction(solution: &str) -> bool {
    let is_fraction = |w: &[u8]| w[0].is_ascii_digit() && w[1] == b'.' && w[2].is_ascii_digit();
    solution.as_bytes().windows(3).any(is_fraction)
}
