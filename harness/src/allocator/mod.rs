//! The allocators that `solve` can run on. docs/allocators.md describes them.
//!
//! A block must go back to the allocator that it came from, so a process chooses once, at its first
//! allocation. That is before any argument can be parsed, so the choice travels in [`VARIABLE`].

pub mod preloaded;
mod segregated;

use std::alloc::{GlobalAlloc, System};
use std::env;
use std::ffi::CStr;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::OnceLock;

use anyhow::{Context, Result};

use crate::text;
use segregated::Segregated;

const C_VARIABLE: &CStr = c"MICROCP_ALLOCATOR";

/// The environment variable that names the allocator.
pub const VARIABLE: &str = match C_VARIABLE.to_str() {
    Ok(name) => name,
    Err(_) => unreachable!(),
};

/// The name of the C library's `malloc`, which is the default.
pub const SYSTEM: &str = "system";

/// The one built-in allocator that can also be [preloaded](preloaded::segregated).
pub const SEGREGATED: &str = "segregated";

pub type Heap = &'static (dyn GlobalAlloc + Sync);

/// A name, and the function that readies that allocator.
type BuiltIn = (&'static str, fn() -> Heap);

const BUILT_IN: &[BuiltIn] = &[
    (SYSTEM, || &System),
    #[cfg(feature = "mimalloc")]
    ("mimalloc", || {
        unsafe extern "C" {
            fn _mi_auto_process_init();
        }
        if cfg!(deferred_constructors) {
            // SAFETY: this is the constructor that constructors.ld drops, and it runs once.
            unsafe { _mi_auto_process_init() };
        }
        &mimalloc::MiMalloc
    }),
    #[cfg(feature = "jemalloc")]
    ("jemalloc", || &tikv_jemallocator::Jemalloc),
    (SEGREGATED, || {
        static HEAP: Segregated = Segregated::new();
        &HEAP
    }),
];

/// The names of the allocators that are compiled in.
pub fn names() -> impl Iterator<Item = &'static str> {
    BUILT_IN.iter().map(|(name, _)| *name)
}

/// The allocator that really serves this process: one of [`names`], or the file name of a library
/// that has replaced `malloc`.
pub fn in_use() -> String {
    let (name, _) = choice();
    let library = (name == SYSTEM).then(preloaded::malloc).flatten();
    library.map_or(name.into(), |path| preloaded::name(&path))
}

/// Returns if this process runs on the `wanted` allocator, and otherwise starts it again on that.
pub fn switch_to(wanted: Option<&str>) -> Result<()> {
    let inherited = env::var_os(VARIABLE).unwrap_or_default();
    let inherited = inherited.to_string_lossy();
    let Some(wanted) = wanted.or(Some(&*inherited).filter(|name| !name.is_empty())) else {
        return Ok(());
    };
    if wanted == choice().0 {
        return Ok(());
    }
    if !names().any(|name| name == wanted) {
        return Err(text::unknown("allocator", wanted, names()));
    }
    let error = Command::new(env::current_exe().context("cannot find this executable")?)
        .args(env::args_os().skip(1))
        .env(VARIABLE, wanted)
        .exec();
    Err(error).with_context(|| format!("cannot start again on {wanted}"))
}

/// The name and the heap of this process. Nothing here may allocate.
pub fn choice() -> (&'static str, Heap) {
    static CHOICE: OnceLock<(&str, Heap)> = OnceLock::new();
    *CHOICE.get_or_init(|| {
        // SAFETY: `getenv` returns null or a C string, and this program never changes its
        // environment.
        let wanted = unsafe {
            let value = libc::getenv(C_VARIABLE.as_ptr());
            (!value.is_null()).then(|| CStr::from_ptr(value).to_bytes())
        };
        let named = BUILT_IN.iter().find(|(n, _)| Some(n.as_bytes()) == wanted);
        let (name, ready) = named.unwrap_or(&BUILT_IN[0]);
        (name, ready())
    })
}
