//! What to solve and how: the arguments of `solve`.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::results::Row;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, clap::Args)]
#[non_exhaustive]
pub struct Request {
    /// The benchmark; `list` shows them all
    #[arg(value_name = "NAME")]
    pub benchmark: String,
    /// Its size [default: the one that `list` shows]
    #[arg(allow_negative_numbers = true, value_parser = Request::size)]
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
    /// The engine that solves it: propagation, which is the default, or learning
    #[arg(long)]
    pub engine: Option<String>,
    /// The seed of the search
    #[arg(long)]
    pub seed: Option<u64>,
    /// The number of threads that share the search [default: 1]
    #[arg(long, value_name = "N")]
    pub threads: Option<u64>,
}

impl Request {
    pub(crate) fn size(word: &str) -> Result<u64, &'static str> {
        word.parse().map_err(|_| "accepted: a whole number in the range that `list` shows")
    }

    /// Each option's name, and its value if it has one.
    pub(crate) fn all_options(&self) -> [(&'static str, Option<String>); 7] {
        let number = |value: Option<u64>| value.map(|value| value.to_string());
        [
            ("variant", self.variant.clone()),
            ("data", self.data.as_ref().map(|path| path.display().to_string())),
            ("instance", number(self.instance)),
            ("search", self.search.clone()),
            ("engine", self.engine.clone()),
            ("seed", number(self.seed)),
            ("threads", number(self.threads)),
        ]
    }

    pub(crate) fn options(&self) -> impl Iterator<Item = (&'static str, String)> {
        self.all_options().into_iter().filter_map(|(name, value)| Some((name, value?)))
    }

    /// The arguments that ask `solve`, or a solver that imitates it, for this.
    pub(crate) fn arguments(&self) -> Vec<String> {
        let problem = [self.benchmark.clone()].into_iter().chain(self.size.map(|n| n.to_string()));
        problem
            .chain(self.options().flat_map(|(name, value)| [format!("--{name}"), value]))
            .collect()
    }

    /// A row that says what was asked for.
    pub(crate) fn row(&self) -> Row {
        Row {
            benchmark: self.benchmark.clone(),
            size: self.size.unwrap_or(0),
            variant: self.variant.clone().unwrap_or_default(),
            data: self.data.as_ref().map(|path| path.display().to_string()).unwrap_or_default(),
            instance: self.instance,
            search: self.search.clone().unwrap_or_default(),
            engine: self.engine.clone().unwrap_or_default(),
            seed: self.seed,
            threads: self.threads,
            ..Row::default()
        }
    }
}
