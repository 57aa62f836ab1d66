//! Filters, groups, measures and formulas, on a study small enough to score by hand.

use std::fmt::Write;

use crate::Report;

/// `a` closes three problems and `b` two, but `b` is the faster on the family `y`.
const RUNS: &str = "\
benchmark,size,experiment,solver,status,failures,wall_ms,cpu_ms,time_limit_s,run
x/p,0,one,a,solved,10,1000,4000,10,1
x/p,0,one,b,timeout,1,10000,10000,10,2
x/q,0,one,a,unsatisfiable,100,2000,2000,10,3
x/q,0,one,b,unsatisfiable,400,8000,1000,10,4
y/r,0,two,a,solved,10000,3000,3000,10,5
y/r,0,two,b,solved,100,1500,1500,10,6
";

pub fn study() -> Report {
    Report::of(RUNS)
        .with("statistics.csv", "run,name,value\n3,re-starts,4\n4,re-starts,2\n3,mode,fast\n")
}

impl Report {
    /// Reports again with these flags.
    pub fn asked(self, flags: &str) -> Self {
        let output = self.lab.bench(&format!("report . --out out {flags}"));
        Self { output, ..self }
    }
}

#[test]
fn filters_select_problems_by_any_attribute() {
    let mut report = study();
    for (flags, closed) in [
        ("--where family=x", "a 2, b 1"),
        ("--where experiment!=one", "b 1, a 1"),
        ("--where answer=unsat", "a 1, b 1"),
        ("--where problem=x/p,y/*", "a 2, b 1"),
        ("--where left_open_by=0 --where slowest>3", "a 1, b 1"),
        ("--exclude x/?", "b 1, a 1"),
    ] {
        report = report.asked(flags);
        assert!(
            report.standings("closed").starts_with(closed),
            "{flags}: {}",
            report.output.stderr
        );
    }
    assert!(report.read("index.html").contains("where problem!=x/?"));
    assert_eq!(report.asked("--where solver=b").standings("closed"), "b 2");
}

#[test]
fn a_group_shows_where_the_leader_is_last() {
    let report = study().asked("--by family,experiment --columns closed,par2");
    assert_eq!(
        report.read("tables/by-family.csv"),
        "family,problems,a closed,a PAR2 (s),b closed,b PAR2 (s)\nx,2,2,1.5,1,14\ny,1,1,3,1,1.5\nall,3,3,2,2,9.833333\n"
    );
    assert!(report.read("index.html").contains("a comes first overall, and last on two."));
    let latex = report.read("tables/by-family.tex");
    assert!(latex.contains(r"x & 2 & \textbf{2} & \textbf{1.50} & 1 & 14.0 \\"), "{latex}");
    assert!(latex.contains(r"y & 1 & 1 & 3.00 & 1 & \textbf{1.50} \\"));
}

#[test]
fn a_column_of_a_list_is_an_attribute_and_a_number() {
    let values = (1..).zip([5, 5, 10, 10, 10, 10]).map(|(run, n)| format!("{run},n,{n}\n"));
    let report =
        study().with("attributes.csv", &format!("run,name,value\n{}", String::from_iter(values)));
    let report = report.asked("--by n --where n<=10 --columns sum(n*closed)");
    assert_eq!(report.standings("sum(n*closed)"), "a 25, b 20");
    assert_eq!(
        Vec::from_iter(report.table("by-n").iter().map(|row| row["n"].clone())),
        ["5", "10", "all"]
    );
}

#[test]
fn the_measure_and_the_clock_decide_the_order() {
    let report = study().asked("--where left_open_by=0 --rank-by par2");
    assert_eq!(report.standings("PAR2 (s)"), "a 2.5, b 4.75, virtual best 1.75");
    assert!(report.read("index.html").contains("a leads by PAR2 (s), with 2.50 to 4.75 for b"));
    let report = report.asked("--where left_open_by=0 --rank-by par2 --time cpu");
    assert_eq!(report.standings("PAR2 (s)"), "b 1.25, a 2.5, virtual best 1.25");

    let limited = Report::of(&RUNS.replace("time_limit_s", "cpu_time_limit_s"));
    assert_eq!(limited.standings("PAR2 (s)"), "a 3, b 7.5, virtual best 2.1666667");
    assert!(limited.read("plots/cactus.tex").contains("CPU time (s)"));
}

