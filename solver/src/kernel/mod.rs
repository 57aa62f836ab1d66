//! The microkernel: it restores state, schedules events and runs them, and knows nothing else.
//!
//! A domain is a service on top. It keeps its state in trailed [`Cell`]s, keeps its listeners in
//! [`EventList`]s, [`ValueList`]s and [`TriggerMap`]s, and notifies them when the state changes.
//! [`Engine::propagate`] then runs what was scheduled, by [`Priority`], up to a fixpoint.
//! Whatever makes a closure or a listener only stores it: nothing runs until an event asks.
//!
//! ```
//! use microcp::kernel::{Engine, Fail, Priority};
//!
//! let mut cp = Engine::new();
//! let (level, raised) = (cp.cell(0), cp.event_list());
//! let guard = cp.closure(Priority::HIGH, move |cp| if cp.get(level) > 9 { Err(Fail) } else { Ok(()) });
//! cp.subscribe(raised, guard);
//!
//! cp.push();
//! let outcome = cp.enforce(|cp| {
//!     cp.set(level, 10);
//!     cp.notify(raised);
//!     Ok(())
//! });
//! assert_eq!(outcome, Err(Fail));
//! cp.pop();
//! assert_eq!(cp.get(level), 0);
//! ```
//!
//! Handles are plain indices into the engine that made them, and last until that engine backtracks
//! past their creation. Using one elsewhere or later is a logic error: it may panic or give wrong
//! answers, but is never undefined behaviour.

mod closures;
mod engine;
mod informer;
mod lists;
mod nested;
mod propagation;
mod queues;
mod stalls;
mod tables;
mod trail;
mod triggers;

pub use closures::{Closure, Countdown, Listener, Priority, ValueClosure};
pub use engine::{Engine, Fail, Outcome};
pub use informer::{Informer, Subscription, deliver};
pub use lists::{EventList, ValueList};
pub use nested::Kernel;
pub use propagation::{EventCounts, Stop};
pub use trail::{Cell, Cells};
pub use triggers::{Trigger, TriggerMap};
