//! A model, its search and its checker, with the whole harness around them. See docs/own-crate.md.

use microcp_bench::microcp::model::{Model, all_different};
use microcp_bench::microcp::search::label;
use microcp_bench::{Bench, Benchmark, Statement, Verdict, anyhow::ensure};

fn state(n: usize, _variant: &str) -> Statement {
    let mut model = Model::new();
    let rows = model.int_vars(n, 1..=n as i64);
    for slope in [-1, 0, 1] {
        model.add(all_different((0..n).map(|column| rows[column] + slope * column as i64)));
    }
    Statement::new(model, rows.clone(), move || label(&rows))
}

fn check(n: usize, rows: &[i64]) -> Verdict {
    let attack = |a: usize, b: usize| [0, (b - a) as u64].contains(&rows[a].abs_diff(rows[b]));
    ensure!(
        rows.len() == n && rows.iter().all(|row| (1..=n as i64).contains(row)),
        "off the board"
    );
    ensure!((0..n).all(|b| (0..b).all(|a| !attack(a, b))), "two queens attack each other");
    Ok(None)
}

fn main() -> std::process::ExitCode {
    Bench::new(env!("CARGO_PKG_NAME"), env!("CARGO_PKG_VERSION"))
        .benchmark(Benchmark::new("queens", 8, state, check))
        .main()
}
