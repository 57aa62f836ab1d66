//! `Σ b ≥ c` by moving triggers (Figures 13 and 14).

use std::cell::OnceCell;
use std::rc::Rc;

use crate::fd::BoolVar;
use crate::kernel::{Cell, Cells, Engine, Fail, Outcome, Trigger};

/// Posts that at least `count` of the literals are true, domain consistent.
///
/// It watches `count + 1` of them that can be true, and never hears of the others.
pub fn at_least_watched(cp: &mut Engine, literals: &[BoolVar], count: usize) -> Outcome {
    let already = literals.iter().filter(|b| b.is_true(cp)).count();
    let needed = count.saturating_sub(already);
    let open: Vec<_> = literals.iter().copied().filter(|b| b.value(cp).is_none()).collect();
    match open.len().checked_sub(needed) {
        _ if needed == 0 => Ok(()),
        None => Err(Fail),
        Some(0) => open.iter().try_for_each(|b| b.set(cp, true)),
        Some(_) => {
            Watched::post(cp, open, needed + 1);
            Ok(())
        }
    }
}

struct Watched {
    literals: Vec<BoolVar>,
    /// The literal that each trigger watches.
    watched: Cells,
    /// The first literal not yet watched on this path. Those before it are watched or false.
    next: Cell,
    triggers: Vec<Trigger>,
}

impl Watched {
    fn post(cp: &mut Engine, literals: Vec<BoolVar>, watches: usize) {
        // The closure moves triggers that in turn call it, so it gets its state once they exist.
        let state = Rc::new(OnceCell::<Watched>::new());
        let closure = cp.value_closure({
            let state = state.clone();
            move |cp, watch| state.get().map_or(Ok(()), |state| state.replace(cp, watch as usize))
        });
        let state = state.get_or_init(|| Watched {
            literals,
            watched: cp.cells(watches, 0),
            next: cp.cell(watches as i64),
            triggers: (0..watches as i32).map(|watch| cp.trigger(closure.with(watch))).collect(),
        });
        (0..watches).for_each(|watch| state.watch(cp, watch, watch));
    }

    fn watch(&self, cp: &mut Engine, watch: usize, literal: usize) {
        cp.set(self.watched.at(watch), literal as i64);
        (!self.literals[literal]).take_trigger(cp, self.triggers[watch]);
    }

    /// The literal under `watch` is false: moves on to another, or else needs all the others.
    fn replace(&self, cp: &mut Engine, watch: usize) -> Outcome {
        let mut candidates = cp.get(self.next) as usize..self.literals.len();
        if let Some(literal) = candidates.find(|&literal| !self.literals[literal].is_false(cp)) {
            cp.set(self.next, literal as i64 + 1);
            self.watch(cp, watch, literal);
            return Ok(());
        }
        let mut others = (0..self.triggers.len()).filter(|&other| other != watch);
        others.try_for_each(|other| {
            self.literals[cp.get(self.watched.at(other)) as usize].set(cp, true)
        })
    }
}
