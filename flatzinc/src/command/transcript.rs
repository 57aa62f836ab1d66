//! FlatZinc's output protocol.

use std::io::{self, ErrorKind, Write as _};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{process, thread};

use super::statistics::Statistics;

/// How a run ended.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    /// The whole search space was explored.
    Complete,
    Incomplete,
    Unbounded,
}

/// What has been found. Whichever thread ends the run, the search or an interrupt, prints from here.
pub struct Transcript {
    /// The best solution, while it waits to be printed.
    held: String,
    /// Whether each solution waits for a better one.
    holds: bool,
    /// The line that names assumptions in conflict. Once there is one, the run is complete, however it ends.
    pub core: String,
    pub statistics: Statistics,
}

static TRANSCRIPT: Mutex<Transcript> = Mutex::new(Transcript {
    held: String::new(),
    holds: false,
    core: String::new(),
    statistics: Statistics::NONE,
});

/// Allocate nothing while holding it: if memory ran out then, the best solution would be out of reach.
pub fn transcript() -> MutexGuard<'static, Transcript> {
    TRANSCRIPT.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a thread that is dying, and may itself hold the transcript.
pub fn transcript_unless_held() -> Option<MutexGuard<'static, Transcript>> {
    let attempt =
        |_| TRANSCRIPT.try_lock().inspect_err(|_| thread::sleep(Duration::from_millis(10))).ok();
    (0..100).find_map(attempt)
}

impl Transcript {
    /// From now on, only the last solution is printed.
    pub fn hold(&mut self) {
        self.holds = true;
    }

    /// Prints the held solution, and each later one as it comes.
    pub fn release(&mut self) {
        self.holds = false;
        print(&std::mem::take(&mut self.held));
    }

    /// Takes a solution, in place of any that is held.
    pub fn solution(&mut self, text: String) {
        self.statistics.solutions += 1;
        self.held = text;
        if !self.holds {
            self.release();
        }
    }

    /// Prints the held solution, the status and any statistics, and ends the process.
    pub fn finish(&mut self, ending: Ending) -> ! {
        if ending != Ending::Unbounded {
            self.release();
        }
        print(&self.core);
        let ending = if self.core.is_empty() { ending } else { Ending::Complete };
        print(match (ending, self.statistics.solutions > 0) {
            (Ending::Complete, true) => "==========\n",
            (Ending::Complete, false) => "=====UNSATISFIABLE=====\n",
            (Ending::Incomplete, true) => "",
            (Ending::Incomplete, false) => "=====UNKNOWN=====\n",
            (Ending::Unbounded, _) => "=====UNBOUNDED=====\n",
        });
        print(&self.statistics.to_string());
        super::profiler::finish();
        process::exit(0)
    }
}

/// Writes to standard output. If the reader has gone, there is nothing left to do.
pub fn print(text: &str) {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Ok(()) => {}
        Err(error) if error.kind() == ErrorKind::BrokenPipe => process::exit(0),
        Err(error) => {
            note(format_args!("error: cannot write the output: {error}"));
            process::exit(1)
        }
    }
}

/// Writes a line to standard error, if that is still open.
pub fn note(line: std::fmt::Arguments) {
    let _ = writeln!(io::stderr(), "{line}");
}
