//! Any program on any files: a template for its command, and a format for its output.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::minizinc::{self, Verifier};
use super::output::{Format, competition, json};
use super::{Answer, Call, Input, Kind, Solver, template};
use crate::measure::Finished;

/// The placeholders that each run fills.
pub const SLOTS: [&str; 12] = [
    "file",
    "model",
    "data",
    "parameters",
    "name",
    "seed",
    "threads",
    "time_limit_s",
    "time_limit_ms",
    "cpu_time_limit_s",
    "memory_limit_mb",
    template::SCRATCH,
];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Command {
    pub output: Format,
    /// For the FlatZinc protocol, where MiniZinc is installed.
    pub verifier: Option<Verifier>,
}

/// What fills the slot `name`.
pub(super) fn values(call: &Call, name: &str) -> Vec<String> {
    let (label, limits) = (&call.task.label, call.limits);
    let files = call.task.files();
    Vec::from_iter(match name {
        "file" | "model" => files.map(|files| files.main.display().to_string()),
        "data" => {
            let paths = files.iter().flat_map(|files| &files.data);
            return paths.map(|path| path.display().to_string()).collect();
        }
        "parameters" => files.and_then(|files| files.parameters.clone()),
        "name" => Some(label.benchmark.clone()),
        "seed" => Some(label.seed.unwrap_or(1).to_string()),
        "threads" => Some(label.threads.unwrap_or(1).to_string()),
        "time_limit_s" => limits.time.map(|time| time.as_secs_f64().to_string()),
        "time_limit_ms" => limits.time.map(|time| time.as_millis().max(1).to_string()),
        "cpu_time_limit_s" => limits.cpu_time.map(|time| time.as_secs_f64().to_string()),
        template::SCRATCH => Some(call.scratch.into()),
        "memory_limit_mb" => limits.memory_mb.map(|mb| mb.to_string()),
        _ => None,
    })
}

pub(super) fn check_limits(call: &Call) -> Result<()> {
    for slot in template::slots(&call.solver.command).filter(|slot| slot.contains("_limit_")) {
        ensure!(!values(call, slot).is_empty(), "its `{{{slot}}}` needs such a limit");
    }
    Ok(())
}

impl Command {
    /// Whether the file is FlatZinc, and its solutions are printed as FlatZinc's are.
    fn speaks_flatzinc(&self, call: &Call) -> bool {
        let is_flatzinc = call.task.files().is_some_and(|files| files.is_flatzinc());
        is_flatzinc && self.output == Format::FlatZinc
    }
}

impl Kind for Command {
    fn takes(&self, _: &Solver, input: &Input) -> bool {
        matches!(input, Input::Files(_))
    }

    fn check(&self, call: &Call) -> Result<()> {
        let slots = Vec::from_iter(template::slots(&call.solver.command));
        let (task, files) = (call.task, call.task.files().expect("it takes only files"));
        for (slot, is_needed) in [
            ("data", !files.data.is_empty()),
            ("parameters", files.parameters.is_some()),
            ("seed", task.label.seed.is_some()),
            ("threads", task.label.threads.is_some_and(|threads| threads != 1)),
        ] {
            ensure!(!is_needed || slots.contains(&slot), "its command has no `{{{slot}}}`");
        }
        check_limits(call)?;
        let needs_sense = matches!(&self.output, Format::Patterns(all) if all.has_objective());
        ensure!(
            !needs_sense || task.sense.is_some(),
            "its output has an `objective`, so the experiment needs a `sense`"
        );
        Ok(())
    }

    fn prepare(&self, call: &Call) -> Result<Option<Finished>> {
        if self.speaks_flatzinc(call) {
            minizinc::flat::prepare(call)?;
        }
        Ok(None)
    }

    fn command(&self, call: &Call) -> Vec<String> {
        template::fill(&call.solver.command, |name| match name {
            "file" | "model" => {
                Vec::from_iter(self.input(call).map(|path| path.display().to_string()))
            }
            _ => values(call, name),
        })
    }

    fn input(&self, call: &Call) -> Option<PathBuf> {
        let main = &call.task.files()?.main;
        Some(if self.speaks_flatzinc(call) { minizinc::flat::path(call) } else { main.clone() })
    }

    fn answer(&self, call: &Call, finished: &mut Finished) -> Result<Answer> {
        let sense = call.task.sense;
        let mut answer = match &self.output {
            Format::Json => json::read(&mut finished.stdout, sense, None)?,
            Format::Patterns(patterns) => patterns.read(finished, sense)?,
            Format::Competition => competition::read(call, finished)?,
            Format::FlatZinc => {
                minizinc::answer(call, &mut finished.stdout, None, self.verifier.as_ref())?
            }
        };
        super::checker::check(call, &mut finished.stdout, &mut answer.row)?;
        Ok(answer)
    }
}
