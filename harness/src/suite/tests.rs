use std::path::Path;

use anyhow::Result;

use super::Suite;
use super::plan::{self, Plan};
use crate::Benchmark;
use crate::benchmark::Catalog;

fn plan(text: &str) -> Result<Plan> {
    let benchmark = |name| Benchmark::new(name, 8, |_, _| unreachable!(), |_, _| unreachable!());
    let catalog =
        Catalog { benchmarks: ["queens", "sudoku"].map(benchmark).into(), ..Catalog::default() };
    Plan::new(&catalog, &Suite::parse(Path::new("s.toml"), text.into())?)
}

const QUEENS: &str = "[[experiment]]\nbenchmarks = ['queens']\nsizes = [8, 16]\n";

#[test]
fn repetitions_are_interleaved_and_solvers_take_turns() {
    let plan = plan(&format!("repetitions = 2\n[[solver]]\nname = 'twin'\n{QUEENS}")).unwrap();
    let name = |run: &plan::Run| {
        let cell = &plan.cells[run.cell];
        format!("{}{}", &cell.solver[..1], plan.tasks[cell.task].row().size)
    };
    let order: Vec<_> = plan.runs(false).iter().map(name).collect();
    assert_eq!(order.join(" "), "m8 t8 m16 t16 t8 m8 t16 m16");
    assert_eq!(plan.runs(true)[..8], plan.runs(false));
    assert_eq!(plan.runs(true).len(), 12);
}

#[test]
fn an_optional_solver_that_is_missing_is_left_out() {
    let solver = "[[solver]]\nname = 'x'\ncommand = ['./absent']\nif_missing = 'build it'\n";
    let plan = plan(&format!("{solver}{QUEENS}")).unwrap();
    assert_eq!(plan.skipped, ["Running without x: build it"]);
    assert_eq!(plan.cells.len(), 2);
}

#[test]
fn a_solver_that_no_experiment_names_need_not_be_there() {
    let solver = "solvers = ['microcp']\n[[solver]]\nname = 'x'\ncommand = ['./absent']\n";
    assert!(plan(&format!("{solver}{QUEENS}")).unwrap().skipped.is_empty());
}

#[test]
fn mistakes_are_named_with_their_line() {
    for (more, error) in [
        ("repetitons = 3", "s.toml:4: unknown key `repetitons` (did you mean `repetitions`?)"),
        ("modes = ['timd']", "s.toml:4: unknown value `timd` (did you mean `timed`?)"),
        ("[[solver]]\nname = 'microcp '", "s.toml:4: a solver's name"),
        ("seeds = [1,", "s.toml:4: "),
        ("seeds = []", "s.toml:1: `seeds` is empty"),
        ("time_limit_s = -1", "s.toml:1: `time_limit_s` is -1"),
        ("cpu_time_limit_s = 0", "s.toml:1: `cpu_time_limit_s` is 0"),
        ("precision = 2", "s.toml:1: `precision` is 2"),
        ("budget_s = 9", "s.toml:1: `budget_s` needs a `precision`"),
        ("tolerance = -1e-4", "s.toml:1: `tolerance` is relative"),
        ("repetitions = 4000000000", "s.toml:1: the suite has more than the limit"),
        ("solvers = ['gecode']", "s.toml:1: unknown solver `gecode`; accepted: microcp"),
        (QUEENS, "s.toml:4: `queens 8` is listed twice"),
        ("[[experiment]]\nbenchmarks = ['sudok']", "s.toml:4: unknown benchmark `sudok` (did"),
        ("[[solver]]\nname = 'x'\ncommand = ['absent-solver']", "s.toml:4: solver `x`: no program"),
    ] {
        let found = format!("{:#}", plan(&format!("{QUEENS}{more}")).unwrap_err());
        assert!(found.starts_with(error) && !found.contains('\n'), "{found}");
    }
}
