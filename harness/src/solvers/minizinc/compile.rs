//! One model as compiled for one solver.

use std::fs;
use std::io::{BufRead, BufReader, BufWriter, Seek, Write};
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::cache;
use crate::files::{read_lossy, unwritable, write_atomically};
use crate::measure::{self, Ending, Finished, Limits, last_line};
use crate::solvers::output::flatzinc::SOLUTION_END;
use crate::solvers::{Call, Files};

const TIME_LIMIT: Duration = Duration::from_secs(600);
/// A model may draw its data. Every solver, and the check, must get the same.
pub const SEED: [&str; 2] = ["--random-seed", "1"];
/// How the output model starts to print the objective.
const OBJECTIVE: &str = "\"_objective = ";
/// Built-ins that the driver writes in an output model, as for optional variables, and cannot read.
const OPERATORS: [(&str, &str); 6] = [
    ("int_eq(", "'='("),
    ("int_ne(", "'!='("),
    ("int_le(", "'<='("),
    ("int_lt(", "'<'("),
    ("bool_eq(", "'='("),
    ("bool_not(", "'not'("),
];

/// How to make FlatZinc for one solver.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Compiler {
    /// The driver, and the options that choose the solver.
    pub command: Vec<String>,
    /// A hash of the driver's version and the solver's library.
    pub identity: String,
}

pub struct Compilation<'a> {
    pub compiler: &'a Compiler,
    pub files: &'a Files,
    pub call: &'a Call<'a>,
}

impl Compilation<'_> {
    fn path(&self, extension: &str) -> PathBuf {
        cache::path(self.call, &[&self.compiler.identity, SEED[1]].concat(), extension)
    }

    pub fn flatzinc(&self) -> PathBuf {
        self.path("fzn")
    }

    /// Compiles unless some run has done so. The driver gets the solver's environment and memory.
    /// Returns its process if it failed.
    pub fn make(&self) -> Result<Option<Finished>> {
        let (output, partial) = (self.flatzinc(), self.path("partial.fzn"));
        let _lock = cache::lock(&output)?;
        if output.exists() {
            return Ok(None);
        }

        let mut command = self.compiler.command.clone();
        // The dzn form has the objective, whatever the model's own output item says.
        command
            .extend(["--compile", "--output-mode", "dzn", "--output-objective"].map(String::from));
        command.extend(SEED.map(String::from).into_iter().chain(self.files.arguments()));
        for (flag, path) in [("--fzn", &partial), ("--ozn", &self.path("ozn"))] {
            command.extend([flag.into(), path.display().to_string()]);
        }
        let limits = Limits { time: Some(TIME_LIMIT), cpu_time: None, ..self.call.limits };
        let finished = measure::run(&self.call.site.harness, &self.call.job(command, limits))?;
        if finished.ending != Ending::Exit(0) || !partial.exists() {
            return Ok(Some(finished));
        }
        // An enum or a Boolean would be shown by name. Adding 0 gives its number.
        let as_number = format!(r"{OBJECTIVE}\(_objective + 0);\n% ");
        let mut model = read_lossy(&self.path("ozn"))?.replace(OBJECTIVE, &as_number);
        for (builtin, operator) in OPERATORS {
            model = model.replace(&format!("= {builtin}"), &format!("= {operator}"));
        }
        write_atomically(&self.path("ozn"), model.as_bytes())?;
        fs::rename(partial, &output).with_context(|| unwritable(&output))?;
        Ok(None)
    }

    /// Has the driver put each of `solutions` in the model's terms, and shows it to `read`. That also
    /// works out the objective, which a solver need not print.
    pub fn translate(
        &self,
        solutions: impl Iterator<Item = Result<String>>,
        mut read: impl FnMut(String),
    ) -> Result<()> {
        let (mut input, mut shown, mut left) = (tempfile::tempfile()?, tempfile::tempfile()?, 0);
        let mut writer = BufWriter::new(&input);
        for solution in solutions {
            writeln!(writer, "{}{SOLUTION_END}", solution?)?;
            left += 1;
        }
        writer.flush()?;
        drop(writer);
        if left == 0 {
            return Ok(());
        }
        input.rewind()?;
        let mut driver = Command::new(&self.compiler.command[0]);
        driver
            .arg("--ozn-file")
            .arg(self.path("ozn"))
            .arg("--non-unique")
            .envs(&self.call.solver.env);
        let stderr = driver.stdin(input).stdout(shown.try_clone()?).output()?.stderr;

        shown.rewind()?;
        let mut solution = String::new();
        for line in BufReader::new(shown).split(b'\n') {
            match String::from_utf8_lossy(&line?) {
                line if line == SOLUTION_END => {
                    read(std::mem::take(&mut solution));
                    left -= 1;
                }
                line if line.starts_with('%') => {}
                line => solution += &(line + "\n"),
            }
        }
        let said = last_line(&String::from_utf8_lossy(&stderr));
        ensure!(left == 0, "MiniZinc cannot read a solution: {said}");
        Ok(())
    }
}
