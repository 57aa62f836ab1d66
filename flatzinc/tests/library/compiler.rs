//! The two MiniZinc compilers, each with this build's library.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::common::driver::Driver;

pub enum Compiler {
    /// The `minizinc` on the path.
    Installed(Driver),
    /// The WebAssembly build in the npm package at this path.
    Packaged(PathBuf),
}

pub struct Compiled {
    /// `None` if the compiler refused the model.
    pub flatzinc: Option<String>,
    pub messages: String,
}

impl Compiled {
    /// The line of the model that an error is in.
    pub fn line_of_error(&self) -> Option<usize> {
        let (_, error) = self.messages.split_once("Error")?;
        let place = error.lines().find(|line| line.contains("model") && line.contains(".mzn:"))?;
        place.split_once(".mzn:")?.1.split('.').next()?.parse().ok()
    }
}

impl Compiler {
    pub fn installed() -> Option<Compiler> {
        Driver::install().map(Compiler::Installed)
    }

    pub fn packaged() -> Compiler {
        let package = env::var_os("MICROCP_MINIZINC_PACKAGE");
        Compiler::Packaged(package.expect("MICROCP_MINIZINC_PACKAGE names the package").into())
    }

    /// Whether it is MiniZinc 2.10 or later.
    pub fn is_current(&self) -> bool {
        let probe = "constraint assert(mzn_compiler_version() >= 30000, \"old\");";
        self.compile(&[probe.into()])[0].flatzinc.is_some()
    }

    pub fn compile(&self, models: &[String]) -> Vec<Compiled> {
        let folder = tempfile::tempdir().unwrap();
        let paths =
            Vec::from_iter((0..models.len()).map(|k| folder.path().join(format!("model{k}.mzn"))));
        paths.iter().zip(models).for_each(|(path, model)| fs::write(path, model).unwrap());
        match self {
            Compiler::Installed(driver) => {
                for path in &paths {
                    let run = driver.solve("-c --no-output-ozn", &[path]);
                    fs::write(path.with_extension("err"), run.stderr).unwrap();
                }
            }
            Compiler::Packaged(package) => {
                let root = Path::new(env!("CARGO_MANIFEST_DIR"));
                let mut node = Command::new("node");
                node.arg(root.join("tests/library/compile.js"))
                    .arg(package)
                    .arg(root.join("mznlib"));
                assert!(node.args(&paths).status().expect("cannot run node").success());
            }
        }
        let outcome = |path: &PathBuf| Compiled {
            flatzinc: fs::read_to_string(path.with_extension("fzn")).ok(),
            messages: fs::read_to_string(path.with_extension("err")).unwrap(),
        };
        paths.iter().map(outcome).collect()
    }
}
