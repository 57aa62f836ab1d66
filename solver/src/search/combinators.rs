//! The basic goals, and the ways to combine them.

use super::goal::{Goal, Next, Outline, Step};
use super::{Decision, Solver};
use crate::kernel::{Fail, Outcome};
use crate::model::Var;

/// Does nothing, in one way.
pub fn succeed() -> Goal {
    Goal::new(|_, _| Next::Done)
}

/// Has no way to succeed. It counts as a failure, so limits and restarts see it.
pub fn fail() -> Goal {
    post(|_| Err(Fail))
}

/// Changes the engine's state, in any domain, and propagates.
pub fn post(change: impl Fn(&mut Solver) -> Outcome + 'static) -> Goal {
    Goal::new(move |solver, _| {
        let outcome = change(solver);
        if solver.engine_mut().enforce(|_| outcome).is_ok() { Next::Done } else { Next::Fail }
    })
}

/// The goal that `make` returns from the state in which it is reached: ordinary Rust inside a search.
pub fn dynamic(make: impl Fn(&Solver) -> Goal + 'static) -> Goal {
    Goal::new(move |solver, _| Next::Call(make(solver), None))
}

/// Achieves the goals one after another.
pub fn sequence(goals: impl IntoIterator<Item = Goal>) -> Goal {
    Goal::of(Sequence(goals.into_iter().collect()))
}

struct Sequence(Vec<Goal>);

impl Step for Sequence {
    fn step(&self, _: &mut Solver, index: usize) -> Next {
        self.0.get(index).map_or(Next::Done, |goal| Next::Call(goal.clone(), Some(index + 1)))
    }

    fn outline(&self) -> Outline<'_> {
        Outline::Sequence(&self.0)
    }
}

/// Achieves `left`, and on backtracking `right`: the paper's `try`.
#[doc(alias = "try")]
pub fn either(left: Goal, right: Goal) -> Goal {
    Goal::new(move |_, cursor| match cursor {
        0 => Next::Choose(None, Some(1), Some(2)),
        1 => Next::Call(left.clone(), None),
        _ => Next::Call(right.clone(), None),
    })
}

/// Achieves a goal in its first way only.
pub fn once(goal: Goal) -> Goal {
    Goal::new(move |_, _| Next::Once(goal.clone()))
}

/// `var = value`, and on backtracking `var ≠ value`.
pub fn try_value(var: Var, value: i64) -> Goal {
    Goal::new(move |_, _| Next::Choose(Some(Decision::equal(var, value)), None, None))
}

/// Tries each value of `var`, rising, and removes it on backtracking. Even a last value is a choice.
pub fn try_all(var: Var) -> Goal {
    try_all_where(var, |_, _| true)
}

/// As [`try_all`], for the values that `filter` accepts.
pub fn try_all_where(var: Var, filter: impl Fn(&Solver, i64) -> bool + 'static) -> Goal {
    Goal::new(move |solver, _| {
        match solver
            .var(var)
            .values(solver.engine())
            .take_while(|_| !solver.engine().is_stopping())
            .find(|&value| filter(solver, value))
        {
            Some(value) => Next::Choose(Some(Decision::equal(var, value)), None, Some(0)),
            None => Next::Fail,
        }
    })
}

/// Branches on the decision that `choose` returns, and on its negation, until it returns `None`.
pub fn decide(choose: impl Fn(&Solver) -> Option<Decision> + 'static) -> Goal {
    Goal::new(move |solver, _| {
        choose(solver).map_or(Next::Done, |decision| Next::Choose(Some(decision), Some(0), Some(0)))
    })
}
