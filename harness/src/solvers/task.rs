//! One problem, and how it is to be solved.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::template::{self, SCRATCH};
use crate::benchmark::Request;
use crate::files::is_of_kind;
use crate::results::{Row, Sense};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Task {
    /// What results call it: the defaults are filled in, and its files have their short names.
    pub label: Request,
    pub input: Input,
    /// Of its files' contents.
    pub input_hash: String,
    /// If the suite says.
    pub sense: Option<Sense>,
    pub checks: Checks,
    pub family: String,
    /// The other columns of the lists that name it.
    pub attributes: BTreeMap<String, String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Input {
    Benchmark(Request),
    Files(Files),
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Files {
    pub main: PathBuf,
    /// Whether `main` is a MiniZinc model. Only those have the rest.
    pub is_model: bool,
    pub data: Vec<PathBuf>,
    /// Assignments, as for `minizinc -D`.
    pub parameters: Option<String>,
    pub includes: Vec<PathBuf>,
}

/// How the solutions of files are checked.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Checks {
    /// The most solutions of one run to hold against their model.
    pub solutions: usize,
    /// The user's own checker, as a template.
    pub command: Option<Vec<String>>,
    /// A hash of that checker's words and files, wherever they are.
    pub identity: String,
}

impl Checks {
    pub fn need_scratch(&self) -> bool {
        self.command.iter().any(|words| template::slots(words).any(|slot| slot == SCRATCH))
    }
}

impl Task {
    pub fn new(label: Request, input: Input, family: String) -> Self {
        let (input_hash, checks, attributes) = Default::default();
        Self { label, input, input_hash, sense: None, checks, family, attributes }
    }

    pub fn files(&self) -> Option<&Files> {
        match &self.input {
            Input::Files(files) => Some(files),
            Input::Benchmark(_) => None,
        }
    }

    /// Every file that it reads.
    pub fn paths(&self) -> Vec<&Path> {
        match &self.input {
            Input::Benchmark(request) => Vec::from_iter(request.data.as_deref()),
            Input::Files(Files { main, data, includes, .. }) => {
                [main].into_iter().chain(data).chain(includes).map(PathBuf::as_path).collect()
            }
        }
    }

    pub fn enumerates(&self) -> bool {
        self.sense == Some(Sense::All)
    }

    /// A row that says what the task is.
    pub fn row(&self) -> Row {
        Row { input_hash: self.input_hash.clone(), sense: self.sense, ..self.label.row() }
    }

    pub fn name(&self) -> String {
        self.label.row().problem()
    }
}

impl Files {
    pub fn is_flatzinc(&self) -> bool {
        is_of_kind(&self.main, &["fzn"])
    }

    /// The arguments that give the model and its data to the MiniZinc driver.
    pub fn arguments(&self) -> impl Iterator<Item = String> {
        let paths = [&self.main].into_iter().chain(&self.data);
        let parameters = self.parameters.iter().flat_map(|text| ["-D".into(), text.clone()]);
        paths.map(|path| path.display().to_string()).chain(parameters)
    }
}
