//! Memory straight from the kernel, which rounds every length up to whole pages.

use std::ptr::null_mut;

use libc::{MAP_ANONYMOUS, MAP_FAILED, MAP_PRIVATE, MREMAP_MAYMOVE, PROT_READ, PROT_WRITE, c_void};

/// What every mapping is aligned to: no Linux has smaller pages.
pub const ALIGNMENT: usize = 4096;

/// `size` bytes of zeros at a multiple of `align`, which is a power of two; or null.
pub fn map(size: usize, align: usize) -> *mut u8 {
    // SAFETY: the call takes no pointer.
    let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as usize;
    // A layout's size and alignment are each at most half the address space, so nothing overflows.
    let (size, slack) = (size.next_multiple_of(page), align.saturating_sub(page));
    let (access, kind) = (PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS);
    // SAFETY: a new anonymous mapping overlaps nothing.
    let start = or_null(unsafe { libc::mmap(null_mut(), size + slack, access, kind, -1, 0) });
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
    or_null(unsafe { libc::mremap(start.cast(), size, new_size, MREMAP_MAYMOVE) })
}

/// # Safety
/// The pages are the caller's, and are no longer used.
pub unsafe fn unmap(start: *mut u8, size: usize) {
    if size > 0 {
        // SAFETY: the caller's promise.
        unsafe { libc::munmap(start.cast(), size) };
    }
}

fn or_null(address: *mut c_void) -> *mut u8 {
    match address {
        MAP_FAILED => null_mut(),
        _ => address.cast(),
    }
}
