//! Tables of rows in trailed cells, which grow in the middle.

use std::ops::Range;

use super::{Cell, Engine};

/// A table this long has room at both ends and shifts its shorter side, so falling order is as cheap as rising.
const TWO_ENDED: usize = 64;

impl Engine {
    /// Opens a gap of `N` cells before row `row` of a growing table, and fills it.
    ///
    /// `header` holds the table's address, or 0. The table is its row count, then the rows.
    pub(crate) fn insert_row<const N: usize>(
        &mut self,
        header: Cell,
        row: usize,
        values: [i64; N],
    ) {
        let mut table = self.get(header) as usize;
        let len = self.trail.values[table] as usize;
        let is_two_ended = len >= TWO_ENDED;
        if len == 0 || len.is_power_of_two() {
            let (old, ahead) = (table, if is_two_ended { N * len } else { 0 });
            table = self.cells(ahead + 1 + N * (2 * len).max(1), 0).at(ahead).0 as usize;
            self.trail.values.copy_within(old..old + 1 + N * len, table);
            self.set(header, table as i64);
        }
        let gap = table + 1 + N * row;
        if is_two_ended && row < len / 2 {
            self.move_cells(table..gap, table - N);
            table -= N;
            self.set(header, table as i64);
        } else {
            self.move_cells(gap..table + 1 + N * len, gap + N);
        }
        let table = Cell(table as u32);
        for (column, value) in values.into_iter().enumerate() {
            self.set(table.plus(1 + N * row + column), value);
        }
        self.set(table, len as i64 + 1);
    }

    fn move_cells(&mut self, from: Range<usize>, to: usize) {
        if self.depth() == 0 {
            return self.trail.values.copy_within(from, to);
        }
        for step in 0..from.len() {
            // The end that it moves towards goes first.
            let index = if to < from.start { step } else { from.len() - 1 - step };
            self.set(Cell((to + index) as u32), self.trail.values[from.start + index]);
        }
    }

    /// The rows of a table that [`insert_row`](Self::insert_row) grew, and the first row's cell.
    #[inline]
    pub(crate) fn rows<const N: usize>(&self, table: i64) -> (&[[i64; N]], Cell) {
        let table = Cell::at(table);
        let first = table.plus(1);
        (self.span(first, N * self.get(table) as usize).as_chunks().0, first)
    }
}
