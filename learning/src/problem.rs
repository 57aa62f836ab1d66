//! What every thread of one search reads.

use std::sync::{Mutex, OnceLock};

use microcp::kernel::Stop;
use microcp::model::Var;
use microcp::model::flat::{Basic, FlatModel, Function, Operand, Role};
use microcp::model::{Direction, Model, ModelError};
use microcp::search::{self, Decision, Goal, Solution};
use rustc_hash::FxHashSet;

use crate::parameters::Parameters;
use crate::presolve::{Keep, Presolved, presolve};
use crate::search::{Labelling, SharedNogoods};
use crate::verify::Checklist;

/// The engines that an [`Optimizer`](crate::Optimizer) runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engines {
    /// Both, if the learning engine can take the model, and else the other alone.
    #[default]
    Both,
    /// This crate's engine.
    Learning,
    /// The engine of [`microcp::search::Solver`].
    Propagation,
}

/// Makes a search for the propagation engine, from its solver and a seed.
pub(crate) type MakeGoal<'a> = dyn Fn(&mut search::Solver, u64) -> Goal + Sync + 'a;

/// What a user has asked for, beside the model.
#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub(crate) parameters: Parameters,
    pub(crate) engines: Engines,
    /// The threads beside the caller's.
    pub(crate) more_threads: usize,
    pub(crate) seed: u64,
    pub(crate) is_deterministic: bool,
    pub(crate) gap: f64,
    pub(crate) labellings: Vec<Labelling>,
    /// The variables of a neighbourhood, and the chance in a hundred that each keeps its value.
    pub(crate) neighbourhood: Option<(Vec<Var>, u8)>,
    pub(crate) hints: Vec<(Var, i64)>,
    pub(crate) witnesses: Vec<Solution>,
}

/// A flat model, and what searches of it have worked out that later ones can use.
pub(crate) struct Prepared {
    pub(crate) model: FlatModel,
    /// Whether searches may need any of its solutions, and not only a best one.
    pub(crate) keeps_all_solutions: bool,
    /// The first learner to load makes it. All load the same model, so that they can share nogoods.
    pub(crate) presolved: OnceLock<Presolved>,
    pub(crate) nogoods: Mutex<SharedNogoods>,
    size: OnceLock<Size>,
    checklist: OnceLock<Checklist>,
}

#[derive(Clone, Copy, Default)]
struct Size {
    literals: u64,
    /// Those that are entries of arrays in `element` constraints.
    entries: u64,
}

#[derive(Clone)]
pub(crate) struct Problem<'a> {
    pub(crate) prepared: &'a Prepared,
    pub(crate) settings: &'a Settings,
    /// Those of the settings that can take the model.
    pub(crate) engines: Engines,
    pub(crate) assumptions: &'a [Decision],
    /// When every solution is wanted, the variables that tell one from another. Only learning lists them.
    pub(crate) distinct: Option<&'a [Var]>,
    pub(crate) searches: Vec<&'a MakeGoal<'a>>,
    pub(crate) on_loaded: &'a (dyn Fn(usize) + Sync),
}

impl Prepared {
    pub(crate) fn new(model: FlatModel, keeps_all_solutions: bool) -> Prepared {
        let (presolved, nogoods, size, checklist) = Default::default();
        let model = FlatModel::new(stopping_on(model, &Stop::new())).expect("the model is flat");
        Prepared { model, keeps_all_solutions, presolved, nogoods, size, checklist }
    }

    fn size(&self) -> Size {
        *self.size.get_or_init(|| {
            let (mut widths, mut size) = (vec![0; self.model.variables().len()], Size::default());
            for variable in self.model.variables() {
                widths[variable.var.index()] = variable.max.abs_diff(variable.min);
            }
            for (_, constraint) in self.model.constraints() {
                if let Basic::Function { function: Function::Element, operands, .. } = &constraint {
                    size.entries += operands.len() as u64;
                }
                size.literals += literals(constraint, &widths);
            }
            size
        })
    }
}

impl Settings {
    /// The hints, with only the last for each variable.
    pub(crate) fn hints(&self) -> Vec<(Var, i64)> {
        let mut seen = FxHashSet::default();
        let latest = self.hints.iter().rev().filter(|hint| seen.insert(hint.0));
        let mut hints = Vec::from_iter(latest.copied());
        hints.reverse();
        hints
    }

    pub(crate) fn advised(&self) -> impl Iterator<Item = Var> {
        self.labellings.iter().flat_map(|labelling| labelling.vars.iter().copied())
    }
}

