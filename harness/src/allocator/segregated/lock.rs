//! A lock that needs no `std`, and that can be held across a `fork`.

use core::cell::UnsafeCell;
use core::ffi::c_int;
use core::sync::atomic::{AtomicBool, Ordering};

unsafe extern "C" {
    safe fn sched_yield() -> c_int;
}

pub struct Lock<T> {
    is_held: AtomicBool,
    value: UnsafeCell<T>,
}

// SAFETY: one thread at a time reaches the value.
unsafe impl<T: Send> Sync for Lock<T> {}

impl<T> Lock<T> {
    pub const fn new(value: T) -> Self {
        Self { is_held: AtomicBool::new(false), value: UnsafeCell::new(value) }
    }

    pub fn with<R>(&self, work: impl FnOnce(&mut T) -> R) -> R {
        self.acquire();
        // SAFETY: this thread holds the lock, and the borrow ends before it lets go.
        unsafe {
            let result = work(&mut *self.value.get());
            self.release();
            result
        }
    }

    pub fn acquire(&self) {
        while self.is_held.swap(true, Ordering::Acquire) {
            sched_yield();
        }
    }

    /// # Safety
    /// The caller has acquired the lock.
    pub unsafe fn release(&self) {
        self.is_held.store(false, Ordering::Release);
    }
}
