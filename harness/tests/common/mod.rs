//! A scratch folder to run the command in, with solvers written as shell scripts.
#![allow(dead_code, reason = "each test binary uses a part")]

use std::collections::HashMap;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

pub const BENCH: &str = env!("CARGO_BIN_EXE_microcp-bench");
/// A script line that answers `order` correctly.
pub const ANSWER: &str = r#"echo '{"status":"solved","solutions":1}'"#;
/// A script line that waits until the test creates the file `go`, or for a minute.
pub const AWAIT_GO: &str = "for i in $(seq 600); do [ -e go ] && break; sleep 0.1; done";

/// Its only model is `1 -2`.
pub const CNF: &str = "c a comment\np cnf 2 2\n1 0\n-1 -2 0\n";

pub type Row = HashMap<String, String>;

pub struct Output {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            code: output.status.code().unwrap(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    #[track_caller]
    pub fn expect(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}{}", self.stdout, self.stderr);
        self
    }

    /// Checks for exit code 2 and one line that holds `words`.
    #[track_caller]
    pub fn expect_error(self, words: &str) {
        let stderr = self.expect(2).stderr;
        assert!(stderr.contains(words) && stderr.lines().count() == 1, "{stderr}");
    }
}

pub struct Lab(TempDir);

impl Lab {
    /// The folder's name has characters that a shell or Slurm would misread.
    pub fn new() -> Self {
        Self::named("it's $(a) 100%j ")
    }

    pub fn named(prefix: &str) -> Self {
        Self(TempDir::with_prefix(prefix).unwrap())
    }

    /// With `s.toml`: `settings`, then each script as a solver of `order 8`.
    pub fn with_solvers(settings: &str, solvers: &[(&str, &str)]) -> Self {
        let lab = Self::new();
        let mut suite = format!("{settings}\n");
        for (index, (name, script)) in solvers.iter().enumerate() {
            lab.write(&format!("{index}.sh"), script);
            suite += &format!("[[solver]]\nname = {name:?}\ncommand = ['sh', './{index}.sh']\n");
        }
        let names: Vec<_> = solvers.iter().map(|(name, _)| name).collect();
        suite +=
            &format!("[[experiment]]\nbenchmarks = ['order']\nsizes = [8]\nsolvers = {names:?}\n");
        lab.write("s.toml", suite);
        lab
    }

    /// With `s.toml`, where each script is a solver of `p.cnf` with this `output`.
    pub fn with_files(output: &str, experiment: &str, scripts: &[&str]) -> Self {
        let (lab, mut suite) = (Self::new(), String::new());
        for (index, script) in scripts.iter().enumerate() {
            lab.write(&format!("{index}.sh"), script);
            let command = format!("['sh', './{index}.sh', '{{file}}']");
            suite +=
                &format!("[[solver]]\nname = 's{index}'\ncommand = {command}\noutput = {output}\n");
        }
        lab.write("s.toml", format!("{suite}[[experiment]]\nfiles = ['*.cnf']\n{experiment}"));
        lab.write("p.cnf", CNF);
        lab
    }

    /// Replaces `old` wherever it is in `s.toml`.
    #[track_caller]
    pub fn edit(&self, old: &str, new: &str) {
        assert!(self.read("s.toml").contains(old), "no {old}");
        self.write("s.toml", self.read("s.toml").replace(old, new));
    }

    /// What `script` prints. It must succeed.
    #[track_caller]
    pub fn shell(&self, script: &str) -> String {
        Output::of(self.command("sh").args(["-c", script])).expect(0).stdout
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn write_script(&self, name: &str, script: &str) {
        self.write(name, format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }

    /// The file's text, or nothing if it is not there.
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path());
        command
    }

    /// Runs `microcp-bench` with these words as its arguments.
    pub fn bench(&self, arguments: &str) -> Output {
        Output::of(self.command(BENCH).args(arguments.split(' ')))
    }

    pub fn spawn(&self, arguments: &str) -> Child {
        let mut command = self.command(BENCH);
        command.args(arguments.split(' ')).stdout(Stdio::null()).stderr(Stdio::null());
        command.spawn().unwrap()
    }

    /// The rows of `out/runs.csv`.
    pub fn rows(&self) -> Vec<Row> {
        let mut table = csv::Reader::from_path(self.path("out/runs.csv")).unwrap();
        table.deserialize().map(Result::unwrap).collect()
    }

    pub fn column(&self, name: &str) -> Vec<String> {
        self.rows().iter().map(|row| row[name].clone()).collect()
    }

    /// These columns of each row, joined by `|`.
    pub fn columns(&self, names: &str) -> Vec<String> {
        let cells = |row: &Row| Vec::from_iter(names.split(' ').map(|name| &*row[name])).join("|");
        self.rows().iter().map(cells).collect()
    }

    pub fn metadata(&self) -> serde_json::Value {
        serde_json::from_str(&self.read("out/meta.json")).unwrap()
    }

    /// Checks that runs 1 to `count` are each there once, and solved.
    #[track_caller]
    pub fn expect_complete(&self, count: u64) {
        let mut runs: Vec<u64> =
            self.column("run").iter().map(|run| run.parse().unwrap()).collect();
        runs.sort_unstable();
        assert_eq!(runs, Vec::from_iter(1..=count));
        assert_eq!(self.column("status"), vec!["solved"; count as usize]);
    }
}

#[track_caller]
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(50), "never happened: {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// Whether the process with this id, as a script wrote it down, is still running.
pub fn is_running(id: &str) -> bool {
    let stat = fs::read_to_string(format!("/proc/{}/stat", id.trim()));
    stat.is_ok_and(|stat| !stat.contains(") Z "))
}
