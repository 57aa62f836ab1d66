//! Deterministic search on several threads.
//!
//! Each thread does a counted amount of work, and holds back what it finds. When all have
//! arrived, the findings go to the incumbent in the order of the threads. The incumbent thus
//! changes only while nobody searches, and what a thread reads never depends on the clock.

use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use crate::incumbent::{AnyIncumbent, Report};

/// How often a thread that waits looks at the stop.
pub(super) const POLL: Duration = Duration::from_millis(5);

pub(super) struct Rounds {
    /// The number of the round, and the findings of each thread that has finished it.
    state: Mutex<(u64, Vec<Option<Vec<Report>>>)>,
    has_ended: Condvar,
}

impl Rounds {
    pub(super) fn new(threads: usize) -> Rounds {
        let state = Mutex::new((0, (0..threads).map(|_| None).collect()));
        Rounds { state, has_ended: Condvar::new() }
    }

    /// Hands in a thread's findings, and waits for the round to end. After a stop they go out at once.
    pub(super) fn finish(&self, thread: usize, findings: Vec<Report>, incumbent: &AnyIncumbent) {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let round = state.0;
        state.1[thread] = Some(findings);
        while state.0 == round {
            if state.1.iter().all(Option::is_some) || incumbent.limits.stop().is_requested() {
                let findings = state.1.iter_mut().filter_map(Option::take).flatten();
                findings.for_each(|report| incumbent.report(report));
                state.0 += 1;
                self.has_ended.notify_all();
            } else {
                let woken = self.has_ended.wait_timeout(state, POLL);
                state = woken.unwrap_or_else(PoisonError::into_inner).0;
            }
        }
    }
}
