//! mimalloc's start-up code, which `constructors.ld` takes away from the loader.

/// Does what the loader would have done. Call it once, before mimalloc's first use.
#[cfg(deferred_constructors)]
pub fn run_for_mimalloc() {
    type Constructor = unsafe extern "C" fn();
    unsafe extern "C" {
        static mimalloc_constructors_start: [Constructor; 0];
        static mimalloc_constructors_end: [Constructor; 0];
    }
    let mut next = (&raw const mimalloc_constructors_start).cast::<Constructor>();
    while next.addr() < (&raw const mimalloc_constructors_end).addr() {
        // SAFETY: the linker has put an array of constructors between the two symbols.
        unsafe {
            next.read_volatile()();
            next = next.wrapping_add(1);
        }
    }
}

/// This linker takes no script, so the loader has run the constructors.
#[cfg(not(deferred_constructors))]
pub fn run_for_mimalloc() {}
