//! C's interface to the allocator: the functions that glibc's manual asks of a replacement.
//!
//! A small block is an object of a slab. A large one comes after a header, in its own mapping.

// Under test they are ordinary functions, and leave the process its own `malloc`.
#![cfg_attr(test, allow(dead_code))]

mod sizes;

use core::alloc::{GlobalAlloc, Layout};
use core::ffi::c_int;
use core::ptr::null_mut;

use super::{Class, GRAIN, Segregated, pages};

const ENOMEM: c_int = 12;
const EINVAL: c_int = 22;

static HEAP: Segregated = Segregated::new();

unsafe extern "C" {
    safe fn __errno_location() -> *mut c_int;
    fn pthread_atfork(before: Hook, in_parent: Hook, in_child: Hook) -> c_int;
}

type Hook = unsafe extern "C" fn();

/// Without this, a child could inherit a lock from a thread that it does not have.
#[cfg_attr(preloadable, used, unsafe(link_section = ".init_array"))]
static ON_LOAD: Hook = {
    unsafe extern "C" fn acquire() {
        HEAP.pools.iter().for_each(|pool| pool.acquire());
    }
    unsafe extern "C" fn release() {
        // SAFETY: `fork` has called `acquire`.
        HEAP.pools.iter().for_each(|pool| unsafe { pool.release() });
    }
    unsafe extern "C" fn guard_forks() {
        // SAFETY: a preloaded library is never unloaded.
        unsafe { pthread_atfork(acquire, release, release) };
    }
    guard_forks
};

/// Where a block lies in the object that holds it. A large block has this just before it.
#[derive(Clone, Copy)]
struct Place {
    layout: Layout,
    offset: usize,
}

impl Place {
    /// `align` is a power of two.
    fn new(size: usize, align: usize) -> Option<Self> {
        let layout = Layout::from_size_align(size.max(1), align.max(GRAIN)).ok()?;
        let (size, offset) = match Class::of(layout) {
            Some(class) => (class.size, 0),
            None => {
                let offset = size_of::<Self>().next_multiple_of(layout.align());
                (layout.size().checked_add(offset)?, offset)
            }
        };
        Some(Self { layout: Layout::from_size_align(size, layout.align()).ok()?, offset })
    }

    /// # Safety
    /// `block` is live.
    unsafe fn of(block: *mut u8) -> Self {
        // SAFETY: a class's size is small, and a block that is in no slab has a header.
        unsafe {
            match sizes::of(block) {
                Some(size) => {
                    Self { layout: Layout::from_size_align_unchecked(size, 1), offset: 0 }
                }
                None => block.cast::<Self>().sub(1).read(),
            }
        }
    }

    fn capacity(self) -> usize {
        self.layout.size() - self.offset
    }

    /// The block in `object`, which [`Place::of`] can find from now on.
    ///
    /// # Safety
    /// `object` is null, or new from the heap with this layout.
    unsafe fn mark(self, object: *mut u8) -> Option<*mut u8> {
        if object.is_null() {
            return None;
        }
        let block = object.wrapping_add(self.offset);
        if self.offset > 0 {
            // SAFETY: the offset leaves room for it, and is aligned.
            unsafe { block.cast::<Self>().sub(1).write(self) };
        } else if sizes::of(object).is_none() {
            sizes::record(object, self.layout.size())?;
        }
        Some(block)
    }
}

fn allocate(size: usize, align: usize) -> Option<*mut u8> {
    let place = Place::new(size, align)?;
    // SAFETY: the size is not zero.
    unsafe { place.mark(HEAP.alloc(place.layout)) }
}

fn or_errno(block: Option<*mut u8>, error: c_int) -> *mut u8 {
    block.unwrap_or_else(|| {
        // SAFETY: the C library keeps this variable for each thread.
        unsafe { __errno_location().write(error) };
        null_mut()
    })
}

#[cfg_attr(preloadable, unsafe(no_mangle))]
extern "C" fn malloc(size: usize) -> *mut u8 {
    or_errno(allocate(size, GRAIN), ENOMEM)
}

#[cfg_attr(preloadable, unsafe(no_mangle))]
extern "C" fn calloc(count: usize, size: usize) -> *mut u8 {
    let place = count.checked_mul(size).and_then(|size| Place::new(size, GRAIN));
    // SAFETY: the size is not zero.
    or_errno(place.and_then(|place| unsafe { place.mark(HEAP.alloc_zeroed(place.layout)) }), ENOMEM)
}

#[cfg_attr(preloadable, unsafe(no_mangle))]
unsafe extern "C" fn free(block: *mut u8) {
    if !block.is_null() {
        // SAFETY: the caller owns the block, and is done with it.
        unsafe {
            let Place { layout, offset } = Place::of(block);
            HEAP.dealloc(block.sub(offset), layout);
        }
    }
}

#[cfg_attr(preloadable, unsafe(no_mangle))]
unsafe extern "C" fn realloc(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        return malloc(size);
    }
    // SAFETY: the caller owns the block. The copy is between two live blocks, and fits in both.
    let resize = |new: Place| unsafe {
        let old = Place::of(block);
        if old.offset == 0 && old.layout.size() == new.layout.size() {
            return Some(block);
        } else if old.offset > 0 && old.layout.align() == GRAIN && new.offset > 0 {
            return new.mark(HEAP.realloc(block.sub(old.offset), old.layout, new.layout.size()));
        }
        let moved = allocate(size, GRAIN)?;
        moved.copy_from_nonoverlapping(block, old.capacity().min(size));
        free(block);
        Some(moved)
    };
    if size == 0 {
        // SAFETY: as above. This is what glibc does.
        unsafe { free(block) };
        return null_mut();
    }
    or_errno(Place::new(size, GRAIN).and_then(resize), ENOMEM)
}

#[cfg_attr(preloadable, unsafe(no_mangle))]
unsafe extern "C" fn malloc_usable_size(block: *mut u8) -> usize {
    // SAFETY: the caller's block is live.
    if block.is_null() { 0 } else { unsafe { Place::of(block) }.capacity() }
}

#[cfg_attr(preloadable, unsafe(no_mangle))]
unsafe extern "C" fn posix_memalign(out: *mut *mut u8, align: usize, size: usize) -> c_int {
    if !align.is_power_of_two() || align < size_of::<usize>() {
        return EINVAL;
    }
    allocate(size, align).map_or(ENOMEM, |block| {
        // SAFETY: the caller gives a place to write to.
        unsafe { out.write(block) };
        0
    })
}

#[cfg_attr(preloadable, unsafe(no_mangle))]
extern "C" fn memalign(align: usize, size: usize) -> *mut u8 {
    match align.checked_next_power_of_two() {
        Some(align) => or_errno(allocate(size, align), ENOMEM),
        None => or_errno(None, EINVAL),
    }
}

#[cfg_attr(preloadable, unsafe(no_mangle))]
extern "C" fn aligned_alloc(align: usize, size: usize) -> *mut u8 {
    if align.is_power_of_two() { memalign(align, size) } else { or_errno(None, EINVAL) }
}

#[cfg_attr(preloadable, unsafe(no_mangle))]
extern "C" fn valloc(size: usize) -> *mut u8 {
    memalign(pages::size(), size)
}

#[cfg_attr(preloadable, unsafe(no_mangle))]
extern "C" fn pvalloc(size: usize) -> *mut u8 {
    valloc(size.checked_next_multiple_of(pages::size()).unwrap_or(usize::MAX))
}
