//! Asks the MiniZinc driver about the installed solvers.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use regex_lite::Regex;
use serde::Deserialize;

use super::{Compiler, MiniZinc, Verifier};
use crate::files::{read_lossy, sha256, sha256_of};
use crate::measure::{last_line, program};
use crate::text;

/// Who completes and checks solutions, in order of preference.
const VERIFIERS: [&str; 4] = ["gecode", "chuffed", "cp-sat", "microcp"];

pub struct Driver {
    program: String,
    version: String,
    installed: Vec<Configuration>,
    env: BTreeMap<String, String>,
    /// What came of each trial so far: a sweep asks again and again.
    trials: RefCell<HashMap<String, Option<String>>>,
}

/// An entry of `minizinc --solvers-json`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Configuration {
    id: String,
    version: String,
    #[serde(default)]
    std_flags: Vec<String>,
    #[serde(default)]
    extra_info: Resolved,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Resolved {
    executable: Option<String>,
    mznlib: String,
    config_file: PathBuf,
}

/// An installed solver.
pub struct Found {
    pub kind: MiniZinc,
    /// Its FlatZinc executable, with the arguments that its configuration gives.
    pub command: Vec<String>,
    pub version: String,
}

impl Driver {
    pub fn find(env: &BTreeMap<String, String>) -> Result<Self> {
        let program = program::find("minizinc")?.display().to_string();
        let ask = |option| {
            let answer = Command::new(&program).arg(option).envs(env).stdin(Stdio::null()).output();
            answer.context("cannot run minizinc")
        };
        let (listing, version) = (ask("--solvers-json")?, ask("--version")?.stdout);
        let said = || last_line(&String::from_utf8_lossy(&listing.stderr));
        let installed = serde_json::from_slice(&listing.stdout)
            .with_context(|| format!("minizinc lists no solvers: {}", said()))?;
        let version = String::from_utf8_lossy(&version);
        let version = version.split_once("version ").unwrap_or_default().1;
        let version = version.split([',', '\n']).next().unwrap_or_default().into();
        Ok(Self { program, version, installed, env: env.clone(), trials: RefCell::default() })
    }

    fn named(&self, name: &str) -> Option<&Configuration> {
        self.installed.iter().find(|solver| {
            let names = [&solver.id, solver.short_name(), &solver.versioned_id()];
            names.iter().any(|known| known.eq_ignore_ascii_case(name))
        })
    }

    /// The command that uses `solver`, with `library` in place of its own as `-G` does.
    fn command(&self, solver: &Configuration, library: Option<&str>) -> Vec<String> {
        let mut command = vec![self.program.clone(), "--solver".into(), solver.versioned_id()];
        command.extend(library.into_iter().flat_map(|library| ["-G".into(), library.into()]));
        command
    }

    /// A well-known solver or else `fallback`, on the standard library.
    pub fn verifier(&self, fallback: &str) -> Option<Verifier> {
        let solver = VERIFIERS.iter().chain([&fallback]).find_map(|name| self.named(name))?;
        Some(Verifier { command: self.command(solver, Some("std")), version: self.version.clone() })
    }

    /// Why the driver refuses the small `model` for `solver`, if it does. A library may be missing,
    /// or written for another version.
    pub fn refusal(&self, solver: &Found, model: &str) -> Option<String> {
        let command = &solver.kind.compiler.command;
        let trial = || {
            let mut file = tempfile::Builder::new().suffix(".mzn").tempfile()?;
            file.write_all(model.as_bytes())?;
            let mut driver = Command::new(&command[0]);
            driver.args(&command[1..]).arg("--model-check-only").arg(file.path());
            let output = driver.envs(&self.env).stdin(Stdio::null()).output()?;
            Ok((!output.status.success())
                .then(|| last_line(&String::from_utf8_lossy(&output.stderr))))
        };
        let trial = || trial().unwrap_or_else(|error: std::io::Error| Some(error.to_string()));
        self.trials.borrow_mut().entry(command.join("\0") + model).or_insert_with(trial).clone()
    }

    /// The solver whose id is `name` or ends in it.
    pub fn solver(&self, name: &str, library: Option<&str>) -> Result<Found> {
        let Some(solver) = self.named(name) else {
            ensure!(
                name != "microcp",
                "MiniZinc does not know microcp; run `fzn-microcp --install-minizinc`"
            );
            let accepted = self.installed.iter().map(Configuration::short_name);
            return Err(text::unknown("MiniZinc solver", name, accepted));
        };
        let Resolved { executable: Some(executable), mznlib, config_file } = &solver.extra_info
        else {
            bail!("the MiniZinc solver {} has no FlatZinc executable to measure", solver.id);
        };
        let mut command = vec![executable.clone()];
        if config_file.is_file() {
            command.extend(listed_arguments(&read_lossy(config_file)?));
        }
        let folder = Path::new(library.unwrap_or(mznlib));
        let identity =
            [&self.version, &solver.versioned_id(), library.unwrap_or(""), &hash(folder)?];
        let compiler = Compiler {
            command: self.command(solver, library),
            identity: sha256(identity.join("\0")),
        };
        let verifier = self.verifier(name).expect("the solver itself is installed");
        Ok(Found {
            kind: MiniZinc { compiler, verifier, std_flags: solver.std_flags.clone() },
            command: program::resolve(&command, config_file.parent().unwrap_or(Path::new("/")))?,
            version: format!("{} on MiniZinc {}", solver.version, self.version),
        })
    }
}

impl Configuration {
    fn short_name(&self) -> &str {
        self.id.rsplit('.').next().unwrap_or_default()
    }

    fn versioned_id(&self) -> String {
        format!("{}@{}", self.id, self.version)
    }
}

/// The arguments in a configuration's `executable`, which may be a list. The driver does not show
/// them, and the file need not be strict JSON.
fn listed_arguments(configuration: &str) -> Vec<String> {
    const STRING: &str = r#""(?:[^"\\]|\\.)*""#;
    let regex = |pattern: &str| Regex::new(pattern).expect("the pattern is valid");
    let list = regex(&format!(r#""executable"\s*:\s*\[((?:\s*{STRING}\s*,?)*)"#));
    let Some(list) = list.captures(configuration) else { return Vec::new() };
    let string = regex(STRING);
    string
        .find_iter(&list[1])
        .skip(1)
        .flat_map(|word| serde_json::from_str(word.as_str()))
        .collect()
}

/// Of the names and contents in a solver's library. One within the driver's own has no path.
fn hash(library: &Path) -> Result<String> {
    if library.is_file() {
        return sha256_of([library]);
    }
    let mut entries = Vec::new();
    for entry in library.read_dir().into_iter().flatten().filter(|_| library.is_absolute()) {
        let entry = entry?;
        if entry.file_type()?.is_dir() || entry.path().extension().is_some_and(|end| end == "mzn") {
            entries.push(format!("{} {}", entry.file_name().display(), hash(&entry.path())?));
        }
    }
    entries.sort();
    Ok(sha256(entries.join("\0")))
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_executable_may_be_a_list() {
        let list =
            r#"{"tags": ["cp",], "executable" : [ "java", "-jar", "a \"]\".jar", ], "x": "y"}"#;
        assert_eq!(super::listed_arguments(list), ["-jar", "a \"]\".jar"]);
        assert!(super::listed_arguments(r#"{"executable": "a", "tags": ["b", "c"]}"#).is_empty());
    }
}
