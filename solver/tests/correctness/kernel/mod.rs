//! The kernel alone, with no domain on it.

mod isolation;
mod scheduling;
mod state;

use std::cell::RefCell;
use std::rc::Rc;

use microcp::kernel::{Closure, Engine, Outcome, Priority, ValueClosure};

/// The numbers of the closures that ran, in order.
#[derive(Clone, Default)]
struct Log(Rc<RefCell<Vec<i64>>>);

impl Log {
    fn record(&self, number: i64) -> Outcome {
        self.0.borrow_mut().push(number);
        Ok(())
    }

    fn closure(&self, cp: &mut Engine, priority: Priority, number: i64) -> Closure {
        let log = self.clone();
        cp.closure(priority, move |_| log.record(number))
    }

    fn value_closure(&self, cp: &mut Engine) -> ValueClosure {
        let log = self.clone();
        cp.value_closure(move |_, value| log.record(value))
    }

    /// Propagates, and returns what ran since the last call.
    fn after_propagating(&self, cp: &mut Engine) -> Vec<i64> {
        let _ = cp.propagate();
        self.0.take()
    }
}
