//! Searches that know nothing of the model (§4.3).
//!
//! They learn from the solver's informers and from daemons at priority 0. The kernel has no hook for them.

mod activity;
mod impact;
mod monitor;
mod random;
mod value_scores;
mod weighted_degree;

use std::borrow::Borrow;
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use self::random::Random;
use super::{Decision, Goal, Solution, Solver, decide, post, sequence};
use crate::fd::IntVar;
use crate::kernel::{Closure, Engine, Informer, Subscription};
use crate::model::Var;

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

/// What differs between the searches. A `usize` is a position among the variables.
trait Strategy {
    /// Learns what it can before the first decision, and leaves the state as it was.
    fn probe(&mut self, _: &mut Engine, _vars: &[IntVar], _: &mut Random) {}

    /// The open variable with the least cost is the next.
    fn cost(&mut self, cp: &Engine, _position: usize, x: IntVar) -> f64 {
        x.size(cp) as f64
    }

    fn value(&self, cp: &Engine, _position: usize, x: IntVar) -> i64 {
        x.min(cp)
    }

    fn deciding(&mut self) {}

    /// A variable was given a value, and propagation succeeded or failed.
    fn assigned(&mut self, _position: usize, _value: i64, _succeeded: bool) {}

    fn conflict(&mut self, _culprit: Closure) {}
}

struct FirstFail;

impl Strategy for FirstFail {}

/// Trying one value after another would take too long on a larger domain, so it is halved.
const MAX_ENUMERATED: u64 = 128;

/// Bounds the work before the first decision, in fixpoints.
const MAX_PROBES: usize = 10_000;

struct Search {
    strategy: Box<dyn Strategy>,
    vars: Vec<Var>,
    concrete: Vec<IntVar>,
    positions: HashMap<Var, usize>,
    random: Random,
    has_probed: bool,
    best: Option<Solution>,
    subscriptions: Vec<Subscription>,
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
        self.goal_choosing(solver, vars, seed, |search, solver| {
            search.choose(solver.engine())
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
        self.goal_choosing(solver, vars, seed, move |search, solver| {
            let position = search.cheapest(solver.engine())?;
            Some(decide(solver, search.vars[position]))
        })
    }

    fn goal_choosing(
        self,
        solver: &mut Solver,
        vars: impl IntoIterator<Item: Borrow<Var>>,
        seed: u64,
        choose: impl Fn(&mut Search, &Solver) -> Option<Decision> + 'static,
    ) -> Goal {
        let vars: Vec<Var> = vars.into_iter().map(|var| *var.borrow()).collect();
        let concrete: Vec<_> = vars.iter().map(|&var| solver.var(var)).collect();
        let cp = solver.engine_mut();
        let search = Rc::new(RefCell::new(Search {
            strategy: match self {
                BlackBox::FirstFail => Box::new(FirstFail),
                BlackBox::WeightedDegree => {
                    Box::new(weighted_degree::WeightedDegree::new(cp, &concrete))
                }
                BlackBox::Impact => Box::new(impact::Impact::new(cp, &concrete)),
                BlackBox::Activity => Box::new(activity::Activity::new(cp, &concrete)),
            },
            positions: vars.iter().copied().zip(0..).collect(),
            vars,
            concrete,
            random: Random::new(seed),
            has_probed: false,
            best: None,
            subscriptions: Vec::new(),
        }));
        let informers = solver.informers();
        listen(&search, &informers.deciding, |s, _| s.strategy.deciding());
        listen(&search, &informers.decided, |s, decision| {
            s.learn(decision, true)
        });
        listen(&search, &informers.failed, |s, decision| {
            s.learn(decision, false)
        });
        listen(&search, &informers.conflict, |s, culprit| {
            s.strategy.conflict(culprit)
        });
        listen(&search, &informers.solved, |s, solution| {
            s.best = solution.objective().map(|_| solution)
        });
        let prober = search.clone();
        sequence([
            post(move |solver| {
                prober.borrow_mut().probe_once(solver.engine_mut());
                Ok(())
            }),
            decide(move |solver| choose(&mut search.borrow_mut(), solver)),
        ])
    }
}

/// Subscribes for as long as the goal lives.
fn listen<T: Clone + 'static>(
    search: &Rc<RefCell<Search>>,
    informer: &Informer<T>,
    react: impl Fn(&mut Search, T) + 'static,
) {
    let weak = Rc::downgrade(search);
    let subscription = informer.whenever(move |message| {
        if let Some(search) = weak.upgrade() {
            react(&mut search.borrow_mut(), message);
        }
    });
    search.borrow_mut().subscriptions.push(subscription);
}

impl Search {
    fn probe_once(&mut self, cp: &mut Engine) {
        if !std::mem::replace(&mut self.has_probed, true) {
            self.strategy.probe(cp, &self.concrete, &mut self.random);
        }
    }

    fn learn(&mut self, decision: Decision, succeeded: bool) {
        if let (Some(value), Some(&position)) =
            (decision.assignment(), self.positions.get(&decision.var()))
        {
            self.strategy.assigned(position, value, succeeded);
        }
    }

    fn choose(&mut self, cp: &Engine) -> Option<Decision> {
        let position = self.cheapest(cp)?;
        let (var, x) = (self.vars[position], self.concrete[position]);
        let value = (self.best.as_ref().map(|best| best[var]))
            .filter(|&value| x.contains(cp, value))
            .unwrap_or_else(|| self.strategy.value(cp, position, x));
        if x.size(cp) <= MAX_ENUMERATED {
            return Some(Decision::equal(var, value));
        }
        let middle = (x.min(cp) + x.max(cp)) >> 1;
        let lower = Decision::at_most(var, middle);
        Some(if value <= middle { lower } else { !lower })
    }

    /// The open variable with the least cost: any of them, with equal chance, on a tie.
    fn cheapest(&mut self, cp: &Engine) -> Option<usize> {
        let (mut cheapest, mut least, mut ties) = (None, f64::INFINITY, 0);
        for (position, &x) in self.concrete.iter().enumerate() {
            if x.is_fixed(cp) {
                continue;
            }
            let cost = self.strategy.cost(cp, position, x);
            if cost <= least {
                ties = if cost < least { 1 } else { ties + 1 };
                least = cost;
                if self.random.below(ties) == 0 {
                    cheapest = Some(position);
                }
            }
        }
        cheapest
    }
}
