//! Release builds of the working tree and of commits, all with one toolchain.

use std::env;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail};
use serde::Deserialize;

use super::git::{Checkout, Commit};
use super::{Unusable, output};

const PACKAGE: &str = env!("CARGO_PKG_NAME");

/// Everything in a checkout that the harness is compiled from.
const SOURCES: [&str; 5] = ["Cargo.toml", "Cargo.lock", "solver", "harness", "instances"];

/// An executable, and the solver name that its runs get.
pub struct Build {
    pub name: String,
    pub executable: PathBuf,
}

pub struct Builder<'a> {
    checkout: &'a Checkout,
    /// `target/regress`, which holds nothing that cannot be made again.
    pub scratch: PathBuf,
    /// Where Cargo keeps the working tree's compiled dependencies.
    build_directory: PathBuf,
    _lock: File,
}

impl<'a> Builder<'a> {
    pub fn new(checkout: &'a Checkout) -> Result<Self> {
        #[derive(Deserialize)]
        struct Folders {
            target_directory: PathBuf,
            build_directory: PathBuf,
        }
        let metadata = ["metadata", "--no-deps", "--format-version=1"];
        let folders: Folders = serde_json::from_str(&output(cargo(checkout).args(metadata))?)
            .context("cannot read what `cargo metadata` prints")?;
        let scratch = folders.target_directory.join("regress");
        let lock = fs::create_dir_all(&scratch).and_then(|()| File::create(scratch.join(".lock")));
        let lock = lock.with_context(|| format!("cannot write {}", scratch.display()))?;
        lock.try_lock()
            .with_context(|| format!("another {PACKAGE} is using {}", scratch.display()))?;
        let builder =
            Self { checkout, scratch, build_directory: folders.build_directory, _lock: lock };
        fs::create_dir(builder.cleared("bin")?)?;
        Ok(builder)
    }

    /// The path of `name` in the scratch folder, with nothing there.
    pub fn cleared(&self, name: &str) -> Result<PathBuf> {
        let path = self.scratch.join(name);
        if path.exists() {
            fs::remove_dir_all(&path)
                .with_context(|| format!("cannot remove {}", path.display()))?;
        }
        Ok(path)
    }

    pub fn working_tree(&self, name: &str) -> Result<Build> {
        let built = build(&mut cargo(self.checkout), &self.checkout.root);
        self.keep(name, &built.context("the working tree does not build")?)
    }

    pub fn commit(&self, name: &str, commit: &Commit) -> Result<Build> {
        let unusable = |why: &str| Unusable(format!("{} {why}", commit.short()));
        if self.checkout.file(commit, "harness/Cargo.toml").is_none() {
            bail!(unusable("is older than the harness"));
        }
        if self.checkout.is_unchanged(commit, &SOURCES) {
            note!(
                "{} has the sources of the working tree, so one build serves both.",
                commit.short()
            );
            return self.working_tree(name);
        }
        note!("Building {} {}", commit.short(), commit.subject);
        let source = self.export(commit)?;
        // The two trees share their compiled dependencies. Cargo would also take one's workspace
        // crates for the other's, but it keeps apart those that were compiled through a wrapper.
        let mut cargo = cargo(self.checkout);
        cargo
            .env("CARGO_TARGET_DIR", self.scratch.join("target"))
            .env("CARGO_BUILD_BUILD_DIR", &self.build_directory)
            .env("RUSTC_WORKSPACE_WRAPPER", "env");
        let built = build(&mut cargo, &source).map_err(|_| unusable("does not build"))?;
        self.keep(name, &built)
    }

    /// The files of `commit`. They are left alone if they are there, so that Cargo has no work.
    fn export(&self, commit: &Commit) -> Result<PathBuf> {
        let source = self.scratch.join("source");
        let stamp = source.join(".exported");
        if fs::read_to_string(&stamp).ok().as_ref() != Some(&commit.id) {
            self.checkout.export(commit, &self.cleared("source")?)?;
            fs::write(stamp, &commit.id)?;
        }
        Ok(source)
    }

    /// Copies an executable to where the next build will not replace it.
    fn keep(&self, name: &str, built: &Path) -> Result<Build> {
        let executable = self.scratch.join("bin").join(name);
        fs::copy(built, &executable)
            .with_context(|| format!("cannot write {}", executable.display()))?;
        let name = name.to_owned();
        Ok(Build { name, executable })
    }
}

/// Cargo always starts in the working tree, so that its toolchain and configuration apply.
fn cargo(checkout: &Checkout) -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(&checkout.root);
    cargo
}

/// Builds the harness of the workspace in `source`, and returns the executable.
fn build(cargo: &mut Command, source: &Path) -> Result<PathBuf> {
    #[derive(Deserialize)]
    struct Artifact {
        executable: PathBuf,
    }
    cargo
        .args(["build", "--locked", "--release", "--package", PACKAGE])
        .args(["--message-format=json-render-diagnostics", "--manifest-path"])
        .arg(source.join("Cargo.toml"))
        .stderr(Stdio::inherit());
    let messages = output(cargo)?;
    let artifacts = messages.lines().flat_map(serde_json::from_str::<Artifact>);
    let mut executables = artifacts.map(|artifact| artifact.executable);
    let harness = executables.find(|path| path.ends_with(PACKAGE));
    harness.with_context(|| format!("cargo built no {PACKAGE}"))
}
