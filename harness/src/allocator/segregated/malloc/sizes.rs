//! The size of the objects in each slab, since `free` is not told it.
//!
//! A header on each slab would be simpler, but all those would share one set of the cache.

use core::ptr::null_mut;
use core::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};
use core::sync::atomic::{AtomicPtr, AtomicU32};

use super::super::{SLAB, pages};

/// Two levels of this many entries cover 48 bits. Linux maps nothing higher unless it is asked to.
const FAN: usize = 1 << 14;

type Leaf = [AtomicU32; FAN];

static LEAVES: [AtomicPtr<Leaf>; FAN] = [const { AtomicPtr::new(null_mut()) }; FAN];

fn place(object: *mut u8) -> (&'static AtomicPtr<Leaf>, usize) {
    let slab = object.addr() / SLAB;
    (&LEAVES[slab / FAN % FAN], slab % FAN)
}

/// The size of `object`, if it is in a slab that was recorded.
pub fn of(object: *mut u8) -> Option<usize> {
    let (leaf, index) = place(object);
    // SAFETY: a leaf is never unmapped.
    let leaf = unsafe { leaf.load(Acquire).as_ref() }?;
    Some(leaf[index].load(Relaxed) as usize).filter(|&size| size > 0)
}

/// Records the size of the objects in the slab of `object`, unless memory has run out.
#[cold]
pub fn record(object: *mut u8, size: usize) -> Option<()> {
    let (leaf, index) = place(object);
    if leaf.load(Acquire).is_null() {
        let fresh = Some(pages::map(size_of::<Leaf>(), 1)).filter(|fresh| !fresh.is_null())?;
        if leaf.compare_exchange(null_mut(), fresh.cast(), AcqRel, Acquire).is_err() {
            // SAFETY: another thread came first, so nobody has seen these pages.
            unsafe { pages::unmap(fresh, size_of::<Leaf>()) };
        }
    }
    // SAFETY: the leaf is mapped, and zeros are valid entries.
    let leaf = unsafe { &*leaf.load(Acquire) };
    leaf[index].store(size as u32, Relaxed);
    Some(())
}
