//! A choice of variable and a choice of value, as a goal.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use fastrand::Rng;
use microcp::model::Var;
use microcp::search::{Decision, Goal, Solver, ValueOrder, branch, decide};

use super::annotations::{ValueChoice, VariableChoice};

type Picker = Box<dyn Fn(&Solver) -> Option<Var>>;

pub fn goal(
    solver: &mut Solver,
    vars: Vec<Var>,
    variable: VariableChoice,
    value: ValueChoice,
    seed: u64,
) -> Goal {
    let rng = RefCell::new(Rng::with_seed(seed));
    let split = move |solver: &Solver, var| decision(solver, var, value, &mut rng.borrow_mut());
    let pick: Picker = match (variable, value) {
        (VariableChoice::Basic(variable), ValueChoice::Basic(value)) => {
            return branch(vars, variable, value);
        }
        (VariableChoice::Learning(search), _) => {
            return search.goal_with(solver, vars, seed, split);
        }
        (VariableChoice::Basic(order), _) => Box::new(move |solver| order.pick(solver, &vars)),
        (VariableChoice::Occurrence, _) => by_degree(solver, vars, |_, degree| Reverse(degree)),
        (VariableChoice::MostConstrained, _) => {
            by_degree(solver, vars, |size, degree| (size, Reverse(degree)))
        }
    };
    decide(move |solver| pick(solver).map(|var| split(solver, var)))
}

/// Picks the least key, given a variable's size and the number of its propagators at the root.
fn by_degree<K: Ord + 'static>(
    solver: &Solver,
    vars: Vec<Var>,
    key: fn(u64, usize) -> K,
) -> Picker {
    // A variable may have thousands of views, which all have its propagators.
    let mut known = HashMap::new();
    let degree = |var| {
        let x = solver.var(var).underlying();
        let count = || x.subscribers(solver.engine()).collect::<HashSet<_>>().len();
        (var, *known.entry(x).or_insert_with(count))
    };
    let degrees = Vec::from_iter(vars.into_iter().map(degree));
    Box::new(move |solver| {
        let open = degrees.iter().filter(|(var, _)| !solver.is_fixed(*var));
        open.min_by_key(|&&(var, degree)| key(solver.size(var), degree)).map(|best| best.0)
    })
}

fn decision(solver: &Solver, var: Var, choice: ValueChoice, rng: &mut Rng) -> Decision {
    let (cp, x) = (solver.engine(), solver.var(var));
    let (min, max) = x.bounds(cp);
    match choice {
        ValueChoice::Basic(order) => order.decision(solver, var),
        ValueChoice::Excluding(order) => !order.decision(solver, var),
        ValueChoice::Middle => {
            let middle = (min + max) >> 1;
            let below = (-x).next_value(cp, -middle).map_or(min, |value| -value);
            let above = x.next_value(cp, middle + 1).unwrap_or(max);
            Decision::equal(var, if min + max <= below + above { below } else { above })
        }
        ValueChoice::Interval => match x.next_run(cp, min) {
            Some((_, end)) if end < max => Decision::at_most(var, end),
            _ => ValueOrder::Split.decision(solver, var),
        },
        ValueChoice::Random => {
            Decision::equal(var, x.nth_value(cp, rng.u64(..x.size(cp))).unwrap_or(min))
        }
        ValueChoice::ExcludingRandom => !decision(solver, var, ValueChoice::Random, rng),
        ValueChoice::RandomHalf if rng.bool() => ValueOrder::Split.decision(solver, var),
        ValueChoice::RandomHalf => ValueOrder::ReverseSplit.decision(solver, var),
    }
}
