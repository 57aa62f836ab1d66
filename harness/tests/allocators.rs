//! Choosing an allocator on `solve` and in a suite, and preloading one.

mod common;

use std::process::Command;

use common::{BENCH, Lab, Output};
use serde_json::Value;
use tempfile::TempDir;

const BUILT_IN: &[&str] = &[
    "system",
    #[cfg(feature = "mimalloc")]
    "mimalloc",
    #[cfg(feature = "jemalloc")]
    "jemalloc",
    "segregated",
];

/// Replaces `malloc` by the C library's own, and says on its first call that it has.
const ALLOCATOR: &str = r#"
#include <unistd.h>
void* __libc_malloc(size_t);
void* malloc(size_t size) {
  static int calls;
  if (!calls++) write(2, "preloaded\n", 10);
  return __libc_malloc(size);
}"#;

/// Compiles C to `out`, in a folder whose path the loader can take.
fn compile(source: &str, options: &str) -> (TempDir, String) {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("in.c"), source).unwrap();
    let mut cc = Command::new("cc");
    cc.args(["-w", "-fPIC", "in.c", "-o", "out"]).args(options.split(' '));
    assert!(cc.current_dir(&folder).status().unwrap().success());
    let path = folder.path().join("out").display().to_string();
    (folder, path)
}

/// The JSON and the standard error of `solve`.
fn solve(arguments: &str, env: &[(&str, &str)]) -> (Value, String) {
    let mut command = Command::new(BENCH);
    command.args(["solve", "--json"]).args(arguments.split(' '));
    let output = command.envs(env.iter().copied()).output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{stderr}");
    (serde_json::from_slice(&output.stdout).unwrap(), stderr)
}

fn suite(tables: &str, solvers: &str, allocators: &str) -> Lab {
    let lab = Lab::new();
    let experiment = "[[experiment]]\nbenchmarks = ['order']\nsizes = [8]\nrepetitions = 2";
    let axes = format!("solvers = [{solvers}]\nallocators = [{allocators}]");
    lab.write("s.toml", format!("{tables}\n{experiment}\n{axes}"));
    lab
}

fn preload(library: &str) -> String {
    format!("[[allocator]]\nname = 'mine'\npreload = '{library}'\n")
}

#[test]
fn every_allocator_gives_the_same_tree_and_the_same_allocations() {
    let (plain, _) = solve("golomb 7 --instrument", &[]);
    assert_eq!(plain["allocator"], "system");
    for name in BUILT_IN {
        let (json, _) = solve(&format!("golomb 7 --instrument --allocator {name}"), &[]);
        assert_eq!(json["allocator"], *name);
        for key in ["assignments", "choices", "propagations", "allocations"] {
            assert!(!json[key].is_null() && json[key] == plain[key], "{name} {key}");
        }
        let (json, _) = solve(&format!("golomb 7 --threads 3 --allocator={name}"), &[]);
        assert_eq!(json["objective"], plain["objective"]);
    }
}

#[test]
fn the_option_overrides_the_variable_and_an_unknown_name_is_an_error() {
    let env = [("MICROCP_ALLOCATOR", "segregated")];
    assert_eq!(solve("order 8", &env).0["allocator"], "segregated");
    let (json, _) = solve("order 8 --allocator system", &env);
    assert_eq!(json["allocator"], "system");
    Lab::new().bench("solve order 8 --allocator hoard").expect_error("segregated");
    let mut command = Command::new(BENCH);
    command.env("MICROCP_ALLOCATOR", "hoard");
    let output = command.args(["solve", "order", "8"]).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
}

/// Each of the two reads its settings when it starts, and these settings make it speak.
#[test]
#[cfg(all(deferred_constructors, feature = "mimalloc", feature = "jemalloc"))]
fn only_the_chosen_allocator_starts() {
    let env = [("MIMALLOC_VERBOSE", "1"), ("_RJEM_MALLOC_CONF", "confirm_conf:true")];
    for chosen in BUILT_IN {
        let (_, said) = solve(&format!("order 8 --allocator {chosen}"), &env);
        for name in ["mimalloc", "jemalloc"] {
            assert_eq!(said.contains(name), name == *chosen, "{chosen}: {said}");
        }
    }
}

#[test]
fn allocators_are_an_axis_and_take_turns() {
    let lab = suite("", "'microcp'", "'system', 'segregated'");
    lab.bench("run s.toml --out out").expect(0);
    lab.expect_complete(4);
    let turns = ["system", "segregated", "segregated", "system"];
    assert_eq!(lab.column("allocator"), turns);
}

#[test]
fn a_library_is_preloaded_into_every_solver() {
    let (_folder, library) = compile(ALLOCATOR, "-shared");
    let (json, _) = solve("order 8", &[("LD_PRELOAD", &library)]);
    assert_eq!(json["allocator"], "out");

    let peer = "[[solver]]\nname = 'peer'\ncommand = ['sh', './peer.sh']";
    let lab = suite(&(preload(&library) + peer), "'microcp', 'peer'", "'system', 'mine'");
    lab.write("peer.sh", common::ANSWER);
    lab.bench("run s.toml --out out").expect(0);
    lab.expect_complete(8);
    for row in lab.rows() {
        let said = lab.read(&format!("out/stderr/{}.txt", row["run"]));
        assert_eq!(said.contains("preloaded"), row["allocator"] == "mine");
    }
    assert!(lab.metadata()["instances"][&library].is_string());
}

