//! What a process printed, and when.
//!
//! While the process runs its output is only copied, so that reading it costs the run nothing.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::time::Duration;

use anyhow::Result;
use regex_lite::Regex;
use tempfile::SpooledTempFile;

use super::monotonic;
use crate::text;

/// Of a longer output, this much of the start and of the end are read.
const LIMITS: [u64; 2] = [256 << 20, 16 << 20];
/// The same for an excerpt.
const EXCERPT: [u64; 2] = [16 << 10, 48 << 10];
const IN_MEMORY: usize = 1 << 20;
/// Stands where the middle was left out, and joins the two lines that were cut.
const GAP: &str = "\0gap\0";

/// The length of an output at each moment that more had arrived, and that moment in microseconds.
pub type Arrivals = Vec<(u64, u64)>;

pub struct Output {
    file: SpooledTempFile,
    length: u64,
    /// By the monotonic clock while the process runs, and then from its start.
    arrivals: Arrivals,
    /// Finds the seconds in the lines where the process says what time it is.
    pub clock: Option<Regex>,
    /// Whether the process was ended from outside, and so perhaps in the middle of a line.
    pub(super) was_stopped: bool,
}

pub struct Line<'a> {
    /// Without colours, or white space at its end. `None` where output was left out.
    pub text: Option<&'a str>,
    pub bytes: Range<u64>,
    /// When its end arrived, or else the last time that the process gave, from the start of the process.
    pub time_ms: f64,
    /// Whether the process may have been stopped while it wrote this line.
    pub is_torn: bool,
}

impl Output {
    /// Stands between the two ends of an excerpt.
    pub const CUT: &str = "\n[the middle is left out]\n";

    pub fn capture(pipe: impl Read) -> io::Result<Self> {
        Self::capture_within(pipe, LIMITS)
    }

    pub fn empty() -> Self {
        let file = SpooledTempFile::new(IN_MEMORY);
        Self { file, length: 0, arrivals: Vec::new(), clock: None, was_stopped: false }
    }

    /// An output that was captured earlier.
    pub fn restore(mut bytes: impl Read, arrivals: Arrivals) -> io::Result<Self> {
        let mut output = Self { arrivals, ..Self::empty() };
        output.length = io::copy(&mut bytes, &mut output.file)?;
        match output.arrivals.last().map_or(0, |last| last.0) == output.length {
            true => Ok(output),
            false => Err(io::Error::other("it is not as long as when it was stored")),
        }
    }

    /// The same output, arriving at the same times, with each line put through `change`.
    pub fn rewritten(&mut self, change: impl Fn(&[u8]) -> Vec<u8>) -> io::Result<Self> {
        self.file.rewind()?;
        let (mut file, mut line, mut end) = (BufReader::new(&mut self.file), Vec::new(), 0);
        let (mut copy, mut arrived) = (Self::empty(), Vec::new());
        let mut arrivals = self.arrivals.iter().peekable();
        while let length @ 1.. = file.read_until(b'\n', &mut line)? {
            end += length as u64;
            while let Some(&(_, time)) = arrivals.next_if(|arrival| arrival.0 < end) {
                copy.append(&std::mem::take(&mut arrived), time)?;
            }
            arrived.extend(change(&line));
            line.clear();
        }
        arrivals.try_for_each(|&(_, time)| copy.append(&std::mem::take(&mut arrived), time))?;
        Ok(copy)
    }

    pub fn arrivals(&self) -> &Arrivals {
        &self.arrivals
    }

    pub(super) fn count_from(&mut self, start: Duration) {
        let start = start.as_micros() as u64;
        self.arrivals.iter_mut().for_each(|(_, time)| *time = time.saturating_sub(start));
    }

    fn capture_within(mut pipe: impl Read, [head, tail]: [u64; 2]) -> io::Result<Self> {
        let (mut output, now) = (Self::empty(), || monotonic().as_micros() as u64);
        let (mut last, mut kept, mut has_gap) = (VecDeque::<(Vec<u8>, _)>::new(), 0, false);
        let mut buffer = vec![0; 1 << 16];
        while let length @ 1.. = pipe.read(&mut buffer)? {
            if output.length < head {
                output.append(&buffer[..length], now())?;
                continue;
            }
            last.push_back((buffer[..length].to_vec(), now()));
            kept += length as u64;
            while kept > tail {
                kept -= last.pop_front().map_or(0, |(bytes, _)| bytes.len() as u64);
                has_gap = true;
            }
        }
        if let Some((bytes, _)) = last.front_mut().filter(|_| has_gap) {
            bytes.splice(..0, GAP.bytes());
        }
        last.iter().try_for_each(|(bytes, time)| output.append(bytes, *time))?;
        Ok(output)
    }

    fn append(&mut self, bytes: &[u8], time: u64) -> io::Result<()> {
        self.file.write_all(bytes)?;
        self.length += bytes.len() as u64;
        // A millisecond is fine enough, and bounds the list.
        match self.arrivals.last_mut() {
            Some(last) if time < last.1 + 1000 => last.0 = self.length,
            _ => self.arrivals.push((self.length, time)),
        }
        Ok(())
    }

