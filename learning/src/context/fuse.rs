//! Ends a turn of the propagation engine in which wide bounds creep, since that engine has no limit on its work.

use std::cell::Cell;
use std::rc::Rc;

use microcp::fd::Event;
use microcp::kernel::{Priority, Stop};
use microcp::search::Solver;

use crate::problem::{Problem, declared};

pub(super) struct Fuse {
    /// How often they may move in a turn, and how often they have.
    most: Cell<u64>,
    moves: Cell<u64>,
}

impl Fuse {
    pub(super) fn post(solver: &mut Solver, problem: &Problem) -> Rc<Fuse> {
        let parameters = &problem.settings.parameters;
        let fuse = Rc::new(Fuse { most: (parameters.dive_work / 30).into(), moves: 0.into() });
        let (own, blown) = (fuse.clone(), Stop::new());
        blown.request();
        let closure = solver.engine_mut().closure(Priority::HIGH, move |cp| {
            own.moves.update(|moves| moves + 1);
            if own.has_blown() {
                cp.stop_on(blown.clone());
            }
            Ok(())
        });
        for var in declared(problem.model()) {
            if solver.max(var).abs_diff(solver.min(var)) > parameters.narrow_domain {
                solver.var(var).watch(solver.engine_mut(), Event::Bounds, closure);
            }
        }
        fuse
    }

    pub(super) fn has_blown(&self) -> bool {
        self.moves.get() > self.most.get()
    }

    /// After it has blown, the next turn may go twice as far.
    pub(super) fn reset(&self) {
        self.most.update(|most| if self.has_blown() { 2 * most } else { most });
        self.moves.set(0);
    }
}
