//! Why a model has no solution.

use microcp::model::flat::FlatModel;
use microcp::model::{Constraint, Model, ModelError, Var};
use microcp::search::{Decision, Limits, Options, Status, succeed};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::parameters::Parameters;
use crate::problem::unless_stopped;
use crate::solver::Solver;

/// What [`minimal_conflict`] found.
///
/// Constraints are numbered from 0 in the order that they were added, and listed so.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Conflict {
    /// The model has a solution.
    None,
    /// These constraints cannot all hold, but without any one of them the others can.
    Minimal(Vec<usize>),
    /// A limit came before any conflict was found.
    Unknown,
    /// These constraints cannot all hold. A limit came before each was shown to be needed.
    Unminimised(Vec<usize>),
}

/// Finds constraints that conflict, none of them needless. The ranges and definitions of the variables are taken as given.
///
/// Each condition gets a switch, and a search that assumes the switches on names a *core* of them.
/// Parts of that are then left out in turn, global constraints too, and the easiest questions are
/// asked first. A time limit or a stop covers all the searches; a limit on failures holds for each.
///
/// ```
/// use microcp::model::{Model, all_different};
/// use microcp::search::Options;
/// use microcp_learn::{Conflict, minimal_conflict};
///
/// let mut model = Model::new();
/// let x = model.int_vars(3, 0..=2);
/// model.add(all_different(&x));
/// model.add(x[2].ne(1));
/// model.add((x[0] + x[1] + x[2]).le(2));
/// assert_eq!(minimal_conflict(model, &Options::new())?, Conflict::Minimal(vec![0, 2]));
/// # Ok::<(), microcp::model::ModelError>(())
/// ```
pub fn minimal_conflict(model: Model, options: &Options) -> Result<Conflict, ModelError> {
    conflict(model, &Parameters::default(), &Limits::start(options))
}

pub(crate) fn conflict(
    mut model: Model,
    parameters: &Parameters,
    limits: &Limits,
) -> Result<Conflict, ModelError> {
    model.stop_on(limits.stop().clone());
    // A mistake is best described in the model as it was written.
    unless_stopped(FlatModel::new(model.clone()))?;
    let constraints = Vec::from_iter(model.take_constraints());
    let all = Vec::from_iter(0..constraints.len());
    let mut switchboard = Switchboard { model, constraints, parameters, limits, loaded: None };
    let first = match switchboard.check(&all, limits.failures())? {
        Verdict::Conflict(first) => first,
        Verdict::Satisfiable => return Ok(Conflict::None),
        Verdict::Unknown | Verdict::Stopped => return Ok(Conflict::Unknown),
    };
    let more = |&failures: &u64| (failures < limits.failures()).then(|| failures.saturating_mul(8));
    let budgets = std::iter::successors(Some(parameters.conflict_failures.max(1)), more);
    let budgets = budgets.map(|failures| failures.min(limits.failures()));
    let (culprits, is_minimal) =
        shrink(first, budgets, |set, failures| switchboard.check(set, failures))?;
    Ok(if is_minimal { Conflict::Minimal(culprits) } else { Conflict::Unminimised(culprits) })
}

/// Drops from a core of assumptions those that a short search shows to be needless.
pub(crate) fn shrink_core(
    model: &FlatModel,
    core: &[Decision],
    parameters: &Parameters,
    limits: &Limits,
) -> Result<Vec<Decision>, ModelError> {
    let Some(mut solver) = Solver::of(model.clone(), parameters, limits.stop())? else {
        return Ok(core.to_vec());
    };
    let mut searches = 0..parameters.core_shrinking_searches;
    let check = |set: &[usize], failures| {
        let assumed = Vec::from_iter(set.iter().map(|&at| (core[at], Some(at))));
        Ok(searches
            .next()
            .map_or(Verdict::Stopped, |_| ask(&mut solver, &assumed, failures, limits)))
    };
    let (kept, _) = shrink((0..core.len()).collect(), [parameters.conflict_failures], check)?;
    Ok(kept.into_iter().map(|at| core[at]).collect())
}

/// Whether a set of things can all hold.
enum Verdict {
    Satisfiable,
    /// These of them cannot.
    Conflict(Vec<usize>),
    /// It takes more failures to tell.
    Unknown,
    Stopped,
}

