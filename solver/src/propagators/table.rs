//! Table constraints, by compact-table (Demeulenaere et al., 2016): a bitset of the live tuples.

use std::sync::Arc;

use super::element::element_of_constants;
use super::support::{start, unshared};
use crate::fd::{Event, IntVar, MAX_VALUE, MIN_VALUE, ones};
use crate::kernel::{Cell, Cells, Engine, Fail, Outcome, Priority};

/// The rows of a table, indexed once. Clones share the index, so make one for many constraints.
#[derive(Clone, Debug)]
pub struct Tuples(Arc<Index>);

#[derive(Debug)]
struct Index {
    arity: usize,
    len: usize,
    /// The length of a bitset of tuples.
    words: usize,
    columns: Vec<Column>,
}

#[derive(Debug)]
struct Column {
    /// The distinct values, rising.
    values: Vec<i64>,
    /// Whether they are so far apart that the keys below are their ranks, not the values themselves.
    ranked: bool,
    /// The key of each tuple.
    keys: Vec<i64>,
    first_key: i64,
    /// For each key from the first on, the bitset of the tuples that have it.
    supports: Vec<u64>,
}

impl Tuples {
    /// Indexes rows of `arity` values each. Gives `None` if a row has another length.
    pub fn new<R: AsRef<[i64]>>(arity: usize, rows: impl IntoIterator<Item = R>) -> Option<Tuples> {
        let (mut columns, mut len) = (vec![Vec::new(); arity], 0usize);
        for row in rows {
            let row = Some(row.as_ref()).filter(|row| row.len() == arity)?;
            // No variable can take a value beyond the range.
            if row
                .iter()
                .all(|value| (MIN_VALUE..=MAX_VALUE).contains(value))
            {
                columns
                    .iter_mut()
                    .zip(row)
                    .for_each(|(column, &value)| column.push(value));
                len += 1;
            }
        }
        let words = len.div_ceil(64);
        let columns = columns
            .into_iter()
            .map(|keys| Column::new(keys, words))
            .collect();
        Some(Tuples(Arc::new(Index {
            arity,
            len,
            words,
            columns,
        })))
    }

    /// The number of values in a row.
    pub fn arity(&self) -> usize {
        self.0.arity
    }
}

impl Column {
    fn new(mut keys: Vec<i64>, words: usize) -> Column {
        let mut values = keys.clone();
        values.sort_unstable();
        values.dedup();
        let span = values
            .last()
            .map_or(0, |last| (last - values[0] + 1) as usize);
        let ranked = span > 4 * values.len() + 64;
        if ranked {
            keys.iter_mut()
                .for_each(|key| *key = values.partition_point(|value| value < key) as i64);
        }
        let first_key = keys.iter().copied().min().unwrap_or(0);
        let mut supports = vec![0; words * if ranked { values.len() } else { span }];
        for (tuple, key) in keys.iter().enumerate() {
            supports[(key - first_key) as usize * words + tuple / 64] |= 1 << (tuple % 64);
        }
        Column {
            values,
            ranked,
            keys,
            first_key,
            supports,
        }
    }

    #[inline(always)]
    fn support(&self, key: i64, words: usize) -> &[u64] {
        &self.supports[(key - self.first_key) as usize * words..][..words]
    }

    /// The variable whose values are this column's keys.
    fn key_var(&self, cp: &mut Engine, x: IntVar) -> Result<IntVar, Fail> {
        if !self.ranked {
            return x
                .restrict(cp, self.values.iter().map(|&value| (value, value)))
                .map(|()| x);
        }
        let rank = IntVar::new(cp, 0..=self.values.len() as i64 - 1)?;
        element_of_constants(cp, &self.values, rank, x).map(|()| rank)
    }
}

/// Posts that the variables equal one of the rows, domain consistent.
///
/// # Panics
/// If the number of variables is not the arity of the rows.
pub fn table(cp: &mut Engine, vars: &[IntVar], tuples: &Tuples) -> Outcome {
    let index = &tuples.0;
    assert_eq!(
        vars.len(),
        index.arity,
        "a table needs one variable for each column"
    );
    if index.len == 0 {
        return Err(Fail);
    }
    let vars = unshared(cp, vars)?;
    let keyed: Result<Vec<_>, _> = index
        .columns
        .iter()
        .zip(vars)
        .map(|(column, x)| column.key_var(cp, x))
        .collect();
    let vars = keyed?;
    match index.words {
        1 => Table::<1>::post(cp, &vars, index),
        2 => Table::<2>::post(cp, &vars, index),
        _ => Table::<0>::post(cp, &vars, index),
    }
}

/// A variable, and its words at the last run.
struct Tracked {
    var: IntVar,
    first_word: i64,
    seen: Cells,
}

/// `W` is the length of a bitset of tuples when that is small enough to unroll, and otherwise 0.
struct Table<const W: usize> {
    index: Arc<Index>,
    vars: Vec<Tracked>,
    live: Cells,
    /// When `W` is 0, the words of `live` that are not empty are among the first `limit` of these.
    order: Vec<u32>,
    limit: Cell,
    mask: Vec<u64>,
    /// For each column and key, the word in which it last found a live tuple.
    residues: Vec<Vec<u32>>,
}

