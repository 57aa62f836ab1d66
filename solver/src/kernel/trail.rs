//! Trailed cells: the only state that backtracking restores.

use super::Engine;
use super::stalls::RESERVED_CELLS;

/// An `i64` that regains its earlier value on backtracking.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell(pub(super) u32);

/// Consecutive cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cells {
    first: Cell,
    len: u32,
}

/// Listeners keep two bits of a cell's address for their kind.
const MAX_CELLS: usize = 1 << 30;

impl Cell {
    /// The first of the cells that hold 0 in every engine, so that no other address is 0.
    pub(crate) const ZEROS: Cell = Cell(0);
    /// How many they are. A service may read them as an empty record of up to this length.
    pub(crate) const ZEROS_LEN: usize = 16;

    #[inline]
    pub(crate) fn plus(self, offset: usize) -> Cell {
        Cell(self.0.wrapping_add(offset as u32))
    }

    /// A number to store in another cell.
    #[inline]
    pub(crate) fn address(self) -> i64 {
        self.0.into()
    }

    #[inline]
    pub(crate) fn at(address: i64) -> Cell {
        Cell(address as u32)
    }
}

impl Cells {
    /// The cell at `index`.
    ///
    /// # Panics
    /// If `index` is out of bounds.
    #[inline]
    pub fn at(self, index: usize) -> Cell {
        assert!(index < self.len as usize, "cell index out of bounds");
        self.first.plus(index)
    }
}

/// Every write saves the old value: that is cheaper than asking whether this level has saved it.
pub(super) struct Trail {
    pub(super) values: Vec<i64>,
    saved: Vec<(Cell, i64)>,
    /// Where the current level's entries start, or `None` at the root.
    level: Option<usize>,
    /// Scratch space for `make_room`: a bit for each cell.
    seen: Vec<u64>,
    peak: usize,
}

pub(super) struct TrailMark {
    level: Option<usize>,
    cells: usize,
}

impl Default for Trail {
    fn default() -> Self {
        let mut values = Vec::with_capacity(RESERVED_CELLS.next_power_of_two());
        values.resize(RESERVED_CELLS, 0);
        Trail { values, saved: Vec::with_capacity(256), level: None, seen: Vec::new(), peak: 0 }
    }
}

impl Trail {
    #[inline]
    pub(super) fn push(&mut self) -> TrailMark {
        if self.level.is_none() {
            self.saved.clear();
        }
        TrailMark { level: self.level.replace(self.saved.len()), cells: self.values.len() }
    }

    #[inline]
    pub(super) fn pop(&mut self, mark: TrailMark) {
        self.peak = self.peak.max(self.saved.len());
        let (start, values) =
            (std::mem::replace(&mut self.level, mark.level).unwrap_or(0), &mut self.values[..]);
        for &(cell, value) in self.saved[start..].iter().rev() {
            values[cell.0 as usize] = value;
        }
        self.saved.truncate(start);
        self.values.truncate(mark.cells);
    }

    /// The values, and the place to save them in.
    #[inline(always)]
    pub(super) fn open(&mut self) -> (&mut [i64], &mut Vec<(Cell, i64)>) {
        (&mut self.values, &mut self.saved)
    }

    /// Drops the entries that backtracking does not need, so that a long propagation takes no more
    /// memory than a short one, and only then grows. Returns how many it dropped.
    fn make_room(&mut self, count: usize) -> usize {
        let before = self.saved.len();
        if self.level.is_none() {
            self.saved.clear();
        }
        let start = self.level.unwrap_or(0);
        self.peak = self.peak.max(self.saved.len());
        if self.saved.len() - start > 2 * self.values.len() {
            self.seen.clear();
            self.seen.resize(self.values.len().div_ceil(64), 0);
            let repeats = self.saved.extract_if(start.., |&mut (Cell(cell), _)| {
                let word = &mut self.seen[cell as usize / 64];
                std::mem::replace(word, *word | 1 << (cell % 64)) == *word
            });
            repeats.for_each(drop);
        }
        self.saved.reserve(count);
        before - self.saved.len()
    }
}

