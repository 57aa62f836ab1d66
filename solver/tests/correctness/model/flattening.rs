//! Random models against direct evaluation, with views and without.

use microcp::model::{self, Constraint, Flatten, ModelError, Tuples};
use microcp::search::{Options, Solver, Status, label};

use super::expressions::{Generator, Known};
use super::solve;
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

#[test]
fn solutions_are_those_of_direct_evaluation() {
    for_all_draws(10_000, &|draw| {
        let Generator { model, vars, is_solution, is_extreme, .. } = random_model(draw);
        let rows = (0..is_solution.len()).filter(|&index| is_solution[index]);
        let mut expected: Vec<Vec<_>> =
            rows.map(|index| vars.iter().map(|var| var.values[index]).collect()).collect();
        expected.sort();
        let vars: Vec<_> = vars.iter().map(|var| var.built).collect();
        for flatten in [Flatten::with_views(), Flatten::with_reification()] {
            let flat = model.clone().apply(draw.show("flatten", flatten));
            if let Some(found) = accepted(flat.and_then(|flat| solve(flat, &vars)), is_extreme) {
                let widen = |row: Vec<i64>| row.into_iter().map(i128::from).collect::<Vec<_>>();
                assert_eq!(found.into_iter().map(widen).collect::<Vec<_>>(), expected);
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
            let summary = solver.solve(&goal, &Options::new(), |_| {});
            assert_eq!(summary.solution.map(|solution| solution[var].into()), expected);
            assert_eq!(summary.status, expected.map_or(Status::Unsatisfiable, |_| Status::Optimal));
        }
    });
}
