//! A daemon on each variable, which reports what a propagation did to it, even one that failed.

use std::cell::RefCell;
use std::rc::Rc;

use crate::fd::{Event, IntVar};
use crate::kernel::{Engine, Priority};

/// Calls `narrowed` at the end of a propagation, for each variable that lost values, with its position
/// and the share of its values that is left. The daemons retire once the returned state is dropped.
pub(super) fn monitor<S: 'static>(
    cp: &mut Engine,
    vars: &[IntVar],
    state: S,
    narrowed: fn(&mut S, usize, f64),
) -> Rc<RefCell<S>> {
    let state = Rc::new(RefCell::new(state));
    for (position, &x) in vars.iter().enumerate() {
        let (state, last_size) = (Rc::downgrade(&state), cp.cell(x.size(cp) as i64));
        let daemon = cp.closure(Priority::ALWAYS, move |cp| {
            let Some(state) = state.upgrade() else {
                return cp.retire();
            };
            let size = x.size(cp) as i64;
            let share = size as f64 / cp.get(last_size) as f64;
            cp.set(last_size, size);
            narrowed(&mut state.borrow_mut(), position, share);
            Ok(())
        });
        x.watch(cp, Event::Domain, daemon);
    }
    state
}
