//! The set of a table's live tuples: in registers if they are few, else a sparse bitset.

use std::array::from_fn;

use super::tuples::Supports;
use crate::fd::ones;
use crate::kernel::{Cell, Cells, Engine, Fail, Outcome};

pub(super) trait Live {
    /// `live` has `words` cells, and the variables have `parts` words between them.
    fn new(cp: &mut Engine, live: Cells, words: usize, parts: usize) -> Self;

    /// Kills the tuples with one of the `keys` of a word, or with one of its others if `keep`.
    /// Fails if none is left.
    fn restrict(&mut self, cp: &mut Engine, supports: &Supports, keys: u64, keep: bool) -> Outcome;

    /// Those of the `keys` of a word that no live tuple has.
    fn unsupported(&mut self, cp: &Engine, part: usize, supports: &Supports, keys: u64) -> u64;
}

/// At most `64 * W` tuples.
pub(super) struct Few<const W: usize>(Cell);

impl<const W: usize> Live for Few<W> {
    fn new(_: &mut Engine, live: Cells, _: usize, _: usize) -> Self {
        Few(live.at(0))
    }

    #[inline(always)]
    fn restrict(&mut self, cp: &mut Engine, supports: &Supports, keys: u64, keep: bool) -> Outcome {
        let mut dead: [u64; W] = from_fn(|k| if keep { supports.of_any(W)[k] } else { 0 });
        for support in ones(keys).map(|bit| supports.of(bit, W)) {
            (0..W).for_each(|k| dead[k] ^= support[k]);
        }
        let kept = (0..W).map(|k| cp.update(self.0.plus(k), |live| live & !dead[k] as i64));
        match kept.fold(0, |any, word| any | word) {
            0 => Err(Fail),
            _ => Ok(()),
        }
    }

    #[inline(always)]
    fn unsupported(&mut self, cp: &Engine, _: usize, supports: &Supports, keys: u64) -> u64 {
        let live = cp.record::<W>(self.0);
        ones(keys).fold(0, |lost, bit| {
            let support = supports.of(bit, W);
            lost | u64::from((0..W).fold(0, |any, k| any | support[k] & live[k] as u64) == 0) << bit
        })
    }
}

pub(super) struct Many {
    words: Cells,
    /// The words that are not empty are among the first `limit` of these.
    order: Vec<u32>,
    limit: Cell,
    dead: Vec<u64>,
    /// For each part and key, the word in which it last found a live tuple.
    residues: Vec<[u32; 64]>,
}

impl Live for Many {
    fn new(cp: &mut Engine, live: Cells, words: usize, parts: usize) -> Self {
        Many {
            words: live,
            order: (0..words as u32).collect(),
            limit: cp.cell(words as i64),
            dead: vec![0; words],
            residues: vec![[0; 64]; parts],
        }
    }

    fn restrict(&mut self, cp: &mut Engine, supports: &Supports, keys: u64, keep: bool) -> Outcome {
        let (words, mut limit) = (self.order.len(), cp.get(self.limit) as usize);
        let (order, dead) = (&mut self.order[..limit], &mut self.dead[..limit]);
        dead.fill(0);
        let listed = ones(keys).map(|bit| supports.of(bit, words));
        for support in listed.chain(keep.then(|| supports.of_any(words))) {
            for (dead, &word) in dead.iter_mut().zip(&*order) {
                *dead ^= support[word as usize];
            }
        }
        for k in (0..limit).rev() {
            let cell = self.words.at(order[k] as usize);
            let (before, kept) = (cp.get(cell), !dead[k] as i64);
            if before & !kept != 0 {
                cp.set(cell, before & kept);
            }
            if before & kept == 0 {
                limit -= 1;
                order.swap(k, limit);
            }
        }
        cp.set(self.limit, limit as i64);
        if limit == 0 { Err(Fail) } else { Ok(()) }
    }

    fn unsupported(&mut self, cp: &Engine, part: usize, supports: &Supports, keys: u64) -> u64 {
        let (live, order) = (cp.slice(self.words), &self.order[..cp.get(self.limit) as usize]);
        ones(keys).fold(0, |lost, bit| {
            let (support, residue) = (supports.of(bit, live.len()), &mut self.residues[part][bit]);
            let supports = |&word: &u32| support[word as usize] & live[word as usize] as u64 != 0;
            let found =
                Some(*residue).filter(supports).or_else(|| order.iter().copied().find(supports));
            *residue = found.unwrap_or(*residue);
            lost | u64::from(found.is_none()) << bit
        })
    }
}
