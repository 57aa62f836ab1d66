//! Trigger maps (§3.3): listeners filed by value.
//!
//! A map is a table of rows sorted by value. Each row has a list of the listeners that stay put, and
//! a doubly linked chain of those that move. All of it is in cells, so backtracking undoes moves.

use std::ops::RangeInclusive;

use super::propagation::Class;
use super::{Cell, Closure, Engine, EventList, Listener};

/// Listeners filed by value, so that an event wakes only those that asked for its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TriggerMap(Cell);

/// A listener that can move between values and maps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use = "a trigger hears nothing until it is moved to a map"]
pub struct Trigger(Cell);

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
    /// The map that lives in `cell`, which starts at 0.
    #[inline]
    pub(crate) fn in_cell(cell: Cell) -> Self {
        TriggerMap(cell)
    }
}

/// The first row whose value is at least `value`: by subtraction when the values have no gaps.
#[inline(always)]
fn seek(rows: &[[i64; ROW]], value: i64) -> usize {
    match rows {
        [[first, ..], .., [last, ..]] if last.abs_diff(*first) == rows.len() as u64 - 1 => {
            value.saturating_sub(*first).clamp(0, rows.len() as i64) as usize
        }
        _ => rows.partition_point(|row| row[0] < value),
    }
}

impl Engine {
    /// Makes an empty trigger map.
    pub fn trigger_map(&mut self) -> TriggerMap {
        TriggerMap(self.cell(0))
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
        for (field, content) in [
            (NEXT, next),
            (PREVIOUS, 0),
            (MAP, map.0.address()),
            (VALUE, value),
        ] {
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
        let (rows, first) = self.rows::<ROW>(table);
        for index in seek(rows, *values.start())..rows.len() {
            let row = first.plus(ROW * index);
            let [value, head, mut node] = self.record(row);
            if value > *values.end() {
                break;
            }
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

    fn row_for(&mut self, map: TriggerMap, value: i64) -> Cell {
        let (rows, _) = self.rows::<ROW>(self.get(map.0));
        let index = seek(rows, value);
        if rows.get(index).is_none_or(|row| row[0] != value) {
            self.insert_row(map.0, index, [value, 0, 0]);
        }
        self.rows::<ROW>(self.get(map.0)).1.plus(ROW * index)
    }
}
