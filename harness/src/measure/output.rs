//! What a process printed, and when.
//!
//! While the process runs its output is only copied, so that reading it costs the run nothing.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::time::Duration;

use anyhow::Result;
use tempfile::SpooledTempFile;

use super::monotonic;

/// Of a longer output, this much of the start and of the end are read.
const LIMITS: [u64; 2] = [256 << 20, 16 << 20];
/// The same for what a results folder keeps.
const EXCERPT: [u64; 2] = [16 << 10, 48 << 10];
const IN_MEMORY: usize = 1 << 20;
/// Stands where the middle was left out, and joins the two lines that were cut.
const GAP: &str = "\0gap\0";

pub struct Output {
    file: SpooledTempFile,
    length: u64,
    /// The length at each moment that more had arrived, by the monotonic clock.
    arrivals: Vec<(u64, Duration)>,
    /// When the process started, by that clock.
    pub(super) start: Duration,
    /// Whether the process was ended from outside, and so perhaps in the middle of a line.
    pub(super) was_stopped: bool,
}

pub struct Line<'a> {
    /// Without the white space at its end. `None` where output was left out.
    pub text: Option<&'a str>,
    pub bytes: Range<u64>,
    /// When its end arrived, from the start of the process.
    pub time_ms: f64,
    /// Whether the process may have been stopped while it wrote this line.
    pub is_torn: bool,
}

impl Output {
    pub fn capture(pipe: impl Read) -> io::Result<Self> {
        Self::capture_within(pipe, LIMITS)
    }

    fn capture_within(mut pipe: impl Read, [head, tail]: [u64; 2]) -> io::Result<Self> {
        let mut output = Self {
            file: SpooledTempFile::new(IN_MEMORY),
            length: 0,
            arrivals: Vec::new(),
            start: monotonic(),
            was_stopped: false,
        };
        let (mut last, mut kept, mut has_gap) = (VecDeque::<(Vec<u8>, _)>::new(), 0, false);
        let mut buffer = vec![0; 1 << 16];
        while let length @ 1.. = pipe.read(&mut buffer)? {
            if output.length < head {
                output.append(&buffer[..length], monotonic())?;
                continue;
            }
            last.push_back((buffer[..length].to_vec(), monotonic()));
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

    fn append(&mut self, bytes: &[u8], time: Duration) -> io::Result<()> {
        self.file.write_all(bytes)?;
        self.length += bytes.len() as u64;
        // A millisecond is fine enough, and bounds the list.
        match self.arrivals.last_mut() {
            Some(last) if time < last.1 + Duration::from_millis(1) => last.0 = self.length,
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
        while start < self.length {
            bytes.clear();
            let mut end = start + file.by_ref().take(longest).read_until(b'\n', &mut bytes)? as u64;
            let is_whole = bytes.ends_with(b"\n");
            if !is_whole {
                end += file.skip_until(b'\n')? as u64;
            }
            let arrival = self.arrivals.partition_point(|&(length, _)| length < end);
            let time = self.arrivals[arrival].1.saturating_sub(self.start);
            // A solver that shows its progress ends those lines with a return alone.
            let whole = bytes.strip_suffix(b"\n").unwrap_or(&bytes);
            let mut parts =
                whole.strip_suffix(b"\r").unwrap_or(whole).split(|&b| b == b'\r').peekable();
            while let Some(part) = parts.next() {
                let (text, is_last) = (String::from_utf8_lossy(part), parts.peek().is_none());
                let next = if is_last { end } else { start + part.len() as u64 + 1 };
                read(Line {
                    text: Some(text.trim_end()).filter(|text| !text.contains(GAP)),
                    bytes: start..next,
                    time_ms: time.as_micros() as f64 / 1e3,
                    is_torn: self.was_stopped && !is_whole && next == self.length,
                })?;
                start = next;
            }
        }
        Ok(())
    }

    /// When the last of it arrived, from the start of the process.
    pub fn last_arrival_ms(&self) -> f64 {
        let time = self.arrivals.last().map(|last| last.1.saturating_sub(self.start));
        time.unwrap_or_default().as_micros() as f64 / 1e3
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

    /// All of a short output, or the two ends of a long one.
    pub fn excerpt(&mut self) -> io::Result<String> {
        let ([head, tail], length) = (EXCERPT, self.length);
        if length <= head + tail {
            return self.text(0..length);
        }
        let (first, last) = (self.text(0..head)?, self.text(length - tail..length)?);
        Ok(format!("{first}\n[the middle is left out]\n{last}"))
    }
}

/// Reads to the end and keeps the last `limit` bytes, so that no output can fill memory or disk.
pub fn tail(mut pipe: impl Read, limit: usize) -> io::Result<String> {
    let mut bytes = Vec::new();
    while pipe.by_ref().take(limit as u64).read_to_end(&mut bytes)? > 0 {
        bytes.drain(..bytes.len().saturating_sub(limit));
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_end_of_standard_error_is_kept() {
        assert_eq!(tail(&b"0123456789"[..], 4).unwrap(), "6789");
        assert_eq!(tail(&b"01"[..], 4).unwrap(), "01");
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
