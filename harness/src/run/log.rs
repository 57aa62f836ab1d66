//! Storing what a process did, so that it can be read again with no solver.

use std::fs;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use crate::compression;
use crate::files::unreadable;
use crate::measure::{Arrivals, Ending, Finished, Output, Usage};
use crate::results::{Log, Part};

/// A scratch folder is kept if it holds no more than this, as it does with a solution but no proof.
const SCRATCH_BYTES: usize = 16 << 20;
const STREAMS: [[Part; 2]; 2] = [Part::STDOUT, Part::STDERR];

#[derive(Serialize, Deserialize)]
struct Process {
    ending: Ending,
    usage: Usage,
    arrivals: [Arrivals; 2],
    /// Whether it left files that were not kept.
    lacks_scratch: bool,
}

/// What a run left in its scratch folder.
pub enum Scratch {
    /// As a compressed archive, which is empty if there was nothing.
    Kept(Vec<u8>),
    Lost,
}

impl Scratch {
    pub fn of(folder: Option<&Path>) -> Self {
        let is_used = |folder: &&Path| folder.read_dir().is_ok_and(|mut all| all.next().is_some());
        let archive = |folder| {
            // Writing past the end of this fails.
            let mut room = vec![0; SCRATCH_BYTES];
            let mut archive = tar::Builder::new(&mut room[..]);
            archive.follow_symlinks(false);
            archive.append_dir_all(".", folder)?;
            let length = SCRATCH_BYTES - archive.into_inner()?.len();
            compression::pack(&room[..length])
        };
        folder.filter(is_used).map_or(Ok(Vec::new()), archive).map_or(Self::Lost, Self::Kept)
    }
}

/// Only the two outputs.
pub fn of_outputs(finished: &mut Finished) -> Result<Log> {
    let mut log = Log::default();
    let excerpts = [finished.stdout.excerpt()?, finished.stderr.clone()];
    let outputs = [&mut finished.stdout, &mut finished.whole_stderr];
    for ((output, excerpt), [short, whole]) in outputs.into_iter().zip(excerpts).zip(STREAMS) {
        if !output.is_all_in(&excerpt) {
            log.add(whole, compression::pack(output.reader(0)?)?);
        }
        log.add(short, excerpt);
    }
    Ok(log)
}

/// All that [`load`] needs.
pub fn of(finished: &mut Finished, scratch: Scratch) -> Result<Log> {
    let mut log = of_outputs(finished)?;
    let process = Process {
        ending: finished.ending.clone(),
        usage: finished.usage.clone(),
        arrivals: [&finished.stdout, &finished.whole_stderr].map(|own| own.arrivals().clone()),
        lacks_scratch: matches!(scratch, Scratch::Lost),
    };
    log.add(Part::PROCESS, compression::pack(&*serde_json::to_vec(&process)?)?);
    if let Scratch::Kept(archive) = scratch {
        log.add(Part::SCRATCH, archive);
    }
    Ok(log)
}

fn process(results: &Path, run: u64) -> Result<Process> {
    let (path, mut json) = (Part::PROCESS.path(results, run), Vec::new());
    let read = compression::open(&path).and_then(|mut file| file.read_to_end(&mut json));
    read.and_then(|_| Ok(serde_json::from_slice(&json)?)).with_context(|| unreadable(&path))
}

/// Whether the folder has what it takes to read a run again.
pub fn is_stored(results: &Path, run: u64, with_scratch: bool) -> bool {
    process(results, run).is_ok_and(|process| {
        let is_there = |parts: [Part; 2]| parts.iter().any(|part| part.path(results, run).exists());
        let mut streams = process.arrivals.iter().zip(STREAMS);
        streams.all(|(arrivals, parts)| arrivals.is_empty() || is_there(parts))
            && !(with_scratch && process.lacks_scratch)
    })
}

/// Whether a run left any files in its scratch folder.
pub fn had_scratch(results: &Path, run: u64) -> Result<bool> {
    Ok(Part::SCRATCH.path(results, run).exists() || process(results, run)?.lacks_scratch)
}

/// The run as it was when its process ended.
pub fn load(results: &Path, run: u64) -> Result<Finished> {
    let Process { ending, usage, arrivals: [out, err], .. } = process(results, run)?;
    let output = |arrivals: Arrivals, parts: [Part; 2]| {
        let [short, whole] = parts.map(|part| part.path(results, run));
        let (path, bytes): (_, io::Result<Box<dyn Read>>) = match arrivals.is_empty() {
            true => return Ok(Output::empty()),
            false if whole.exists() => {
                (&whole, compression::open(&whole).map(|f| Box::new(f) as _))
            }
            false => (&short, fs::File::open(&short).map(|f| Box::new(f) as _)),
        };
        bytes.and_then(|bytes| Output::restore(bytes, arrivals)).with_context(|| unreadable(path))
    };
    Finished::new(ending, usage, [output(out, Part::STDOUT)?, output(err, Part::STDERR)?])
}

/// Puts back in `folder` what a run left in its own.
pub fn load_scratch(results: &Path, run: u64, folder: &Path) -> Result<()> {
    let path = Part::SCRATCH.path(results, run);
    if path.exists() {
        let unpacked =
            compression::open(&path).and_then(|file| tar::Archive::new(file).unpack(folder));
        unpacked.with_context(|| unreadable(&path))?;
    }
    Ok(())
}
