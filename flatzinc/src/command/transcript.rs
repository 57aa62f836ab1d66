//! FlatZinc's output protocol.

use std::io::{self, ErrorKind, Write as _};
use std::process;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::output::write_solution;
use crate::program::Program;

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
    has_solution: bool,
}

pub fn transcript() -> MutexGuard<'static, Transcript> {
    static TRANSCRIPT: Mutex<Transcript> =
        Mutex::new(Transcript { held: String::new(), has_solution: false });
    TRANSCRIPT.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Transcript {
    /// Takes a solution, in place of any that is held, and prints it now or at the end.
    pub fn solution(&mut self, program: &Program, value_of: impl Fn(usize) -> i64, now: bool) {
        self.has_solution = true;
        self.held.clear();
        write_solution(&mut self.held, program, &value_of).expect("writing to a string");
        self.held += "----------\n";
        if now {
            print(&self.held);
            self.held.clear();
        }
    }

    /// Prints the held solution, the status and any statistics, and ends the process.
    pub fn finish(&mut self, ending: Ending, statistics: &[(&str, String)]) -> ! {
        let text = &mut self.held;
        match (ending, self.has_solution) {
            (Ending::Complete, true) => *text += "==========\n",
            (Ending::Complete, false) => *text += "=====UNSATISFIABLE=====\n",
            (Ending::Incomplete, true) => {}
            (Ending::Incomplete, false) => *text += "=====UNKNOWN=====\n",
            (Ending::Unbounded, _) => *text = "=====UNBOUNDED=====\n".into(),
        }
        if !statistics.is_empty() {
            text.extend(
                statistics.iter().map(|(name, value)| format!("%%%mzn-stat: {name}={value}\n")),
            );
            *text += "%%%mzn-stat-end\n";
        }
        print(text);
        crate::command::profiler::finish();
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
