//! The revisions of the checkout. Nothing here changes the repository.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use super::{Unusable, output};
use crate::files::unwritable;

const SHALLOW: &str = "this clone is shallow (`git fetch --unshallow` gets the rest)";

pub struct Checkout {
    pub root: PathBuf,
}

pub struct Commit {
    pub id: String,
    pub subject: String,
}

impl Commit {
    pub fn short(&self) -> &str {
        &self.id[..8]
    }
}

impl Checkout {
    /// The checkout that holds the current folder.
    pub fn here() -> Result<Self> {
        match output(Command::new("git").args(["rev-parse", "--show-toplevel"])) {
            Ok(root) => Ok(Self { root: root.into() }),
            Err(error) => bail!(Unusable(format!("this is no git checkout: {error:#}"))),
        }
    }

    pub fn commit(&self, revision: &str) -> Result<Commit> {
        let commit = format!("{revision}^{{commit}}");
        let Ok(id) = self.git(&["rev-parse", "--verify", "--end-of-options", &commit]) else {
            let hint = self.is_shallow().then(|| format!("; {SHALLOW}"));
            let hint = hint.unwrap_or_default();
            bail!(Unusable(format!("there is no revision `{revision}`{hint}")));
        };
        let subject = self.git(&["log", "-1", "--no-show-signature", "--format=%s", &id])?;
        Ok(Commit { id, subject })
    }

    /// Where this branch left the main one. On the main branch, the commit before the latest change.
    pub fn default_base(&self) -> Result<Commit> {
        let Ok(head) = self.commit("HEAD") else {
            bail!(Unusable("nothing is committed yet".into()));
        };
        let mut mains =
            ["origin/HEAD", "origin/main", "main", "origin/master", "master"].into_iter();
        let fork = mains.find_map(|main| self.git(&["merge-base", "HEAD", main]).ok());
        if let Some(fork) = fork.filter(|fork| *fork != head.id) {
            return self.commit(&fork);
        }
        let status = ["--no-optional-locks", "status", "--porcelain", "-uno"];
        if !self.git(&status)?.is_empty() {
            return Ok(head);
        }
        match self.commit("HEAD^") {
            Err(_) if self.is_shallow() => bail!(Unusable(SHALLOW.into())),
            Err(_) => bail!(Unusable("this is the first commit".into())),
            parent => parent,
        }
    }

    /// At most `most` commits along `range`, oldest first and evenly spread from end to end.
    pub fn commits(&self, range: &str, most: usize) -> Result<Vec<Commit>> {
        let list = ["rev-list", "--first-parent", "--reverse"];
        let ids = self.git(&[&list[..], &["--end-of-options", range, "--"]].concat())?;
        let ids: Vec<&str> = ids.lines().collect();
        ensure!(ids.len() > 1, "`{range}` holds fewer than two commits");
        let kept = ids.len().min(most);
        let spread = (0..kept).map(|i| ids[i * (ids.len() - 1) / (kept - 1)]);
        spread.map(|id| self.commit(id)).collect()
    }

    /// The text of a file as `commit` has it.
    pub fn file(&self, commit: &Commit, path: &Path) -> Option<String> {
        let object = format!("{}:{}", commit.id, path.display());
        self.git(&["cat-file", "blob", &object]).ok()
    }

    /// Whether the working tree is just as `commit` has it, but for its Markdown files.
    pub fn has_sources_of(&self, commit: &Commit) -> bool {
        let lists_nothing = |command: &[&str]| {
            let files = self.git(&[command, &["--", ":!*.md"]].concat());
            files.is_ok_and(|files| files.is_empty())
        };
        lists_nothing(&["--no-optional-locks", "diff", "--name-only", &commit.id])
            && lists_nothing(&["ls-files", "--others", "--exclude-standard"])
    }

    /// Git's own folder for this checkout.
    pub fn private_folder(&self) -> Result<PathBuf> {
        self.git(&["rev-parse", "--absolute-git-dir"]).map(PathBuf::from)
    }

    /// Writes the files of `commit` into `folder`, with those of the submodules that this checkout
    /// has. They are dated now, so that a build sees them as changed.
    pub fn export(&self, commit: &Commit, folder: &Path) -> Result<()> {
        fs::create_dir_all(folder).with_context(|| unwritable(folder))?;
        let index = tempfile::tempdir()?;
        let git = |arguments: &[&str]| {
            let mut git = Command::new("git");
            git.args(["-c", "core.sparseCheckout=false", "-c", "core.splitIndex=false"]);
            git.args(arguments).env("GIT_INDEX_FILE", index.path().join("index"));
            output(git.current_dir(&self.root))
        };
        git(&["read-tree", &commit.id])?;
        git(&["checkout-index", "--all", &format!("--prefix={}/", folder.display())])?;
        for entry in git(&["ls-files", "--stage", "-z"])?.split('\0') {
            let link = entry.strip_prefix("160000 ").and_then(|link| link.split_once(" 0\t"));
            let Some((id, path)) = link else { continue };
            let module = Self { root: self.root.join(path) };
            if module.root.join(".git").exists() {
                let commit = module.commit(id).with_context(|| format!("the submodule {path}"))?;
                module.export(&commit, &folder.join(path))?;
            }
        }
        Ok(())
    }

    fn is_shallow(&self) -> bool {
        let answer = self.git(&["rev-parse", "--is-shallow-repository"]);
        answer.is_ok_and(|answer| answer == "true")
    }

    fn git(&self, arguments: &[&str]) -> Result<String> {
        output(Command::new("git").args(arguments).current_dir(&self.root))
    }
}
