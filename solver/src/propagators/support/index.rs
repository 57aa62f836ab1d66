//! The positions that an index has left, read and removed a word at a time.

use crate::fd::{IntVar, Part, ones};
use crate::kernel::{Engine, Outcome};

/// A variable whose values are positions plus `first`. An array that starts at 1 then costs no view.
#[derive(Clone, Copy)]
pub struct Index {
    var: IntVar,
    first: i64,
}

impl Index {
    pub fn new(cp: &mut Engine, index: IntVar) -> Index {
        index.expect_holes(cp);
        match index.parts() {
            (Part::Domain(domain), 1, offset) => Index { var: domain.var(), first: -offset },
            _ => Index { var: index, first: 0 },
        }
    }

    #[inline(always)]
    pub fn value(self, cp: &Engine) -> Option<usize> {
        self.var.value(cp).map(|value| (value - self.first) as usize)
    }

    #[inline(always)]
    pub fn has(self, cp: &Engine, position: usize) -> bool {
        self.var.contains(cp, position as i64 + self.first)
    }

    #[inline(always)]
    pub fn remove(self, cp: &mut Engine, position: usize) -> Outcome {
        self.var.remove(cp, position as i64 + self.first)
    }

    pub fn size(self, cp: &Engine) -> usize {
        self.var.size(cp) as usize
    }

    /// A bit for each position, which must all be below 64.
    #[inline(always)]
    pub fn bits(self, cp: &Engine) -> u64 {
        self.var.residues(cp).rotate_right(self.first as u32)
    }

    /// Keeps these of its [`bits`](Self::bits).
    #[inline(always)]
    pub fn keep_bits(self, cp: &mut Engine, bits: u64) -> Outcome {
        self.var.keep_residues(cp, bits.rotate_left(self.first as u32))
    }

    /// Asks about each position, and removes those that `keep` rejects.
    #[inline(always)]
    pub fn retain(self, cp: &mut Engine, mut keep: impl FnMut(&Engine, usize) -> bool) -> Outcome {
        let (min, max) = self.var.bounds(cp);
        for word in min >> 6..(max >> 6) + 1 {
            cp.yield_if_stopped()?;
            let mut rejected = 0;
            for bit in ones(self.var.word(cp, word)) {
                let position = (word << 6) + bit as i64 - self.first;
                rejected |= u64::from(!keep(cp, position as usize)) << bit;
            }
            self.var.remove_present(cp, word, rejected)?;
        }
        Ok(())
    }
}
