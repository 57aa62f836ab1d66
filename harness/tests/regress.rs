//! `regress` and `history --commits` on a small repository, whose harness only counts.

mod common;

use std::fs;
use std::process::Command;

use common::{BENCH, Lab, Output};

const MANIFEST: &str = "[package]\nname = 'microcp-bench'\nversion = '0.1.0'\nedition = '2024'";
const LOCK: &str = "version = 4\n[[package]]\nname = 'microcp-bench'\nversion = '0.1.0'";
const SUITE: &str = "repetitions = 2\n[[experiment]]\nbenchmarks = ['order']\nsizes = [8]";

struct Repository(Lab);

impl Repository {
    /// With a first commit that has no harness.
    fn new() -> Self {
        // Rust's linker cannot write to a path with a `%`.
        let lab = Lab::named("it's $(a) ");
        fs::create_dir_all(lab.path("harness/src")).unwrap();
        lab.write(".gitignore", "/target\n/shallow\n/history");
        lab.write("s.toml", SUITE);
        let repository = Self(lab);
        repository.git("init --initial-branch=main");
        repository.commit();
        repository
    }

    fn git(&self, arguments: &str) {
        let mut git = self.0.command("git");
        git.env("GIT_CONFIG_GLOBAL", "/dev/null");
        git.args(["-c", "user.name=test", "-c", "user.email=test@invalid"]);
        let output = git.args(arguments.split(' ')).output().unwrap();
        assert!(output.status.success(), "{output:?}");
    }

    fn commit(&self) {
        self.git("add --all");
        self.git("commit --allow-empty --message=Change");
    }

    fn write_main(&self, body: &str) {
        let workspace = "[workspace]\nmembers = ['harness']\nresolver = '3'";
        self.0.write("Cargo.toml", workspace);
        self.0.write("Cargo.lock", LOCK);
        self.0.write("harness/Cargo.toml", MANIFEST);
        self.0.write("harness/src/main.rs", format!("fn main() {{ {body} }}"));
    }

    fn write_solver(&self, steps: u32) {
        let answer = r#"{"status":"solved","solutions":1,"propagations":1000}"#;
        let work = format!("for step in 0..{steps} {{ std::hint::black_box(step); }}");
        self.write_main(&format!("{work} println!(\"{{}}\", {answer:?});"));
    }

    fn bench_in(&self, folder: &str, arguments: &str) -> Output {
        let mut command = Command::new(BENCH);
        command.args(arguments.split(' ')).args(["--suite", "s.toml"]);
        command.env("CARGO_TARGET_DIR", self.0.path("target"));
        Output::of(command.current_dir(self.0.path(folder)))
    }

    fn bench(&self, arguments: &str) -> Output {
        self.bench_in(".", arguments)
    }

    /// Checks that a missing base is an error, unless the gate is only to run if possible.
    #[track_caller]
    fn expect_no_base(&self, folder: &str, base: &str, why: &str) {
        let said = self.bench_in(folder, &format!("regress{base}")).expect(2).stderr;
        assert!(said.contains(why), "{said}");
        let lenient = self.bench_in(folder, &format!("regress{base} --if-possible"));
        let said = lenient.expect(0).stdout;
        assert!(said.contains("skipped") && said.contains(why), "{said}");
    }
}

#[test]
fn the_gate_says_why_it_has_no_base() {
    let repository = Repository::new();
    repository.expect_no_base(".", "", "the first commit");
    repository.expect_no_base(".", " nowhere", "no revision `nowhere`");

    repository.write_main("does not compile");
    repository.commit();
    let broken = repository.bench("regress --if-possible").expect(2).stderr;
    assert!(broken.contains("the working tree does not build"));
    repository.git("clone --no-local --depth=1 . shallow");
    repository.expect_no_base("shallow", "", "this clone is shallow");

    repository.write_main("std::process::exit(2)");
    repository.commit();
    repository.write_solver(1);
    repository.expect_no_base(".", " HEAD~2", "is older than the harness");
    repository.expect_no_base(".", " HEAD~1", "does not build");
    // With changes in the working tree the base is HEAD, and without them its parent.
    repository.expect_no_base(".", "", "cannot run the suite");
    repository.commit();
    repository.expect_no_base(".", "", "cannot run the suite");
}

#[test]
#[ignore = "needs valgrind, or hardware counters"]
fn five_percent_more_work_fails_until_it_is_accepted_once() {
    let repository = Repository::new();
    repository.write_solver(10_000_000);
    repository.commit();
    let same = repository.bench("regress HEAD").expect(0).stdout;
    assert!(same.contains("No regression on 1 problem."));

    // On a branch, the base is where it left main, however many commits follow.
    repository.git("switch --create slower");
    repository.write_solver(10_500_000);
    repository.commit();
    repository.commit();
    let slower = repository.bench("regress").expect(1).stdout;
    assert!(slower.contains("REGRESSED: order 8, instructions"));

    let entry = "[[accept]]\nproblems = ['order 8']\nsignals = ['instructions']\nreason = 'Safer'";
    repository.0.write("regress-accept.toml", entry);
    let accepted = repository.bench("regress").expect(0).stdout;
    assert!(accepted.contains("Reason: Safer"));
    repository.commit();
    repository.write_solver(11_000_000);
    repository.bench("regress HEAD").expect(1);

    repository.commit();
    let history = repository.bench("history --commits HEAD --most 3 --out history");
    assert!(history.expect(0).stderr.contains("older than the harness"));
    let table = repository.0.read("history/tables/history.csv");
    let millions = |row: &str| row.split(',').nth(3).unwrap().parse().unwrap();
    let counts: Vec<f64> = table.lines().skip(1).map(millions).collect();
    assert!((1.04..1.05).contains(&(counts[1] / counts[0])), "{table}");
}
