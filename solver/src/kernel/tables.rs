//! Tables of rows in trailed cells, which grow in the middle.

use super::{Cell, Engine};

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
        let mut table = Cell::at(self.get(header));
        let len = self.get(table) as usize;
        if len == 0 || len.is_power_of_two() {
            let (old, used) = (table.0 as usize, 1 + N * len);
            table = self.cells(1 + N * (2 * len).max(1), 0).at(0);
            self.trail.values.copy_within(old..old + used, table.0 as usize);
            self.set(header, table.address());
        }
        let later = table.0 as usize + 1 + N * row..table.0 as usize + 1 + N * len;
        if self.depth() == 0 {
            self.trail.values.copy_within(later.clone(), later.start + N);
        } else {
            for from in later.rev().map(|address| Cell(address as u32)) {
                self.set(from.plus(N), self.get(from));
            }
        }
        for (column, value) in values.into_iter().enumerate() {
            self.set(table.plus(1 + N * row + column), value);
        }
        self.set(table, len as i64 + 1);
    }

    /// The rows of a table that [`insert_row`](Self::insert_row) grew, and the first row's cell.
    #[inline]
    pub(crate) fn rows<const N: usize>(&self, table: i64) -> (&[[i64; N]], Cell) {
        let table = Cell::at(table);
        let first = table.plus(1);
        (self.span(first, N * self.get(table) as usize).as_chunks().0, first)
    }
}
