//! From what a FlatZinc solver printed to a row.

use anyhow::{Result, bail, ensure};

use crate::results::{Counting, Row, Status};

const SOLUTION_END: &str = "----------";

/// Reads the output of a solver. `objective_of` gives the objective of a solution, if the model has one.
pub fn answer(
    stdout: &str,
    all_solutions: bool,
    objective_of: impl FnOnce(&str) -> Result<Option<f64>>,
) -> Result<Row> {
    let lines = Vec::from_iter(stdout.lines());
    ensure!(!lines.contains(&"=====ERROR====="), "the solver reports an error");
    ensure!(!lines.contains(&"=====UNBOUNDED====="), "the objective is unbounded");
    let blocks = lines.split_inclusive(|&line| line == SOLUTION_END);
    let solutions = Vec::from_iter(blocks.filter(|block| block.ends_with(&[SOLUTION_END])));
    let objective =
        solutions.last().map(|last| objective_of(&(last.join("\n") + "\n"))).transpose()?;

    let status = match (objective, lines.contains(&"==========")) {
        (None, _) if lines.contains(&"=====UNSATISFIABLE=====") => Status::Unsatisfiable,
        (None, _) if lines.contains(&"=====UNKNOWN=====") => Status::Timeout,
        (None, _) => bail!("no solution and no status on standard output"),
        (Some(Some(_)), true) => Status::Optimal,
        (Some(None), is_complete) if is_complete || !all_solutions => Status::Solved,
        _ => Status::Timeout,
    };
    let statistic = |name| {
        let prefix = format!("%%%mzn-stat: {name}=");
        lines.iter().rev().find_map(|line| line.strip_prefix(&prefix)?.trim().parse::<f64>().ok())
    };
    let count = |name| statistic(name).map(|count| count as u64);
    let milliseconds = |name| statistic(name).map(|seconds| (seconds * 1e6).round() / 1e3);
    Ok(Row {
        status,
        message: if status == Status::Timeout {
            "the solver stopped early".into()
        } else {
            String::new()
        },
        // Only the end of a long output is kept, so the solver's own count comes first.
        solutions: count("solutions").or(count("nSolutions")).or(Some(solutions.len() as u64)),
        objective: objective.flatten(),
        choices: count("nodes"),
        failures: count("failures"),
        counting: Counting::Native,
        propagations: count("propagations"),
        build_wall_ms: milliseconds("initTime"),
        solve_wall_ms: milliseconds("solveTime"),
        ..Row::default()
    })
}

#[test]
fn only_a_finished_search_counts_as_an_answer() {
    let two = "9\n----------\n-7\n----------\n";
    let complete = &format!("{two}==========\n");
    for (stdout, optimises, all, status, objective) in [
        (&**complete, true, false, Status::Optimal, Some(-7.0)),
        (two, true, false, Status::Timeout, Some(-7.0)),
        ("=====UNSATISFIABLE=====\n", true, false, Status::Unsatisfiable, None),
        ("=====UNKNOWN=====\n", false, false, Status::Timeout, None),
        (two, false, false, Status::Solved, None),
        (two, false, true, Status::Timeout, None),
        (complete, false, true, Status::Solved, None),
    ] {
        let first_line = |text: &str| {
            Ok(text.lines().next().filter(|_| optimises).map(|line| line.parse().unwrap()))
        };
        let row = answer(stdout, all, first_line).unwrap();
        assert_eq!((row.status, row.objective), (status, objective), "{stdout}");
    }
    assert!(answer("x = 1;\n", false, |_| Ok(None)).is_err());
}
