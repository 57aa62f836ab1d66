//! Builds of the working tree and of commits: by [`cargo`], or by the user's own [`command`].

mod cargo;
mod command;
mod scratch;

use std::path::PathBuf;

use anyhow::Result;

use super::git::{Checkout, Commit};
use crate::solvers::Solver;
use scratch::Scratch;

#[derive(clap::Args)]
#[group(id = "builder")]
pub struct Options {
    /// The shell command that builds the suite's solvers, in a repository of any language
    /// [default: Cargo builds this command's own package]
    #[arg(long, value_name = "COMMAND")]
    build: Option<String>,
    /// The Cargo profile of those builds
    #[arg(long, value_name = "NAME", default_value = "release", conflicts_with = "build")]
    profile: String,
}

/// What one revision has been built into, and the name that its runs get.
pub struct Build {
    pub name: String,
    product: Product,
}

enum Product {
    /// It takes the place of the built-in solver.
    Executable(PathBuf),
    Tree(command::Tree),
}

impl Build {
    /// `solver`, as this build has it.
    pub fn solver(&self, solver: &Solver) -> Solver {
        match &self.product {
            Product::Executable(path) => Solver {
                command: vec![path.display().to_string(), "solve".into()],
                ..solver.clone()
            },
            Product::Tree(tree) => tree.solver(solver),
        }
    }
}

/// One way to build.
pub trait Builder {
    fn scratch(&self) -> &Scratch;

    fn working_tree(&self, name: &str) -> Result<Build>;

    /// Fails with [`Unusable`](super::Unusable) if the fault is the commit's.
    fn commit(&self, name: &str, commit: &Commit) -> Result<Build>;

    /// Whether a change in the checkout can change the solver `name`, or else why not.
    fn guards(&self, name: &str, solver: &Solver) -> Result<(), String>;
}

impl Options {
    /// `package` is that of the running command.
    pub fn builder<'a>(
        &self,
        checkout: &'a Checkout,
        package: &'static str,
    ) -> Result<Box<dyn Builder + 'a>> {
        Ok(match &self.build {
            Some(line) => Box::new(command::Shell::new(checkout, line)?),
            None => Box::new(cargo::Cargo::new(checkout, package, &self.profile)?),
        })
    }

    pub fn has_command(&self) -> bool {
        self.build.is_some()
    }
}
