//! The closure queues.
//!
//! Closures are scheduled as bits, in blocks of 32 that were made in a row. One `or` then schedules
//! all of a block's closures that listen to an event, with no test for those that already wait.

use super::Closure;

pub(super) const PRIORITIES: usize = 4;
pub(super) const HIGH: usize = PRIORITIES - 1;

/// A lane is a priority, or this one, where closures wait to be handed to their nested kernel.
pub(super) const NESTED: usize = 4;

/// No closure is ever active in this lane, so one that is put here cannot be scheduled or retired.
pub(super) const INERT: usize = 5;

/// Rounded up to a power of two.
const LANES: usize = 8;

/// Some closures of one block and one lane.
#[derive(Clone, Copy)]
pub(super) struct Batch {
    pub(super) entry: u32,
    pub(super) bits: u32,
}

impl Batch {
    #[inline(always)]
    pub(super) fn of(closure: Closure) -> Batch {
        Batch { entry: closure.entry, bits: 1 << (closure.index % 32) }
    }
}

impl Iterator for Batch {
    type Item = Closure;

    #[inline(always)]
    fn next(&mut self) -> Option<Closure> {
        let bit = (self.bits != 0).then(|| self.bits.trailing_zeros())?;
        self.bits &= self.bits - 1;
        Some(Closure { index: self.entry / LANES as u32 * 32 + bit, entry: self.entry })
    }
}

impl Closure {
    #[inline(always)]
    pub(super) fn in_lane(index: u32, lane: usize) -> Closure {
        Closure { index, entry: index / 32 * LANES as u32 + lane as u32 }
    }

    /// Keeps the closure's number, and gives up all hold on its place in the queues.
    #[inline(always)]
    pub(super) fn inert(index: u32) -> Closure {
        Closure { index, entry: INERT as u32 }
    }

    #[inline(always)]
    pub(super) fn is_inert(self) -> bool {
        self.entry as usize % LANES == INERT
    }
}

/// The closures of one block and one lane, and its link in that lane's queue.
#[derive(Clone, Copy)]
#[repr(align(16))]
struct Entry {
    waiting: u32,
    /// Those that have not retired.
    active: u32,
    next: u32,
}

/// As a link: the entry is in no queue.
const OUTSIDE: u32 = u32::MAX;
/// As a link: the queue has no more entries.
const END: u32 = u32::MAX - 1;

/// For each lane, a linked list of the entries that have closures waiting: first in, first out.
pub(super) struct Queues {
    entries: Vec<Entry>,
    front: [u32; LANES],
    back: [u32; LANES],
}

impl Default for Queues {
    fn default() -> Self {
        let mut queues = Queues { entries: Vec::new(), front: [END; LANES], back: [END; LANES] };
        queues.reserve(1);
        queues
    }
}

impl Queues {
    /// Makes room for `closures` closures, so that scheduling never has to.
    pub(super) fn reserve(&mut self, closures: usize) {
        while self.entries.len() < closures.div_ceil(32) * LANES {
            let active = |lane| if lane == INERT { 0 } else { !0 };
            let idle = |lane| Entry { waiting: 0, active: active(lane), next: OUTSIDE };
            self.entries.extend((0..LANES).map(idle));
        }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, batch: Batch) {
        let entry = &mut self.entries[batch.entry as usize];
        entry.waiting |= batch.bits & entry.active;
        if entry.next == OUTSIDE && entry.waiting != 0 {
            entry.next = END;
            let lane = batch.entry as usize % LANES;
            let last = std::mem::replace(&mut self.back[lane], batch.entry);
            match self.entries.get_mut(last as usize) {
                Some(last) => last.next = batch.entry,
                None => self.front[lane] = batch.entry,
            }
        }
    }

    #[inline(always)]
    pub(super) fn has_waiting(&self, lane: usize) -> bool {
        self.front[lane] != END
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.front == [END; LANES]
    }

    /// Every closure that waits, in the order of each queue.
    pub(super) fn waiting(&self) -> impl Iterator<Item = Closure> {
        let next = |batch: &Batch| self.batch_at(self.entries[batch.entry as usize].next);
        (0..LANES).flat_map(move |lane| std::iter::successors(self.front(lane), next)).flatten()
    }

    /// The batch at the front of a queue. It stays there while it runs.
    #[inline(always)]
    pub(super) fn front(&self, lane: usize) -> Option<Batch> {
        self.batch_at(self.front[lane])
    }

    #[inline(always)]
    fn batch_at(&self, entry: u32) -> Option<Batch> {
        let bits = self.entries.get(entry as usize)?.waiting;
        Some(Batch { entry, bits })
    }

    /// Moves on from the front of a queue, and returns the batch that is there next.
    ///
    /// The old front goes to the back if closures wait in it again.
    #[inline(always)]
    pub(super) fn advance(&mut self, lane: usize) -> Option<Batch> {
        let front = self.front[lane];
        let entry = self.entries.get_mut(front as usize)?;
        let Entry { waiting, next, .. } = *entry;
        match (waiting, next) {
            (0, END) => {
                (entry.next, self.front[lane], self.back[lane]) = (OUTSIDE, END, END);
                return None;
            }
            (bits, END) => return Some(Batch { entry: front, bits }),
            (0, _) => entry.next = OUTSIDE,
            _ => {
                entry.next = END;
                let last = std::mem::replace(&mut self.back[lane], front);
                self.entries[last as usize].next = front;
            }
        }
        self.front[lane] = next;
        self.front(lane)
    }

    /// The next closure of a queue, given the `rest` of its front batch if that has been started.
    #[inline(always)]
    pub(super) fn next(&mut self, lane: usize, rest: &mut Option<Batch>) -> Option<Closure> {
        while self.has_waiting(lane) {
            *rest = match rest.as_mut().map(Batch::next) {
                Some(Some(closure)) => return Some(closure),
                Some(None) => self.advance(lane),
                None => self.front(lane),
            };
        }
        None
    }

    #[inline(always)]
    pub(super) fn discard(&mut self, lane: usize) {
        while self.has_waiting(lane) {
            self.take(lane);
        }
    }

    /// Takes the batch at the front of a queue out of it.
    #[inline(always)]
    pub(super) fn take(&mut self, lane: usize) -> Option<Batch> {
        let batch = self.front(lane)?;
        let entry = &mut self.entries[batch.entry as usize];
        (self.front[lane], entry.next, entry.waiting) = (entry.next, OUTSIDE, 0);
        if self.front[lane] == END {
            self.back[lane] = END;
        }
        Some(batch)
    }

    #[inline(always)]
    pub(super) fn unschedule(&mut self, closure: Closure) {
        let Batch { entry, bits } = Batch::of(closure);
        self.entries[entry as usize].waiting &= !bits;
    }

    #[inline(always)]
    pub(super) fn is_active(&self, closure: Closure) -> bool {
        let Batch { entry, bits } = Batch::of(closure);
        self.entries[entry as usize].active & bits != 0
    }

    /// Retires a closure, or brings it back.
    #[inline(always)]
    pub(super) fn set_active(&mut self, closure: Closure, is_active: bool) {
        let Batch { entry, bits } = Batch::of(closure);
        let entry = &mut self.entries[entry as usize];
        entry.active = entry.active & !bits | if is_active { bits } else { 0 };
        entry.waiting &= !bits;
    }
}
