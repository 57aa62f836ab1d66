//! MiniZinc solvers.
//!
//! The driver only finds a solver, compiles for it and checks its solutions. What is measured is the
//! FlatZinc executable.

mod answer;
mod cache;
mod compile;
mod driver;
pub mod flat;
pub mod source;
mod verifier;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

pub use answer::answer;
use compile::{Compilation, Compiler};
pub use driver::Driver;
pub use verifier::Verifier;

use super::{Answer, Call, Input, Kind, Solver, checker};
use crate::measure::Finished;
use crate::results::Sense;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct MiniZinc {
    pub(super) compiler: Compiler,
    verifier: Verifier,
    /// The standard flags that it declares.
    std_flags: Vec<String>,
}

impl MiniZinc {
    fn has(&self, flag: &str) -> bool {
        self.std_flags.iter().any(|known| known == flag)
    }

    /// `None` for a file that is FlatZinc already.
    fn compilation<'a>(&'a self, call: &'a Call) -> Option<Compilation<'a>> {
        let files = call.task.files().filter(|files| !files.is_flatzinc())?;
        Some(Compilation { compiler: &self.compiler, files, call })
    }
}

/// The standard flags that the task needs, each with its value.
fn needed_flags(call: &Call) -> impl Iterator<Item = (&'static str, Option<u64>)> {
    let flags = [
        call.task.enumerates().then_some(("-a", None)),
        call.task.label.seed.map(|seed| ("-r", Some(seed))),
        call.task.label.threads.map(|threads| ("-p", Some(threads))),
    ];
    flags.into_iter().flatten()
}

impl Kind for MiniZinc {
    fn takes(&self, _: &Solver, input: &Input) -> bool {
        matches!(input, Input::Files(files) if files.is_model || files.is_flatzinc())
    }

    fn check(&self, call: &Call) -> Result<()> {
        for (flag, value) in needed_flags(call) {
            ensure!(
                self.has(flag) || (flag, value) == ("-p", Some(1)),
                "it does not take the flag {flag}"
            );
        }
        Ok(())
    }

    fn prepare(&self, call: &Call) -> Result<Option<Finished>> {
        match self.compilation(call) {
            Some(compilation) => compilation.make(),
            None => flat::prepare(call).map(|()| None),
        }
    }

    fn command(&self, call: &Call) -> Vec<String> {
        let flatzinc = self.compilation(call).map_or_else(|| flat::path(call), |c| c.flatzinc());
        let optimises = flat::goal(&flatzinc).is_ok_and(|goal| goal.sense != Sense::Sat);
        // Both ask for each improving solution.
        let improving = ["-i", "-a"].into_iter().find(|flag| self.has(flag));
        let improving = improving.filter(|_| optimises && !call.task.enumerates());
        let time_ms =
            call.limits.time.map(|time| time.as_millis().clamp(1, i32::MAX as u128) as u64);
        let wanted = ["-s"].into_iter().chain(improving).map(|flag| (flag, None));
        let wanted = wanted.chain(time_ms.map(|ms| ("-t", Some(ms)))).chain(needed_flags(call));

        let mut command = call.solver.command.clone();
        for (flag, value) in wanted.filter(|(flag, _)| self.has(flag)) {
            // A flag of the suite's own stands.
            if !call.solver.declared.iter().any(|word| word == flag)
                || !["-t", "-a"].contains(&flag)
            {
                command.push(flag.into());
                command.extend(value.map(|value| value.to_string()));
            }
        }
        command.push(flatzinc.display().to_string());
        command
    }

    fn tells_time_limit(&self, _: &Solver) -> bool {
        self.has("-t")
    }

    fn answer(&self, call: &Call, finished: &mut Finished) -> Result<Answer> {
        let output = &mut finished.stdout;
        let read = answer(call, output, self.compilation(call), Some(&self.verifier));
        let mut answer = read.or_else(|error| {
            // What the driver cannot read may still be refuted as it stands.
            answer::refuted(call, output, &self.verifier).ok().flatten().ok_or(error)
        })?;
        checker::check(call, output, &mut answer.row)?;
        Ok(answer)
    }
}