#[test]
fn a_count_is_compared_only_where_all_closed_the_problem() {
    let columns = "conflicts,geomean(failures),sum('re-starts'/2),sgm(time,1),speed-up";
    let report = study().asked(&format!("--columns {columns}"));
    assert_eq!(report.standings("conflicts"), "a 5050, b 250, virtual best 100");
    assert_eq!(report.standings("geomean(failures)"), "a 1000, b 200, virtual best 100");
    assert_eq!(report.standings("sum('re-starts'/2)"), "a 2, b 1");
    // The cube roots of 2·3·4 and of 11·9·2.5, less 1: an open problem takes the limit.
    for (row, product) in report.table("ranking").iter().zip([24.0, 247.5]) {
        assert!(
            (row["sgm(time,1)"].parse::<f64>().unwrap() + 1.0 - f64::cbrt(product)).abs() < 1e-5
        );
    }
    assert_eq!(report.standings("speed-up"), "a 1, b 0.70710677, virtual best 1.4142135");
    assert!(report.read("tables/ranking.md").contains("That is 2 of 3 problems."));
    assert_eq!(report.table("problems")[1]["conflicts"], "1");

    let report = report.asked("--columns conflicts,speed-up --unfinished --baseline b");
    assert!(report.standings("conflicts").starts_with("a 3370, b 167"));
    assert!(report.standings("speed-up").starts_with("a 1.4142135, b 1,"));
}

#[test]
fn gaps_are_to_a_runs_own_bound_and_to_the_best_of_any_solver() {
    let report = Report::of(
        "benchmark,size,solver,sense,status,objective,bound\n\
         p,0,a,min,optimal,80,\np,0,b,min,timeout,100,50\nq,0,a,max,timeout,,\nq,0,b,max,timeout,90,100\n",
    );
    let report = report.asked("--rank-by best-gap --columns final-gap,best-gap");
    assert_eq!(report.standings("final gap (%)"), "b 30, a 50, virtual best 5");
    assert_eq!(report.standings("gap to best (%)"), "b 10, a 50, virtual best 0");
    assert_eq!(
        report.asked("--where solver=b --columns best-gap").standings("gap to best (%)"),
        "b 10"
    );
}

#[test]
fn a_sweep_has_the_effect_of_each_parameter_and_takes_labels() {
    let mut runs = "benchmark,size,solver,configuration,status,wall_ms\n".to_owned();
    for (problem, k, mode) in (0..12).map(|i| (i / 4, [2, 10][i % 2], ["fast", "slow"][i / 2 % 2]))
    {
        let ms = 1000 * (problem + k + if mode == "slow" { 4 } else { 0 });
        writeln!(runs, "p{problem},0,s k={k} mode={mode},k={k} mode={mode},solved,{ms}").unwrap();
    }
    let report =
        Report::of(&runs).asked("--rank-by par2 --label mode=fast=Fast --label s=S --label z=Z");
    let effects = report
        .table("effects")
        .into_iter()
        .map(|row| ["value", "PAR2 (s)", "gain"].map(|name| row[name].clone()).join(" "));
    assert_eq!(Vec::from_iter(effects), ["2 5 ", "10 13 -8", "Fast 7 ", "slow 11 -4"]);
    assert_eq!(report.table("ranking")[0]["solver"], "S k=2 Fast");
    assert!(report.has("plots/effect-s-k.tex"));
    assert_eq!(report.output.stderr.matches("label is not used").count(), 1);

    let report = report.asked("--where k>2 --where solver=s --label s=S --columns par2");
    assert!(report.standings("PAR2 (s)").starts_with("S k=10 mode=fast 11, S k=10 mode=slow 15"));
    report.asked("--label k=2= --label k=10=").output.expect_error("would both be called");
}

#[test]
fn the_subject_is_the_solver_that_the_others_are_set_against() {
    let report = study().asked("--subject b --label b=Mine");
    assert!(report.read("tables/headline.md").starts_with("**Mine against a.**"));
}

#[test]
fn a_bad_question_is_an_error_that_names_the_cause() {
    let lab = study().lab;
    for (flags, cause) in [
        ("--where family", "filter `family`: write NAME=VALUE"),
        ("--where famly=x", "unknown attribute `famly` (did you mean `family`?)"),
        ("--where family=x,z", "unknown family `z`; accepted: x, y"),
        ("--where family=[", "`[` is no pattern"),
        ("--where family<3", "compares numbers, and a run has the value `x`"),
        ("--where slowest>soon", "`soon` is not a number"),
        ("--where slowest=>1", "unknown operator `=>`"),
        ("--where seed=1", "no run has a value for `seed`"),
        ("--where family=x --where family=y", "`family=y` leaves no run"),
        ("--exclude x/z", "unknown problem `x/z`"),
        ("--by colour", "unknown attribute `colour`"),
        ("--subject c", "unknown solver `c`; accepted: a, b"),
        ("--rank-by conflcts", "unknown name `conflcts` (did you mean `conflicts`?)"),
        ("--rank-by integral", "no solver has a value"),
        ("--columns failures/", "formula `failures/`: expected a name, a number or `(` at the end"),
        ("--columns mode", "the statistic `mode` is not a number"),
        ("--columns sgm(time)", "a formula and a shift"),
        ("--scatter objective", "nothing to draw"),
        ("--label a", "NAME=LABEL"),
        ("--width-pt 10", "at least 200"),
    ] {
        lab.bench(&format!("report . --out failed {flags}")).expect_error(cause);
        assert!(!lab.path("failed").exists());
    }
}
