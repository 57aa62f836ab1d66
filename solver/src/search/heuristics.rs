//! The usual orders of variables and values.

use std::borrow::Borrow;

use super::goal::{Goal, Next, Outline, Step};
use super::{Decision, Solver};
use crate::fd::IntVar;
use crate::model::Var;

/// Which variable to branch on next, among those not yet fixed. Ties go to the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VariableOrder {
    /// The first.
    Input,
    /// The one with the fewest values.
    FirstFail,
    /// The one with the most values.
    AntiFirstFail,
    /// The one with the least minimum.
    Smallest,
    /// The one with the greatest maximum.
    Largest,
    /// The one with the widest gap between its two least values.
    MaxRegret,
}

/// Which part of its domain to try first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueOrder {
    /// The least value.
    Min,
    /// The greatest value.
    Max,
    /// The middle value, or the lower of the two in the middle.
    Median,
    /// The lower half of the range.
    Split,
    /// The upper half of the range.
    ReverseSplit,
}

impl VariableOrder {
    /// The variable to branch on, unless all are fixed.
    #[inline]
    pub fn pick(self, solver: &Solver, vars: &[Var]) -> Option<Var> {
        let cp = solver.engine();
        match self {
            VariableOrder::Input => least(solver, vars, 0, |_, _, _| 0),
            VariableOrder::FirstFail => least(solver, vars, 2, |x, min, max| match max - min {
                1 => 2,
                _ => x.size(cp) as i64,
            }),
            VariableOrder::AntiFirstFail => {
                least(solver, vars, i64::MIN, |x, _, _| -(x.size(cp) as i64))
            }
            VariableOrder::Smallest => least(solver, vars, i64::MIN, |_, min, _| min),
            VariableOrder::Largest => least(solver, vars, i64::MIN, |_, _, max| -max),
            VariableOrder::MaxRegret => least(solver, vars, i64::MIN, |x, min, max| {
                min - x.next_value(cp, min + 1).unwrap_or(max)
            }),
        }
    }
}

/// The first open variable with the least `key` of it and its bounds. No key is below `floor`.
#[inline(always)]
fn least(
    solver: &Solver,
    vars: &[Var],
    floor: i64,
    key: impl Fn(IntVar, i64, i64) -> i64,
) -> Option<Var> {
    let (mut best, mut best_key) = (None, i64::MAX);
    for var in vars {
        let x = solver.var(*var);
        let (min, max) = x.bounds(solver.engine());
        if min < max
            && let key = key(x, min, max)
            && key < best_key
        {
            (best, best_key) = (Some(var), key);
            if key == floor {
                break;
            }
        }
    }
    best.copied()
}

impl ValueOrder {
    /// The decision to try first on a variable that is not yet fixed.
    #[inline]
    pub fn decision(self, solver: &Solver, var: Var) -> Decision {
        let (min, max) = solver.var(var).bounds(solver.engine());
        match self {
            ValueOrder::Min => Decision::equal(var, min),
            ValueOrder::Max => Decision::equal(var, max),
            ValueOrder::Median => {
                let median = solver.var(var).nth_value(solver.engine(), (solver.size(var) - 1) / 2);
                Decision::equal(var, median.unwrap_or(min))
            }
            ValueOrder::Split => Decision::at_most(var, (min + max) >> 1),
            ValueOrder::ReverseSplit => !Decision::at_most(var, (min + max) >> 1),
        }
    }
}

/// Fixes the variables in the order given, trying the least value first.
pub fn label(vars: impl IntoIterator<Item: Borrow<Var>>) -> Goal {
    branch(vars, VariableOrder::Input, ValueOrder::Min)
}

/// Fixes the variables, picking a variable and a value anew after each decision.
pub fn branch(
    vars: impl IntoIterator<Item: Borrow<Var>>,
    variable: VariableOrder,
    value: ValueOrder,
) -> Goal {
    Goal::of(Branch(vars.into_iter().map(|var| *var.borrow()).collect(), variable, value))
}

struct Branch(Vec<Var>, VariableOrder, ValueOrder);

impl Step for Branch {
    fn step(&self, solver: &mut Solver, from: usize) -> Next {
        let &Branch(ref vars, variable, value) = self;
        let first = (from..vars.len()).find(|&index| !solver.is_fixed(vars[index]));
        let pick = |first: usize| match variable {
            VariableOrder::Input => Some(vars[first]),
            _ => variable.pick(solver, &vars[first..]),
        };
        match first.and_then(pick) {
            Some(var) => Next::Choose(Some(value.decision(solver, var)), first, first),
            None => Next::Done,
        }
    }

    fn outline(&self) -> Outline<'_> {
        Outline::Branch(&self.0, self.1, self.2)
    }
}
