//! Small models with known answers.

use std::cell::Cell;

use microcp::model::{Model, Var, all_different, sum};
use microcp::search::{Decision, Goal, Options, Solver, Summary, decide};

/// 92 solutions for 8, 352 for 9 and none for 3.
pub fn queens(n: usize) -> (Model, Vec<Var>) {
    let mut model = Model::new();
    let rows = model.int_vars(n, 0..=n as i64 - 1);
    for slope in [-1, 0, 1] {
        model.add(all_different((0..).zip(&rows).map(|(column, row)| row + slope * column)));
    }
    (model, rows)
}

/// The optimum is 17 for 6 marks, 25 for 7 and 34 for 8.
pub fn golomb(n: usize) -> (Model, Vec<Var>) {
    let mut model = Model::new();
    let marks = model.int_vars(n, 0..=(n * n) as i64);
    model.add(marks[0].eq(0));
    marks.windows(2).for_each(|pair| model.add(pair[0].lt(pair[1])));
    let pairs = (0..n).flat_map(|j| (0..j).map(move |i| (i, j)));
    model.add(all_different(pairs.map(|(i, j)| marks[j] - marks[i])));
    model.minimize(marks[n - 1]);
    (model, marks)
}

/// A knapsack of 12 items to maximize, and its optimum by brute force.
pub fn knapsack() -> (Model, Vec<Var>, i64) {
    let weights: Vec<i64> = (0..12).map(|i| 5 + i * 7 % 11).collect();
    let profits: Vec<i64> = (0..12).map(|i| 3 + i * 5 % 13).collect();
    let mut model = Model::new();
    let taken = model.bool_vars(12);
    let total = |numbers: &[i64]| sum(taken.iter().zip(numbers).map(|(x, n)| x * n));
    model.add(total(&weights).le(50));
    model.maximize(total(&profits));
    let of = |numbers: &[i64], set: u32| -> i64 {
        (0..12).filter(|i| set >> i & 1 == 1).map(|i| numbers[i]).sum()
    };
    let fitting = (0..1 << 12).filter(|&set| of(&weights, set) <= 50);
    (model, taken, fitting.map(|set| of(&profits, set)).max().unwrap())
}

/// One more pigeon than holes, by `≠`: no solution, and a tree of factorial size to prove it.
pub fn pigeons(model: &mut Model, holes: usize) -> Vec<Var> {
    let x = model.int_vars(holes + 1, 1..=holes as i64);
    for j in 0..=holes {
        (0..j).for_each(|i| model.add(x[i].ne(x[j])));
    }
    x
}

/// The values of `vars` in each solution, in the order found.
pub fn solutions(
    solver: &mut Solver,
    goal: &Goal,
    options: &Options,
    vars: &[Var],
) -> (Vec<Vec<i64>>, Summary) {
    let mut found = Vec::new();
    let summary = solver.solve(goal, options, |solution| found.push(solution.values(vars)));
    (found, summary)
}

pub fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort();
    items
}

pub fn objective(summary: &Summary) -> Option<i64> {
    Some(summary.solution.as_ref()?.objective()?.value())
}

/// Branches on any open variable and any of its values.
pub fn random_goal(vars: &[Var], seed: u64) -> Goal {
    let (vars, state) = (vars.to_vec(), Cell::new(seed));
    let below = move |bound: u64| {
        state.set(state.get().wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
        (state.get() >> 33) % bound
    };
    decide(move |solver| {
        let open: Vec<_> = vars.iter().filter(|&&var| !solver.is_fixed(var)).collect();
        let var = **open.get(below(open.len().max(1) as u64) as usize)?;
        let value = solver.var(var).nth_value(solver.engine(), below(solver.size(var)))?;
        Some(Decision::equal(var, value))
    })
}
