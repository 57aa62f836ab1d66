//! Passing over solutions that print like an earlier one.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hasher};
use std::num::NonZeroU64;

use microcp::kernel::Stop;
use microcp::search::{Status, Summary};

/// The solutions printed so far. It takes over the limit on their number, since a search would count repeats.
pub struct Distinct {
    /// Hashes of 128 bits, so that a long solution takes no more room than a short one.
    printed: HashSet<[u64; 2]>,
    limit: Option<NonZeroU64>,
    stop: Stop,
}

impl Distinct {
    pub fn new(limit: Option<NonZeroU64>, stop: &Stop) -> Distinct {
        Distinct { printed: HashSet::new(), limit, stop: stop.clone() }
    }

    /// Whether to print the solution that shows these values.
    pub fn admits(&mut self, values: impl Iterator<Item = i64>) -> bool {
        let mut hashers = [DefaultHasher::new(), DefaultHasher::new()];
        hashers[1].write_u8(1);
        values.for_each(|value| hashers.iter_mut().for_each(|hasher| hasher.write_i64(value)));
        let is_new = !self.is_full() && self.printed.insert(hashers.map(|hasher| hasher.finish()));
        if self.is_full() {
            self.stop.request();
        }
        is_new
    }

    /// Makes a summary tell of what was printed.
    pub fn correct(self, summary: &mut Summary) {
        if self.is_full() {
            summary.status = Status::Satisfied;
        }
    }

    fn is_full(&self) -> bool {
        self.limit.is_some_and(|limit| self.printed.len() as u64 >= limit.get())
    }
}
