//! Ends a search from within, even in the middle of a propagation.

use microcp::kernel::Stop;

use crate::domains::Domains;

/// The work between two looks at the limits: some tens of microseconds.
const PERIOD: u64 = 20_000;

#[derive(Default)]
pub(crate) struct Alarm {
    /// The flag that the kernel reads between closures.
    pub(super) ringing: Stop,
    /// The request that ends the whole search.
    pub(crate) stop: Stop,
    /// The work at which a propagation is cut short.
    pub(super) work: u64,
    /// The events that the log may hold, beside some for each variable. Bounds that creep would otherwise fill the memory.
    pub(crate) most_events: usize,
    pub(super) next_look: u64,
}

impl Alarm {
    #[inline(always)]
    pub(super) fn poll(&mut self, domains: &Domains) {
        if domains.work >= self.next_look {
            self.next_look = domains.work + PERIOD;
            if domains.work >= self.work || self.is_full(domains) || self.stop.is_requested() {
                self.ringing.request();
            }
        }
    }

    pub(crate) fn is_full(&self, domains: &Domains) -> bool {
        domains.level() > 0 && domains.log.len() > self.most_events + 8 * domains.variables()
    }
}
