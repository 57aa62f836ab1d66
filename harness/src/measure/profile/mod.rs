//! A sampling profiler that needs no root, no hardware counters and no other program.
//!
//! A timer interrupts this process ([`sampler`]), and the executable's own debug information
//! names the functions at each interrupted address ([`symbols`]). The results folder keeps the
//! outcome as a [`Profile`].

mod sampler;
mod stored;
mod symbols;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::{Result, ensure};

pub use stored::{Frame, Part, Profile, Stack};

use super::cpu_time;
use crate::results::Row;

/// Profiles `solve`, which runs once, and again until it has had `least` of the processor's time.
pub fn record(least: Duration, mut solve: impl FnMut() -> Result<Row>) -> Result<Profile> {
    let (start, mut runs) = (cpu_time(), 0);
    let (row, addresses) = sampler::sample(|| {
        loop {
            let row = solve()?;
            runs += 1;
            ensure!(row.status.finished(), "{} ended as {}", row.problem(), row.status);
            if cpu_time() - start >= least {
                return Ok(row);
            }
        }
    })?;
    let cpu = cpu_time() - start;
    ensure!(!addresses.is_empty(), "the run was too short for a single sample");

    let mut by_address = BTreeMap::new();
    for address in addresses {
        *by_address.entry(address).or_insert(0) += 1;
    }
    let mut by_frames = BTreeMap::new();
    for (address, samples) in by_address {
        *by_frames.entry(symbols::frames(address)).or_insert(0) += samples;
    }
    let stacks = by_frames.into_iter().map(|(frames, samples)| Stack {
        samples,
        part: symbols::part(&frames),
        frames,
    });
    let mut stacks: Vec<Stack> = stacks.collect();
    stacks.sort_by_key(|stack| Reverse(stack.samples));
    let mut frames = stacks.iter().flat_map(|stack| &stack.frames);
    Ok(Profile {
        benchmark: row.benchmark,
        size: row.size,
        variant: row.variant,
        runs,
        cpu_ms: cpu.as_micros() as f64 / 1000.0,
        propagations: row.propagations.unwrap_or(0),
        inlined_frames: frames.any(|frame| frame.file.starts_with("solver/")),
        stacks,
    })
}
