//! Adjacency lists in two arrays, and numbers for the literals that are a graph's nodes.

use std::ops::Index;

use rustc_hash::FxHashMap;

use super::draft::Lit;

/// A list of numbers for each key from 0.
#[derive(Default)]
pub(super) struct Lists {
    starts: Vec<u32>,
    items: Vec<u32>,
}

impl Lists {
    /// From pairs of a key and an item. Each list keeps the order of its pairs.
    pub(super) fn new(keys: usize, pairs: &[(u32, u32)]) -> Lists {
        let mut starts = vec![0; keys + 1];
        pairs.iter().for_each(|&(key, _)| starts[key as usize] += 1);
        (1..=keys).for_each(|key| starts[key] += starts[key - 1]);
        let mut items = vec![0; pairs.len()];
        for &(key, item) in pairs.iter().rev() {
            starts[key as usize] -= 1;
            items[starts[key as usize] as usize] = item;
        }
        Lists { starts, items }
    }
}

impl Index<u32> for Lists {
    type Output = [u32];

    fn index(&self, key: u32) -> &[u32] {
        &self.items[self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize]
    }
}

/// Numbers literals from 0, so that the negation of node `n` is `n ^ 1`.
#[derive(Default)]
pub(super) struct Nodes {
    numbers: FxHashMap<Lit, u32>,
    pub(super) literals: Vec<Lit>,
}

impl Nodes {
    pub(super) fn number(&mut self, lit: Lit) -> u32 {
        let positive = lit.positive();
        let number = *self.numbers.entry(positive).or_insert_with(|| {
            self.literals.extend([positive, !positive]);
            self.literals.len() as u32 - 2
        });
        number + u32::from(lit != positive)
    }
}
