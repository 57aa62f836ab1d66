//! The global allocator, which passes each call to the chosen one, and counts in instrumented runs.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64};

use crate::allocator::{self, Heap, SYSTEM};

#[global_allocator]
static ALLOCATOR: Global = Global;

/// Whether calls go straight to `malloc`. Testing it is all that a default timed run pays.
static DIRECT: AtomicBool = AtomicBool::new(false);
static COUNTING: AtomicBool = AtomicBool::new(false);
static ALLOCATIONS: AtomicU64 = AtomicU64::new(0);
/// Signed, since blocks from before the count began may be freed.
static LIVE_BYTES: AtomicI64 = AtomicI64::new(0);
static PEAK_BYTES: AtomicI64 = AtomicI64::new(0);

/// Call it before any other thread starts.
pub fn start_counting() {
    COUNTING.store(true, Relaxed);
    DIRECT.store(false, Relaxed);
}

/// Allocations and reallocations since the count began, if it has.
pub fn allocations() -> Option<u64> {
    COUNTING.load(Relaxed).then(|| ALLOCATIONS.load(Relaxed))
}

/// The most bytes that were in use at once, beyond those in use when the count began.
pub fn peak_bytes() -> Option<u64> {
    COUNTING.load(Relaxed).then(|| PEAK_BYTES.load(Relaxed) as u64)
}

/// The heap for a call that does not go straight to `malloc`, and turns a block of `old_size` into
/// one of `new_size`.
fn detour(old_size: usize, new_size: usize) -> Heap {
    let (name, heap) = allocator::choice();
    if COUNTING.load(Relaxed) {
        let growth = new_size as i64 - old_size as i64;
        let live = LIVE_BYTES.fetch_add(growth, Relaxed).wrapping_add(growth);
        PEAK_BYTES.fetch_max(live, Relaxed);
        ALLOCATIONS.fetch_add(u64::from(new_size > 0), Relaxed);
    } else if name == SYSTEM {
        DIRECT.store(true, Relaxed);
    }
    heap
}

struct Global;

macro_rules! forward {
    ($(fn $method:ident($($argument:ident: $type:ty),*) -> $result:ty: $old:expr => $new:expr;)*) => {$(
        #[inline]
        unsafe fn $method(&self, $($argument: $type),*) -> $result {
            // Out of line, so that the direct path needs no stack frame.
            #[cold]
            #[inline(never)]
            unsafe fn indirect($($argument: $type),*) -> $result {
                // SAFETY: the caller's promises are the ones that the heap needs.
                unsafe { detour($old, $new).$method($($argument),*) }
            }
            // SAFETY: as above.
            unsafe {
                match DIRECT.load(Relaxed) {
                    true => System.$method($($argument),*),
                    false => indirect($($argument),*),
                }
            }
        }
    )*};
}

// SAFETY: every call of the process goes on, unchanged, to one and the same allocator, and a detour
// neither allocates nor panics.
unsafe impl GlobalAlloc for Global {
    forward! {
        fn alloc(layout: Layout) -> *mut u8: 0 => layout.size();
        fn alloc_zeroed(layout: Layout) -> *mut u8: 0 => layout.size();
        fn realloc(block: *mut u8, layout: Layout, size: usize) -> *mut u8: layout.size() => size;
        fn dealloc(block: *mut u8, layout: Layout) -> (): layout.size() => 0;
    }
}
