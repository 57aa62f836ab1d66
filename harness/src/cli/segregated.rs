//! `segregated`: prints the path of that allocator as a library.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;

use crate::allocator::preloaded;

pub fn run() -> Result<ExitCode> {
    writeln!(io::stdout(), "{}", preloaded::segregated()?.display())?;
    Ok(ExitCode::SUCCESS)
}
