//! What is wrong with a FlatZinc file, and where.

use std::fmt;

/// A fault in the input, with the line that holds it.
#[derive(Debug)]
pub struct Error(Box<(u32, String)>);

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    #[cold]
    pub fn new(line: u32, message: impl Into<String>) -> Self {
        Self(Box::new((line, message.into())))
    }

    pub fn line(&self) -> u32 {
        self.0.0
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line(), self.0.1)
    }
}

impl std::error::Error for Error {}
