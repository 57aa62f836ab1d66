//! Every integer, Boolean and set global of the standard library, with the meaning that it documents.
//!
//! Index sets seldom start at 1, and domains go beyond the values that a constraint can accept, since
//! those are the usual ways for a library to go wrong.

mod channels;
mod counting;
mod extensional;
mod graphs;
mod order;
mod packing;
mod sets;

use crate::case::{ABSENT, Case};

pub fn all() -> Vec<Case> {
    [
        channels::all,
        counting::all,
        extensional::all,
        graphs::all,
        order::all,
        packing::all,
        sets::all,
    ]
    .into_iter()
    .flat_map(|group| group())
    .collect()
}

pub fn members(set: i64) -> Vec<i64> {
    (0..8).filter(|&member| has(set, member)).collect()
}

fn has(set: i64, member: i64) -> bool {
    (0..8).contains(&member) && set >> member & 1 == 1
}

fn set_of(members: impl IntoIterator<Item = i64>) -> i64 {
    members.into_iter().fold(0, |set, member| set | 1 << member)
}

fn count(values: &[i64], wanted: i64) -> i64 {
    values.iter().filter(|&&value| value == wanted).count() as i64
}

fn present(values: &[i64]) -> Vec<i64> {
    values.iter().copied().filter(|&value| value != ABSENT).collect()
}

fn sorted(values: &[i64]) -> Vec<i64> {
    let mut values = values.to_vec();
    values.sort_unstable();
    values
}

/// Whether `test` holds of every two positions below `len`, the lower first.
fn pairs(len: usize, test: impl Fn(usize, usize) -> bool) -> bool {
    (0..len).all(|j| (0..j).all(|i| test(i, j)))
}

/// The element at `index` of an array whose indices start at `first`.
fn at(array: &[i64], first: i64, index: i64) -> Option<i64> {
    array.get(usize::try_from(index - first).ok()?).copied()
}
