//! Compression. An input's is told by its first bytes, since names often lie, and an output's by
//! its name.

#[cfg(feature = "compression")]
mod decoders;
#[cfg(feature = "compression")]
mod encoders;

use std::fmt;
use std::io::{self, Cursor, Read, Write};
use std::path::Path;

const LONGEST_MAGIC: u64 = 6;

/// A way to compress a file. Reading and writing it need the feature `compression`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compression {
    /// `.gz`
    Gzip,
    /// `.xz`
    Xz,
    /// `.lzma`, the forerunner of xz.
    Lzma,
    /// `.bz2`
    Bzip2,
    /// `.zst`
    Zstd,
}

impl Compression {
    /// The compression that a file's last ending asks for, in any letter case.
    pub fn of_name(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "gz" => Some(Self::Gzip),
            "xz" => Some(Self::Xz),
            "lzma" => Some(Self::Lzma),
            "bz2" => Some(Self::Bzip2),
            "zst" => Some(Self::Zstd),
            _ => None,
        }
    }

    fn of_magic(magic: &[u8]) -> Option<Self> {
        match magic {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [0xfd, b'7', b'z', b'X', b'Z', 0] => Some(Self::Xz),
            // LZMA has no magic number. These are the settings that every preset starts with.
            [0x5d, 0, ..] => Some(Self::Lzma),
            [b'B', b'Z', b'h', ..] => Some(Self::Bzip2),
            // The second form is a skippable frame, with which `pzstd` starts its files.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }
}

impl fmt::Display for Compression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Gzip => "gzip",
            Self::Xz => "xz",
            Self::Lzma => "LZMA",
            Self::Bzip2 => "bzip2",
            Self::Zstd => "zstd",
        })
    }
}

/// The plain bytes of a stream, and the compression that is undone.
pub(crate) type Plain<'a> = (Box<dyn Read + 'a>, Option<Compression>);

pub(crate) fn decompress<'a>(mut input: impl Read + 'a) -> io::Result<Plain<'a>> {
    let mut magic = Vec::new();
    input.by_ref().take(LONGEST_MAGIC).read_to_end(&mut magic)?;
    let compression = Compression::of_magic(&magic);
    let whole = Cursor::new(magic).chain(input);
    match compression {
        None => Ok((Box::new(whole), None)),
        #[cfg(feature = "compression")]
        Some(packing) => Ok((decoders::decoder(packing, whole), compression)),
        #[cfg(not(feature = "compression"))]
        Some(packing) => Err(not_built(packing)),
    }
}

#[cfg(not(feature = "compression"))]
fn not_built(compression: Compression) -> io::Error {
    let cause = format!("this build has no {compression}; use a file that is not compressed");
    io::Error::new(io::ErrorKind::Unsupported, cause)
}

/// Compresses what is written to it. The stream is whole only after [`Compressor::finish`].
///
/// ```
/// # #[cfg(feature = "compression")] {
/// use std::io::Write;
/// use drupe_formats::{Compression, Compressor};
///
/// let mut file = Compressor::new(Vec::new(), Compression::of_name("proof.drat.gz".as_ref()))?;
/// file.write_all(b"1 0\n0\n")?;
/// assert!(file.finish()?.starts_with(b"\x1f\x8b"));
/// # }
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Compressor<W: Write>(Stream<W>);

enum Stream<W: Write> {
    Plain(W),
    #[cfg(feature = "compression")]
    Packed(Box<encoders::Encoder<W>>),
}

impl<W: Write> Compressor<W> {
    /// Writes to `output`. With no compression, the bytes pass unchanged.
    pub fn new(output: W, compression: Option<Compression>) -> io::Result<Self> {
        Ok(Self(match compression {
            None => Stream::Plain(output),
            #[cfg(feature = "compression")]
            Some(packing) => Stream::Packed(Box::new(encoders::Encoder::new(output, packing)?)),
            #[cfg(not(feature = "compression"))]
            Some(packing) => return Err(not_built(packing)),
        }))
    }

    /// Ends the stream, flushes the output and gives it back.
    pub fn finish(self) -> io::Result<W> {
        let flushed = |mut output: W| output.flush().map(|()| output);
        match self.0 {
            Stream::Plain(output) => flushed(output),
            #[cfg(feature = "compression")]
            Stream::Packed(encoder) => flushed(encoder.finish()?),
        }
    }
}

impl<W: Write> Write for Compressor<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.0 {
            Stream::Plain(output) => output.write(bytes),
            #[cfg(feature = "compression")]
            Stream::Packed(encoder) => encoder.input().write(bytes),
        }
    }

    /// A compressed stream keeps its bytes until it is finished, since flushing would spoil the
    /// compression.
    fn flush(&mut self) -> io::Result<()> {
        match &mut self.0 {
            Stream::Plain(output) => output.flush(),
            #[cfg(feature = "compression")]
            Stream::Packed(_) => Ok(()),
        }
    }
}
