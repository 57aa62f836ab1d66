//! An allocator in the style of Comet's: it takes large slabs from `mmap` and keeps objects of one
//! size together.
//!
//! Objects have no headers. A slab is never returned to the kernel. A large object is a mapping of
//! its own, and is.
//!
//! The build script also compiles this folder alone, as a library that replaces `malloc`. So it
//! uses neither `std` nor any crate.

mod lock;
#[cfg(any(preloadable, test))]
mod malloc;
mod pages;
#[cfg(test)]
mod tests;

use core::alloc::{GlobalAlloc, Layout};
use core::ptr::null_mut;

use lock::Lock;

/// The smallest size, and the step between the small sizes.
const GRAIN: usize = 16;
const LARGEST: usize = 128 << 10;
/// The size of a slab, and its alignment.
const SLAB: usize = 1 << 20;
const CLASSES: usize = Class::holding(LARGEST).index + 1;

pub struct Segregated {
    pools: [Lock<Pool>; CLASSES],
}

/// One of the sizes that requests are rounded up to.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Class {
    index: usize,
    size: usize,
}

impl Class {
    /// `None` for an object that needs its own mapping.
    ///
    /// Slabs start on a page, so objects are aligned if their class's size is a multiple of the
    /// alignment. The padded size is, and rounding up to a power of two's multiple keeps it so.
    fn of(layout: Layout) -> Option<Self> {
        let size = layout.pad_to_align().size();
        (size <= LARGEST && layout.align() <= pages::ALIGNMENT).then(|| Self::holding(size))
    }

    /// Sizes go up by the grain to 128, and from there by four steps to each doubling.
    const fn holding(size: usize) -> Self {
        let last = size - 1;
        let doublings = (last | (4 * GRAIN)).ilog2() - (4 * GRAIN).ilog2();
        let shift = doublings + GRAIN.ilog2();
        Self {
            index: 4 * doublings as usize + (last >> shift),
            size: ((last >> shift) + 1) << shift,
        }
    }
}

/// The spare objects of one class.
struct Pool {
    /// A list of freed objects, each of which starts with the address of the next.
    freed: *mut u8,
    /// The part of the newest slab that was never handed out, and its length.
    fresh: *mut u8,
    fresh_bytes: usize,
}

// SAFETY: a pool alone owns the memory that it points to, which belongs to no thread.
unsafe impl Send for Pool {}

impl Pool {
    /// An object of the pool's `size`, or null.
    fn take(&mut self, size: usize) -> *mut u8 {
        let freed = self.freed;
        if !freed.is_null() {
            // SAFETY: `put` wrote the link, and nobody has used the object since.
            self.freed = unsafe { freed.cast::<*mut u8>().read() };
            return freed;
        }
        if self.fresh_bytes < size {
            let slab = pages::map(SLAB, SLAB);
            if slab.is_null() {
                return slab;
            }
            (self.fresh, self.fresh_bytes) = (slab, SLAB);
        }
        let object = self.fresh;
        self.fresh = object.wrapping_add(size);
        self.fresh_bytes -= size;
        object
    }

    /// # Safety
    /// `object` came from this pool's `take`, and is no longer used.
    unsafe fn put(&mut self, object: *mut u8) {
        // SAFETY: an object's size and alignment are at least the grain, so it can hold a link.
        unsafe { object.cast::<*mut u8>().write(self.freed) };
        self.freed = object;
    }
}

impl Segregated {
    pub const fn new() -> Self {
        const EMPTY: Pool = Pool { freed: null_mut(), fresh: null_mut(), fresh_bytes: 0 };
        Self { pools: [const { Lock::new(EMPTY) }; CLASSES] }
    }
}

// SAFETY: a pool hands each object out once until it is put back, under a lock, and `Class::of`
// gives the same class for a layout every time. Nothing unwinds.
unsafe impl GlobalAlloc for Segregated {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match Class::of(layout) {
            Some(class) => self.pools[class.index].with(|pool| pool.take(class.size)),
            None => pages::map(layout.size(), layout.align()),
        }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise is `alloc`'s, and the object has the layout's size.
        unsafe {
            let object = self.alloc(layout);
            // A new mapping is zero already, and stays out of memory until it is touched.
            if !object.is_null() && Class::of(layout).is_some() {
                object.write_bytes(0, layout.size());
            }
            object
        }
    }

    unsafe fn dealloc(&self, object: *mut u8, layout: Layout) {
        // SAFETY: the caller got `object` from `alloc` with this layout, and is done with it.
        unsafe {
            match Class::of(layout) {
                Some(class) => self.pools[class.index].with(|pool| pool.put(object)),
                None => pages::unmap(object, layout.size()),
            }
        }
    }

    unsafe fn realloc(&self, object: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: the caller promises a valid new size, and owns `object` with this layout. The
        // copy is between two live objects, and no longer than either.
        unsafe {
            let wanted = Layout::from_size_align_unchecked(new_size, layout.align());
            match (Class::of(layout), Class::of(wanted)) {
                (Some(old), Some(new)) if old == new => object,
                (None, None) if layout.align() <= pages::ALIGNMENT => {
                    pages::remap(object, layout.size(), new_size)
                }
                _ => {
                    let moved = self.alloc(wanted);
                    if !moved.is_null() {
                        moved.copy_from_nonoverlapping(object, layout.size().min(new_size));
                        self.dealloc(object, layout);
                    }
                    moved
                }
            }
        }
    }
}
