//! One model as compiled for one solver.

use std::fs::{self, File};
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result};

use super::answer::answer;
use super::{Compiler, Model};
use crate::files::sha256;
use crate::measure::{self, Ending, Finished, Job, Limits, last_line};
use crate::results::{Row, write_atomically};

const TIME_LIMIT: Duration = Duration::from_secs(600);
/// How the output model starts to print the objective.
const OBJECTIVE: &str = "\"_objective = ";

pub struct Compilation<'a> {
    pub compiler: &'a Compiler,
    pub model: &'a Model,
    /// Where compiled models are kept.
    pub folder: &'a Path,
}

impl Compilation<'_> {
    /// The command that compiles, less the names of its outputs.
    fn command(&self) -> Vec<String> {
        let mut command = self.compiler.command.clone();
        // The dzn form has the objective, whatever the model's own output item says.
        command
            .extend(["--compile", "--output-mode", "dzn", "--output-objective"].map(String::from));
        command.extend(self.model.files.iter().map(|path| path.display().to_string()));
        command.extend(self.model.parameters.iter().flat_map(|text| ["-D".into(), text.clone()]));
        command
    }

    fn path(&self, extension: &str) -> PathBuf {
        let stem = self.model.files[0].file_stem().unwrap_or_default().to_string_lossy();
        let hash = sha256(self.command().join("\0"));
        self.folder.join(format!("{stem}-{}.{extension}", &hash[..12]))
    }

    pub fn flatzinc(&self) -> PathBuf {
        self.path("fzn")
    }

    /// Compiles unless some run, on any machine, has done so. The driver gets the environment and the
    /// memory of the run `job`. Returns its process if it failed.
    pub fn make(&self, harness: &Path, job: &Job) -> Result<Option<Finished>> {
        let (output, partial) = (self.flatzinc(), self.path("partial.fzn"));
        let unwritable = || format!("cannot write {}", output.display());
        fs::create_dir_all(self.folder).with_context(unwritable)?;
        let lock = File::create(self.path("lock")).with_context(unwritable)?;
        lock.lock().with_context(unwritable)?;
        if output.exists() {
            return Ok(None);
        }

        let mut command = self.command();
        for (flag, path) in [("--fzn", &partial), ("--ozn", &self.path("ozn"))] {
            command.extend([flag.into(), path.display().to_string()]);
        }
        let limits = Limits { time: Some(TIME_LIMIT), ..job.limits };
        let finished =
            measure::run(harness, &Job { command, limits, counters: false, ..job.clone() })?;
        if finished.ending != Ending::Exit(0) || !partial.exists() {
            return Ok(Some(finished));
        }
        // An enum or a Boolean would be shown by name. Adding 0 gives its number.
        let as_number = format!(r"{OBJECTIVE}\(_objective + 0);\n% ");
        let output_model = self.output_model()?.replace(OBJECTIVE, &as_number);
        write_atomically(&self.path("ozn"), output_model.as_bytes())?;
        fs::rename(partial, &output).with_context(unwritable)?;
        Ok(None)
    }

    pub fn answer(&self, stdout: &str) -> Result<Row> {
        answer(stdout, self.model.all_solutions, |solution| self.objective(solution))
    }

    fn output_model(&self) -> Result<String> {
        let path = self.path("ozn");
        let bytes = fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?;
        Ok(String::from_utf8_lossy(&bytes).into())
    }

    /// Has the driver work out the objective from a solution, which need not show it.
    fn objective(&self, solution: &str) -> Result<Option<f64>> {
        if !self.output_model()?.contains(OBJECTIVE) {
            return Ok(None);
        }
        let mut input = tempfile::tempfile()?;
        input.write_all(solution.as_bytes())?;
        input.rewind()?;
        let mut driver = Command::new(&self.compiler.command[0]);
        let shown = driver.arg("--ozn-file").arg(self.path("ozn")).stdin(input).output()?;
        let [stdout, stderr] =
            [&shown.stdout, &shown.stderr].map(|bytes| String::from_utf8_lossy(bytes));
        let value =
            |line: &str| line.strip_prefix("_objective = ")?.trim_end_matches(';').parse().ok();
        let objective = stdout.lines().rev().find_map(value);
        objective
            .map(Some)
            .with_context(|| format!("the solution has no objective: {}", last_line(&stderr)))
    }
}
