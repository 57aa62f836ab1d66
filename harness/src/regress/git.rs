//! The revisions of the checkout. Nothing here changes the repository.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use super::{Unusable, output};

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
        let mut mains = ["origin/HEAD", "origin/main", "main"].into_iter();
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
    pub fn file(&self, commit: &Commit, path: &str) -> Option<String> {
        let object = format!("{}:{path}", commit.id);
        self.git(&["cat-file", "blob", &object]).ok()
    }

    /// Whether `paths` in the working tree are just as `commit` has them.
    pub fn is_unchanged(&self, commit: &Commit, paths: &[&str]) -> bool {
        let lists_nothing = |command: &[&str]| {
            let files = self.git(&[command, &["--"], paths].concat());
            files.is_ok_and(|files| files.is_empty())
        };
        lists_nothing(&["--no-optional-locks", "diff", "--name-only", &commit.id])
            && lists_nothing(&["ls-files", "--others", "--exclude-standard"])
    }

    /// Writes the files of `commit` into the new folder `folder`, dated now so that Cargo sees
    /// them as changed.
    pub fn export(&self, commit: &Commit, folder: &Path) -> Result<()> {
        fs::create_dir(folder).with_context(|| format!("cannot make {}", folder.display()))?;
        let archive = tempfile::NamedTempFile::new_in(folder)?;
        let archive = archive.path().to_string_lossy();
        self.git(&["archive", "--format=tar", "--output", &archive, &commit.id])?;
        let mut tar = Command::new("tar");
        output(tar.args(["-xmf", &archive]).current_dir(folder)).map(drop)
    }

    fn is_shallow(&self) -> bool {
        let answer = self.git(&["rev-parse", "--is-shallow-repository"]);
        answer.is_ok_and(|answer| answer == "true")
    }

    fn git(&self, arguments: &[&str]) -> Result<String> {
        output(Command::new("git").args(arguments).current_dir(&self.root))
    }
}
