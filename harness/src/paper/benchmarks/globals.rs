//! All the solutions of one global constraint, for those that the paper's benchmarks do not use.

use anyhow::ensure;
use microcp::model::{self, Automaton, Model, Var};
use microcp::search::label;

use super::{Statement, Verdict, are_distinct, check_shape};

/// `n` variables from 0 to `max`, under what `constrain` adds.
fn enumerate(n: usize, max: i64, constrain: impl FnOnce(&mut Model, &[Var])) -> Statement {
    let mut model = Model::new();
    let x = model.int_vars(n, 0..=max);
    constrain(&mut model, &x);
    Statement::new(model, x.clone(), move || label(&x))
}

/// Checks that all the tasks end by `horizon`, and that at most `capacity` run at once.
fn check_tasks(starts: &[i64], durations: &[i64], capacity: usize, horizon: i64) -> Verdict {
    check_shape(starts, durations.len(), 0..=horizon)?;
    let tasks = || starts.iter().zip(durations).map(|(&start, duration)| start..start + duration);
    ensure!(tasks().all(|task| task.end <= horizon), "a task ends late");
    let load = |time| tasks().filter(|task| task.contains(time)).count();
    ensure!(starts.iter().all(|time| load(time) <= capacity), "too many tasks overlap");
    Ok(None)
}

/// The tours of `n` places.
pub fn circuit(n: usize, _: &str) -> Statement {
    enumerate(n, n as i64 - 1, |model, next| model.add(model::circuit(next)))
}

pub fn check_circuit(n: usize, next: &[i64]) -> Verdict {
    check_shape(next, n, 0..=n as i64 - 1)?;
    let tour = std::iter::successors(Some(0), |&place| Some(next[place as usize]));
    ensure!(are_distinct(next) && are_distinct(tour.take(n)), "it is not one tour");
    Ok(None)
}

/// Two machines filled with `n` tasks of length 2.
pub fn cumulative(n: usize, _: &str) -> Statement {
    enumerate(n, n as i64 - 2, |model, starts| {
        model.add(model::cumulative(starts, vec![2; n], vec![1; n], 2));
    })
}

pub fn check_cumulative(n: usize, starts: &[i64]) -> Verdict {
    check_tasks(starts, &vec![2; n], 2, n as i64)
}

/// One machine filled with tasks of lengths 1 to `n`.
pub fn disjunctive(n: usize, _: &str) -> Statement {
    let (durations, horizon) = (1..=n as i64, (n * (n + 1) / 2) as i64);
    enumerate(n, horizon, |model, starts| {
        for (start, duration) in starts.iter().zip(durations.clone()) {
            model.add((start + duration).le(horizon));
        }
        model.add(model::disjunctive(starts, durations));
    })
}

pub fn check_disjunctive(n: usize, starts: &[i64]) -> Verdict {
    let durations = Vec::from_iter(1..=n as i64);
    check_tasks(starts, &durations, 1, durations.iter().sum())
}

/// The permutations of `n` things that leave none in place.
pub fn inverse(n: usize, _: &str) -> Statement {
    enumerate(n, n as i64 - 1, |model, f| {
        let g = model.int_vars(n, 0..=n as i64 - 1);
        (0..).zip(&g).for_each(|(i, g)| model.add(g.ne(i)));
        model.add(model::inverse(f, g));
    })
}

pub fn check_inverse(n: usize, f: &[i64]) -> Verdict {
    check_shape(f, n, 0..=n as i64 - 1)?;
    ensure!(are_distinct(f), "a value comes twice");
    ensure!((0..).zip(f).all(|(i, &value)| value != i), "a thing is in place");
    Ok(None)
}

/// The words of `n` bits with no two ones in a row.
pub fn regular(n: usize, _: &str) -> Statement {
    let automaton = Automaton::new(0, [(0, 0, 0), (0, 1, 1), (1, 0, 0)], [0, 1]);
    enumerate(n, 1, |model, bits| model.add(model::regular(bits, &automaton)))
}

pub fn check_regular(n: usize, bits: &[i64]) -> Verdict {
    check_shape(bits, n, 0..=1)?;
    ensure!(bits.windows(2).all(|pair| pair != [1, 1]), "two ones are in a row");
    Ok(None)
}
