//! An allocator that counts, by thread, so that tests can run side by side.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// What a piece of code did to the heap.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    pub allocations: u64,
    /// The most bytes that it held at once.
    pub peak: isize,
    held: isize,
}

thread_local!(static USAGE: Cell<Usage> = const { Cell::new(Usage { allocations: 0, peak: 0, held: 0 }) });

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn record(allocations: u64, bytes: isize) {
    let usage = USAGE.get();
    let held = usage.held + bytes;
    USAGE.set(Usage {
        allocations: usage.allocations + allocations,
        peak: usage.peak.max(held),
        held,
    });
}

// SAFETY: every call goes unchanged to the system allocator, and `record` does not allocate.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        record(1, layout.size() as isize);
        // SAFETY: the caller's promises are those that `System` needs.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        record(0, -(layout.size() as isize));
        // SAFETY: `block` came from `System`, with this layout.
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        record(1, size as isize - layout.size() as isize);
        // SAFETY: `block` came from `System`, with this layout.
        unsafe { System.realloc(block, layout, size) }
    }
}

/// Runs `body`, and tells what it did to the heap in this thread. Calls do not nest.
pub fn heap_usage<T>(body: impl FnOnce() -> T) -> (T, Usage) {
    USAGE.set(Usage::default());
    (body(), USAGE.get())
}
