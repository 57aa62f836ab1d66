//! How much an operator may do.

use microcp::kernel::Stop;

/// A count of work, whose unit is about one term of a row read. A stop spends all of it.
pub(super) struct Budget<'a> {
    limit: u64,
    pub(super) spent: u64,
    /// The work that a search may do without finding anything, and the count at which that runs out.
    patience: u64,
    deadline: u64,
    stop: &'a Stop,
}

impl Budget<'_> {
    pub(super) fn new(limit: u64, patience: u64, stop: &Stop) -> Budget<'_> {
        Budget { limit, spent: 0, patience, deadline: limit, stop }
    }

    pub(super) fn spend(&mut self, work: usize) {
        self.spent += work as u64 + 1;
    }

    pub(super) fn is_spent(&self) -> bool {
        self.spent >= self.deadline || self.stop.is_requested()
    }

    /// Spends the work unless none is left, and tells whether it did.
    pub(super) fn affords(&mut self, work: usize) -> bool {
        let affords = !self.is_spent();
        if affords {
            self.spend(work);
        }
        affords
    }

    /// A search begins, or has found something. From here on it has only its patience to spend.
    pub(super) fn renew_patience(&mut self) {
        self.deadline = self.limit.min(self.spent + self.patience);
    }

    /// An operator begins, which may spend all that is left.
    pub(super) fn reopen(&mut self) {
        self.deadline = self.limit;
    }
}
