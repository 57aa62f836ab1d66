//! `solve` on the real benchmarks: the authors' counts, other sizes, users' files and mistakes.

mod common;

use common::{BENCH, Lab};
use serde_json::{Value, json};

const KNAPSACKS: &str = include_str!("../instances/mknap1.txt");

fn solve(lab: &Lab, arguments: &str) -> Value {
    serde_json::from_str(&lab.bench(&format!("solve {arguments} --json")).expect(0).stdout).unwrap()
}

#[test]
fn the_quick_sizes_have_the_authors_trees() {
    let lab = Lab::new();
    let mut checked = 0;
    for line in include_str!("../instances/objective-cp.csv").lines().skip(1) {
        let cells: Vec<_> = line.split(',').collect();
        let (name, size) = (cells[0], cells[1].parse::<u64>().unwrap());
        let (largest, variants): (_, &[_]) = match name {
            "order" => (1024, &[""]),
            "slow" => (128, &[""]),
            "magic-s" | "magic-r" => (32, &["", " --variant reified"]),
            "golomb" => (9, &[""]),
            "knapsack" => (2, &["", " --variant linear"]),
            _ => (size, &[""]),
        };
        for variant in variants.iter().filter(|_| size <= largest) {
            let found = solve(&lab, &format!("{name} {size}{variant}"));
            let keys = ["solutions", "objective", "choices", "failures"];
            for (key, theirs) in keys.into_iter().zip(&cells[2..]) {
                let (ours, theirs) = (found[key].as_u64(), theirs.parse::<u64>().ok());
                if matches!((name, key), ("ppp" | "slab", "choices" | "failures")) {
                    assert!(ours.unwrap() * 100 <= theirs.unwrap() * 105, "{line}: {key} {ours:?}");
                } else {
                    assert_eq!(ours, theirs, "{line}: {key}{variant}");
                }
            }
            checked += 1;
        }
    }
    assert_eq!(checked, 38);
}

#[test]
fn other_sizes_work_with_or_without_a_solution() {
    let lab = Lab::new();
    for (arguments, status, solutions) in [
        ("order 1", "solved", 1),
        ("slow 1", "solved", 1),
        ("magic-s 1", "unsatisfiable", 0),
        ("magic-s 4", "solved", 2),
        ("magic-s 6", "unsatisfiable", 0),
        ("magic-r 6", "unsatisfiable", 0),
        ("golomb 1", "optimal", 1),
        ("golomb 2", "optimal", 1),
        ("ppp 1", "solved", 1),
        ("ppp 14", "unsatisfiable", 0),
        ("queens-ne 3", "unsatisfiable", 0),
        ("queens-ne 30", "solved", 1),
        ("sport 2", "solved", 1),
        ("sport 4", "unsatisfiable", 0),
        ("sport 6", "solved", 1),
    ] {
        let found = solve(&lab, arguments);
        assert_eq!(
            (&found["status"], &found["solutions"]),
            (&json!(status), &json!(solutions)),
            "{arguments}"
        );
    }
}

#[test]
fn searches_threads_and_instances_can_be_chosen() {
    let lab = Lab::new();
    for (arguments, objective) in [
        ("golomb 7 --search first-fail", json!(25)),
        ("golomb 7 --search dom-wdeg --threads 2", json!(25)),
        ("golomb 7 --search impact", json!(25)),
        ("golomb 7 --search activity --seed 3", json!(25)),
        ("golomb 8 --threads 2", json!(34)),
        ("knapsack --instance 1", json!(3800)),
        ("knapsack --instance 2", json!(8706.1)),
    ] {
        assert_eq!(solve(&lab, arguments)["objective"], objective, "{arguments}");
    }
    let parties: Vec<_> = (1..=6).map(|n| solve(&lab, &format!("ppp 2 --instance {n}"))).collect();
    assert!(parties.iter().all(|party| party["status"] == "solved"));
    assert_ne!(parties[0]["assignments"], parties[5]["assignments"]);
}

#[test]
fn the_seed_decides_a_black_box_search() {
    let lab = Lab::new();
    let events = |seed| {
        solve(&lab, &format!("golomb 7 --search activity --seed {seed}"))["propagations"].clone()
    };
    assert_eq!(events(1), events(1));
    assert_ne!(events(1), events(2));
}

#[test]
fn a_group_makes_order_linear() {
    let found = solve(&Lab::new(), "order 8192 --variant group");
    assert_eq!(found["status"], "solved");
    assert!(found["propagations"].as_u64().unwrap() <= 4 * 8192);
}

#[test]
fn each_other_global_constraint_has_its_known_count() {
    let lab = Lab::new();
    for (problem, solutions) in [
        ("circuit 6", 120),
        ("cumulative 6", 90),
        ("disjunctive 5", 120),
        ("inverse 6", 265),
        ("regular 10", 144),
    ] {
        let found = solve(&lab, problem);
        assert_eq!(found["status"], "solved", "{problem}");
        assert_eq!(found["solutions"], solutions, "{problem}");
    }
}

#[test]
fn the_styles_of_a_problem_explore_one_tree() {
    let lab = Lab::new();
    for (problem, variants, solutions) in [
        ("chain 24", &["ac3", "ac5"][..], 1),
        ("at-least 98", &["counter", "countdown", "watched"], 0),
    ] {
        let tree = |variant| {
            let found = solve(&lab, &format!("{problem} --variant {variant}"));
            assert_eq!(found["solutions"], solutions);
            ["status", "choices", "failures"].map(|key| found[key].clone())
        };
        let trees: Vec<_> = variants.iter().map(tree).collect();
        assert!(trees.iter().all(|tree| *tree == trees[0]), "{trees:?}");
    }
}

