//! This process's own times, split into building the model and solving it.

use std::time::{Duration, Instant};

use super::{duration, environment, heap, milliseconds, usage_of};
use crate::results::Row;

/// A moment in the life of this process.
#[derive(Clone, Copy)]
pub struct Mark {
    wall: Instant,
    user: Duration,
    system: Duration,
    allocations: Option<u64>,
}

impl Mark {
    pub fn now() -> Self {
        let used = usage_of(libc::RUSAGE_SELF);
        Self {
            wall: Instant::now(),
            user: duration(used.ru_utime),
            system: duration(used.ru_stime),
            allocations: heap::allocations(),
        }
    }

    pub fn elapsed(self) -> Duration {
        self.wall.elapsed()
    }

    /// Wall, user and system milliseconds.
    fn since(self, start: Self) -> (Option<f64>, Option<f64>, Option<f64>) {
        (
            milliseconds(self.wall - start.wall),
            milliseconds(self.user.saturating_sub(start.user)),
            milliseconds(self.system.saturating_sub(start.system)),
        )
    }
}

/// Fills in time and memory from the marks before building, after building and after solving.
pub fn record(row: &mut Row, [start, built, end]: [Mark; 3]) {
    (row.build_wall_ms, row.build_user_ms, row.build_system_ms) = built.since(start);
    (row.solve_wall_ms, row.solve_user_ms, row.solve_system_ms) = end.since(built);
    (row.wall_ms, row.user_ms, row.system_ms) = end.since(start);
    row.cpu_ms = milliseconds((end.user + end.system).saturating_sub(start.user + start.system));
    (row.build_allocations, row.allocations) = (built.allocations, end.allocations);
    row.heap_peak_bytes = heap::peak_bytes();
    row.peak_rss_kb = environment::peak_rss_kb();
}
