//! Ends the run at the time limit or on a signal, whatever it is doing.

use std::sync::OnceLock;
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};
use microcp::kernel::Stop;

use crate::command::transcript::{Ending, transcript};

// How long the search has to end with its counts. The driver sends SIGKILL 200 ms after a SIGTERM.
const GRACE_AFTER_LIMIT: Duration = Duration::from_millis(150);
const GRACE_AFTER_SIGNAL: Duration = Duration::from_millis(100);

static SEARCH: OnceLock<Stop> = OnceLock::new();

/// Catches SIGINT, SIGTERM and SIGHUP, and starts the clock.
pub fn arm(limit: Option<Duration>) -> Result<()> {
    let is_under_nohup = ignore_hangups();
    ctrlc::set_handler(|| interrupt(GRACE_AFTER_SIGNAL)).context("cannot catch signals")?;
    if is_under_nohup {
        ignore_hangups();
    }
    if let Some(limit) = limit {
        thread::spawn(move || {
            thread::sleep(limit);
            interrupt(GRACE_AFTER_LIMIT);
        });
    }
    Ok(())
}

/// Returns whether SIGHUP was ignored already.
fn ignore_hangups() -> bool {
    #[cfg(unix)]
    // SAFETY: ignoring a signal installs no code.
    return unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) } == libc::SIG_IGN;
    #[cfg(not(unix))]
    false
}

/// From now on an interrupt asks `stop` first, so that the search can end with its statistics.
pub fn defer_to(stop: &Stop) {
    SEARCH.get_or_init(|| stop.clone());
}

fn interrupt(grace: Duration) {
    if let Some(stop) = SEARCH.get() {
        stop.request();
        thread::sleep(grace);
    }
    transcript().finish(Ending::Incomplete)
}
