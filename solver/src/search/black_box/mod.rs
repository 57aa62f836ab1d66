//! Searches that know nothing of the model (§4.3).
//!
//! They learn from the solver's informers and from daemons at priority 0. The kernel has no hook for them.

mod activity;
mod brancher;
mod impact;
mod monitor;
mod random;
mod strategy;
mod value_scores;
mod weighted_degree;

use std::borrow::Borrow;
use std::rc::Rc;

use self::activity::Activity;
use self::brancher::Brancher;
use self::impact::Impact;
use self::random::Random;
use self::strategy::{FirstFail, MAX_PROBES, Strategy};
use self::weighted_degree::WeightedDegree;
use crate::model::Var;
use crate::search::{Decision, Goal, Solver, decide, decide_ranked, dynamic, post, sequence};

/// A search that needs nothing but the variables to fix. Those that learn gain from
/// [restarts](super::Options::restarts).
///
/// ```
/// use microcp::model::{Model, all_different};
/// use microcp::search::{BlackBox, Options, Restarts, Solver, Status};
///
/// let mut model = Model::new();
/// let queens = model.int_vars(30, 0..=29);
/// for slope in [-1, 0, 1] {
///     model.add(all_different((0..).zip(&queens).map(|(column, row)| row + slope * column)));
/// }
/// let mut solver = Solver::new(model)?;
/// let goal = BlackBox::Activity.goal(&mut solver, &queens, 1);
/// let options = Options::first_solution().restarts(Restarts::Geometric(100, 1.5));
/// assert_eq!(solver.solve(&goal, &options, |_| {}).status, Status::Satisfied);
/// # Ok::<(), microcp::model::ModelError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BlackBox {
    /// The variable with the fewest values, and its least value.
    FirstFail,
    /// The variable with the fewest values for the failures that its propagators have had, and its least
    /// value (Boussemart et al., 2004). A variable whose decision failed goes first until one succeeds.
    WeightedDegree,
    /// The variable whose assignments leave the least search space, and the value that leaves the most
    /// (Refalo, 2004). It starts by probing the values at the root.
    Impact,
    /// The variable that propagation narrows most often for its size, and the value that narrows the
    /// fewest others (Michel and Van Hentenryck, 2012). It starts with some random dives.
    Activity,
}

impl BlackBox {
    /// A goal that fixes `vars` in this solver. The seed breaks ties, and the same seed gives the same search.
    ///
    /// With an objective, each variable first tries the value that it has in the best solution. A domain of
    /// more than 128 values is halved towards the value to try. The goal keeps what it has learnt from one
    /// search to the next.
    pub fn goal(
        self,
        solver: &mut Solver,
        vars: impl IntoIterator<Item: Borrow<Var>>,
        seed: u64,
    ) -> Goal {
        self.goal_choosing(solver, vars, seed, |brancher, solver, position| {
            brancher.decision(solver.engine(), position)
        })
    }

    /// As [`goal`](Self::goal), but it only picks the variable, and `decide` says how to branch on it.
    pub fn goal_with(
        self,
        solver: &mut Solver,
        vars: impl IntoIterator<Item: Borrow<Var>>,
        seed: u64,
        decide: impl Fn(&Solver, Var) -> Decision + 'static,
    ) -> Goal {
        self.goal_choosing(solver, vars, seed, move |brancher, solver, position| {
            decide(solver, brancher.var(position))
        })
    }

    fn goal_choosing(
        self,
        solver: &mut Solver,
        vars: impl IntoIterator<Item: Borrow<Var>>,
        seed: u64,
        choose: impl Fn(&Brancher, &Solver, usize) -> Decision + 'static,
    ) -> Goal {
        let vars: Vec<Var> = vars.into_iter().map(|var| *var.borrow()).collect();
        let concrete: Vec<_> = vars.iter().map(|&var| solver.var(var)).collect();
        let cp = solver.engine_mut();
        let strategy: Box<dyn Strategy> = match self {
            BlackBox::FirstFail => Box::new(FirstFail),
            BlackBox::WeightedDegree => Box::new(WeightedDegree::new(cp, &concrete)),
            BlackBox::Impact => Box::new(Impact::new(cp, &concrete)),
            BlackBox::Activity => Box::new(Activity::new(cp, &concrete)),
        };
        let brancher = Brancher::new(strategy, vars, concrete, seed, solver.informers());
        let (prober, choose) = (brancher.clone(), Rc::new(choose));
        sequence([
            post(move |solver| {
                prober.borrow_mut().probe_once(solver.engine_mut());
                Ok(())
            }),
            dynamic(move |solver| {
                let order = brancher.borrow_mut().shuffle(solver.engine());
                let (shared, choose) = (brancher.clone(), choose.clone());
                let Some(order) = order.map(Rc::new) else {
                    return decide(move |solver| {
                        let mut brancher = shared.borrow_mut();
                        let position = brancher.cheapest(solver.engine())?;
                        Some(choose(&brancher, solver, position))
                    });
                };
                let vars =
                    Vec::from_iter(order.positions.iter().map(|&at| brancher.borrow_mut().var(at)));
                decide_ranked(vars, move |ranking| {
                    let mut brancher = shared.borrow_mut();
                    let position = brancher.first_in(ranking, &order)?;
                    Some(choose(&brancher, ranking.solver(), position))
                })
            }),
        ])
    }
}
