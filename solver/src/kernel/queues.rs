//! The closure queues.
//!
//! Closures are scheduled as bits, in blocks of 32 that were made in a row. One `or` then schedules
//! all of a block's closures that listen to an event, with no test for those that already wait.

use std::collections::VecDeque;

use super::Closure;

pub(super) const PRIORITIES: usize = 4;

/// A block has a word for each priority, then these.
pub(super) const NESTED: u8 = 4;
const RETIRED: usize = 7;
const WORDS: usize = 8;

/// Marks a word that is in its queue, or being run.
const LISTED: u64 = 1 << 32;

/// Some closures of one block and one priority.
#[derive(Clone, Copy)]
pub(super) struct Batch {
    pub(super) word: u32,
    pub(super) bits: u32,
}

impl Batch {
    #[inline(always)]
    pub(super) fn of(closure: Closure) -> Batch {
        Batch {
            word: closure.index / 32 * WORDS as u32 + u32::from(closure.lane),
            bits: 1 << (closure.index % 32),
        }
    }

    #[inline(always)]
    pub(super) fn lane(self) -> u8 {
        (self.word % WORDS as u32) as u8
    }
}

impl Iterator for Batch {
    type Item = Closure;

    #[inline(always)]
    fn next(&mut self) -> Option<Closure> {
        let bit = (self.bits != 0).then(|| self.bits.trailing_zeros())?;
        self.bits &= self.bits - 1;
        Some(Closure {
            index: self.word / WORDS as u32 * 32 + bit,
            lane: self.lane(),
        })
    }
}

#[derive(Default)]
pub(super) struct Queues {
    waiting: Vec<u64>,
    /// For each priority, the words that have closures waiting, first in, first out.
    lists: [VecDeque<u32>; PRIORITIES],
}

impl Queues {
    /// Makes room for `closures` closures, so that scheduling never has to.
    pub(super) fn reserve(&mut self, closures: usize) {
        let blocks = closures.div_ceil(32);
        if self.waiting.len() < blocks * WORDS {
            self.waiting.resize(blocks * WORDS, 0);
            self.lists.iter_mut().for_each(|list| list.reserve(blocks));
        }
    }

    /// Schedules a batch, and tells whether it is the root kernel's. If not, it does nothing.
    #[inline(always)]
    pub(super) fn add(&mut self, batch: Batch) -> bool {
        let Some(list) = self.lists.get_mut(batch.lane() as usize) else {
            return false;
        };
        let word = &mut self.waiting[batch.word as usize];
        if std::mem::replace(word, *word | u64::from(batch.bits) | LISTED) == 0 {
            assert!(list.len() != list.capacity(), "room was reserved");
            list.push_back(batch.word);
        }
        true
    }

    /// Takes the next batch, to hand back to [`finish`](Self::finish).
    #[inline(always)]
    pub(super) fn next(&mut self, priority: usize) -> Option<Batch> {
        let word = self.lists[priority].pop_front()?;
        let retired = self.waiting[word as usize | RETIRED];
        let waiting = &mut self.waiting[word as usize];
        *waiting &= !retired;
        Some(Batch {
            word,
            bits: *waiting as u32,
        })
    }

    /// Sends a batch's word to the back of its queue if closures wait in it again.
    #[inline(always)]
    pub(super) fn finish(&mut self, priority: usize, word: u32) {
        match &mut self.waiting[word as usize] {
            waiting @ &mut LISTED => *waiting = 0,
            _ => self.lists[priority].push_back(word),
        }
    }

    #[inline(always)]
    pub(super) fn discard(&mut self, priority: usize) {
        while let Some(word) = self.lists[priority].pop_back() {
            self.waiting[word as usize] = 0;
        }
    }

    #[inline(always)]
    pub(super) fn unschedule(&mut self, closure: Closure) {
        let Batch { word, bits } = Batch::of(closure);
        self.waiting[word as usize] &= !u64::from(bits);
    }

    /// Sets whether a nested kernel's closure waits, and tells whether that is news and it has not retired.
    pub(super) fn flip_nested(&mut self, closure: Closure, waits: bool) -> bool {
        let Batch { word, bits } = Batch::of(closure);
        let is_retired = self.waiting[word as usize | RETIRED] & u64::from(bits) != 0;
        self.flip(word as usize, bits, waits && !is_retired) && !is_retired
    }

    /// Sets whether a closure has retired, and tells whether that is news.
    #[inline(always)]
    pub(super) fn flip_retired(&mut self, index: u32, is_retired: bool) -> bool {
        self.flip(
            index as usize / 32 * WORDS + RETIRED,
            1 << (index % 32),
            is_retired,
        )
    }

    #[inline(always)]
    fn flip(&mut self, word: usize, bits: u32, to: bool) -> bool {
        let (word, bits) = (&mut self.waiting[word], u64::from(bits));
        std::mem::replace(word, if to { *word | bits } else { *word & !bits }) != *word
    }
}
