//! `microcp-bench report`, on rows written to have known verdicts.

mod bounds;
mod claims;
#[path = "../common/mod.rs"]
mod common;
mod exhibits;
mod files;
mod merging;
#[cfg(target_os = "linux")]
mod profile;
mod questions;
mod ranking;

use std::fs;

use common::{Lab, Output, Row};

/// A scratch folder that holds `runs.csv`, and the report on it under `out`.
struct Report {
    lab: Lab,
    output: Output,
}

impl Report {
    fn of(csv: &str) -> Self {
        Self::after_writing(Lab::new(), "runs.csv", csv)
    }

    /// Writes `text` to a file of the folder, and reports again.
    fn with(self, file: &str, text: &str) -> Self {
        Self::after_writing(self.lab, file, text)
    }

    fn after_writing(lab: Lab, file: &str, text: &str) -> Self {
        fs::create_dir_all(lab.path(file).parent().unwrap()).unwrap();
        lab.write(file, text);
        let output = lab.bench("report . --out out");
        Self { lab, output }
    }

    fn has(&self, file: &str) -> bool {
        self.lab.path("out").join(file).exists()
    }

    fn read(&self, file: &str) -> String {
        assert!(self.has(file), "no {file}: {}", self.output.stderr);
        self.lab.read(&format!("out/{file}"))
    }

    fn table(&self, id: &str) -> Vec<Row> {
        let text = self.read(&format!("tables/{id}.csv"));
        csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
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
    (0..5).map(|run| format!("{problem},{rest},{}\n", time(run))).collect()
}

fn report(cells: &[String]) -> Report {
    Report::of(&format!("{HEADER}{}", cells.concat()))
}
