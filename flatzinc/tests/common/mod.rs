//! Runs the executable as a user would.

// Each test crate uses its own part of this.
#![allow(dead_code)]

pub mod driver;

use std::io::Write;
use std::process::{Child, Command, Output, Stdio};

pub const EXECUTABLE: &str = env!("CARGO_BIN_EXE_fzn-microcp");

/// Starts the solver on `source`, with flags separated by spaces.
pub fn start(flags: &str, source: &str) -> Child {
    let mut child = Command::new(EXECUTABLE)
        .args(flags.split_whitespace())
        .arg("-")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(source.as_bytes()).unwrap();
    child
}

pub fn run(flags: &str, source: &str) -> Run {
    start(flags, source).wait_with_output().unwrap().into()
}

/// What a run printed.
#[derive(Debug)]
pub struct Run {
    /// Each solution on one line.
    pub solutions: Vec<String>,
    /// What follows the last solution, without comments.
    pub status: String,
    pub stdout: String,
    pub stderr: String,
    pub code: Option<i32>,
}

pub const COMPLETE: &str = "==========";
pub const UNSATISFIABLE: &str = "=====UNSATISFIABLE=====";
pub const UNKNOWN: &str = "=====UNKNOWN=====";

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let stdout = String::from_utf8(output.stdout).unwrap();
        let lines: Vec<&str> = stdout.lines().filter(|line| !line.starts_with('%')).collect();
        let blocks = lines.split(|line| *line == "----------");
        let mut solutions: Vec<String> = blocks.map(|block| block.join(" ")).collect();
        Run {
            status: solutions.pop().unwrap(),
            solutions,
            stdout,
            stderr: String::from_utf8(output.stderr).unwrap(),
            code: output.status.code(),
        }
    }
}

impl Run {
    /// The solutions of a search that must have finished, sorted.
    #[track_caller]
    pub fn all(&self) -> Vec<String> {
        let expected = if self.solutions.is_empty() { UNSATISFIABLE } else { COMPLETE };
        assert_eq!((&*self.status, self.code), (expected, Some(0)), "{self:?}");
        let mut solutions = self.solutions.clone();
        solutions.sort();
        solutions
    }

    /// The last value of a statistic.
    #[track_caller]
    pub fn statistic(&self, name: &str) -> f64 {
        let prefix = format!("%%%mzn-stat: {name}=");
        let value = self.stdout.lines().rev().find_map(|line| line.strip_prefix(&prefix));
        value.unwrap_or_else(|| panic!("no {name} in {self:?}")).parse().unwrap()
    }
}

/// Has a solution at once, `holes = 40`, and takes for ever to show that there is no better.
pub fn pigeons() -> String {
    let mut text =
        String::from("var 1..40: holes :: output_var;\narray [1..40] of var 1..40: x;\n");
    for i in 1..=40 {
        text += &format!("constraint int_le(x[{i}], holes);\n");
        text.extend((1..i).map(|j| format!("constraint int_ne(x[{i}], x[{j}]);\n")));
    }
    text + "solve :: int_search(x, input_order, indomain_min, complete) minimize holes;"
}
