//! Notes the instruction that a timer interrupts.

use std::ffi::{c_int, c_void};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{io, mem, ptr};

use anyhow::{Context, Result, ensure};

/// A prime, so that the timer keeps step with no other periodic work.
const INTERVAL_MICROSECONDS: libc::suseconds_t = 251;

/// Room for a little over four minutes. The pages cost nothing until they are written.
static ADDRESSES: [AtomicUsize; 1 << 20] = [const { AtomicUsize::new(0) }; 1 << 20];
static TAKEN: AtomicUsize = AtomicUsize::new(0);

/// Runs `work` on the main thread, and returns the addresses at which it was interrupted.
///
/// The timer follows the wall clock, since those that follow the processor's time fire only on
/// the scheduler's tick. Its signals merge while the process waits for a core, so a busy machine
/// adds one sample for each wait.
pub fn sample<T>(work: impl FnOnce() -> Result<T>) -> Result<(T, Vec<usize>)> {
    ensure!(
        cfg!(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64"))),
        "profiling needs Linux on x86-64 or 64-bit ARM"
    );
    TAKEN.store(0, Relaxed);
    install_handler()
        .and_then(|()| set_timer(INTERVAL_MICROSECONDS))
        .context("cannot start the sampling timer")?;
    let outcome = work();
    set_timer(0).context("cannot stop the sampling timer")?;
    let taken = ADDRESSES.get(..TAKEN.load(Relaxed));
    let taken = taken.context("a profile can last four minutes at most; choose a smaller size")?;
    Ok((outcome?, taken.iter().map(|slot| slot.load(Relaxed)).collect()))
}

fn install_handler() -> io::Result<()> {
    // SAFETY: zeroes are a valid `sigaction`, and the handler has the signature that
    // `SA_SIGINFO` asks for. It touches nothing but atomics, which is safe in a signal.
    check(unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        action.sa_sigaction = on_timer as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_RESTART;
        libc::sigaction(libc::SIGALRM, &raw const action, ptr::null_mut())
    })
}

fn set_timer(microseconds: libc::suseconds_t) -> io::Result<()> {
    let period = libc::timeval { tv_sec: 0, tv_usec: microseconds };
    let timer = libc::itimerval { it_interval: period, it_value: period };
    // SAFETY: `timer` is valid for the read, and the old value is not asked for.
    check(unsafe { libc::setitimer(libc::ITIMER_REAL, &raw const timer, ptr::null_mut()) })
}

fn check(status: c_int) -> io::Result<()> {
    match status {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

extern "C" fn on_timer(_: c_int, _: *mut libc::siginfo_t, context: *mut c_void) {
    // SAFETY: with `SA_SIGINFO`, the kernel passes the interrupted thread's context.
    let context = unsafe { &*context.cast::<libc::ucontext_t>() };
    if let Some(slot) = ADDRESSES.get(TAKEN.fetch_add(1, Relaxed)) {
        slot.store(instruction(context), Relaxed);
    }
}

fn instruction(context: &libc::ucontext_t) -> usize {
    cfg_select! {
        all(target_os = "linux", target_arch = "x86_64") => {
            context.uc_mcontext.gregs[libc::REG_RIP as usize] as usize
        }
        all(target_os = "linux", target_arch = "aarch64") => { context.uc_mcontext.pc as usize }
        _ => { ptr::from_ref(context).addr() }
    }
}
