//! Random models against direct evaluation, with views and without.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::Duration;

use microcp::model::{self, Constraint, Flatten, ModelError, Tuples, simplify};
use microcp::search::{Options, Solver, Status, Summary, label};

use super::expressions::{Generator, Known};
use crate::driver::{Draw, for_all_draws};

/// A global constraint on expressions.
fn global(draw: &mut Draw, generator: &mut Generator) -> Known<Constraint> {
    let (kind, weights) = (draw.below(6), draw.list(0..=3, |draw| draw.int(-1..=3)));
    let n = weights.len();
    let operands = generator.integers(draw, n + [0, 0, 2, 0, 1, 2][kind], 1);
    let rows = draw.list(0..=12, |draw| draw.list(n as i64..=n as i64, |draw| draw.int(-1..=2)));
    let weigh = |v: &[i128], value| {
        (0..n).filter(|&i| v[i] == value).map(|i| i128::from(weights[i])).sum::<i128>()
    };
    let build = |e: Vec<_>| match (kind, e[..n].to_vec(), e[n..].to_vec()) {
        (0, vars, _) => model::all_different(vars),
        (1, vars, _) => model::all_different_values(vars),
        (2, vars, counts) => model::cardinality(vars, (0..).zip(counts)),
        (3, vars, _) => model::table(vars, &Tuples::new(n, &rows).unwrap()),
        (4, taken, mut total) => model::knapsack(taken, &weights, total.remove(0)),
        (_, bins, loads) => model::packing(bins, &weights, loads),
    };
    let holds = |v: &[i128]| match kind {
        0 | 1 => (0..n).all(|i| !v[..i].contains(&v[i])),
        2 => (0..)
            .zip(&v[n..])
            .all(|(value, &count)| v[..n].iter().filter(|&&x| x == value).count() as i128 == count),
        3 => rows.iter().any(|row| row.iter().zip(v).all(|(&a, &b)| b == a.into())),
        _ => {
            v[..n].iter().all(|x| (0..=1).contains(x))
                && v[v.len() - 1] == weigh(v, 1)
                && (kind == 4 || v[n] == weigh(v, 0))
        }
    };
    let name = format!("global {kind} with weights {weights:?} and rows {rows:?}");
    generator.combine(&name, operands, 1.0, build, |v| Some(holds(v).into()))
}

fn random_model(draw: &mut Draw) -> Generator {
    let mut generator = Generator::new(draw);
    for _ in 0..draw.pick(&[0, 0, 1, 2, 3]) {
        let depth = draw.pick(&[1, 1, 2]);
        let expr = generator.integer(draw, depth);
        generator.define(draw, expr);
    }
    for _ in 0..draw.pick(&[1, 1, 1, 2, 0]) {
        let depth = draw.pick(&[0, 1, 1, 2, 2, 3]);
        let constraint = match draw.one_in(6) {
            false => generator.condition(draw, depth).map(Constraint::from),
            true => global(draw, &mut generator),
        };
        draw.show("constraint", &constraint.text);
        generator.model.add(constraint.built);
        generator
            .is_solution
            .iter_mut()
            .zip(constraint.values)
            .for_each(|(is_solution, truth)| *is_solution &= truth == 1);
    }
    generator
}

/// A model is solved exactly or refused, and refused only if its numbers are huge.
fn accepted<T>(result: Result<T, ModelError>, is_extreme: bool) -> Option<T> {
    result.inspect_err(|error| assert!(is_extreme, "refused: {error}")).ok()
}

/// On huge ranges a cycle such as `x > |x|` takes a step for each value, and only a limit ends it.
fn patience(is_extreme: bool) -> Options {
    if is_extreme { Options::new().time_limit(Duration::from_secs(5)) } else { Options::new() }
}

/// Whether the limit ended a search. Only a long test may meet such a model, and only a few times.
fn gave_up(summary: &Summary) -> bool {
    static SEARCHES: AtomicU32 = AtomicU32::new(0);
    static GIVEN_UP: AtomicU32 = AtomicU32::new(0);
    let is_complete =
        matches!(summary.status, Status::AllSolutions | Status::Optimal | Status::Unsatisfiable);
    let searches = SEARCHES.fetch_add(1, Relaxed);
    if !is_complete {
        let allowed = if std::env::var_os("MICROCP_TEST_SCALE").is_some() {
            4 + searches / 100_000
        } else {
            0
        };
        assert!(GIVEN_UP.fetch_add(1, Relaxed) < allowed, "too many searches gave up");
    }
    !is_complete
}

#[test]
fn solutions_are_those_of_direct_evaluation() {
    for_all_draws(10_000, &|draw| {
        let Generator { model, vars, is_solution, is_extreme, .. } = random_model(draw);
        let rows = (0..is_solution.len()).filter(|&index| is_solution[index]);
        let mut expected: Vec<Vec<_>> =
            rows.map(|index| vars.iter().map(|var| var.values[index]).collect()).collect();
        expected.sort();
        let vars: Vec<_> = vars.iter().map(|var| var.built).collect();
        for way in ["views", "reification", "simplified"] {
            let flat = match draw.show("flattened with", way) {
                "views" => model.clone().apply(Flatten::with_views()),
                "reification" => model.clone().apply(Flatten::with_reification()),
                _ => model.clone().apply(simplify::all),
            };
            if let Some(mut solver) = accepted(flat.and_then(Solver::new), is_extreme) {
                let mut found: Vec<Vec<_>> = Vec::new();
                let summary = solver.solve(&label(&vars), &patience(is_extreme), |solution| {
                    found.push(solution.values(&vars).into_iter().map(i128::from).collect());
                });
                assert_eq!(
                    found,
                    expected[..if gave_up(&summary) { found.len() } else { expected.len() }]
                );
            }
        }
    });
}

#[test]
fn the_optimum_is_that_of_direct_evaluation() {
    for_all_draws(2000, &|draw| {
        let mut generator = random_model(draw);
        let objective = generator.integer(draw, 2);
        let objective =
            generator.combine("", vec![objective], 1.0, |mut e| e.remove(0), |v| Some(v[0]));
        let values = objective
            .values
            .iter()
            .zip(&generator.is_solution)
            .filter(|pair| *pair.1)
            .map(|pair| *pair.0);
        let is_maximum = draw.one_in(2);
        draw.show("maximize", (is_maximum, &objective.text));
        let (var, expected) = match is_maximum {
            false => (generator.model.minimize(objective.built), values.min()),
            true => (generator.model.maximize(objective.built), values.max()),
        };
        if let Some(mut solver) = accepted(Solver::new(generator.model), generator.is_extreme) {
            let goal = label(generator.vars.iter().map(|var| var.built));
            let summary = solver.solve(&goal, &patience(generator.is_extreme), |_| {});
            if gave_up(&summary) {
                return;
            }
            assert_eq!(summary.solution.map(|solution| solution[var].into()), expected);
            assert_eq!(summary.status, expected.map_or(Status::Unsatisfiable, |_| Status::Optimal));
        }
    });
}
