//! The best of many variables, found in time that goes with the changes since the last choice.

use std::borrow::Borrow;
use std::cell::RefCell;
use std::fmt;

use super::goal::{Goal, Next};
use super::{Decision, Solver};
use crate::fd::{Event, IntVar};
use crate::kernel::{Cell, Engine, Priority};
use crate::model::Var;
use crate::propagators::Blocks;

/// As [`decide`](super::decide), for an order of your own over many variables. A choice then costs
/// what has changed since the last, and not a look at each variable.
///
/// ```
/// use microcp::model::Model;
/// use microcp::search::{Decision, Options, Solver, decide_ranked};
///
/// let mut model = Model::new();
/// let x = model.int_vars(1000, 0..=9);
/// x.windows(2).for_each(|pair| model.add(pair[0].ne(pair[1])));
/// let narrowest_first = decide_ranked(x.clone(), move |ranking| {
///     let var = x[ranking.least(|cp, _, x| x.max(cp) - x.min(cp))?];
///     Some(Decision::equal(var, ranking.solver().min(var)))
/// });
/// let summary = Solver::new(model)?.solve(&narrowest_first, &Options::first_solution(), |_| {});
/// assert_eq!(summary.statistics.choices, 1000);
/// # Ok::<(), microcp::model::ModelError>(())
/// ```
pub fn decide_ranked(
    vars: impl IntoIterator<Item: Borrow<Var>>,
    choose: impl Fn(&mut Ranking) -> Option<Decision> + Clone + 'static,
) -> Goal {
    let vars: Vec<Var> = vars.into_iter().map(|var| *var.borrow()).collect();
    Goal::new(move |solver, _| {
        // It lives in the engine, and so only below this node.
        let (keys, choose) = (RefCell::new(Keys::new(solver, &vars)), choose.clone());
        let step = move |solver: &mut Solver, _| {
            let decision = choose(&mut Ranking { solver, keys: &mut keys.borrow_mut() });
            decision.map_or(Next::Done, |decision| Next::Choose(Some(decision), Some(0), Some(0)))
        };
        Next::Call(Goal::new(step), None)
    })
}

/// The variables of [`decide_ranked`], by a key that is worked out again only where it may have changed.
pub struct Ranking<'a> {
    solver: &'a mut Solver,
    keys: &'a mut Keys,
}

struct Keys {
    vars: Vec<IntVar>,
    /// The least key of each block, negated.
    blocks: Blocks<1>,
    /// The positions that were touched, and how many came before them and were dropped.
    touched: Vec<usize>,
    dropped: usize,
    /// How many of those the blocks know of. Backtracking makes them forget some.
    known: Cell,
}

impl Keys {
    fn new(solver: &mut Solver, vars: &[Var]) -> Keys {
        let vars = Vec::from_iter(vars.iter().map(|&var| solver.var(var)));
        let cp = solver.engine_mut();
        let blocks = Blocks::new(cp, vars.len());
        // The marks are read at the next choice, so they need wake nothing.
        let nobody = cp.closure(Priority::LOW, Engine::retire);
        blocks.watch(cp, nobody, |cp, at, mark| vars[at].watch(cp, Event::Domain, mark));
        Keys { vars, blocks, touched: Vec::new(), dropped: 0, known: cp.cell(0) }
    }
}

impl Ranking<'_> {
    /// Up to about this many variables, looking at each is faster than a ranking.
    pub const BREAK_EVEN: usize = 512;

    /// The solver, to make a decision from.
    pub fn solver(&self) -> &Solver {
        self.solver
    }

    /// The position of the first open variable with the least key, given its position and itself.
    ///
    /// A key may change only when its variable's domain does, unless it is [touched](Self::touch).
    #[inline]
    pub fn least(&mut self, key: impl Fn(&Engine, usize, IntVar) -> i64) -> Option<usize> {
        let cp = self.solver.engine_mut();
        let Keys { vars, blocks, touched, dropped, known } = &*self.keys;
        match (cp.get(*known) as usize).checked_sub(*dropped) {
            Some(from) => touched[from..].iter().for_each(|&position| blocks.mark(cp, position)),
            None => (0..vars.len()).for_each(|position| blocks.mark(cp, position)),
        }
        cp.set(*known, (dropped + touched.len()) as i64);
        let best = blocks.greatest(
            cp,
            0,
            #[inline(always)]
            |cp, at| match vars[at] {
                x if x.is_fixed(cp) => [i64::MIN],
                x => [key(cp, at, x).saturating_neg()],
            },
        );
        best.map(|(_, position)| position)
    }

    /// Says that a key has changed for good, whatever the domains: a weight has grown, for instance.
    ///
    /// # Panics
    /// If no variable has that position.
    pub fn touch(&mut self, position: usize) {
        let Keys { vars, touched, dropped, .. } = self.keys;
        assert!(position < vars.len(), "the ranking has no position {position}");
        touched.push(position);
        if touched.len() > vars.len() {
            *dropped += touched.len();
            touched.clear();
        }
    }
}

impl fmt::Debug for Ranking<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Ranking").field("len", &self.keys.vars.len()).finish_non_exhaustive()
    }
}
