//! Table constraints, by compact-table.
//!
//! A trailed bitset holds the rows that are still possible, and each value has a fixed bitset of the rows
//! that contain it. A run first masks out the rows of the values that went, or keeps those of the values
//! that are left, whichever are fewer. It then removes each value whose rows are all gone.
//!
//! A large table with thousands of values in a column would need a bit for each pair of a row and a value.
//! It gets a variable for the row instead, and an `element` for each column, which prunes the same.
//!
//! Demeulenaere, Hartert, Lecoutre, Perez, Perron, Régin and Schaus, *Compact-Table: Efficiently Filtering
//! Table Constraints with Reversible Sparse Bit-Sets*, CP 2016.

mod live;
mod tuples;

use self::live::{Few, Live, Many};
use self::tuples::{Index, Supports};
pub use self::tuples::{RaggedRow, Tuples};
use super::element_of_constants;
use super::support::Unshared;
use crate::fd::{Covered, IntVar};
use crate::kernel::{Cell, Engine, Fail, Outcome, Priority};

/// Posts that the variables equal one of the rows, domain consistent.
///
/// # Panics
/// If the number of variables is not the arity of the rows.
pub fn table(cp: &mut Engine, vars: &[IntVar], tuples: &Tuples) -> Outcome {
    let index = &tuples.0;
    assert_eq!(vars.len(), index.arity, "a table needs one variable for each column");
    if index.len == 0 {
        return Err(Fail);
    }
    if !index.has_supports {
        let row = IntVar::new(cp, 0..=index.len as i64 - 1)?;
        return (index.columns.iter().zip(vars))
            .try_for_each(|(column, &x)| element_of_constants(cp, &column.entries(), row, x));
    }
    let keyed: Result<Vec<_>, _> =
        index.columns.iter().zip(vars).map(|(column, &x)| column.key_var(cp, x)).collect();
    let vars = Unshared::new(cp, &keyed?)?;
    match index.words {
        1 => Table::<Few<1>>::post(cp, &vars, index),
        2 => Table::<Few<2>>::post(cp, &vars, index),
        _ => Table::<Many>::post(cp, &vars, index),
    }
}

/// One word of a variable's domain.
struct Part {
    var: Covered,
    position: usize,
    word: i64,
    /// Whether the variable has no other.
    is_whole: bool,
    /// The word as of the last run.
    seen: Cell,
    supports: Supports,
}

struct Table<L> {
    parts: Vec<Part>,
    live: L,
}

impl<L: Live + 'static> Table<L> {
    fn post(cp: &mut Engine, vars: &Unshared, index: &Index) -> Outcome {
        let live = cp.cells(index.words, 0);
        cp.yield_if_stopped()?;
        for tuple in 0..index.len {
            let mut columns = vars.iter().zip(&index.columns);
            if columns.all(|(x, column)| x.contains(cp, column.keys[tuple])) {
                cp.update(live.at(tuple / 64), |word| word | 1 << (tuple % 64));
            }
        }
        let mut parts = Vec::new();
        for (position, (x, column)) in vars.iter().zip(&index.columns).enumerate() {
            let (first, last) = (x.min(cp) >> 6, x.max(cp) >> 6);
            let var = x.cover(cp, first, (last - first + 1) as usize);
            parts.extend((first..=last).map(|word| Part {
                var,
                position,
                word,
                is_whole: first == last,
                seen: cp.cell(x.word(cp, word) as i64),
                supports: column.supports(word),
            }));
        }
        if cp.slice(live).iter().all(|&word| word == 0) {
            return Err(Fail);
        }
        let live = L::new(cp, live, index.words, parts.len());
        let mut table = Table { parts, live };
        table.filter(cp, None)?;
        let priority =
            if index.words <= 2 && vars.len() <= 3 { Priority::HIGH } else { Priority::MEDIUM };
        vars.post(cp, priority, move |cp| table.propagate(cp))
    }

    /// Kills the tuples that the variables' losses rule out, then filters.
    #[inline(always)]
    fn propagate(&mut self, cp: &mut Engine) -> Outcome {
        let (mut first, mut last) = (None, None);
        for part in &self.parts {
            let [now] = part.var.words(cp, part.word);
            let lost = cp.get(part.seen) as u64 ^ now;
            if lost != 0 {
                (first, last) = (first.or(Some(part.position)), Some(part.position));
                cp.set(part.seen, now as i64);
                // Go through whichever are fewer: the values that are left, or those that went.
                let keep = is_fewer(now, lost);
                self.live.restrict(cp, &part.supports, if keep { now } else { lost }, keep)?;
            }
        }
        match last {
            None => Ok(()),
            // A variable's own losses take no support from its other values.
            _ if self.filter(cp, last.filter(|_| first == last))? > 1 => Ok(()),
            _ => cp.retire(),
        }
    }

    /// Removes the values that no live tuple has, but for those of the variable at `skip`.
    /// Returns how many parts may still hold a choice.
    #[inline(always)]
    fn filter(&mut self, cp: &mut Engine, skip: Option<usize>) -> Result<usize, Fail> {
        let mut open = 0;
        for (number, part) in self.parts.iter().enumerate() {
            let is_open = |bits: u64| bits & bits.wrapping_sub(part.is_whole.into()) != 0;
            let mut now = cp.get(part.seen) as u64;
            if is_open(now) && Some(part.position) != skip {
                let lost = self.live.unsupported(cp, number, &part.supports, now);
                if lost != 0 {
                    now ^= lost;
                    cp.set(part.seen, now as i64);
                    part.var.var().remove_present(cp, part.word, lost)?;
                }
            }
            open += usize::from(is_open(now));
        }
        Ok(open)
    }
}

/// Whether `a` has fewer bits than `b`. Mostly one of them has one bit or none, which needs no count.
#[inline(always)]
fn is_fewer(a: u64, b: u64) -> bool {
    let is_tiny = |bits: u64| bits & bits.wrapping_sub(1) == 0;
    !is_tiny(b) && (is_tiny(a) || a.count_ones() < b.count_ones())
}