impl Engine {
    /// Makes a cell.
    pub fn cell(&mut self, value: i64) -> Cell {
        self.cells(1, value).first
    }

    /// Makes `len` cells with the same value.
    ///
    /// # Panics
    /// If the engine would hold more than 2³⁰ cells.
    pub fn cells(&mut self, len: usize, value: i64) -> Cells {
        let trail = &mut self.trail;
        let first = trail.values.len();
        assert!(len <= MAX_CELLS - first, "an engine holds at most 2^30 cells");
        trail.values.resize(first + len, value);
        Cells { first: Cell(first as u32), len: len as u32 }
    }

    /// Reads a cell.
    #[inline(always)]
    pub fn get(&self, cell: Cell) -> i64 {
        self.trail.values[cell.0 as usize]
    }

    /// Reads consecutive cells.
    #[inline]
    pub fn slice(&self, cells: Cells) -> &[i64] {
        self.span(cells.first, cells.len as usize)
    }

    /// Writes a cell, until the engine backtracks.
    #[inline(always)]
    pub fn set(&mut self, cell: Cell, value: i64) {
        self.update(cell, |_| value);
    }

    /// Adds to a cell, and returns its new value.
    #[inline(always)]
    pub fn add(&mut self, cell: Cell, amount: i64) -> i64 {
        self.update(cell, |value| value + amount)
    }

    #[inline(always)]
    pub(crate) fn update(&mut self, cell: Cell, change: impl FnOnce(i64) -> i64) -> i64 {
        let current = &mut self.trail.values[cell.0 as usize];
        let (old, new) = (*current, change(*current));
        *current = new;
        self.save(cell, old);
        new
    }

    #[inline(always)]
    pub(super) fn save(&mut self, cell: Cell, old: i64) {
        if self.trail.saved.len() == self.trail.saved.capacity() {
            return self.make_room_and_save(cell, old);
        }
        self.trail.saved.push((cell, old));
    }

    #[cold]
    #[inline(never)]
    fn make_room_and_save(&mut self, cell: Cell, old: i64) {
        self.make_room(1);
        self.trail.saved.push((cell, old));
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn make_room(&mut self, count: usize) {
        let dropped = self.trail.make_room(count);
        self.note_dropped(dropped);
    }

    /// Whether the next `writes` are sure not to call the allocator.
    #[inline(always)]
    pub(crate) fn can_save(&self, writes: usize) -> bool {
        let saved = &self.trail.saved;
        (0..writes).all(|write| saved.len() + write != saved.capacity())
    }

    /// Makes sure that they are.
    #[inline(always)]
    pub(crate) fn prepare_to_save(&mut self, writes: usize) {
        if self.trail.saved.capacity() - self.trail.saved.len() < writes {
            self.make_room(writes);
        }
    }

    /// As [`set`](Self::set) for one cell of a [record](Self::record), where the trail
    /// [has room](Self::can_save). It calls nothing, and shares the record's bounds check.
    #[inline(always)]
    pub(crate) fn set_field(&mut self, first: Cell, field: usize, value: i64) {
        assert!(self.can_save(1), "the trail has room");
        let old = std::mem::replace(&mut self.trail.values[first.0 as usize + field], value);
        self.trail.saved.push((first.plus(field), old));
    }

    /// The most entries that the trail has held.
    pub fn peak_trail(&self) -> usize {
        self.trail.peak.max(self.trail.level.map_or(0, |_| self.trail.saved.len()))
    }

    #[inline(always)]
    pub(crate) fn span(&self, first: Cell, len: usize) -> &[i64] {
        &self.trail.values[first.0 as usize..first.0 as usize + len]
    }

    /// Reads `N` cells behind one bounds check.
    #[inline(always)]
    pub(crate) fn record<const N: usize>(&self, first: Cell) -> [i64; N] {
        *self.span(first, N).first_chunk().expect("the span has N cells")
    }
}
