//! Which of a propagator's variables have changed.
//!
//! A propagator knows its variables by their *places* in the list that it watches. A log holds the
//! places that have moved on this branch. Its length and how far it has been read are trailed, so
//! backtracking costs nothing here: the next look finds the entries that were undone, and reports
//! those too.

use microcp::kernel::{self, Cell};

pub(super) struct Changes {
    log: Vec<u32>,
    len: Cell,
    read: Cell,
    /// Where each place last stood in the log.
    entries: Vec<u32>,
    /// The places that are still to be reported, the next one last.
    pending: Vec<u32>,
    is_pending: Vec<bool>,
    /// Whether this run has taken the unread entries.
    pub(super) is_gathered: bool,
}

impl Changes {
    /// At first, every place is news.
    pub(super) fn new(places: usize, kernel: &mut kernel::Engine) -> Changes {
        Changes {
            log: (0..places as u32).collect(),
            len: kernel.cell(places as i64),
            read: kernel.cell(0),
            entries: (0..places as u32).collect(),
            pending: Vec::new(),
            is_pending: vec![false; places],
            is_gathered: false,
        }
    }

    #[inline]
    pub(super) fn record(&mut self, place: u32, kernel: &mut kernel::Engine) {
        self.drop_undone(kernel);
        let entry = self.entries[place as usize] as usize;
        if entry < kernel.get(self.read) as usize || self.log.get(entry) != Some(&place) {
            self.entries[place as usize] = self.log.len() as u32;
            self.log.push(place);
            kernel.set(self.len, self.log.len() as i64);
        }
    }

    /// Has a place reported, whether or not it has changed.
    #[inline]
    pub(super) fn report(&mut self, place: u32) {
        if !std::mem::replace(&mut self.is_pending[place as usize], true) {
            self.pending.push(place);
        }
    }

    #[inline]
    pub(super) fn next(&mut self, kernel: &mut kernel::Engine) -> Option<usize> {
        if !std::mem::replace(&mut self.is_gathered, true) {
            self.drop_undone(kernel);
            for entry in (kernel.get(self.read) as usize..self.log.len()).rev() {
                self.report(self.log[entry]);
            }
        }
        let Some(place) = self.pending.pop() else {
            if kernel.depth() == 0 {
                self.log.clear();
                kernel.set(self.len, 0);
            }
            kernel.set(self.read, self.log.len() as i64);
            return None;
        };
        self.is_pending[place as usize] = false;
        Some(place as usize)
    }

    #[inline]
    fn drop_undone(&mut self, kernel: &kernel::Engine) {
        while self.log.len() > kernel.get(self.len) as usize
            && let Some(place) = self.log.pop()
        {
            self.report(place);
        }
    }
}
