//! A choice of variable and a choice of value, as a goal.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use fastrand::Rng;
use microcp::model::Var;
use microcp::search::{Decision, Goal, Solver, ValueOrder, branch, branch_with};

use super::annotations::{ValueChoice, VariableChoice};

pub fn goal(
    solver: &mut Solver,
    vars: Vec<Var>,
    variable: VariableChoice,
    value: ValueChoice,
    seed: u64,
) -> Goal {
    let rng = RefCell::new(Rng::with_seed(seed));
    let split = move |solver: &Solver, var| decision(solver, var, value, &mut rng.borrow_mut());
    match (variable, value) {
        (VariableChoice::Basic(variable), ValueChoice::Basic(value)) => {
            branch(vars, variable, value)
        }
        (VariableChoice::Learning(search), _) => search.goal_with(solver, vars, seed, split),
        (VariableChoice::Basic(order), _) => branch_with(vars, order, split),
        // Ties go to the first, which is the one with the most propagators.
        (VariableChoice::Occurrence | VariableChoice::MostConstrained, _) => {
            branch_with(by_degree(solver, vars), variable.nearest(), split)
        }
    }
}

/// Sorts variables by the number of their propagators at the root, the most first.
fn by_degree(solver: &Solver, mut vars: Vec<Var>) -> Vec<Var> {
    // A variable may have thousands of views, which all have its propagators.
    let mut known = HashMap::new();
    vars.sort_by_cached_key(|&var| {
        let x = solver.var(var).underlying();
        let count = || x.subscribers(solver.engine()).collect::<HashSet<_>>().len();
        Reverse(*known.entry(x).or_insert_with(count))
    });
    vars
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
