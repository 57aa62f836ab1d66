//! The variables equal one of the rows of a table.
//!
//! Each bound of each variable has a cursor in the rows, sorted by that column. It rests on the
//! first row that lies within all the bounds, and along a branch it only moves on.

use std::sync::Arc;

use microcp::kernel::{Outcome, Priority};
use microcp::model::Tuples;

use crate::domains::{IntVar, Predicate};
use crate::engine::{Engine, Past, Propagator, State};
use crate::propagators::support::{Facing, reached, sides};

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Rows {
    /// Row after row.
    values: Vec<i64>,
    /// For each column, the rows by their values there.
    orders: Vec<Vec<u32>>,
}

impl Rows {
    pub(crate) fn new(tuples: &Tuples) -> Rows {
        let (values, arity) = (Vec::from_iter(tuples.rows().flatten()), tuples.arity());
        let order = |column| {
            let mut rows = Vec::from_iter(0..tuples.rows().len() as u32);
            rows.sort_by_cached_key(|&row| values[row as usize * arity + column]);
            rows
        };
        Rows { orders: (0..arity).map(order).collect(), values }
    }

    fn row(&self, row: u32) -> &[i64] {
        &self.values[row as usize * self.orders.len()..][..self.orders.len()]
    }

    /// The rows by their values in a column, as seen, from the first that has at least `min` and is not among the first `passed`.
    fn rising(
        &self,
        column: usize,
        facing: Facing,
        min: i64,
        passed: usize,
    ) -> impl Iterator<Item = (usize, &[i64])> {
        let order = &self.orders[column];
        let value = move |&row: &u32| facing.see(self.row(row)[column]);
        let at =
            move |rank: usize| if facing == Facing::Up { rank } else { order.len() - 1 - rank };
        let first = match facing {
            _ if passed < order.len() && value(&order[at(passed)]) >= min => passed,
            Facing::Up => order.partition_point(|row| value(row) < min),
            Facing::Down => order.len() - order.partition_point(|row| value(row) >= min),
        };
        (first.max(passed)..order.len()).map(move |rank| (rank, self.row(order[at(rank)])))
    }
}

pub(crate) struct Table {
    vars: Vec<IntVar>,
    rows: Arc<Rows>,
    ranges: Vec<(i64, i64)>,
}

impl Table {
    /// There is one variable at least.
    pub(crate) fn post(engine: &mut Engine, vars: &[IntVar], rows: Arc<Rows>) {
        let table = Table { vars: vars.into(), rows, ranges: Vec::new() };
        let _ = engine.post(Priority::MEDIUM, vars.iter().copied().flat_map(sides), table);
    }
}

/// The first column where a row is out of its range.
fn misfit(row: &[i64], ranges: &[(i64, i64)]) -> Option<usize> {
    row.iter().zip(ranges).position(|(value, range)| !(range.0..=range.1).contains(value))
}

impl Propagator for Table {
    fn name(&self) -> &'static str {
        "table"
    }

    fn cells(&self) -> usize {
        2 * self.vars.len()
    }

    fn propagate(&mut self, state: &mut State) -> Outcome {
        self.ranges.splice(.., self.vars.iter().map(|&x| state.range(x)));
        for cursor in 0..2 * self.vars.len() {
            state.yield_if_stopped()?;
            let (facing, column) = Facing::of_hint(cursor as u32);
            let (x, passed) = (facing.see(self.vars[column]), state.get(cursor) as usize);
            let ((min, max), mut work) = (state.range(x), self.vars.len());
            let rows = self.rows.rising(column, facing, min, passed).inspect(|_| work += 4);
            let found = rows
                .take_while(|(_, row)| facing.see(row[column]) <= max)
                .find(|(_, row)| misfit(row, &self.ranges).is_none());
            state.spend(work);
            let (rank, least) =
                found.map_or((passed, max + 1), |(rank, row)| (rank, facing.see(row[column])));
            if rank != passed {
                state.set(cursor, rank as i64);
            }
            state.infer_lazily(x.at_least(least), cursor as u32)?;
        }
        Ok(())
    }

    /// Starts from the bounds at the root, and tightens one just enough for each row that they still allow.
    fn explain(&self, past: &Past, inferred: Predicate, hint: u32, reason: &mut Vec<Predicate>) {
        let (facing, column) = Facing::of_hint(hint);
        let x = facing.see(self.vars[column]);
        let ranges = Vec::from_iter(self.vars.iter().map(|&x| (past.min(x), past.max(x))));
        let root_min = |x: IntVar| past.domains.root_lower(x.side) + x.offset;
        let mut needed = Vec::from_iter(self.vars.iter().map(|&x| (root_min(x), -root_min(-x))));
        let rows = self.rows.rising(column, facing, past.min(x), 0).map(|each| each.1);
        for row in rows.take_while(|row| facing.see(row[column]) < reached(x, inferred)) {
            if misfit(row, &needed).is_none() {
                let other = misfit(row, &ranges).expect("the cursor has passed the row");
                match row[other] {
                    value if value < ranges[other].0 => needed[other].0 = value + 1,
                    value => needed[other].1 = value - 1,
                }
            }
        }
        reason.extend(
            self.vars
                .iter()
                .zip(needed)
                .flat_map(|(x, (min, max))| [x.at_least(min), x.at_most(max)]),
        );
        reason.push(past.lower_bound(x));
    }
}