impl<'a> Problem<'a> {
    /// A search for one solution or the best, with no assumptions.
    pub(crate) fn new(
        prepared: &'a Prepared,
        settings: &'a Settings,
    ) -> Result<Problem<'a>, ModelError> {
        let freed = settings.neighbourhood.iter().flat_map(|it| it.0.iter().copied());
        let hinted = settings.hints.iter().map(|hint| hint.0);
        expect_own(&prepared.model, settings.advised().chain(freed).chain(hinted));
        let engines = match settings.engines {
            Engines::Propagation => Engines::Propagation,
            engines => match crate::load::refusal(&prepared.model) {
                Some(refusal) if engines == Engines::Learning => return Err(refusal),
                Some(_) => Engines::Propagation,
                None if prepared.size().entries > settings.parameters.most_copied_entries => {
                    Engines::Learning
                }
                None => engines,
            },
        };
        Ok(Problem { engines, ..Problem::unchecked(prepared, settings) })
    }

    /// For a model that its engine has taken already.
    pub(crate) fn unchecked(prepared: &'a Prepared, settings: &'a Settings) -> Problem<'a> {
        Problem {
            prepared,
            settings,
            engines: settings.engines,
            assumptions: &[],
            distinct: None,
            searches: Vec::new(),
            on_loaded: &|_| {},
        }
    }

    pub(crate) fn model(&self) -> &'a FlatModel {
        &self.prepared.model
    }

    /// The model for the learning engine, whose solutions are solutions of [`model`](Self::model).
    ///
    /// A large model goes without presolve if that would hold up its first solution: if there is none
    /// yet, and no thread of the propagation engine to look for one.
    pub(crate) fn presolved(&self, has_solution: bool, stop: &Stop) -> &'a FlatModel {
        let presolved = self.prepared.presolved.get_or_init(|| {
            // With several threads this must not depend on which of them gets here first.
            let can_wait = match self.threads() {
                1 => has_solution,
                _ => self.engines == Engines::Both,
            };
            if !can_wait && self.is_large() {
                return Presolved::default();
            }
            // A hint that is a solution has to stay one.
            let hinted = Vec::from_iter(self.settings.hints.iter().map(|hint| hint.0));
            let keep =
                if self.prepared.keeps_all_solutions { Keep::All } else { Keep::Optimum(&hinted) };
            presolve(self.model(), keep, &self.settings.parameters, stop)
        });
        presolved.model.as_ref().unwrap_or(self.model())
    }

    /// The fast way to check many solutions, unless the model is too large to keep one more copy of.
    pub(crate) fn checklist(&self) -> Option<&'a Checklist> {
        let fits = self.size() <= self.settings.parameters.largest_checklist;
        fits.then(|| self.prepared.checklist.get_or_init(|| Checklist::of(self.model())))
    }

    pub(crate) fn threads(&self) -> usize {
        self.settings.more_threads + 1
    }

    /// The variables that neighbourhoods keep or free: the model's choice, or else those that it branches on.
    pub(crate) fn neighbourhood_vars(&self) -> Vec<Var> {
        let objective = self.model().objective().map(|it| it.1);
        let is_free = |&var: &Var| Some(var) != objective;
        let advised = Vec::from_iter(self.settings.advised().filter(is_free));
        match &self.settings.neighbourhood {
            Some((vars, _)) => vars.clone(),
            None if advised.is_empty() => declared(self.model()).filter(is_free).collect(),
            None => advised,
        }
    }

    /// About how many literals it would take to spell the model out.
    pub(crate) fn size(&self) -> u64 {
        self.prepared.size().literals
    }

    pub(crate) fn is_large(&self) -> bool {
        self.size() >= self.settings.parameters.large_model
    }
}

fn literals(constraint: Basic, widths: &[u64]) -> u64 {
    match constraint {
        Basic::Linear { terms, .. } => terms.len() as u64,
        Basic::Clause(literals) | Basic::And { literals, .. } | Basic::All { literals, .. } => {
            literals.len() as u64
        }
        Basic::Function { operands, .. } => operands.len() as u64,
        Basic::Group(members) => members.into_iter().map(|member| literals(member, widths)).sum(),
        Basic::Global(global) => {
            let mut own = Vec::new();
            global.map(|operand| match operand {
                Operand::Var(var, _) => own.push(widths[var.index()] + 1),
                _ => own.push(1),
            });
            // It may relate each variable to each value, or to each other variable.
            own.iter().map(|&width| width.min(own.len() as u64)).sum()
        }
        _ => 2,
    }
}

/// The same model, whose loading another stop ends. One that outlives a search must not keep that search's.
pub(crate) fn stopping_on(model: FlatModel, stop: &Stop) -> Model {
    let mut model = Model::from(model);
    model.stop_on(stop.clone());
    model
}

/// `None` in place of the error that says that a stop came first.
pub(crate) fn unless_stopped<T>(result: Result<T, ModelError>) -> Result<Option<T>, ModelError> {
    result.map(Some).or_else(|error| if error.is_stopped() { Ok(None) } else { Err(error) })
}

/// The variables that a solution must give a value.
pub(crate) fn declared(model: &FlatModel) -> impl Iterator<Item = Var> {
    model.variables().filter(|each| each.role == Role::Declared).map(|each| each.var)
}

pub(crate) fn expect_own(model: &FlatModel, vars: impl IntoIterator<Item = Var>) {
    let are_own = vars.into_iter().all(|var| model.has(var));
    assert!(are_own, "a variable belongs to another model than the solver");
}

/// A value of an objective as a *cost*, which is always minimised. It also turns a cost back.
pub(crate) fn signed(direction: Direction, value: i64) -> i64 {
    if direction == Direction::Minimize { value } else { -value }
}

pub(crate) fn cost(solution: &Solution) -> Option<i64> {
    solution.objective().map(|it| signed(it.direction(), it.value()))
}

pub(crate) fn costs_at_most((direction, var): (Direction, Var), cost: i64) -> Decision {
    match direction {
        Direction::Minimize => Decision::at_most(var, cost),
        Direction::Maximize => Decision::at_least(var, -cost),
    }
}
