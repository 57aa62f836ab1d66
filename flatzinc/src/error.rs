//! What is wrong with a FlatZinc file, and where.

use std::{fmt, io};

use microcp::kernel::Stop;

/// Why a file was not loaded.
pub struct Error(Box<Cause>);

enum Cause {
    /// A fault in the input, with the line that holds it.
    Input(u32, String),
    /// Something other than a line is at fault, such as the disk.
    Other(String),
    Stopped,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    #[cold]
    pub(crate) fn new(line: u32, message: impl Into<String>) -> Self {
        Self(Box::new(Cause::Input(line, message.into())))
    }

    pub(crate) fn other(message: impl Into<String>) -> Self {
        Self(Box::new(Cause::Other(message.into())))
    }

    /// The line at fault, counted from 1, if one is.
    pub fn line(&self) -> Option<u32> {
        if let Cause::Input(line, _) = *self.0 { Some(line) } else { None }
    }

    /// Whether loading ended because its [`Stop`] was requested.
    pub fn is_stopped(&self) -> bool {
        matches!(*self.0, Cause::Stopped)
    }
}

/// Every loop over the input passes through here.
#[inline]
pub fn unless_stopped(stop: &Stop) -> Result<()> {
    if stop.is_requested() { Err(Error(Box::new(Cause::Stopped))) } else { Ok(()) }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::other(error.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.0 {
            Cause::Input(line, message) => write!(f, "line {line}: {message}"),
            Cause::Other(message) => f.write_str(message),
            Cause::Stopped => f.write_str("loading was stopped"),
        }
    }
}

/// This is what `unwrap`, or a `main` that returns the error, prints.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Error({self})")
    }
}

impl std::error::Error for Error {}
