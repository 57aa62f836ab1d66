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

/// A solver in C, a script that is not built, and one that is not the repository's own.
const FOREIGN_SUITE: &str = r#"repetitions = 2
    [[solver]]
    name = "built"
    command = ["../out/solver", "{file}"]
    output = "competition"
    [[solver]]
    name = "script"
    command = ["sh", "lib/solver.sh", "{file}"]
    output = "competition"
    [[solver]]
    name = "other"
    command = ["false", "{file}"]
    output = "competition"
    [[experiment]]
    files = ["*.cnf"]"#;

impl Repository {
    fn write_c(&self, steps: u32) {
        let work = format!("for (volatile int i = 0; i < {steps}; i++);");
        self.0.write("solver.c", format!("int main(void) {{ {work} return 10; }}"));
    }

    fn guard(&self, arguments: &str) -> Output {
        let mut command = self.0.command(BENCH);
        command.args(arguments.split(' ')).args(["--suite", "bench/s.toml", "--build"]);
        Output::of(command.arg("echo building; mkdir -p out && cc -o out/solver solver.c"))
    }
}

#[test]
#[ignore = "needs valgrind, or hardware counters"]
fn a_build_command_and_a_suite_guard_any_repository() {
    let (module, repository) = (Repository::new(), Repository::new());
    module.0.write("solver.sh", "echo c conflicts: 5; exit 10");
    module.commit();
    repository.0.write(".gitignore", "/out\n/history\n/module");
    std::os::unix::fs::symlink(module.0.path(""), repository.0.path("module")).unwrap();
    repository.git("-c protocol.file.allow=always submodule add ./module lib");
    repository.write_c(5_000_000);
    repository.commit();
    // The base need not have the suite or its instances.
    repository.0.write("bench/s.toml", FOREIGN_SUITE);
    repository.0.write("bench/a é; b.cnf", "p cnf 1 1\n1 0\n");
    let same = repository.guard("regress HEAD --json").expect(0);
    let json: serde_json::Value = serde_json::from_str(&same.stdout).unwrap();
    assert_eq!(json["verdict"], "unchanged");
    assert!(same.stderr.contains("`other`, since its command names no file"), "{}", same.stderr);

    repository.write_c(5_250_000);
    repository.0.write("lib/solver.sh", "echo c conflicts: 6; exit 10");
    let slower = repository.guard("regress HEAD").expect(1).stdout;
    assert!(slower.contains("REGRESSED: a é; b, built, instructions"), "{slower}");
    assert!(slower.contains("REGRESSED: a é; b, script, tree"), "{slower}");

    repository.commit();
    repository.guard("history --commits HEAD --out history").expect(0);
    let table = repository.0.read("history/tables/history.csv");
    assert_eq!(table.matches("built").count(), 2, "{table}");
}

#[test]
fn a_gate_that_would_guard_nothing_is_an_error() {
    let repository = Repository::new();
    repository.bench("regress HEAD --if-possible").expect_error("give --suite and --build");
    repository.bench("regress HEAD --build true").expect_error("`microcp`, since it is built in");
    repository.bench("regress HEAD --build false").expect_error("working tree does not build");
}

#[test]
#[ignore = "needs valgrind, or hardware counters"]
fn a_crate_in_a_subfolder_may_use_one_beside_the_repository() {
    let (neighbour, repository) = (Lab::named("neighbour"), Repository::new());
    neighbour.write("Cargo.toml", MANIFEST.replace("microcp-bench", "answer"));
    neighbour.write("src/lib.rs", r##"pub const TEXT: &str = r#"{"status":"solved"}"#;"##);
    let name = neighbour.path("").file_name().unwrap().display().to_string();
    let manifest = format!("{MANIFEST}\n[dependencies]\nanswer.path = '../../{name}'");
    let write = |steps: u32| {
        let work = format!("for step in 0..{steps} {{ std::hint::black_box(step); }}");
        let main = format!("fn main() {{ {work} println!(\"{{}}\", answer::TEXT); }}");
        repository.0.write("sub/src/main.rs", main);
    };
    repository.0.write("sub/Cargo.toml", manifest);
    repository.0.write("sub/s.toml", SUITE);
    write(1_000_000);
    repository.commit();
    write(2_000_000);
    let slower = repository.bench_in("sub", "regress").expect(1).stdout;
    assert!(slower.contains("REGRESSED: order 8, instructions"), "{slower}");
}