/// Searches under assumptions, of which some stand for members of a set.
fn ask(
    solver: &mut Solver,
    assumed: &[(Decision, Option<usize>)],
    failures: u64,
    limits: &Limits,
) -> Verdict {
    let options = Options::first_solution().stop_on(limits.stop().clone()).failure_limit(failures);
    let assumptions = Vec::from_iter(assumed.iter().map(|each| each.0));
    match solver.solve_assuming(&assumptions, &succeed(), &options, |_| {}).status {
        Status::Unsatisfiable => {
            let members = FxHashMap::from_iter(assumed.iter().copied());
            Verdict::Conflict(solver.core().iter().filter_map(|each| members[each]).collect())
        }
        Status::Unknown if limits.stop().is_requested() => Verdict::Stopped,
        Status::Unknown => Verdict::Unknown,
        _ => Verdict::Satisfiable,
    }
}

/// Shrinks a conflict, and tells whether each member that is left is needed.
///
/// It tries to leave out all the members in doubt, then each half of them, and so on, so that `k`
/// culprits among `n` take about `2k · log(n / k)` searches. What one budget of failures leaves in
/// doubt goes on to the next.
fn shrink(
    mut conflict: Vec<usize>,
    budgets: impl IntoIterator<Item = u64>,
    mut check: impl FnMut(&[usize], u64) -> Result<Verdict, ModelError>,
) -> Result<(Vec<usize>, bool), ModelError> {
    conflict.sort_unstable();
    let mut in_doubt = conflict.clone();
    for failures in budgets {
        let mut parts = vec![std::mem::take(&mut in_doubt)];
        while let Some(mut part) = parts.pop() {
            part.retain(|member| conflict.binary_search(member).is_ok());
            if part.is_empty() {
                continue;
            }
            let left_out = FxHashSet::from_iter(part.iter().copied());
            let rest = Vec::from_iter(conflict.iter().copied().filter(|it| !left_out.contains(it)));
            match check(&rest, failures)? {
                Verdict::Conflict(smaller) => {
                    conflict = smaller;
                    conflict.sort_unstable();
                }
                Verdict::Stopped => return Ok((conflict, false)),
                _ if part.len() > 1 => {
                    parts.extend(part.chunks(part.len().div_ceil(2)).map(Vec::from))
                }
                Verdict::Unknown => in_doubt.extend(part),
                Verdict::Satisfiable => {}
            }
        }
        in_doubt.retain(|member| conflict.binary_search(member).is_ok());
        if in_doubt.is_empty() {
            return Ok((conflict, true));
        }
    }
    Ok((conflict, false))
}

/// Searches subsets of a model's constraints.
struct Switchboard<'a> {
    /// The variables alone.
    model: Model,
    constraints: Vec<Constraint>,
    parameters: &'a Parameters,
    limits: &'a Limits,
    loaded: Option<Loaded>,
}

/// A solver of some of the constraints.
struct Loaded {
    solver: Solver,
    /// The number of each condition, and the variable that switches it on.
    switches: Vec<(usize, Var)>,
    /// The constraints that can have no switch, most of which are global ones.
    globals: Vec<usize>,
}

impl Switchboard<'_> {
    /// `set` is sorted.
    fn check(&mut self, set: &[usize], failures: u64) -> Result<Verdict, ModelError> {
        let is_in = |number: &usize| set.binary_search(number).is_ok();
        let fits = |Loaded { switches, globals, .. }: &Loaded| {
            let on = switches.iter().filter(|switch| is_in(&switch.0)).count();
            globals.iter().all(is_in) && globals.len() + on == set.len() && 4 * on >= switches.len()
        };
        if !self.loaded.as_ref().is_some_and(fits) {
            self.loaded = self.load(set)?;
        }
        let Some(Loaded { solver, switches, globals }) = &mut self.loaded else {
            return Ok(Verdict::Stopped);
        };
        let setting = |&(number, switch): &(usize, Var)| {
            (Decision::equal(switch, is_in(&number).into()), Some(number).filter(is_in))
        };
        let assumed = Vec::from_iter(switches.iter().map(setting));
        Ok(match ask(solver, &assumed, failures, self.limits) {
            Verdict::Conflict(core) => Verdict::Conflict([&core[..], globals].concat()),
            verdict => verdict,
        })
    }

    fn load(&self, set: &[usize]) -> Result<Option<Loaded>, ModelError> {
        let (mut model, mut switches, mut globals) = (self.model.clone(), Vec::new(), Vec::new());
        for &number in set {
            let (constraint, switch) = (&self.constraints[number], model.bool_var());
            if let Some(switched) = constraint.only_if(switch) {
                model.add(switched);
                switches.push((number, switch));
            } else {
                model.add(constraint.clone());
                globals.push(number);
            }
        }
        let load = |flat| Solver::of(flat, self.parameters, self.limits.stop());
        let solver = unless_stopped(FlatModel::new(model).and_then(load))?;
        Ok(solver.flatten().map(|solver| Loaded { solver, switches, globals }))
    }
}
