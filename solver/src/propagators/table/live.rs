//! The set of a table's live tuples: in registers if they are few, else a sparse bitset.

use super::tuples::{Column, Index};
use crate::fd::ones;
use crate::kernel::{Cell, Cells, Engine, Fail, Outcome};

pub(super) trait Live {
    fn new(cp: &mut Engine, words: Cells, index: &Index) -> Self;

    /// Keeps only the tuples with one of these keys, or else only the others. Fails if none is left.
    fn restrict(
        &mut self,
        cp: &mut Engine,
        column: &Column,
        keys: impl Iterator<Item = i64>,
        keep: bool,
    ) -> Outcome;

    /// Those of the keys in word `index` that no live tuple has in the column at `position`.
    fn unsupported(
        &mut self,
        cp: &Engine,
        position: usize,
        column: &Column,
        index: i64,
        keys: u64,
    ) -> u64;
}

/// At most `64 * W` tuples.
pub(super) struct Few<const W: usize>(Cell);

impl<const W: usize> Live for Few<W> {
    fn new(_: &mut Engine, words: Cells, _: &Index) -> Self {
        Few(words.at(0))
    }

    #[inline(always)]
    fn restrict(
        &mut self,
        cp: &mut Engine,
        column: &Column,
        keys: impl Iterator<Item = i64>,
        keep: bool,
    ) -> Outcome {
        let (supports, mut mask) = (column.supports.as_chunks::<W>().0, [0; W]);
        for key in keys {
            mask.iter_mut()
                .zip(supports[(key - column.first_key) as usize])
                .for_each(|(mask, word)| *mask |= word);
        }
        let kept = (0..W).map(|k| {
            cp.update(self.0.plus(k), |live| {
                live & if keep { mask[k] } else { !mask[k] } as i64
            })
        });
        if kept.fold(0, |any, word| any | word) == 0 {
            Err(Fail)
        } else {
            Ok(())
        }
    }

    #[inline(always)]
    fn unsupported(
        &mut self,
        cp: &Engine,
        _: usize,
        column: &Column,
        index: i64,
        keys: u64,
    ) -> u64 {
        let (supports, live) = (column.supports.as_chunks::<W>().0, cp.record::<W>(self.0));
        ones(keys).fold(0, |lost, bit| {
            let support = supports[((index << 6) - column.first_key + bit as i64) as usize];
            lost | u64::from((0..W).fold(0, |any, k| any | support[k] & live[k] as u64) == 0) << bit
        })
    }
}

pub(super) struct Many {
    words: Cells,
    /// The words that are not empty are among the first `limit` of these.
    order: Vec<u32>,
    limit: Cell,
    mask: Vec<u64>,
    /// For each column and key, the word in which it last found a live tuple.
    residues: Vec<Vec<u32>>,
}

impl Live for Many {
    fn new(cp: &mut Engine, words: Cells, index: &Index) -> Self {
        Many {
            words,
            order: (0..index.words as u32).collect(),
            limit: cp.cell(index.words as i64),
            mask: vec![0; index.words],
            residues: index
                .columns
                .iter()
                .map(|column| vec![0; column.supports.len() / index.words])
                .collect(),
        }
    }

    fn restrict(
        &mut self,
        cp: &mut Engine,
        column: &Column,
        keys: impl Iterator<Item = i64>,
        keep: bool,
    ) -> Outcome {
        let (words, mut limit) = (self.order.len(), cp.get(self.limit) as usize);
        let (order, mask) = (&mut self.order[..limit], &mut self.mask[..limit]);
        mask.fill(0);
        for support in keys.map(|key| column.support(key, words)) {
            mask.iter_mut()
                .zip(&*order)
                .for_each(|(mask, &word)| *mask |= support[word as usize]);
        }
        for k in (0..limit).rev() {
            let cell = self.words.at(order[k] as usize);
            let (before, kept) = (cp.get(cell), if keep { mask[k] } else { !mask[k] } as i64);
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

    fn unsupported(
        &mut self,
        cp: &Engine,
        position: usize,
        column: &Column,
        index: i64,
        keys: u64,
    ) -> u64 {
        let (live, order) = (
            cp.slice(self.words),
            &self.order[..cp.get(self.limit) as usize],
        );
        ones(keys).fold(0, |lost, bit| {
            let key = (index << 6) + bit as i64;
            let support = column.support(key, live.len());
            let supports = |&word: &u32| support[word as usize] & live[word as usize] as u64 != 0;
            let residue = &mut self.residues[position][(key - column.first_key) as usize];
            let found = Some(*residue)
                .filter(supports)
                .or_else(|| order.iter().copied().find(supports));
            *residue = found.unwrap_or(*residue);
            lost | u64::from(found.is_none()) << bit
        })
    }
}
