//! The usual orders of variables and values.

use std::borrow::Borrow;
use std::rc::Rc;

use super::goal::{Goal, Next, Outline, Step};
use super::{Decision, Ranking, Solver, decide_ranked};
use crate::fd::IntVar;
use crate::kernel::Engine;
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
    /// The variable to branch on, unless all are fixed. It looks at each, which [`branch`] and
    /// [`branch_with`] avoid where they are many.
    #[inline]
    pub fn pick(self, solver: &Solver, vars: &[Var]) -> Option<Var> {
        use VariableOrder::*;
        // A loop of its own for each order.
        match self {
            Input => least(solver, vars, 0, Input),
            FirstFail => least(solver, vars, 2, FirstFail),
            AntiFirstFail => least(solver, vars, i64::MIN, AntiFirstFail),
            Smallest => least(solver, vars, i64::MIN, Smallest),
            Largest => least(solver, vars, i64::MIN, Largest),
            MaxRegret => least(solver, vars, i64::MIN, MaxRegret),
        }
    }

    /// The open variable with the least of these goes first.
    #[inline(always)]
    fn key(self, cp: &Engine, x: IntVar, (min, max): (i64, i64)) -> i64 {
        match self {
            VariableOrder::Input => 0,
            VariableOrder::FirstFail if max - min == 1 => 2,
            VariableOrder::FirstFail => x.size(cp) as i64,
            VariableOrder::AntiFirstFail => -(x.size(cp) as i64),
            VariableOrder::Smallest => min,
            VariableOrder::Largest => -max,
            VariableOrder::MaxRegret => min - x.next_value(cp, min + 1).unwrap_or(max),
        }
    }
}

/// The first open variable with the least key. No key is below `floor`.
#[inline(always)]
fn least(solver: &Solver, vars: &[Var], floor: i64, order: VariableOrder) -> Option<Var> {
    let (mut best, mut best_key) = (None, i64::MAX);
    for var in vars {
        let x = solver.var(*var);
        let (min, max) = x.bounds(solver.engine());
        if min < max
            && let key = order.key(solver.engine(), x, (min, max))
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
    #[inline(always)]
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
    let vars = vars.into_iter().map(|var| *var.borrow()).collect();
    let decide = move |solver: &Solver, var| value.decision(solver, var);
    Goal::of(Branch { vars, variable, value: Some(value), decide })
}

/// As [`branch`], but `decide` says how to branch on the variable that was picked.
pub fn branch_with(
    vars: impl IntoIterator<Item: Borrow<Var>>,
    variable: VariableOrder,
    decide: impl Fn(&Solver, Var) -> Decision + 'static,
) -> Goal {
    let (vars, shared) = (vars.into_iter().map(|var| *var.borrow()).collect(), Rc::new(decide));
    let decide = move |solver: &Solver, var| shared(solver, var);
    Goal::of(Branch { vars, variable, value: None, decide })
}

struct Branch<D> {
    vars: Vec<Var>,
    variable: VariableOrder,
    /// What `decide` does, if it is one of the usual orders.
    value: Option<ValueOrder>,
    decide: D,
}

impl<D: Fn(&Solver, Var) -> Decision + Clone + 'static> Branch<D> {
    #[cold]
    fn by_ranking(&self) -> Goal {
        let (vars, variable, decide) =
            (Rc::<[_]>::from(&*self.vars), self.variable, self.decide.clone());
        decide_ranked(&self.vars, move |ranking| {
            let position = ranking.least(
                #[inline(always)]
                |cp, _, x| variable.key(cp, x, x.bounds(cp)),
            )?;
            Some(decide(ranking.solver(), vars[position]))
        })
    }
}

impl<D: Fn(&Solver, Var) -> Decision + Clone + 'static> Step for Branch<D> {
    fn step(&self, solver: &mut Solver, from: usize) -> Next {
        let vars = &self.vars;
        let Some(first) = (from..vars.len()).find(|&index| !solver.is_fixed(vars[index])) else {
            // Recomputation may have pruned less, and left open a variable that was passed as fixed.
            return if solver.has_recomputed && from > 0 {
                self.step(solver, 0)
            } else {
                Next::Done
            };
        };
        let var = match self.variable {
            VariableOrder::Input => vars[first],
            _ if vars.len() - first > Ranking::BREAK_EVEN => {
                return Next::Call(self.by_ranking(), None);
            }
            variable => variable.pick(solver, &vars[first..]).unwrap_or(vars[first]),
        };
        Next::Choose(Some((self.decide)(solver, var)), Some(first), Some(first))
    }

    fn outline(&self) -> Outline<'_> {
        self.value
            .map_or(Outline::Opaque, |value| Outline::Branch(&self.vars, self.variable, value))
    }
}
