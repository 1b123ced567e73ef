//! The decoders, each behind a guard against compression bombs.

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Read};
use std::rc::Rc;

use lzma_rust2::{LzmaReader, XzReader};
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::Compression;

/// Any stream may unpack to this size.
const FREE_BYTES: u64 = 1 << 26;
/// Beyond that, one that grows more than this is taken for a compression bomb.
const MOST_GROWTH: u64 = 500;
/// Four times the dictionary of `xz -9`.
const XZ_KILOBYTES: u32 = 260 << 10;

/// Every decoder reads its input to the end, and fails on a broken stream.
pub(super) fn decoder<'a>(compression: Compression, input: impl Read + 'a) -> Box<dyn Read + 'a> {
    match compression {
        Compression::Gzip => guarded(input, flate2::bufread::MultiGzDecoder::new),
        Compression::Xz => {
            guarded(input, |packed| XzReader::new_mem_limit(packed, true, XZ_KILOBYTES))
        }
        Compression::Lzma => guarded(input, Lzma::Unopened),
        Compression::Bzip2 => guarded(input, bzip2::bufread::MultiBzDecoder::new),
        Compression::Zstd => guarded(input, Zstd::new),
    }
}

fn guarded<'a, R: Read, D: Read + 'a>(
    input: R,
    decoder: impl FnOnce(BufReader<Counted<R>>) -> D,
) -> Box<dyn Read + 'a> {
    let packed = Rc::<Cell<u64>>::default();
    let decoder = decoder(BufReader::new(Counted { input, count: packed.clone() }));
    Box::new(Guard { decoder, packed, unpacked: 0 })
}

struct Counted<R> {
    input: R,
    count: Rc<Cell<u64>>,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.input.read(buffer).inspect(|&count| self.count.set(self.count.get() + count as u64))
    }
}

/// Fails with [`io::ErrorKind::FileTooLarge`] once a stream has grown out of all proportion.
struct Guard<D> {
    decoder: D,
    packed: Rc<Cell<u64>>,
    unpacked: u64,
}

impl<D: Read> Read for Guard<D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unpacked > FREE_BYTES.max(self.packed.get().saturating_mul(MOST_GROWTH)) {
            let cause =
                format!("grows more than {MOST_GROWTH}-fold; if that is right, unpack it first");
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, cause));
        }
        self.decoder.read(buffer).inspect(|&count| self.unpacked += count as u64)
    }
}

/// `LzmaReader` stops at the end of its stream, and would pass over what follows in silence.
enum Lzma<R: Read> {
    Unopened(R),
    Open(Box<LzmaReader<R>>),
    Ended,
}

impl<R: BufRead> Read for Lzma<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut decoder = match std::mem::replace(self, Self::Ended) {
            Self::Unopened(input) => {
                Box::new(LzmaReader::new_mem_limit(input, XZ_KILOBYTES, None)?)
            }
            Self::Open(decoder) => decoder,
            Self::Ended => return Ok(0),
        };
        let read = decoder.read(buffer);
        if !matches!(read, Ok(0)) {
            *self = Self::Open(decoder);
            return read;
        }
        let (mut input, unused) = decoder.into_parts();
        let is_all = unused.is_empty() && input.fill_buf()?.is_empty();
        if is_all { Ok(0) } else { Err(io::ErrorKind::InvalidData.into()) }
    }
}

/// `ruzstd` decodes one frame and leaves its checksum to the caller.
struct Zstd<R> {
    input: R,
    decoder: FrameDecoder,
    in_frame: bool,
}

impl<R: BufRead> Zstd<R> {
    fn new(input: R) -> Self {
        Self { input, decoder: FrameDecoder::new(), in_frame: false }
    }

    fn start_frame(&mut self) -> io::Result<()> {
        match self.decoder.reset(&mut self.input) {
            Ok(()) => self.in_frame = true,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let length = u64::from(length);
                if io::copy(&mut self.input.by_ref().take(length), &mut io::sink())? < length {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            Err(error) => return Err(io::Error::other(error)),
        }
        Ok(())
    }

    fn end_frame(&mut self) -> io::Result<()> {
        self.in_frame = false;
        let stated = self.decoder.get_checksum_from_data();
        if stated.is_some() && stated != self.decoder.get_calculated_checksum() {
            return Err(io::Error::other("the checksum does not match"));
        }
        Ok(())
    }
}

impl<R: BufRead> Read for Zstd<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.in_frame {
                if self.input.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.start_frame()?;
            } else if self.decoder.can_collect() > 0 {
                return self.decoder.read(buffer);
            } else if self.decoder.is_finished() {
                self.end_frame()?;
            } else {
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                self.decoder.decode_blocks(&mut self.input, one_block).map_err(io::Error::other)?;
            }
        }
    }
}
