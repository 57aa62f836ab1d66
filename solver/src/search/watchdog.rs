//! Turns a deadline or an outside request into the one flag that propagation polls.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::Options;
use crate::kernel::Stop;

const POLL: Duration = Duration::from_millis(5);

/// Its thread, if it needs one, ends when it is dropped.
pub(super) struct Watchdog {
    _alive: Option<Sender<()>>,
}

impl Watchdog {
    pub(super) fn start(options: &Options, stop: &Stop) -> Watchdog {
        let deadline = options.time.and_then(|time| Instant::now().checked_add(time));
        let (outside, stop) = (options.stop.clone(), stop.clone());
        let is_needed = deadline.is_some() || outside.is_some();
        let is_due = move || {
            deadline.is_some_and(|deadline| Instant::now() >= deadline)
                || outside.as_ref().is_some_and(Stop::is_requested)
        };
        if is_due() || options.solutions == Some(0) {
            stop.request();
        } else if is_needed {
            let (alive, dropped) = mpsc::channel();
            std::thread::spawn(move || {
                while dropped.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                    if is_due() {
                        return stop.request();
                    }
                }
            });
            return Watchdog { _alive: Some(alive) };
        }
        Watchdog { _alive: None }
    }
}
