//! Libraries that replace `malloc`: our own, and finding out whose this process has.

use std::ffi::{CStr, OsStr};
use std::io::Write;
use std::mem::zeroed;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

use crate::files;

/// The segregated allocator as a library, which this puts in the user's cache folder. That is
/// where the nodes of a cluster can see it too.
pub fn segregated() -> Result<PathBuf> {
    const LIBRARY: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/libsegregated.so"));
    ensure!(!LIBRARY.is_empty(), "this build's target has no shared libraries");
    let cache = env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let cache = cache.or_else(|| Some(env::home_dir()?.join(".cache")));
    let cache = cache.context("there is no home folder for the library; set XDG_CACHE_HOME")?;
    let folder = cache.join("microcp-bench").join(&files::sha256(LIBRARY)[..16]);
    let path = folder.join("libsegregated.so");
    ensure!(
        !path.to_string_lossy().contains([' ', ':']),
        "the loader cannot preload from {}, which has a space or a colon; set XDG_CACHE_HOME",
        cache.display()
    );
    if fs::read(&path).ok().as_deref() != Some(LIBRARY) {
        // Other processes may be writing it too, or running on it.
        let write = || {
            fs::create_dir_all(&folder)?;
            let mut file = NamedTempFile::new_in(&folder)?;
            file.write_all(LIBRARY)?;
            file.persist(&path).map_err(|failure| failure.error)
        };
        write().with_context(|| files::unwritable(&path) + "; set XDG_CACHE_HOME")?;
    }
    Ok(path)
}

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
