//! Table constraints, by compact-table (Demeulenaere et al., 2016): a bitset of the live tuples.

mod live;
mod tuples;

use std::sync::Arc;

use self::live::{Few, Live, Many};
use self::tuples::Index;
pub use self::tuples::{RaggedRow, Tuples};
use super::support::{start, unshared};
use crate::fd::{Covered, Event, IntVar, ones};
use crate::kernel::{Cell, Engine, Fail, Outcome, Priority};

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
        1 => Table::<Few<1>>::post(cp, &vars, index),
        2 => Table::<Few<2>>::post(cp, &vars, index),
        _ => Table::<Many>::post(cp, &vars, index),
    }
}

/// A variable, and the first of the cells that hold its words as of the last run.
struct Tracked {
    var: Covered,
    first_word: i64,
    words: usize,
    seen: Cell,
}

struct Table<L> {
    index: Arc<Index>,
    vars: Vec<Tracked>,
    live: L,
}

impl<L: Live + 'static> Table<L> {
    fn post(cp: &mut Engine, vars: &[IntVar], index: &Arc<Index>) -> Outcome {
        let live = cp.cells(index.words, 0);
        for tuple in 0..index.len {
            if vars
                .iter()
                .zip(&index.columns)
                .all(|(x, column)| x.contains(cp, column.keys[tuple]))
            {
                cp.update(live.at(tuple / 64), |word| word | 1 << (tuple % 64));
            }
        }
        let track = |x: &IntVar| {
            let (first_word, words) = (
                x.min(cp) >> 6,
                ((x.max(cp) >> 6) - (x.min(cp) >> 6) + 1) as usize,
            );
            Tracked {
                var: x.cover(cp, first_word, words),
                first_word,
                words,
                seen: cp.cells(words, 0).at(0),
            }
        };
        let mut table = Table {
            index: index.clone(),
            vars: vars.iter().map(track).collect(),
            live: L::new(cp, live, index),
        };
        (0..vars.len()).try_for_each(|column| table.filter(cp, column))?;
        let closure = cp.idempotent_closure(Priority::MEDIUM, move |cp| table.propagate(cp));
        start(cp, closure, Event::Domain, vars)
    }

    fn propagate(&mut self, cp: &mut Engine) -> Outcome {
        let (mut changed, mut last) = (0, 0);
        for position in 0..self.vars.len() {
            if self.update(cp, position)? {
                (changed, last) = (changed + 1, position);
            }
        }
        for position in 0..self.vars.len() {
            // A variable's own losses take no support from its other values, and any live tuple supports a last one.
            if (changed > 1 || changed == 1 && position != last)
                && !self.vars[position].var.var().is_fixed(cp)
            {
                self.filter(cp, position)?;
            }
        }
        Ok(())
    }

    /// Kills the tuples that a variable's losses rule out, and tells whether it lost anything.
    #[inline(always)]
    fn update(&mut self, cp: &mut Engine, position: usize) -> Result<bool, Fail> {
        let (tracked, column) = (&self.vars[position], &self.index.columns[position]);
        let mut has_changed = false;
        for (offset, index) in (0..tracked.words).zip(tracked.first_word..) {
            let ([now], seen) = (tracked.var.words(cp, index), tracked.seen.plus(offset));
            let lost = cp.get(seen) as u64 ^ now;
            if lost == 0 {
                continue;
            }
            has_changed = true;
            cp.set(seen, now as i64);
            let keys = |bits| ones(bits).map(move |bit| (index << 6) + bit as i64);
            if let Some(value) = tracked.var.var().value(cp) {
                self.live.restrict(cp, column, [value].into_iter(), true)?;
                (offset + 1..tracked.words).for_each(|later| {
                    let index = tracked.first_word + later as i64;
                    cp.set(
                        tracked.seen.plus(later),
                        i64::from(value >> 6 == index) << (value & 63),
                    );
                });
                break;
            }
            // Go through whichever are fewer: the values that are left, or those that went.
            let keep = tracked.words == 1
                && lost & (lost - 1) != 0
                && now.count_ones() < lost.count_ones();
            self.live
                .restrict(cp, column, keys(if keep { now } else { lost }), keep)?;
        }
        Ok(has_changed)
    }

    /// Removes a variable's values that no live tuple has.
    #[inline]
    fn filter(&mut self, cp: &mut Engine, position: usize) -> Outcome {
        let (tracked, column) = (&self.vars[position], &self.index.columns[position]);
        for (offset, index) in (0..tracked.words).zip(tracked.first_word..) {
            let ([now], seen) = (tracked.var.words(cp, index), tracked.seen.plus(offset));
            let lost = self.live.unsupported(cp, position, column, index, now);
            tracked.var.var().remove_present(cp, index, lost)?;
            if cp.get(seen) as u64 != now ^ lost {
                cp.set(seen, (now ^ lost) as i64);
            }
        }
        Ok(())
    }
}