#[test]
fn a_library_that_would_not_serve_is_refused_before_the_first_run() {
    let refused = |tables: &str, solver: &str, allocator: &str, words: &str| {
        let lab = suite(tables, solver, allocator);
        lab.bench("run s.toml --out out").expect_error(words);
        assert!(!lab.path("out").exists());
    };
    let (folder, no_malloc) = compile("int nothing;", "-shared");
    for (library, words) in [
        ("libnowhere.so", "does not load"),
        (&format!("{}/in.c", folder.path().display()), "does not load"),
        (&no_malloc, "does not replace malloc"),
        ("./lib.so", "a space or a colon"),
    ] {
        refused(&preload(library), "'microcp'", "'mine'", words);
    }
    let (_b, library) = compile(ALLOCATOR, "-shared");
    let (_c, program) = compile("int main() {}", "-static");
    let tables = preload(&library) + &format!("[[solver]]\nname = 'p'\ncommand = ['{program}']");
    refused(&tables, "'p'", "'mine'", "linked statically");
    #[cfg(feature = "mimalloc")]
    refused(&tables, "'p'", "'mimalloc'", "allocator = true");
    refused(&tables, "'p'", "'mien'", "did you mean `mine`");
}

#[test]
fn an_optional_library_is_left_out_aloud() {
    let tables = preload("libnowhere.so") + "if_missing = 'install it.'";
    let lab = suite(&tables, "'microcp'", "'system', 'mine'");
    let said = lab.bench("run s.toml --out out").expect(0).stderr;
    assert!(said.contains("Running without mine: install it."));
    assert_eq!(lab.column("allocator"), ["system", "system"]);
}

#[test]
fn optional_simulations_are_left_out_aloud() {
    let settings = "modes = ['timed', 'simulated']\nif_no_valgrind = 'install it.'";
    let lab = suite(settings, "'microcp'", "'system'");
    let mut run = lab.command(BENCH);
    run.args(["run", "s.toml", "--out", "out"]).env("PATH", "");
    let said = Output::of(&mut run).expect(0).stderr;
    assert!(said.contains("Running without simulation: install it."));
    assert_eq!(lab.column("mode"), ["timed", "timed"]);
}

#[test]
fn a_solver_that_ignores_the_choice_has_crashed() {
    let peer = "[[solver]]\nname = 'peer'\ncommand = ['sh', './peer.sh']\nallocator = true";
    let lab = suite(peer, "'peer'", "'segregated'");
    lab.write("peer.sh", common::ANSWER);
    lab.bench("run s.toml --out out").expect(1);
    assert_eq!(lab.column("status"), ["crash", "crash"]);
    assert!(lab.column("message")[0].contains("in place of segregated"));
}

#[test]
fn the_segregated_library_is_a_malloc_for_any_program() {
    let (cache, program) = compile(include_str!("data/malloc.c"), "-fno-builtin -pthread");
    let ask = |cache: &str| {
        Output::of(Command::new(BENCH).arg("segregated").env("XDG_CACHE_HOME", cache))
    };
    let library = || ask(cache.path().to_str().unwrap()).expect(0).stdout.trim().to_owned();
    std::fs::write(library(), "damaged").unwrap();
    Output::of(Command::new(&program).env("LD_PRELOAD", library())).expect(0);
    // The C library keeps no objects together, so the same program refuses it.
    Output::of(&mut Command::new(&program)).expect(1);
    let (json, _) = solve("golomb 7 --threads 3", &[("LD_PRELOAD", &library())]);
    assert_eq!(json["allocator"], "libsegregated.so");
    assert_eq!(json["objective"], 25);

    ask(&format!("{}/a b", cache.path().display())).expect_error("a space or a colon");
    ask(&program).expect_error("cannot write");
}

#[test]
fn segregated_is_preloaded_into_a_solver_that_lacks_it() {
    let peer = "[[solver]]\nname = 'peer'\ncommand = ['sh', './peer.sh']";
    let lab = suite(peer, "'microcp', 'peer'", "'system', 'segregated'");
    lab.write("peer.sh", format!("grep libsegregated /proc/$$/maps >&2\n{}", common::ANSWER));
    let (mut run, cache) = (lab.command(BENCH), TempDir::new().unwrap());
    run.args(["run", "s.toml", "--out", "out"]).env("XDG_CACHE_HOME", cache.path());
    Output::of(&mut run).expect(0);
    lab.expect_complete(8);
    for row in lab.rows() {
        let said = lab.read(&format!("out/stderr/{}.txt", row["run"]));
        let is_preloaded = row["solver"] == "peer" && row["allocator"] == "segregated";
        assert_eq!(said.contains("libsegregated.so"), is_preloaded);
    }
}
