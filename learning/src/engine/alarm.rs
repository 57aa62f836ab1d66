//! Ends a search from within, even in the middle of a propagation.

use microcp::kernel::Stop;

use crate::domains::Domains;

/// The work between two looks at the limits: some tens of microseconds.
const PERIOD: u64 = 20_000;

/// Bounds that chase each other through a huge range would fill the memory with their log.
const MOST_EVENTS: usize = 1 << 23;

#[derive(Default)]
pub(crate) struct Alarm {
    /// The flag that the kernel reads between closures.
    pub(super) ringing: Stop,
    /// The request that ends the whole search.
    pub(crate) stop: Stop,
    /// The work at which a propagation is cut short.
    pub(super) work: u64,
    pub(super) next_look: u64,
}

impl Alarm {
    #[inline(always)]
    pub(super) fn poll(&mut self, domains: &Domains) {
        if domains.work >= self.next_look {
            self.next_look = domains.work + PERIOD;
            let is_full = domains.log.len() > MOST_EVENTS + 4 * domains.variables();
            if domains.work >= self.work || is_full || self.stop.is_requested() {
                self.ringing.request();
            }
        }
    }
}
