//! The encoders. Each runs at a fast level, since a proof is written while the solver waits.

use std::io::{self, Write};

use bzip2::write::BzEncoder;
use flate2::write::GzEncoder;
use lzma_rust2::{LzmaOptions, LzmaWriter, XzOptions, XzWriter};
use ruzstd::encoding::{CompressionLevel, compress_to_vec};

use super::Compression;

/// As `xz -1`: a dictionary of 1 MiB, and the fast match finder.
const LZMA_PRESET: u32 = 1;
/// The plain bytes of one Zstandard frame. It is many times the encoder's window, so little is lost.
const ZSTD_FRAME: usize = 1 << 22;

pub(super) enum Encoder<W: Write> {
    Gzip(GzEncoder<W>),
    Xz(Box<XzWriter<W>>),
    Lzma(Box<LzmaWriter<W>>),
    Bzip2(BzEncoder<W>),
    Zstd(ZstdFrames<W>),
}

impl<W: Write> Encoder<W> {
    pub(super) fn new(output: W, compression: Compression) -> io::Result<Self> {
        Ok(match compression {
            Compression::Gzip => Self::Gzip(GzEncoder::new(output, flate2::Compression::new(3))),
            Compression::Xz => {
                Self::Xz(Box::new(XzWriter::new(output, XzOptions::with_preset(LZMA_PRESET))?))
            }
            Compression::Lzma => {
                let options = LzmaOptions::with_preset(LZMA_PRESET);
                Self::Lzma(Box::new(LzmaWriter::new_use_header(output, &options, None)?))
            }
            Compression::Bzip2 => Self::Bzip2(BzEncoder::new(output, bzip2::Compression::fast())),
            Compression::Zstd => Self::Zstd(ZstdFrames { output, pending: Vec::new() }),
        })
    }

    /// Where the plain bytes go.
    pub(super) fn input(&mut self) -> &mut dyn Write {
        match self {
            Self::Gzip(encoder) => encoder,
            Self::Xz(encoder) => encoder,
            Self::Lzma(encoder) => encoder,
            Self::Bzip2(encoder) => encoder,
            Self::Zstd(encoder) => encoder,
        }
    }

    pub(super) fn finish(self) -> io::Result<W> {
        match self {
            Self::Gzip(encoder) => encoder.finish(),
            Self::Xz(encoder) => encoder.finish(),
            Self::Lzma(encoder) => encoder.finish(),
            Self::Bzip2(encoder) => encoder.finish(),
            Self::Zstd(mut encoder) => encoder.flush().map(|()| encoder.output),
        }
    }
}

/// `ruzstd` compresses only what it can read to the end, so the stream is cut into frames.
pub(super) struct ZstdFrames<W> {
    output: W,
    pending: Vec<u8>,
}

impl<W: Write> Write for ZstdFrames<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.pending.len() == ZSTD_FRAME {
            self.flush()?;
        }
        self.pending.write(&bytes[..bytes.len().min(ZSTD_FRAME - self.pending.len())])
    }

    /// Ends a frame.
    fn flush(&mut self) -> io::Result<()> {
        let frame = compress_to_vec(&self.pending[..], CompressionLevel::Fastest);
        self.pending.clear();
        self.output.write_all(&frame)
    }
}
