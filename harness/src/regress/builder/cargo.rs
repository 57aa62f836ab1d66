//! Builds of the running command's own package, all with one toolchain.

use std::env;
use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail};
use serde::Deserialize;

use super::{Build, Builder, Product, Scratch};
use crate::files::{relative, unwritable};
use crate::regress::git::{Checkout, Commit};
use crate::regress::{Unusable, output};
use crate::solvers::Solver;
use crate::suite::BUILT_IN_SOLVER;

pub struct Cargo<'a> {
    checkout: &'a Checkout,
    package: &'static str,
    profile: String,
    workspace: Workspace,
    scratch: Scratch,
}

/// What `cargo metadata` prints.
#[derive(Deserialize)]
struct Workspace {
    workspace_root: PathBuf,
    target_directory: PathBuf,
    /// Where Cargo keeps the working tree's compiled dependencies.
    build_directory: PathBuf,
    packages: Vec<Package>,
}

#[derive(Deserialize)]
struct Package {
    name: String,
    manifest_path: PathBuf,
    dependencies: Vec<Dependency>,
}

#[derive(Deserialize)]
struct Dependency {
    path: Option<PathBuf>,
}

impl Workspace {
    /// That of the current folder, or else of the checkout's root, if it has `package`.
    fn holding(package: &str, checkout: &Checkout) -> Result<Self> {
        let mut cause = String::new();
        for folder in [Path::new("."), &checkout.root] {
            let mut cargo = cargo(folder);
            cargo.args(["metadata", "--no-deps", "--format-version=1"]);
            match output(&mut cargo).and_then(|json| Ok(serde_json::from_str::<Self>(&json)?)) {
                Ok(found) if found.manifest(package).is_some() => return Ok(found),
                Err(error) if folder.join("Cargo.toml").exists() => cause = format!(" ({error:#})"),
                _ => {}
            }
        }
        bail!(
            "there is no Cargo package {package} here{cause}; to guard another program, give \
             --suite and --build, which is `true` if nothing needs building"
        )
    }

    fn manifest(&self, package: &str) -> Option<&Path> {
        Some(&self.packages.iter().find(|known| known.name == package)?.manifest_path)
    }

    /// The folders of the packages that it takes by path, and that are not its own.
    fn neighbours(&self) -> impl Iterator<Item = &Path> {
        let dependencies = self.packages.iter().flat_map(|package| &package.dependencies);
        let is_member = |path| self.packages.iter().any(|p| p.manifest_path.parent() == Some(path));
        dependencies.filter_map(|d| d.path.as_deref()).filter(move |&path| !is_member(path))
    }
}

impl<'a> Cargo<'a> {
    pub fn new(checkout: &'a Checkout, package: &'static str, profile: &str) -> Result<Self> {
        let workspace = Workspace::holding(package, checkout)?;
        let scratch = Scratch::open(workspace.target_directory.join("regress"))?;
        fs::create_dir(scratch.cleared("bin")?)?;
        Ok(Self { checkout, package, profile: profile.into(), workspace, scratch })
    }

    /// Writes the files of `commit` to the scratch folder, and returns their workspace. Links beside
    /// them lead to the packages outside the checkout, which a relative path may name.
    fn export(&self, commit: &Commit) -> Result<PathBuf> {
        let root = &self.checkout.root;
        let outside = Vec::from_iter(self.workspace.neighbours().filter(|p| !p.starts_with(root)));
        let holds_all = |folder: &&Path| outside.iter().all(|path| path.starts_with(folder));
        let top = root.ancestors().find(holds_all).expect("every path starts at the top");
        let purpose = format!("{} {outside:?}", commit.id);
        let source = self.scratch.kept("source", &purpose, |source| {
            self.checkout.export(commit, &source.join(relative(top, root)))?;
            for path in &outside {
                let branch = path.ancestors().take_while(|folder| !root.starts_with(folder)).last();
                let link = |branch| symlink(branch, source.join(relative(top, branch)));
                // Two packages may share one.
                let _ = branch.map(link);
            }
            Ok(())
        })?;
        Ok(source.join(relative(top, &self.workspace.workspace_root)))
    }

    /// Builds the package of the workspace in `source`, and copies its executable to where the next
    /// build will not replace it.
    fn build(&self, name: &str, cargo: &mut Command, source: &Path) -> Result<Build> {
        #[derive(Deserialize)]
        struct Artifact {
            executable: PathBuf,
        }
        cargo
            .args(["build", "--profile", &self.profile, "--package", self.package])
            .args(["--message-format=json-render-diagnostics", "--manifest-path"])
            .arg(source.join("Cargo.toml"))
            .stderr(Stdio::inherit());
        let messages = output(cargo)?;
        let artifacts = messages.lines().flat_map(serde_json::from_str::<Artifact>);
        let own = env::current_exe()?;
        let built = artifacts.map(|artifact| artifact.executable);
        let built =
            built.max_by_key(|p| (p.file_name() == own.file_name(), p.ends_with(self.package)));
        let built = built.with_context(|| format!("cargo built no {}", self.package))?;

        let executable = self.scratch.path().join("bin").join(name);
        fs::copy(built, &executable).with_context(|| unwritable(&executable))?;
        Ok(Build { name: name.into(), product: Product::Executable(executable) })
    }
}

impl Builder for Cargo<'_> {
    fn scratch(&self) -> &Scratch {
        &self.scratch
    }

    fn working_tree(&self, name: &str) -> Result<Build> {
        let root = &self.workspace.workspace_root;
        self.build(name, &mut cargo(root), root).context("the working tree does not build")
    }

    fn commit(&self, name: &str, commit: &Commit) -> Result<Build> {
        let Workspace { workspace_root: root, build_directory, .. } = &self.workspace;
        let unusable = |why: &str| Unusable(format!("{} {why}", commit.short()));
        let manifest = self.workspace.manifest(self.package).expect("it holds the package");
        if self.checkout.file(commit, &relative(&self.checkout.root, manifest)).is_none() {
            bail!(unusable("is older than the harness"));
        }
        if self.checkout.has_sources_of(commit) {
            let commit = commit.short();
            note!("{commit} has the sources of the working tree, so one build serves both.");
            return self.working_tree(name);
        }
        note!("Building {} {}", commit.short(), commit.subject);
        let source = self.export(commit)?;
        // A commit that pins no versions gets those of the working tree.
        if !source.join("Cargo.lock").exists() {
            let _ = fs::copy(root.join("Cargo.lock"), source.join("Cargo.lock"));
        }
        // The two trees share their compiled dependencies. Cargo would also take one's workspace
        // crates for the other's, but it keeps apart those that were compiled through a wrapper.
        let target = self.scratch.path().join("target");
        let can_share = self.workspace.neighbours().all(|path| !path.starts_with(root));
        let mut cargo = cargo(root);
        cargo
            .env("CARGO_TARGET_DIR", &target)
            .env("CARGO_BUILD_BUILD_DIR", if can_share { build_directory } else { &target })
            .env("RUSTC_WORKSPACE_WRAPPER", "env");
        Ok(self.build(name, &mut cargo, &source).map_err(|_| unusable("does not build"))?)
    }

    fn guards(&self, name: &str, _: &Solver) -> Result<(), String> {
        match name {
            BUILT_IN_SOLVER => Ok(()),
            _ => Err("only --build can build it".into()),
        }
    }
}

/// Cargo always starts in the working tree, so that its toolchain and configuration apply.
fn cargo(folder: &Path) -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(folder);
    cargo
}
