//! The real `minizinc` driver, with this build installed in a home folder of its own.

use std::io::Write;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

use super::{EXECUTABLE, Run};

pub struct Driver {
    home: TempDir,
}

impl Driver {
    /// Gives `None` where MiniZinc is missing, unless `MICROCP_REQUIRE_MINIZINC` is set.
    pub fn install() -> Option<Driver> {
        if Command::new("minizinc").arg("--version").output().is_err() {
            assert!(
                std::env::var_os("MICROCP_REQUIRE_MINIZINC").is_none(),
                "minizinc is not installed"
            );
            // Past the test runner's capture, so that the skip is seen.
            let _ = std::io::stderr()
                .write_all(b"skipped the MiniZinc driver: minizinc is not installed\n");
            return None;
        }
        let driver = Driver { home: TempDir::new().unwrap() };
        let installed =
            Run::from(driver.command(EXECUTABLE).arg("--install-minizinc").output().unwrap());
        assert_eq!(installed.code, Some(0), "{installed:?}");
        Some(driver)
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command
            .env("HOME", self.home.path())
            .env("APPDATA", self.home.path())
            .env_remove("MZN_SOLVER_PATH");
        command
    }

    pub fn solve(&self, flags: &str, files: &[&Path]) -> Run {
        let mut command = self.command("minizinc");
        command.args(["--solver", "microcp"]).args(flags.split_whitespace()).args(files);
        command.output().unwrap().into()
    }

    pub fn solve_text(&self, flags: &str, model: &str) -> Run {
        let path = self.home.path().join("model.mzn");
        std::fs::write(&path, model).unwrap();
        self.solve(flags, &[&path])
    }
}
