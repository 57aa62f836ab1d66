//! Builds by a shell command, for a repository in any language.
//!
//! The working tree is built in place, and a commit in a copy of its files. The suite and its
//! instances are always those of the working tree.

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};

use super::{Build, Builder, Product, Scratch};
use crate::regress::Unusable;
use crate::regress::git::{Checkout, Commit};
use crate::solvers::Solver;
use crate::suite::BUILT_IN_SOLVER;

pub struct Shell<'a> {
    checkout: &'a Checkout,
    line: String,
    /// The current folder. A build and its runs start in their own tree's copy of it.
    here: PathBuf,
    scratch: Scratch,
}

/// A revision's files, once built.
pub struct Tree {
    root: PathBuf,
    /// The root of the working tree.
    original: PathBuf,
    here: PathBuf,
}

impl<'a> Shell<'a> {
    pub fn new(checkout: &'a Checkout, line: &str) -> Result<Self> {
        // There, neither the build nor a suite's patterns come across the copies.
        let scratch = Scratch::open(checkout.private_folder()?.join("microcp-regress"))?;
        scratch.cleared("commits")?;
        Ok(Self { checkout, line: line.into(), here: std::env::current_dir()?, scratch })
    }

    fn build(&self, name: &str, root: PathBuf) -> Result<Build> {
        let original = self.checkout.root.clone();
        let here = root.join(self.here.strip_prefix(&original)?);
        let mut shell = Command::new("sh");
        // Standard output is for the comparison.
        shell.args(["-c", &self.line]).current_dir(&here).stdin(Stdio::null()).stdout(io::stderr());
        let status =
            shell.status().with_context(|| format!("cannot start in {}", here.display()))?;
        ensure!(status.success(), "`{}` failed ({status})", self.line);
        Ok(Build { name: name.into(), product: Product::Tree(Tree { root, original, here }) })
    }
}

impl Builder for Shell<'_> {
    fn scratch(&self) -> &Scratch {
        &self.scratch
    }

    fn working_tree(&self, name: &str) -> Result<Build> {
        self.build(name, self.checkout.root.clone()).context("the working tree does not build")
    }

    fn commit(&self, name: &str, commit: &Commit) -> Result<Build> {
        note!("Building {} {}", commit.short(), commit.subject);
        // A base is kept for the next time, and the commits of a history are not.
        let folder = if name == commit.short() { format!("commits/{name}") } else { name.into() };
        let purpose = format!("{} {}", commit.id, self.line);
        let root = self.scratch.kept(&folder, &purpose, |to| self.checkout.export(commit, to))?;
        match self.build(name, root) {
            Err(_) => bail!(Unusable(format!("{} does not build", commit.short()))),
            build => build,
        }
    }

    fn guards(&self, name: &str, solver: &Solver) -> Result<(), String> {
        if name == BUILT_IN_SOLVER && solver.declared.is_empty() {
            return Err("it is built in".into());
        }
        let words = solver.command.iter().chain(solver.env.values());
        let paths = words.flat_map(|word| word.split(['=', ':']).chain([&**word]));
        let mut paths = paths.filter(|path| !path.is_empty()).map(|path| self.here.join(path));
        match paths.any(|path| path.exists() && real(&path).starts_with(&self.checkout.root)) {
            true => Ok(()),
            false => Err("its command names no file of this repository".into()),
        }
    }
}

impl Tree {
    pub fn solver(&self, solver: &Solver) -> Solver {
        solver.moved(&self.here, |word| {
            let path = Some(Path::new(word)).filter(|path| path.is_absolute()).map(real);
            match path.as_ref().and_then(|path| path.strip_prefix(&self.original).ok()) {
                Some(within) => self.root.join(within).display().to_string(),
                // As in `--library=PATH`, or in a list of paths.
                None => {
                    let folder = |root: &Path| format!("{}/", root.display());
                    word.replace(&folder(&self.original), &folder(&self.root))
                }
            }
        })
    }
}

/// `path` by the real name of its folder. It may be a link itself, which each tree has anew.
fn real(path: &Path) -> PathBuf {
    let real = match path.parent().zip(path.file_name()) {
        Some((folder, name)) => folder.canonicalize().map(|folder| folder.join(name)),
        None => path.canonicalize(),
    };
    real.unwrap_or_else(|_| path.to_owned())
}