impl<const W: usize> Table<W> {
    fn post(cp: &mut Engine, vars: &[IntVar], index: &Arc<Index>) -> Outcome {
        let (words, live) = (index.words, cp.cells(index.words, 0));
        for tuple in 0..index.len {
            if vars
                .iter()
                .zip(&index.columns)
                .all(|(x, column)| x.contains(cp, column.keys[tuple]))
            {
                cp.set(
                    live.at(tuple / 64),
                    cp.get(live.at(tuple / 64)) | 1 << (tuple % 64),
                );
            }
        }
        let track = |&var: &IntVar| {
            var.expect_holes(cp);
            let (first_word, last_word) = (var.min(cp) >> 6, var.max(cp) >> 6);
            Tracked {
                var,
                first_word,
                seen: cp.cells((last_word - first_word + 1) as usize, 0),
            }
        };
        let residues = |column: &Column| {
            vec![
                0;
                if W == 0 {
                    column.supports.len() / words
                } else {
                    0
                }
            ]
        };
        let mut table = Table::<W> {
            index: index.clone(),
            vars: vars.iter().map(track).collect(),
            live,
            order: (0..words as u32).collect(),
            limit: cp.cell(words as i64),
            mask: vec![0; words],
            residues: index.columns.iter().map(residues).collect(),
        };
        (0..vars.len()).try_for_each(|column| table.filter(cp, column))?;
        let closure = cp.idempotent_closure(Priority::MEDIUM, move |cp| table.propagate(cp));
        start(cp, closure, Event::Domain, vars)
    }

    fn propagate(&mut self, cp: &mut Engine) -> Outcome {
        let (mut changed, mut last) = (0, 0);
        for column in 0..self.vars.len() {
            if self.update(cp, column) {
                (changed, last) = (changed + 1, column);
            }
        }
        for column in 0..self.vars.len() {
            // A variable's own losses take no support from its other values.
            if changed > 1 || changed == 1 && column != last {
                self.filter(cp, column)?;
            }
        }
        Ok(())
    }

    /// Kills the tuples that a variable's losses rule out, and tells whether it lost anything.
    #[inline]
    fn update(&mut self, cp: &mut Engine, column: usize) -> bool {
        let (
            Tracked {
                var,
                first_word,
                seen,
            },
            column,
        ) = (&self.vars[column], &self.index.columns[column]);
        let (mut lost, mut left) = (0, 0);
        for (index, &before) in (*first_word..).zip(cp.slice(*seen)) {
            let now = var.word(cp, index);
            if now != before as u64 {
                lost += (before as u64 ^ now).count_ones();
            }
            left += if now & now.wrapping_sub(1) == 0 {
                u32::from(now != 0)
            } else {
                now.count_ones()
            };
        }
        if lost == 0 {
            return false;
        }
        // Go through whichever are fewer: the values that are left, or those that went.
        let from_left = left < lost;
        let (words, limit) = if W > 0 {
            (W, W)
        } else {
            (self.index.words, cp.get(self.limit) as usize)
        };
        let (mut small, order) = ([0; W], &mut self.order[..limit]);
        let mask = if W > 0 {
            &mut small[..]
        } else {
            &mut self.mask[..limit]
        };
        mask.fill(0);
        for position in 0..cp.slice(*seen).len() {
            let index = first_word + position as i64;
            let (before, now) = (cp.get(seen.at(position)) as u64, var.word(cp, index));
            for bit in ones(if from_left { now } else { before ^ now }) {
                let support = column.support((index << 6) + bit as i64, words);
                (0..limit)
                    .for_each(|k| mask[k] |= support[if W > 0 { k } else { order[k] as usize }]);
            }
            if now != before {
                cp.set(seen.at(position), now as i64);
            }
        }
        let mut nonempty = limit;
        for k in (0..limit).rev() {
            let cell = self.live.at(if W > 0 { k } else { order[k] as usize });
            let (before, keep) = (
                cp.get(cell),
                if from_left { mask[k] } else { !mask[k] } as i64,
            );
            if before & !keep != 0 {
                cp.set(cell, before & keep);
            }
            if W == 0 && before & keep == 0 {
                nonempty -= 1;
                order.swap(k, nonempty);
            }
        }
        if nonempty < limit {
            cp.set(self.limit, nonempty as i64);
        }
        true
    }

    /// Removes a variable's values that no live tuple has.
    #[inline]
    fn filter(&mut self, cp: &mut Engine, position: usize) -> Outcome {
        let (
            Tracked {
                var,
                first_word,
                seen,
            },
            column,
        ) = (&self.vars[position], &self.index.columns[position]);
        let (min, max) = var.bounds(cp);
        let order = &self.order[..cp.get(self.limit) as usize];
        for index in min >> 6..=max >> 6 {
            let (now, live, mut lost) = (var.word(cp, index), cp.slice(self.live), 0);
            for bit in ones(now) {
                let key = (index << 6) + bit as i64;
                let support = column.support(key, if W > 0 { W } else { live.len() });
                let common = |word: usize| support[word] & live[word] as u64;
                let is_supported = if W > 0 {
                    (0..W).fold(0, |any, word| any | common(word)) != 0
                } else {
                    let residue = &mut self.residues[position][(key - column.first_key) as usize];
                    common(*residue as usize) != 0
                        || order
                            .iter()
                            .find(|&&word| common(word as usize) != 0)
                            .map(|&word| *residue = word)
                            .is_some()
                };
                lost |= u64::from(!is_supported) << bit;
            }
            var.remove_present(cp, index, lost)?;
            let cell = seen.at((index - first_word) as usize);
            if cp.get(cell) as u64 != now ^ lost {
                cp.set(cell, (now ^ lost) as i64);
            }
        }
        Ok(())
    }
}
