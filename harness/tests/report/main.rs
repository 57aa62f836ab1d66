//! `microcp-bench report`, on rows written to have known verdicts.

mod claims;
mod files;
#[cfg(target_os = "linux")]
mod profile;

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use tempfile::TempDir;

fn bench(arguments: &[&str], folder: &Path) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_microcp-bench"));
    command
        .args(arguments)
        .current_dir(folder)
        .output()
        .unwrap()
}

/// A scratch folder that holds `runs.csv`, and the report on it under `out`.
struct Report {
    folder: TempDir,
    output: Output,
}

impl Report {
    fn of(csv: &str) -> Self {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("runs.csv"), csv).unwrap();
        let output = bench(&["report", ".", "--out", "out"], folder.path());
        Self { folder, output }
    }

    /// Writes `text` to a file of the folder, and reports again.
    fn with(mut self, file: &str, text: &str) -> Self {
        let path = self.folder.path().join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
        self.output = bench(&["report", ".", "--out", "out"], self.folder.path());
        self
    }

    fn has(&self, file: &str) -> bool {
        self.folder.path().join("out").join(file).exists()
    }

    fn read(&self, file: &str) -> String {
        let text = fs::read_to_string(self.folder.path().join("out").join(file));
        text.unwrap_or_else(|_| panic!("no {file}: {}", self.errors()))
    }

    fn errors(&self) -> String {
        String::from_utf8_lossy(&self.output.stderr).into_owned()
    }

    fn verdict(&self, claim: usize) -> String {
        let markdown = self.read("report.md");
        let rest = markdown.split("**Verdict: ").nth(claim).unwrap();
        rest.split('.').next().unwrap().to_owned()
    }
}

const HEADER: &str = "benchmark,size,status,solutions,objective,choices,failures,\
                      solver,variant,allocator,propagations,peak_rss_kb,llc_misses,wall_ms\n";

// Problems with the authors' answers and trees.
const GOLOMB: &str = "golomb,10,optimal,10,55,19938,19920";
const MAGIC: &str = "magic-s,128,solved,1,,499,499";
const ORDER: &str = "order,64,solved,1,,0,0";

/// Five runs of `problem` that take from `ms` to 0.4% more. `rest` fills the columns between.
fn runs(problem: &str, rest: &str, ms: f64) -> String {
    let time = |run| ms * (1.0 + f64::from(run) / 1000.0);
    (0..5)
        .map(|run| format!("{problem},{rest},{}\n", time(run)))
        .collect()
}

fn report(cells: &[String]) -> Report {
    Report::of(&format!("{HEADER}{}", cells.concat()))
}
