//! Asks the driver about an installed solver.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

use super::flags;
use crate::benchmark::Request;
use crate::measure::last_line;
use crate::measure::program;
use crate::text;

/// How to make FlatZinc for one solver, and which standard flags that solver takes.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Compiler {
    /// The driver, and the options that choose the solver.
    pub(super) command: Vec<String>,
    std_flags: Vec<String>,
}

/// An entry of `minizinc --solvers-json`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Configuration {
    id: String,
    version: String,
    #[serde(default)]
    std_flags: Vec<String>,
    /// A path, or since MiniZinc 2.7 perhaps a list of a path and arguments.
    #[serde(default)]
    executable: serde_json::Value,
    #[serde(default)]
    extra_info: Resolved,
}

#[derive(Default, Deserialize)]
struct Resolved {
    executable: Option<String>,
}

impl Compiler {
    /// Finds the solver whose id is `name` or ends in it, and returns its FlatZinc command too.
    /// `library` replaces the solver's own, as `minizinc -G` does.
    pub fn find(
        name: &str,
        library: Option<&str>,
        env: &BTreeMap<String, String>,
    ) -> Result<(Self, Vec<String>)> {
        let driver = program::find("minizinc")?;
        let listing = Command::new(&driver)
            .arg("--solvers-json")
            .envs(env)
            .output()
            .context("cannot run minizinc")?;
        let said = || last_line(&String::from_utf8_lossy(&listing.stderr));
        let installed: Vec<Configuration> = serde_json::from_slice(&listing.stdout)
            .with_context(|| format!("minizinc lists no solvers: {}", said()))?;
        let is_named = |solver: &&Configuration| {
            let versioned = format!("{}@{}", solver.id, solver.version);
            [&solver.id, solver.short_name(), &versioned]
                .iter()
                .any(|known| known.eq_ignore_ascii_case(name))
        };
        let Some(solver) = installed.iter().find(is_named) else {
            ensure!(
                name != "microcp",
                "MiniZinc does not know microcp; run `fzn-microcp --install-minizinc`"
            );
            return Err(text::unknown(
                "MiniZinc solver",
                name,
                installed.iter().map(Configuration::short_name),
            ));
        };
        let Some(executable) = &solver.extra_info.executable else {
            bail!("the MiniZinc solver {} has no FlatZinc executable to measure", solver.id);
        };
        let arguments = solver.executable.as_array().into_iter().flatten().skip(1);
        let arguments = arguments.filter_map(|word| word.as_str().map(String::from));
        let run = Vec::from_iter([executable.clone()].into_iter().chain(arguments));

        let target = format!("{}@{}", solver.id, solver.version);
        let mut command = vec![driver.display().to_string(), "--solver".into(), target];
        command.extend(library.into_iter().flat_map(|library| ["-G".into(), library.into()]));
        let compiler = Self { command, std_flags: solver.std_flags.clone() };
        Ok((compiler, program::resolve(&run, Path::new("/"))?))
    }

    fn takes(&self, flag: &str) -> bool {
        self.std_flags.iter().any(|known| known == flag)
    }

    /// Refuses a request that needs a flag which the solver does not declare, and so might ignore.
    pub fn check(&self, request: &Request) -> Result<()> {
        for (flag, _) in flags(request) {
            ensure!(self.takes(flag), "it does not take the flag {flag}");
        }
        Ok(())
    }

    /// The flags of a run.
    pub fn arguments(&self, request: &Request) -> Vec<String> {
        let mut arguments = Vec::from_iter(self.takes("-s").then(|| "-s".to_owned()));
        for (flag, value) in flags(request) {
            arguments.push(flag.into());
            arguments.extend(value.map(|value| value.to_string()));
        }
        arguments
    }
}

impl Configuration {
    fn short_name(&self) -> &str {
        self.id.rsplit('.').next().unwrap_or_default()
    }
}
