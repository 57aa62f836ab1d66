//! `malloc`: prints the path of the library that has replaced `malloc`, if one has.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;

use crate::allocator::preloaded;

pub fn run() -> Result<ExitCode> {
    if let Some(library) = preloaded::malloc() {
        writeln!(io::stdout(), "{}", library.display())?;
    }
    Ok(ExitCode::SUCCESS)
}