    /// Calls `read` with each line, cut to `longest` bytes.
    pub fn for_each_line(
        &mut self,
        longest: u64,
        mut read: impl FnMut(Line) -> Result<()>,
    ) -> Result<()> {
        self.file.rewind()?;
        let (mut file, mut bytes, mut start) = (BufReader::new(&mut self.file), Vec::new(), 0);
        let mut said_ms = None;
        while start < self.length {
            bytes.clear();
            let mut end = start + file.by_ref().take(longest).read_until(b'\n', &mut bytes)? as u64;
            let is_whole = bytes.ends_with(b"\n");
            if !is_whole {
                end += file.skip_until(b'\n')? as u64;
            }
            let arrival = self.arrivals.partition_point(|&(length, _)| length < end);
            let arrived_ms = self.arrivals[arrival].1 as f64 / 1e3;
            // A solver that shows its progress ends those lines with a return alone.
            let whole = bytes.strip_suffix(b"\n").unwrap_or(&bytes);
            let mut parts =
                whole.strip_suffix(b"\r").unwrap_or(whole).split(|&b| b == b'\r').peekable();
            while let Some(part) = parts.next() {
                let (text, is_last) = (String::from_utf8_lossy(part), parts.peek().is_none());
                let next = if is_last { end } else { start + part.len() as u64 + 1 };
                let text = text::without_escapes(&text);
                let said = self.clock.as_ref().and_then(|clock| milliseconds_in(&text, clock));
                said_ms = said.or(said_ms);
                read(Line {
                    text: Some(text.trim_end()).filter(|text| !text.contains(GAP)),
                    bytes: start..next,
                    time_ms: said_ms.map_or(arrived_ms, |said| arrived_ms.min(said)),
                    is_torn: self.was_stopped && !is_whole && next == self.length,
                })?;
                start = next;
            }
        }
        Ok(())
    }

    /// When the last of it arrived, from the start of the process.
    pub fn last_arrival_ms(&self) -> f64 {
        self.arrivals.last().map_or(0.0, |last| last.1 as f64 / 1e3)
    }

    pub fn reader(&mut self, start: u64) -> io::Result<impl BufRead> {
        self.file.seek(SeekFrom::Start(start))?;
        Ok(BufReader::new(&mut self.file))
    }

    pub fn text(&mut self, range: Range<u64>) -> io::Result<String> {
        let mut bytes = Vec::new();
        self.file.seek(SeekFrom::Start(range.start))?;
        (&mut self.file).take(range.end - range.start).read_to_end(&mut bytes)?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    pub fn tail(&mut self, bytes: u64) -> io::Result<String> {
        self.text(self.length.saturating_sub(bytes)..self.length)
    }

    /// Whether `text`, which is some part of it, is all of it, byte for byte.
    pub fn is_all_in(&self, text: &str) -> bool {
        let is_short = self.length <= EXCERPT[0] + EXCERPT[1];
        is_short && text.len() as u64 == self.length && !text.contains(char::REPLACEMENT_CHARACTER)
    }

    /// All of a short output, or the two ends of a long one.
    pub fn excerpt(&mut self) -> io::Result<String> {
        let ([head, tail], length) = (EXCERPT, self.length);
        if length <= head + tail {
            return self.text(0..length);
        }
        let (first, last) = (self.text(0..head)?, self.text(length - tail..length)?);
        Ok(format!("{first}{}{last}", Self::CUT))
    }
}

fn milliseconds_in(line: &str, clock: &Regex) -> Option<f64> {
    let seconds: f64 =
        clock.captures(line)?.iter().skip(1).flatten().next()?.as_str().parse().ok()?;
    (seconds >= 0.0).then(|| (seconds * 1e6).round() / 1e3)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_that_is_rewritten_arrives_when_it_did() {
        let arrivals = vec![(3, 1000), (5, 2000), (6, 3000), (11, 4000)];
        let mut output = Output::restore(&b"a\nbb\nccc\ndd"[..], arrivals).unwrap();
        let mut copy = output.rewritten(|line| [b"> ", line].concat()).unwrap();
        let mut lines = Vec::new();
        let read = |line: Line| {
            lines.push(format!("{} {}", line.text.unwrap(), line.time_ms));
            Ok(())
        };
        copy.for_each_line(99, read).unwrap();
        assert_eq!(lines, ["> a 1", "> bb 2", "> ccc 4", "> dd 4"]);
    }

    #[test]
    fn a_return_ends_a_line_too() {
        let mut lines = Vec::new();
        let read = |line: Line| {
            lines.push(format!("{}{:?}", line.text.unwrap(), line.bytes));
            Ok(())
        };
        Output::capture(&b"5%\ro 7 \r\n\nend\r"[..]).unwrap().for_each_line(99, read).unwrap();
        assert_eq!(lines, ["5%0..3", "o 73..9", "9..10", "end10..14"]);
    }

    #[test]
    fn no_part_of_a_line_passes_for_a_line() {
        let pipe = b"o 90\no 8".chain(&b"0\no 7"[..]).chain(&b"0\no 60\no 5"[..]);
        let mut output = Output::capture_within(pipe, [4, 12]).unwrap();
        output.was_stopped = true;
        let mut lines = Vec::new();
        let read = |line: Line| {
            lines.push(format!("{:?} {}", line.text, line.is_torn));
            Ok(())
        };
        output.for_each_line(99, read).unwrap();
        let expected =
            ["Some(\"o 90\") false", "None false", "Some(\"o 60\") false", "Some(\"o 5\") true"];
        assert_eq!(lines, expected);
    }
}
