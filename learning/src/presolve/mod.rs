//! Presolve: from a flat model to a smaller or tighter one, for the learning engine.
//!
//! The result has the same variables, and each of its solutions is a solution of the input as it
//! stands, so nothing has to be mapped back. Global constraints stay as they are, and each constraint
//! keeps its origin. Each operator has a file, a switch, and a budget that is linear in the model's size.

mod at_most_one;
mod bounds;
mod budget;
mod coefficients;
mod dominance;
mod draft;
mod equivalences;
mod lists;
mod probing;
#[cfg(test)]
mod tests;

use microcp::kernel::{Outcome, Stop};
use microcp::model::flat::{Basic, FlatModel, Role};
use microcp::model::{Model, ModelError, Var, simplify};

use self::budget::Budget;
use self::draft::Draft;
use crate::parameters::Parameters;

/// A smaller model gets the budgets of one this size.
const LEAST_SIZE: u64 = 1000;

/// Which solutions presolve must keep.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Keep<'a> {
    /// For each assignment of these *pinned* variables that a solution has, one of the best that have it.
    Optimum(&'a [Var]),
    /// Every solution, as told apart by the declared variables and the objective.
    All,
}

#[derive(Default)]
pub(crate) struct Presolved {
    /// `None` if nothing has changed, or if it was stopped.
    pub(crate) model: Option<FlatModel>,
    pub(crate) was_stopped: bool,
    /// About how many terms it has read.
    #[cfg_attr(not(test), expect(dead_code, reason = "the tests hold it to be linear"))]
    work: u64,
}

/// Flattens a model with the solver's own operators, which keep every solution and suit both engines.
pub(crate) fn simplified(model: Model, parameters: &Parameters) -> Result<FlatModel, ModelError> {
    FlatModel::new(if parameters.presolve_simplify { simplify::all(model)? } else { model })
}

pub(crate) fn presolve(
    model: &FlatModel,
    keep: Keep,
    parameters: &Parameters,
    stop: &Stop,
) -> Presolved {
    let draft = parameters.presolve.then(|| Draft::read(model, &keep.pinned(model), stop));
    let Some(draft) = draft.flatten() else {
        return Presolved { model: None, was_stopped: stop.is_requested(), work: 0 };
    };
    let mut run = Run::new(draft, parameters, stop);
    let model = match run.operators(parameters.presolve_rounds) {
        _ if stop.is_requested() => None,
        Err(_) => Some(model.rewrite([], |_| None, [Basic::Clause(Vec::new())])),
        Ok(())
            if parameters.presolve_equivalences
                && equivalences::expose_equations(&mut run.draft) =>
        {
            run.draft.write(model).and_then(equivalences::merge_integers)
        }
        Ok(()) => run.draft.write(model),
    };
    let spent: u64 = run.budgets.iter().map(|budget| budget.spent).sum();
    Presolved { model, was_stopped: stop.is_requested(), work: run.size + spent }
}

impl Keep<'_> {
    fn pinned(self, model: &FlatModel) -> Vec<Var> {
        match self {
            Keep::Optimum(pinned) => pinned.to_vec(),
            Keep::All => {
                let declared = model.variables().filter(|variable| variable.role == Role::Declared);
                declared.map(|it| it.var).chain(model.objective().map(|(_, var)| var)).collect()
            }
        }
    }
}

/// In the order of [`Run::budgets`].
#[derive(Clone, Copy)]
enum Operator {
    Bounds,
    Equivalences,
    Dominance,
    Probing,
    AtMostOne,
    Coefficients,
}

struct Run<'a> {
    draft: Draft,
    size: u64,
    /// What each operator may do over all the rounds, which is nothing if it is switched off.
    budgets: [Budget<'a>; 6],
    /// The row at which probing goes on in the next round.
    next_probed: usize,
    stop: &'a Stop,
}

impl<'a> Run<'a> {
    fn new(draft: Draft, parameters: &Parameters, stop: &'a Stop) -> Run<'a> {
        let size = draft.size() as u64;
        let (unit, it) = (size.max(LEAST_SIZE), parameters);
        let limits = [
            (it.presolve_bounds, it.presolve_bounds_effort * unit),
            (it.presolve_equivalences, it.presolve_equivalences_effort * unit),
            (it.presolve_dominance, it.presolve_dominance_effort * unit),
            (it.presolve_probing, it.presolve_probing_work.min(it.presolve_probing_effort * unit)),
            (it.presolve_at_most_one, it.presolve_at_most_one_effort * unit),
            (it.presolve_coefficients, it.presolve_coefficients_effort * unit),
        ];
        let patience = (it.presolve_patience * unit as f64) as u64;
        let budgets =
            limits.map(|(is_on, limit)| Budget::new(u64::from(is_on) * limit, patience, stop));
        Run { draft, size, budgets, next_probed: 0, stop }
    }

    fn operators(&mut self, rounds: u64) -> Outcome {
        self.apply(Operator::Bounds)?;
        for _ in 0..rounds {
            let before = self.draft.changes;
            self.apply(Operator::Equivalences)?;
            self.apply(Operator::Dominance)?;
            self.apply(Operator::Probing)?;
            if self.draft.changes == before {
                break;
            }
        }
        // These two change no domain, so the others have nothing to gain from them.
        self.apply(Operator::Coefficients)?;
        self.apply(Operator::AtMostOne)
    }

    /// Runs an operator, propagates what it has found, and leaves the rows in normal form.
    fn apply(&mut self, operator: Operator) -> Outcome {
        let Run { draft, budgets, next_probed, stop, .. } = self;
        let budget = &mut budgets[operator as usize];
        budget.reopen();
        if budget.is_spent() {
            return Ok(());
        }
        match operator {
            Operator::Bounds => bounds::apply(draft, budget)?,
            Operator::Equivalences => {
                equivalences::apply(draft, budget)?;
                // No row may propagate while it has a variable that has been substituted.
                draft.normalise(stop);
            }
            Operator::Dominance => dominance::apply(draft, budget)?,
            Operator::Probing => probing::apply(draft, next_probed, budget)?,
            Operator::AtMostOne => return at_most_one::apply(draft, budget),
            Operator::Coefficients => return coefficients::apply(draft, budget),
        }
        draft.propagate(&mut budgets[Operator::Bounds as usize])?;
        draft.normalise(stop);
        Ok(())
    }
}
