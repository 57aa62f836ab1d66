//! An allocator that counts, by thread, so that tests can run side by side.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// What a piece of code did to the heap.
#[derive(Clone, Copy, Debug, Default)]
pub struct HeapUsage {
    /// How many blocks it asked for or resized.
    pub allocations: u64,
    /// The most bytes that it held at once.
    pub peak: isize,
    held: isize,
}

thread_local!(static USAGE: Cell<HeapUsage> = const { Cell::new(HeapUsage { allocations: 0, peak: 0, held: 0 }) });

/// The system's allocator, with counts. A test crate that installs it also has its propagators checked
/// for allocating on every run.
///
/// ```
/// #[global_allocator]
/// static ALLOCATOR: microcp_check::CountingAllocator = microcp_check::CountingAllocator;
///
/// let (_, usage) = microcp_check::heap_usage(|| vec![0u8; 100]);
/// assert_eq!((usage.allocations, usage.peak), (1, 100));
/// ```
#[derive(Debug)]
pub struct CountingAllocator;

fn record(allocations: u64, bytes: isize) {
    let usage = USAGE.get();
    let held = usage.held + bytes;
    USAGE.set(HeapUsage {
        allocations: usage.allocations + allocations,
        peak: usage.peak.max(held),
        held,
    });
}

// SAFETY: every call goes unchanged to the system allocator, and `record` does not allocate.
unsafe impl GlobalAlloc for CountingAllocator {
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
///
/// Both figures are 0 unless [`CountingAllocator`] is installed.
pub fn heap_usage<T>(body: impl FnOnce() -> T) -> (T, HeapUsage) {
    USAGE.set(HeapUsage::default());
    (body(), USAGE.get())
}
