//! A suite that asks for a precision gets rounds until it has it, or its budget is spent.

mod common;

use common::Lab;

const RUN: &str = "run s.toml --out out";

#[test]
fn rounds_go_on_until_the_ratio_is_sure_and_resume_where_they_stopped() {
    let scripts = ["sleep 0.05; exit 10", "sleep 0.1; exit 10", "echo 's UNKNOWN'"];
    let lab = Lab::with_files("'competition'", "precision = 0.9\nbudget_s = 600", &scripts);
    assert!(lab.bench(RUN).expect(0).stdout.contains("reached on 1 of 1 problems."));
    let rounds = lab.columns("solver repetition round");
    assert_eq!(rounds[..7], ["s0|1|1", "s1|1|1", "s2|1|1", "s1|2|2", "s0|2|2", "s0|3|3", "s1|3|3"]);
    assert!(rounds.len() >= 25 && lab.metadata()["planned_runs"] == rounds.len());

    let (text, numbers) = (lab.read("out/runs.csv"), lab.column("run"));
    lab.bench(RUN).expect(0);
    assert_eq!(lab.read("out/runs.csv"), text);
    lab.write("out/runs.csv", String::from_iter(text.split_inclusive('\n').take(22)));
    lab.bench(RUN).expect(0);
    assert_eq!(lab.column("run")[..25], numbers[..25]);
}

#[test]
fn the_budget_ends_a_study_that_cannot_be_precise() {
    let lab =
        Lab::with_files("'competition'", "precision = 1e-9\nbudget_s = 1", &["sleep 0.2; exit 10"]);
    assert!(lab.bench(RUN).expect(0).stdout.contains("on 0 of 1 problems, and not on p."));
    assert!(lab.rows().len() <= 5);
}

#[test]
fn a_solver_that_joins_later_shares_no_round() {
    let lab = Lab::with_files("'competition'", "repetitions = 2", &["exit 10"; 2]);
    lab.bench(&format!("{RUN} --solver s1")).expect(0);
    lab.bench(&format!("{RUN} --set repetitions=3")).expect(0);
    assert_eq!(lab.columns("solver round"), ["s1|1", "s1|2", "s0|3", "s0|4", "s0|5", "s1|5"]);
}
