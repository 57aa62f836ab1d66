//! Finding out whose `malloc` this process has.

use std::ffi::{CStr, OsStr};
use std::mem::zeroed;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

/// The library that has replaced the C library's `malloc`, if one has.
pub fn malloc() -> Option<PathBuf> {
    let library = defining(c"malloc")?;
    (library != defining(c"__libc_start_main")?).then(|| library.to_owned())
}

/// What `solve` calls the allocator in `library`.
pub fn name(library: &Path) -> String {
    let name = library.file_name().unwrap_or_default();
    name.to_string_lossy().into_owned()
}

/// The loaded file whose definition of `symbol` is the one in force.
fn defining(symbol: &CStr) -> Option<&'static Path> {
    // SAFETY: all zeros is a valid `Dl_info`. When `dladdr` succeeds, the name in it is a C string
    // that lives as long as the library, and this program unloads none.
    unsafe {
        let mut info: libc::Dl_info = zeroed();
        let address = libc::dlsym(libc::RTLD_DEFAULT, symbol.as_ptr());
        let found = libc::dladdr(address, &mut info) != 0 && !info.dli_fname.is_null();
        found.then(|| Path::new(OsStr::from_bytes(CStr::from_ptr(info.dli_fname).to_bytes())))
    }
}