#[test]
fn users_files_give_the_same_result_however_they_are_saved() {
    let lab = Lab::new();
    let windows =
        format!("\u{feff}{}", KNAPSACKS.trim_end().replace('\n', "\r\n\r\n").replace(' ', "\t"));
    lab.write("k.txt", windows.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_eq!(solve(&lab, "knapsack 1 --data k.txt")["objective"], 4015);
    lab.write("one.txt", "1\n3 1 0\n0.5 4 2\n1 2 1.5\n2.5");
    assert_eq!(solve(&lab, "knapsack --data one.txt")["objective"], 4);
    lab.write("orders.txt", "2 5 10\n3\n3\n3 1\n3 2\n3 3\n");
    let slabs = solve(&lab, "slab --data orders.txt");
    assert_eq!((&slabs["size"], &slabs["objective"]), (&json!(3), &json!(6)));
}

#[test]
fn mistakes_get_one_line_with_what_is_accepted() {
    let lab = Lab::new();
    lab.write("short.txt", &KNAPSACKS[..100]);
    for (arguments, words) in [
        ("solv", "(did you mean `solve`?); accepted: solve, run"),
        ("solve golom", "(did you mean `golomb`?); accepted: order, slow"),
        ("solve golomb 0", "golomb has no size 0; accepted: 1 to 64"),
        ("solve golomb -3", "accepted: a whole number"),
        ("solve sport 7", "accepted: 2 to 64, even"),
        ("solve slab 5", "accepted: 111"),
        ("solve knapsack 6", "accepted: 1 to 5"),
        ("solve knapsack --instance 8", "accepted: 1 to 7"),
        ("solve knapsack 1 --instance 1", "give one of the two"),
        ("solve ppp --instance 7", "accepted: 1 to 6"),
        ("solve magic-s --variant view", "accepted: views, reified"),
        ("solve order --search best", "accepted: default, "),
        ("solve order --threads 0", "accepted: 1 to 1024"),
        ("solve order --data short.txt", "order reads no data"),
        ("solve slab --data absent.txt", "cannot read absent.txt: No such file"),
        ("solve slab --data /dev/zero", "larger than the limit of 16 MiB"),
        ("solve knapsack --data short.txt", "short.txt:8: the file is cut short"),
        ("run smoke --out out --counters real", "possible values: hardware, simulated"),
    ] {
        lab.bench(arguments).expect_error(words);
    }
}

#[test]
fn only_an_instrumented_run_counts_the_heap_and_the_fixpoints() {
    let lab = Lab::new();
    let (timed, found) = (solve(&lab, "magic-s 16"), solve(&lab, "magic-s 16 --instrument"));
    assert!(timed["allocations"].is_null() && timed["fixpoints"].is_null());
    assert_eq!(timed["propagations"], found["propagations"]);
    let figure = |key: &str| found[key].as_u64().unwrap();
    // Each of the 51 choices has two branches.
    assert_eq!(figure("fixpoints"), 102);
    assert!([0, figure("fixpoint_ns_p50"), figure("fixpoint_ns_max")].is_sorted_by(|a, b| a < b));
    let events = ["fixpoint_events_p50", "fixpoint_events_max", "propagations"].map(figure);
    assert!(events[0] > 0 && events.is_sorted_by(|a, b| a < b));
    assert!([0, figure("build_allocations"), figure("allocations")].is_sorted_by(|a, b| a < b));
    assert!((1_000..1_000_000).contains(&figure("heap_peak_bytes")));
}

#[test]
fn another_solvers_solutions_go_through_the_checkers() {
    // Each script spoils a right answer.
    let lab = Lab::new();
    let cases = [
        ("golomb 5", "", ""),
        ("golomb 5", r"s/\[0,1,4,9,11\]/[0,1,2,9,11]/", "a distance comes twice"),
        (
            "golomb 5",
            r#"s/"objective":11/"objective":10/"#,
            "has objective 11, not the one claimed",
        ),
        ("magic-s 4", r"s/\[2,0,2,0\]/[1,2,1,0]/", "a solution comes twice"),
        ("magic-s 4", r"s/,\[2,0,2,0\]//", "2 solutions claimed, and 1 shown"),
    ];
    let mut suite = String::new();
    for (index, (problem, edit, _)) in cases.iter().enumerate() {
        let (name, size) = problem.split_once(' ').unwrap();
        let script = format!("\"$0\" solve \"$@\" | sed '{edit}'");
        suite += &format!(
            "[[solver]]\nname = 's{index}'\ncommand = ['sh', '-c', {script:?}, {BENCH:?}]\n\
             [[experiment]]\nbenchmarks = ['{name}']\nsizes = [{size}]\nsolvers = ['s{index}']\n"
        );
    }
    lab.write("s.toml", suite);
    lab.bench("run s.toml --out out").expect(1);
    for (row, (_, edit, words)) in lab.rows().iter().zip(cases) {
        assert_eq!(row["status"] == "wrong", !edit.is_empty(), "{edit}");
        assert!(row["message"].contains(words), "{}", row["message"]);
    }
}

#[test]
fn every_built_in_suite_is_valid_and_the_full_one_has_every_size() {
    let lab = Lab::new();
    let listing = lab.bench("list").expect(0).stdout;
    let suites = listing.split("\n\n").nth(1).unwrap().lines().skip(1);
    let commands = |name: &str| lab.bench(&format!("run {name} --dry-run")).expect(0).stdout;
    let plans = Vec::from_iter(suites.map(|row| commands(row.split(' ').next().unwrap())));
    assert!(plans.len() >= 6);
    let full = commands("paper-full");
    for line in include_str!("../instances/objective-cp.csv").lines().skip(1) {
        let problem = Vec::from_iter(line.split(',').take(2)).join(" ");
        assert!(full.contains(&format!(" solve {problem} ")), "{problem}");
    }
}
