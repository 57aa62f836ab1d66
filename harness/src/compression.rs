//! Reading files through their compression, and compressing logs.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use bzip2::bufread::MultiBzDecoder;
use flate2::Compression;
use flate2::bufread::MultiGzDecoder;
use flate2::read::GzEncoder;
use lzma_rust2::{LzmaReader, XzReader};
use ruzstd::decoding::{FrameDecoder, StreamingDecoder};

const EXTENSIONS: [&str; 5] = ["gz", "xz", "bz2", "lzma", "zst"];

/// Whether the name is that of a compressed file.
pub fn is_packed(path: &Path) -> bool {
    let found = path.extension().unwrap_or_default();
    EXTENSIONS.iter().any(|known| found.eq_ignore_ascii_case(known))
}

/// `p.cnf` from `p.cnf.xz`, and from `p.cnf`.
pub fn unpacked_name(path: &Path) -> PathBuf {
    if is_packed(path) { path.with_extension("") } else { path.to_owned() }
}

/// The file's contents. Its first bytes say how it is compressed, whatever its name.
pub fn open(path: &Path) -> io::Result<impl BufRead + use<>> {
    let mut file = BufReader::new(File::open(path)?);
    let contents: Box<dyn Read> = match file.fill_buf()? {
        [0x1f, 0x8b, ..] => Box::new(MultiGzDecoder::new(file)),
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Box::new(XzReader::new(file, true)),
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => Box::new(MultiBzDecoder::new(file)),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => Box::new(Frames { rest: Some(file), frame: None }),
        [0x5d, 0, 0, ..] => Box::new(LzmaReader::new_mem_limit(file, u32::MAX, None)?),
        _ => Box::new(file),
    };
    Ok(BufReader::new(contents))
}

/// In gzip's format, with speed before size.
pub fn pack(bytes: impl Read) -> io::Result<Vec<u8>> {
    let mut packed = Vec::new();
    GzEncoder::new(bytes, Compression::fast()).read_to_end(&mut packed)?;
    Ok(packed)
}

/// The frames of a Zstandard file, one after another. The decoder reads only one.
struct Frames {
    /// The file, between two frames.
    rest: Option<BufReader<File>>,
    frame: Option<StreamingDecoder<BufReader<File>, FrameDecoder>>,
}

impl Read for Frames {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if let Some(mut file) = self.rest.take()
                && !file.fill_buf()?.is_empty()
            {
                self.frame = Some(StreamingDecoder::new(file).map_err(io::Error::other)?);
            }
            let Some(frame) = &mut self.frame else { return Ok(0) };
            match frame.read(buffer)? {
                0 if !buffer.is_empty() => {
                    self.rest = self.frame.take().map(StreamingDecoder::into_inner);
                }
                length => return Ok(length),
            }
        }
    }
}
