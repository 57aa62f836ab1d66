//! Trigger maps (§3.3): listeners filed by value.
//!
//! A map is a table of rows sorted by value. Each row has a list of the listeners that stay put, and
//! a doubly linked chain of those that move. All of it is in cells, so backtracking undoes moves.

use std::ops::{Range, RangeInclusive};

use super::propagation::Class;
use super::{Cell, Closure, Engine, EventList, Listener};

/// Listeners filed by value, so that an event wakes only those that asked for its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TriggerMap(Cell);

/// A listener that can move between values and maps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use = "a trigger hears nothing until it is moved to a map"]
pub struct Trigger(Cell);

// A map is the address of its table, then these. They find a row without a look at the table.
const FIRST: usize = 1;
/// The number of rows if their values have no gaps, and else 0.
const DENSE_LEN: usize = 2;

// A row is a value, then these.
const LIST: usize = 1;
const CHAIN: usize = 2;
const ROW: usize = 3;

// A trigger is a listener, then these.
const NEXT: usize = 1;
const PREVIOUS: usize = 2;
const MAP: usize = 3;
const VALUE: usize = 4;

impl TriggerMap {
    pub(crate) const CELLS: usize = DENSE_LEN + 1;

    /// The map that lives in the cells from `cell` on, which start at 0.
    #[inline]
    pub(crate) fn in_cell(cell: Cell) -> Self {
        TriggerMap(cell)
    }
}

impl Engine {
    /// Makes an empty trigger map.
    pub fn trigger_map(&mut self) -> TriggerMap {
        TriggerMap(self.cells(TriggerMap::CELLS, 0).at(0))
    }

    /// Files a listener under `value`, until the engine backtracks.
    pub fn subscribe_at(&mut self, map: TriggerMap, value: i64, listener: impl Into<Listener>) {
        let row = self.row_for(map, value);
        self.subscribe(EventList(row.plus(LIST)), listener);
    }

    /// Makes a trigger that is in no map yet.
    pub fn trigger(&mut self, listener: impl Into<Listener>) -> Trigger {
        let trigger = self.cells(VALUE + 1, 0).at(0);
        self.set(trigger, listener.into().0);
        Trigger(trigger)
    }

    /// Takes a trigger from where it is and files it under `value`, until the engine backtracks.
    ///
    /// The move takes constant time. Finding the value does too if the map's values have no gaps,
    /// and is a binary search otherwise.
    pub fn move_trigger(&mut self, trigger: Trigger, map: TriggerMap, value: i64) {
        self.remove_trigger(trigger);
        let (node, chain) = (trigger.0, self.row_for(map, value).plus(CHAIN));
        let next = self.get(chain);
        if next != 0 {
            self.set(Cell::at(next).plus(PREVIOUS), node.address());
        }
        self.set(chain, node.address());
        for (field, content) in
            [(NEXT, next), (PREVIOUS, 0), (MAP, map.0.address()), (VALUE, value)]
        {
            self.set(node.plus(field), content);
        }
    }

    /// Takes a trigger out of its map, until the engine backtracks.
    pub fn remove_trigger(&mut self, trigger: Trigger) {
        let [_, next, previous, map, value] = self.record(trigger.0);
        if map == 0 {
            return;
        }
        let link = match previous {
            0 => self.row_for(TriggerMap(Cell::at(map)), value).plus(CHAIN),
            _ => Cell::at(previous).plus(NEXT),
        };
        self.set(link, next);
        if next != 0 {
            self.set(Cell::at(next).plus(PREVIOUS), previous);
        }
        self.set(trigger.0.plus(MAP), 0);
    }

    /// Schedules the listeners filed under `value`.
    #[inline]
    pub fn fire(&mut self, map: TriggerMap, value: i64) {
        self.fire_where(map, value..=value, |_, _| true);
    }

    /// Schedules the listeners filed under those of `values` that `accept` passes.
    ///
    /// The cost goes with the values that have listeners, not with the width of the range.
    #[inline(always)]
    pub fn fire_where(
        &mut self,
        map: TriggerMap,
        values: RangeInclusive<i64>,
        accept: impl Fn(&Engine, i64) -> bool,
    ) {
        let table = self.get(map.0);
        if table == 0 {
            return;
        }
        for index in self.rows_within(map, values) {
            let [value, head, mut node] = self.record(Cell::at(table).plus(1 + ROW * index));
            if accept(self, value) {
                self.dispatch_trigger(Listener(head));
                while node != 0 {
                    let [listener, next] = self.record(Cell::at(node));
                    self.dispatch(Listener(listener), Class::Trigger);
                    node = next;
                }
            }
        }
    }

    /// The closures that a map's listeners lead to, moving triggers aside.
    pub fn trigger_subscribers(&self, map: TriggerMap) -> impl Iterator<Item = Closure> {
        let (rows, first) = self.rows::<ROW>(self.get(map.0));
        (0..rows.len())
            .flat_map(move |index| self.subscribers(EventList(first.plus(ROW * index + LIST))))
    }

    /// The rows whose values are among `values`, or else where they would be.
    #[inline(always)]
    fn rows_within(&self, map: TriggerMap, values: RangeInclusive<i64>) -> Range<usize> {
        let ([table, first, dense_len], (low, high)) = (self.record(map.0), values.into_inner());
        if dense_len == 0 {
            return self.search_rows(table, low, high);
        }
        let below = |value: i64| value.max(first).abs_diff(first).min(dense_len as u64) as usize;
        below(low)..below(high.saturating_add(1))
    }

    #[inline(never)]
    fn search_rows(&self, table: i64, low: i64, high: i64) -> Range<usize> {
        let rows = self.rows::<ROW>(table).0;
        let start = rows.partition_point(|row| row[0] < low);
        start..start + rows[start..].iter().take_while(|row| row[0] <= high).count()
    }

    fn row_for(&mut self, map: TriggerMap, value: i64) -> Cell {
        let found = self.rows_within(map, value..=value);
        if found.is_empty() {
            self.insert_row(map.0, found.start, [value, 0, 0]);
            let rows = self.rows::<ROW>(self.get(map.0)).0;
            let (first, last, len) = (rows[0][0], rows[rows.len() - 1][0], rows.len() as i64);
            let is_dense = last < i64::MAX && last.abs_diff(first) < len as u64;
            self.set(map.0.plus(FIRST), first);
            self.set(map.0.plus(DENSE_LEN), if is_dense { len } else { 0 });
        }
        Cell::at(self.get(map.0)).plus(1 + ROW * found.start)
    }
}
