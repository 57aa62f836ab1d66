//! The root of `libsegregated.so`, which the build script compiles.

#![no_std]

#[path = "mod.rs"]
mod segregated;

#[link(name = "c")]
#[link(name = "pthread")]
unsafe extern "C" {
    safe fn abort() -> !;
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    abort()
}
