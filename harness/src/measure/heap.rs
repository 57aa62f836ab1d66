//! The global allocator, which counts only in instrumented runs.

use std::alloc::{GlobalAlloc, Layout};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64};

use crate::allocator::Chosen;

#[global_allocator]
static ALLOCATOR: Counting<Chosen> = Counting(Chosen);

static COUNTING: AtomicBool = AtomicBool::new(false);
static ALLOCATIONS: AtomicU64 = AtomicU64::new(0);
/// Signed, since blocks from before the count began may be freed.
static LIVE_BYTES: AtomicI64 = AtomicI64::new(0);
static PEAK_BYTES: AtomicI64 = AtomicI64::new(0);

pub fn start_counting() {
    COUNTING.store(true, Relaxed);
}

/// Allocations and reallocations since the count began, if it has.
pub fn allocations() -> Option<u64> {
    COUNTING.load(Relaxed).then(|| ALLOCATIONS.load(Relaxed))
}

/// The most bytes that were in use at once, beyond those in use when the count began.
pub fn peak_bytes() -> Option<u64> {
    COUNTING
        .load(Relaxed)
        .then(|| PEAK_BYTES.load(Relaxed) as u64)
}

/// A timed run pays one load and one branch.
#[inline(always)]
fn note(old_size: usize, new_size: usize) {
    #[cold]
    #[inline(never)]
    fn count(old_size: usize, new_size: usize) {
        let growth = new_size as i64 - old_size as i64;
        ALLOCATIONS.fetch_add(u64::from(new_size > 0), Relaxed);
        PEAK_BYTES.fetch_max(
            LIVE_BYTES.fetch_add(growth, Relaxed).wrapping_add(growth),
            Relaxed,
        );
    }
    if COUNTING.load(Relaxed) {
        count(old_size, new_size);
    }
}

struct Counting<A>(A);

// SAFETY: every call goes on to `A` unchanged, and counting neither allocates nor panics.
unsafe impl<A: GlobalAlloc> GlobalAlloc for Counting<A> {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        note(0, layout.size());
        // SAFETY: the caller's promises are the ones that `A` needs.
        unsafe { self.0.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        note(0, layout.size());
        // SAFETY: as for `alloc`.
        unsafe { self.0.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        note(layout.size(), new_size);
        // SAFETY: as for `alloc`.
        unsafe { self.0.realloc(block, layout, new_size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        note(layout.size(), 0);
        // SAFETY: as for `alloc`.
        unsafe { self.0.dealloc(block, layout) }
    }
}
