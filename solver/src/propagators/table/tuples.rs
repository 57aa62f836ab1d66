//! The rows of a table, and for each value the bitset of the rows that have it.

use std::fmt;
use std::sync::Arc;

use crate::fd::{IntVar, MAX_VALUE, MIN_VALUE};
use crate::kernel::{Engine, Fail};
use crate::propagators::element_of_constants;
use crate::propagators::support::hull;

/// The rows of a table, indexed once. Clones share the index, so make one for many constraints.
#[derive(Clone, Debug)]
pub struct Tuples(pub(super) Arc<Index>);

#[derive(Debug)]
pub(super) struct Index {
    pub(super) arity: usize,
    pub(super) len: usize,
    /// The length of a bitset of tuples.
    pub(super) words: usize,
    pub(super) columns: Vec<Column>,
    /// Whether the columns have their bitsets.
    pub(super) has_supports: bool,
}

/// The bitsets may take this many words, or else so many for each entry of the table.
const FREE_WORDS: usize = 1 << 20;
const WORDS_PER_ENTRY: usize = 8;

#[derive(Debug)]
pub(super) struct Column {
    /// The distinct values, rising.
    values: Vec<i64>,
    /// Whether they are so far apart that the keys below are their ranks, not the values themselves.
    ranked: bool,
    /// The key of each tuple.
    pub(super) keys: Vec<i64>,
    first_word: i64,
    /// For each word of keys from the first on.
    supports: Vec<Supports>,
}

/// For the keys of one word, bitsets of tuples: those that have any of them, then those that have each.
///
/// No tuple has two keys in a column, so `^` can add and take away these sets.
#[derive(Clone, Debug)]
pub(super) struct Supports {
    bitsets: Arc<[u64]>,
    /// The bit of the first key that has a bitset.
    first_bit: usize,
}

impl Supports {
    #[inline(always)]
    pub(super) fn of(&self, bit: usize, words: usize) -> &[u64] {
        &self.bitsets[(bit + 1 - self.first_bit) * words..][..words]
    }

    #[inline(always)]
    pub(super) fn of_any(&self, words: usize) -> &[u64] {
        &self.bitsets[..words]
    }
}

/// A row that has too few or too many values for its [`Tuples`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RaggedRow {
    row: usize,
    len: usize,
    arity: usize,
}

impl fmt::Display for RaggedRow {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let RaggedRow { row, len, arity } = self;
        write!(f, "row {row} has {len} values for {arity} columns")
    }
}

impl std::error::Error for RaggedRow {}

impl Tuples {
    /// Indexes rows of `arity` values each.
    pub fn new<R: AsRef<[i64]>>(
        arity: usize,
        rows: impl IntoIterator<Item = R>,
    ) -> Result<Tuples, RaggedRow> {
        let (mut columns, mut len) = (vec![Vec::new(); arity], 0usize);
        for (number, row) in rows.into_iter().enumerate() {
            let row = row.as_ref();
            if row.len() != arity {
                return Err(RaggedRow { row: number, len: row.len(), arity });
            }
            // No variable can take a value beyond the range.
            if row.iter().all(|value| (MIN_VALUE..=MAX_VALUE).contains(value)) {
                columns.iter_mut().zip(row).for_each(|(column, &value)| column.push(value));
                len += 1;
            }
        }
        let words = len.div_ceil(64);
        let mut columns = Vec::from_iter(columns.into_iter().map(Column::new));
        let values: usize = columns.iter().map(|column| column.values.len()).sum();
        let has_supports = values * words <= FREE_WORDS.max(WORDS_PER_ENTRY * arity * len);
        if has_supports {
            columns.iter_mut().for_each(|column| column.make_supports(words));
        }
        Ok(Tuples(Arc::new(Index { arity, len, words, columns, has_supports })))
    }

    /// Whether the two are clones of one index. Equal rows that were indexed twice are not.
    pub fn ptr_eq(&self, other: &Tuples) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The number of values in a row.
    pub fn arity(&self) -> usize {
        self.0.arity
    }

    /// Whether `row` is one of the rows.
    pub fn contains(&self, row: &[i64]) -> bool {
        let Index { arity, len, words, ref columns, has_supports } = *self.0;
        if !has_supports {
            let entries = |at: usize| columns.iter().map(move |column| column.entry(at));
            return (0..len).any(|at| entries(at).eq(row.iter().copied()));
        }
        let mut common = vec![u64::MAX; words];
        for (column, value) in columns.iter().zip(row) {
            let Ok(rank) = column.values.binary_search(value) else { return false };
            let key = if column.ranked { rank as i64 } else { *value };
            let supports = column.supports(key >> 6);
            let having = supports.of((key & 63) as usize, words);
            common.iter_mut().zip(having).for_each(|(word, having)| *word &= having);
        }
        row.len() == arity && len > 0 && common.iter().any(|&word| word != 0)
    }

    /// The rows, in order, less those with a value that no variable can take.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Vec<i64>> {
        (0..self.0.len)
            .map(move |row| self.0.columns.iter().map(|column| column.entry(row)).collect())
    }
}

impl Column {
    fn new(mut keys: Vec<i64>) -> Column {
        let mut values = keys.clone();
        values.sort_unstable();
        values.dedup();
        let span = values.last().map_or(0, |last| (last - values[0] + 1) as usize);
        let ranked = span > 4 * values.len() + 64;
        if ranked {
            keys.iter_mut()
                .for_each(|key| *key = values.partition_point(|value| value < key) as i64);
        }
        Column { values, ranked, keys, first_word: 0, supports: Vec::new() }
    }

    fn entry(&self, row: usize) -> i64 {
        if self.ranked { self.values[self.keys[row] as usize] } else { self.keys[row] }
    }

    pub(super) fn entries(&self) -> Vec<i64> {
        (0..self.keys.len()).map(|row| self.entry(row)).collect()
    }

    fn make_supports(&mut self, words: usize) {
        let keys = &self.keys;
        let (first, last) = hull(keys.iter().map(|&key| (key, key)));
        let first_in = |word: i64| first.max(word << 6);
        let room =
            |word: i64| vec![0; (last.min(word << 6 | 63) - first_in(word) + 2) as usize * words];
        let mut bitsets: Vec<_> = (first >> 6..=last >> 6).map(room).collect();
        for (tuple, &key) in keys.iter().enumerate() {
            for bitset in [0, (key - first_in(key >> 6)) as usize + 1] {
                bitsets[((key >> 6) - (first >> 6)) as usize][bitset * words + tuple / 64] |=
                    1 << (tuple % 64);
            }
        }
        let supports = (first >> 6..).zip(bitsets).map(|(word, bitsets)| Supports {
            bitsets: bitsets.into(),
            first_bit: (first_in(word) & 63) as usize,
        });
        (self.supports, self.first_word) = (supports.collect(), first >> 6);
    }

    pub(super) fn supports(&self, word: i64) -> Supports {
        self.supports[(word - self.first_word) as usize].clone()
    }

    /// The variable whose values are this column's keys.
    pub(super) fn key_var(&self, cp: &mut Engine, x: IntVar) -> Result<IntVar, Fail> {
        if !self.ranked {
            return x.restrict(cp, self.values.iter().map(|&value| (value, value))).map(|()| x);
        }
        let rank = IntVar::new(cp, 0..=self.values.len() as i64 - 1)?;
        element_of_constants(cp, &self.values, rank, x).map(|()| rank)
    }
}
