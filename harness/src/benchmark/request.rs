//! What to solve and how: the arguments of `solve`, and the heart of each cell of a plan.

use std::fmt;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::results::Row;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct Request {
    /// The benchmark; `list` shows them all
    #[arg(value_name = "NAME")]
    pub benchmark: String,
    /// Its size [default: the one that `list` shows]
    #[arg(allow_negative_numbers = true, value_parser = size)]
    pub size: Option<u64>,
    /// Another formulation with the same search tree
    #[arg(long)]
    pub variant: Option<String>,
    /// Your own instance file, for a benchmark that reads one
    #[arg(long, value_name = "FILE")]
    pub data: Option<PathBuf>,
    /// Which problem or configuration of the data, from 1
    #[arg(long, value_name = "N")]
    pub instance: Option<u64>,
    /// A search in place of the benchmark's own
    #[arg(long)]
    pub search: Option<String>,
    /// The seed of that search
    #[arg(long)]
    pub seed: Option<u64>,
    /// The number of threads that share the search [default: 1]
    #[arg(long, value_name = "N")]
    pub threads: Option<u64>,
    /// In a suite, the MiniZinc model that `benchmark` names.
    #[arg(skip)]
    pub(crate) model: Option<Model>,
}

fn size(word: &str) -> Result<u64, &'static str> {
    word.parse().map_err(|_| "accepted: a whole number in the range that `list` shows")
}

impl Request {
    /// The arguments that ask `solve`, or a solver that imitates it, for this.
    pub(crate) fn arguments(&self) -> Vec<String> {
        let number = |value: Option<u64>| value.map(|value| value.to_string());
        let options = [
            ("--variant", self.variant.clone()),
            ("--data", self.data.as_ref().map(|path| path.display().to_string())),
            ("--instance", number(self.instance)),
            ("--search", self.search.clone()),
            ("--seed", number(self.seed)),
            ("--threads", number(self.threads)),
        ];
        let mut arguments = vec![self.benchmark.clone()];
        arguments.extend(number(self.size));
        arguments.extend(
            self.model.iter().map(|model| model.label.clone()).filter(|label| !label.is_empty()),
        );
        for (name, value) in options {
            arguments.extend(value.into_iter().flat_map(|value| [name.into(), value]));
        }
        arguments
    }

    /// The files that it reads.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        let of_model = self.model.iter().flat_map(|model| &model.files);
        self.data.iter().chain(of_model).map(PathBuf::as_path)
    }

    /// A row that says what was asked for.
    pub(crate) fn row(&self) -> Row {
        Row {
            benchmark: self.benchmark.clone(),
            size: self.size.unwrap_or(0),
            variant: self.variant.clone().unwrap_or_default(),
            data: self
                .data
                .as_ref()
                .map(|path| path.display().to_string())
                .or(self.model.as_ref().map(|model| model.label.clone()))
                .unwrap_or_default(),
            instance: self.instance,
            search: self.search.clone().unwrap_or_default(),
            seed: self.seed,
            threads: self.threads,
            ..Row::default()
        }
    }
}

impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.arguments().join(" "))
    }
}

/// A model with its data, and what is asked of it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Model {
    /// The model, then any data file.
    pub files: Vec<PathBuf>,
    /// Assignments, as for `minizinc -D`.
    pub parameters: Option<String>,
    /// The data file and the parameters as the suite gives them.
    pub label: String,
    pub all_solutions: bool,
}
