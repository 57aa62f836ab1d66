//! Memory straight from the kernel, which rounds every length up to whole pages.

use core::ffi::{c_int, c_long, c_void};
use core::ptr::null_mut;

const READ_AND_WRITE: c_int = 0x3;
const PRIVATE_AND_ANONYMOUS: c_int =
    if cfg!(any(target_arch = "mips", target_arch = "mips64")) { 0x802 } else { 0x22 };
const MAY_MOVE: c_int = 0x1;

unsafe extern "C" {
    safe fn getpagesize() -> c_int;
    fn mmap(_: *mut c_void, _: usize, _: c_int, _: c_int, _: c_int, _: c_long) -> *mut c_void;
    fn mremap(_: *mut c_void, _: usize, _: usize, _: c_int, ...) -> *mut c_void;
    fn munmap(_: *mut c_void, _: usize) -> c_int;
}

/// What every mapping is aligned to: no Linux has smaller pages.
pub const ALIGNMENT: usize = 4096;

pub fn size() -> usize {
    getpagesize() as usize
}

/// `size` bytes of zeros at a multiple of `align`, which is a power of two; or null.
pub fn map(size: usize, align: usize) -> *mut u8 {
    let page = self::size();
    // A layout's size and alignment are each at most half the address space, so nothing overflows.
    let (size, slack) = (size.next_multiple_of(page), align.saturating_sub(page));
    let (access, kind) = (READ_AND_WRITE, PRIVATE_AND_ANONYMOUS);
    // SAFETY: a new anonymous mapping overlaps nothing.
    let start = or_null(unsafe { mmap(null_mut(), size + slack, access, kind, -1, 0) });
    if start.is_null() {
        return start;
    }
    let before = start.addr().wrapping_neg() & (align - 1);
    // SAFETY: `before` is at most `slack`, so both ends are whole pages of the new mapping.
    unsafe {
        unmap(start, before);
        unmap(start.add(before + size), slack - before);
        start.add(before)
    }
}

/// Resizes a mapping, maybe at another address; or returns null and leaves it alone.
///
/// # Safety
/// `start` came from [`map`] or from here with `size`, and is not used again after a success.
pub unsafe fn remap(start: *mut u8, size: usize, new_size: usize) -> *mut u8 {
    // SAFETY: the caller owns the pages.
    or_null(unsafe { mremap(start.cast(), size, new_size, MAY_MOVE) })
}

/// # Safety
/// The pages are the caller's, and are no longer used.
pub unsafe fn unmap(start: *mut u8, size: usize) {
    if size > 0 {
        // SAFETY: the caller's promise.
        unsafe { munmap(start.cast(), size) };
    }
}

fn or_null(address: *mut c_void) -> *mut u8 {
    if address.addr() == usize::MAX { null_mut() } else { address.cast() }
}
