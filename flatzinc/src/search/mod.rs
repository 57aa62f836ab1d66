//! The search: what the annotations ask for, and then whatever they leave open.

mod annotations;
mod phase;
mod unbounded;

use std::cell::OnceCell;
use std::rc::Rc;

use microcp::model::{Direction, Var};
use microcp::search::{
    BlackBox, Decision, Goal, Solver, ValueOrder, VariableOrder, branch, dynamic, label, once,
    post, sequence, succeed, try_value,
};

pub use self::annotations::Annotations;
use self::unbounded::narrow_first;
use crate::program::Program;
use crate::translate::Mapping;

#[derive(Clone, Copy)]
pub struct Search<'a> {
    pub program: &'a Program,
    pub mapping: &'a Mapping,
    pub annotations: &'a Annotations,
    /// Several solutions to a satisfaction problem are wanted, which must differ in what is printed.
    pub enumerates: bool,
    pub seed: u64,
}

impl Search<'_> {
    /// Whether the annotations branch on what is not printed, so that two solutions may print alike.
    pub fn may_repeat(&self) -> bool {
        let is_printed = self.is_printed();
        self.enumerates && self.annotations.vars().any(|var| !is_printed[var])
    }

    fn is_printed(&self) -> Vec<bool> {
        let mut is_printed = vec![false; self.program.vars.len()];
        self.program.printed().for_each(|var| is_printed[var] = true);
        is_printed
    }

    pub fn assumptions(&self) -> impl Iterator<Item = Decision> {
        let assumed = self.program.solve.assumptions.iter();
        assumed.map(|&var| Decision::at_least(self.mapping.vars[var], 1))
    }

    /// The annotations in the nearest of the basic orders, which the learning engine can follow.
    pub fn advice(&self) -> Goal {
        sequence(self.annotations.phases.iter().map(|phase| {
            let vars = phase.vars.iter().map(|&var| self.mapping.vars[var]);
            branch(vars, phase.variable.nearest(), phase.value.nearest())
        }))
    }

    pub fn goal(&self, solver: &mut Solver, thread: usize) -> Goal {
        let (program, vars) = (self.program, &self.mapping.vars);
        let mut seeds = fastrand::Rng::with_seed(self.seed.wrapping_add(thread as u64));
        let mut goals = Vec::new();
        for &(var, value) in &self.annotations.hints {
            goals.push(hint(vars[var], value));
        }
        for phase in &self.annotations.phases {
            let phase_vars = phase.vars.iter().map(|&var| vars[var]).collect();
            goals.push(phase::goal(solver, phase_vars, phase.variable, phase.value, seeds.u64(..)));
        }

        let is_printed = self.is_printed();
        let objective = program.objective_var();
        let is_decision = |var: usize| !program.vars[var].auxiliary;
        let select = |keep: &dyn Fn(usize) -> bool| {
            Vec::from_iter(
                (0..vars.len())
                    .filter(|&var| Some(var) != objective && keep(var))
                    .map(|var| vars[var]),
            )
        };
        let mut black_box = |keep: &dyn Fn(usize) -> bool| {
            narrow_first(select(keep), solver, |vars| weighted_degree(vars, seeds.u64(..)))
        };

        // One way to complete a solution is enough, once all that tells it from the others is fixed.
        let mut completion = Vec::new();
        if self.enumerates {
            goals.push(black_box(&|var| is_printed[var] && is_decision(var)));
            goals.push(black_box(&|var| is_printed[var] && !is_decision(var)));
            completion.push(black_box(&|var| !is_printed[var] && is_decision(var)));
        } else {
            goals.push(black_box(&is_decision));
        }
        goals.extend(program.solve.objectives.iter().map(|&(direction, objective)| {
            let is_least = direction == Direction::Minimize;
            let best_half = if is_least { ValueOrder::Split } else { ValueOrder::ReverseSplit };
            branch([vars[objective]], VariableOrder::Input, best_half)
        }));
        completion.push(narrow_first(select(&|var| self.mapping.needs_value[var]), solver, label));
        goals.push(once(sequence(completion)));
        sequence(goals)
    }
}

fn hint(var: Var, value: i64) -> Goal {
    dynamic(move |solver| match solver.contains(var, value) && !solver.is_fixed(var) {
        true => try_value(var, value),
        false => succeed(),
    })
}

/// dom/wdeg, set up when it first has something to do. Behind annotations it seldom has, and it
/// would slow every node by listening.
fn weighted_degree(vars: Vec<Var>, seed: u64) -> Goal {
    let goal = Rc::new(OnceCell::new());
    let ready = goal.clone();
    let set_up = post(move |solver| {
        if goal.get().is_none() && !vars.iter().all(|&var| solver.is_fixed(var)) {
            goal.get_or_init(|| BlackBox::WeightedDegree.goal(solver, &vars, seed));
        }
        Ok(())
    });
    sequence([set_up, dynamic(move |_| ready.get().cloned().unwrap_or_else(succeed))])
}
