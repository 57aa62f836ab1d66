//! The paper's models as MiniZinc, solved by other technologies and judged by our own checkers.

mod common;

use std::path::Path;
use std::process::Command;

use common::{Lab, Output};

/// Three capacities, three colours, and six orders that cannot fill their slabs.
const ORDERS: &str = "3 5 9 14\n3\n6\n4 1\n7 2\n3 3\n8 1\n2 2\n6 3\n";

/// Each benchmark, with a size that a MIP solver closes in a second or so.
const PROBLEMS: [(&str, u64); 9] = [
    ("order", 16),
    ("slow", 8),
    ("magic-s", 8),
    ("magic-r", 8),
    ("golomb", 5),
    ("knapsack", 1),
    ("ppp", 1),
    ("slab", 6),
    ("sport", 6),
];

fn value_of<'a>(name: &str, printed: &'a str) -> Option<&'a str> {
    printed
        .lines()
        .rev()
        .find_map(|line| line.strip_prefix(name)?.strip_prefix(" = ")?.strip_suffix(';'))
}

fn ours(lab: &Lab, problem: &str) -> serde_json::Value {
    serde_json::from_str(&lab.bench(&format!("solve {problem} --json")).expect(0).stdout).unwrap()
}

/// Checks that `solver`, given `model.mzn`, finds a solution that the checker accepts, and our optimum.
fn solves_the_papers_models(solver: impl Fn(&Lab) -> Command) {
    for (name, size) in PROBLEMS {
        let lab = Lab::new();
        lab.write("orders.txt", ORDERS);
        let (flag, key) =
            if name == "slab" { (" --data orders.txt", "data = ['orders.txt']") } else { ("", "") };
        let problem = format!("{name} {size}{flag}");
        lab.write("model.mzn", lab.bench(&format!("export {problem}")).expect(0).stdout);
        let printed = Output::of(solver(&lab).arg("--output-objective")).expect(0).stdout;

        let (solution, objective) =
            (value_of("solution", &printed), value_of("_objective", &printed));
        let solution = solution.unwrap_or_else(|| panic!("{problem}: {printed}"));
        assert_eq!(
            objective.map(|text| text.parse().unwrap()),
            ours(&lab, &problem)["objective"].as_f64(),
            "{problem}"
        );
        assert!(objective.is_none() || printed.contains("=========="), "{problem}: {printed}");

        let (status, objective) = objective.map_or(("solved", "null"), |value| ("optimal", value));
        let answer = format!(
            r#"{{"status":"{status}","counting":"native","solutions":1,"objective":{objective},"assignments":[{solution}]}}"#
        );
        lab.write("answer.sh", format!("echo '{answer}'"));
        // Under another search than the authors', only the answer is judged.
        lab.write(
            "s.toml",
            format!(
                "[[solver]]\nname = 'other'\ncommand = ['sh', './answer.sh']\n\
                 [[experiment]]\nbenchmarks = ['{name}']\nsizes = [{size}]\nsolvers = ['other']\n\
                 searches = ['first-fail']\n{key}"
            ),
        );
        lab.bench("run s.toml --out out").expect(0);
        assert_eq!(lab.column("status"), [status], "{problem}");
    }
}

fn gecode(lab: &Lab) -> Command {
    let mut command = lab.command("minizinc");
    command.args(["--solver", "gecode", "model.mzn"]);
    command
}

#[test]
#[ignore = "needs MiniZinc and Gecode: run `make test-external`"]
fn gecode_solves_the_papers_models() {
    solves_the_papers_models(gecode);
}

#[test]
#[ignore = "needs the npm package of MiniZinc: run `make test-external`"]
fn a_mip_solver_solves_the_papers_models() {
    let package = std::env::var("MICROCP_MINIZINC_PACKAGE")
        .expect("MICROCP_MINIZINC_PACKAGE names the package");
    solves_the_papers_models(|lab| {
        let mut command = lab.command("node");
        // Optimising all of MiniZinc would take longer than these models do.
        command.args(["--no-wasm-tier-up", "--no-wasm-dynamic-tiering"]);
        command.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/solve.js"));
        command.args([&package, "model.mzn", "--solver", "highs"]);
        command
    });
}

/// It has one size, which takes the benchmark's own search. So Gecode is given `x`, and finds `y`.
#[test]
#[ignore = "needs MiniZinc and Gecode: run `make test-external`"]
fn gecode_completes_a_perfect_square() {
    let lab = Lab::new();
    let all: Vec<Vec<i64>> =
        serde_json::from_value(ours(&lab, "perfect")["assignments"].take()).unwrap();
    let x = &all[0][..21];
    let given = format!("constraint forall(i in 1..21)(solution[i] = {x:?}[i]);");
    lab.write("model.mzn", lab.bench("export perfect").expect(0).stdout + &given);
    let printed = Output::of(gecode(&lab).arg("--all-solutions")).expect(0).stdout;
    let mut theirs = Vec::from_iter(printed.lines().filter_map(|line| value_of("solution", line)));
    let mut expected =
        Vec::from_iter(all.iter().filter(|each| each[..21] == *x).map(|each| format!("{each:?}")));
    theirs.sort_unstable();
    expected.sort_unstable();
    assert_eq!(theirs, expected);
}

#[test]
fn what_cannot_be_exported_is_an_error_of_one_line() {
    let lab = Lab::new();
    lab.bench("export chain 3").expect_error("a custom constraint cannot be written as MiniZinc");
    lab.bench("export golumb").expect_error("golomb");
    lab.bench("export golomb -3").expect_error("a whole number");
    lab.bench("export slab --data missing.txt").expect_error("missing.txt");
}

#[test]
fn a_scaled_objective_is_stated() {
    let text = Lab::new().bench("export knapsack --instance 2").expect(0).stdout;
    assert!(text.contains("% One unit of the objective is 0.1 in the data.\n"), "{text}");
}
