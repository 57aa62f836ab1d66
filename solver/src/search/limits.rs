//! The limits of a search, for another engine to obey.

use std::fmt;

use super::Options;
use super::watchdog::Watchdog;
use crate::kernel::Stop;

/// The limits of some [`Options`], with the clock running until this is dropped.
pub struct Limits {
    stop: Stop,
    solutions: u64,
    failures: u64,
    _watchdog: Watchdog,
}

impl Limits {
    /// Starts the clock.
    pub fn start(options: &Options) -> Limits {
        let stop = Stop::new();
        Limits {
            solutions: options.solutions.unwrap_or(u64::MAX),
            failures: options.failures.unwrap_or(u64::MAX),
            _watchdog: Watchdog::start(options, &stop),
            stop,
        }
    }

    /// It is requested when the time is up, or the options' own stop is. Requesting it ends this search only.
    pub fn stop(&self) -> &Stop {
        &self.stop
    }

    /// The most solutions to deliver.
    pub fn solutions(&self) -> u64 {
        self.solutions
    }

    /// The most failures on one thread.
    pub fn failures(&self) -> u64 {
        self.failures
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Limits").finish_non_exhaustive()
    }
}
