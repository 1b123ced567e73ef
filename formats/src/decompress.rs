//! Finds a stream's compression from its first bytes, since file names often lie.

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::rc::Rc;

use lzma_rust2::XzReader;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

const LONGEST_MAGIC: u64 = 6;
/// Any stream may unpack to this size.
const FREE_BYTES: u64 = 1 << 26;
/// Beyond that, one that grows more than this is taken for a compression bomb.
const MOST_GROWTH: u64 = 500;
/// Four times the dictionary of `xz -9`.
const XZ_KILOBYTES: u32 = 260 << 10;

/// The plain bytes of a stream, and the name of the compression that was undone.
pub(crate) type Plain<'a> = (Box<dyn Read + 'a>, Option<&'static str>);

/// Every decoder reads joined streams to the end, and fails on a broken one.
pub(crate) fn decompress<'a>(mut input: impl Read + 'a) -> io::Result<Plain<'a>> {
    let mut magic = Vec::new();
    input.by_ref().take(LONGEST_MAGIC).read_to_end(&mut magic)?;
    let whole = Cursor::new(magic.clone()).chain(input);
    Ok(match magic[..] {
        [0x1f, 0x8b, ..] => guarded("gzip", whole, flate2::bufread::MultiGzDecoder::new),
        [0xfd, b'7', b'z', b'X', b'Z', 0] => {
            guarded("xz", whole, |packed| XzReader::new_mem_limit(packed, true, XZ_KILOBYTES))
        }
        [b'B', b'Z', b'h', ..] => guarded("bzip2", whole, bzip2::bufread::MultiBzDecoder::new),
        // The second form is a skippable frame, with which `pzstd` starts its files.
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            guarded("zstd", whole, Zstd::new)
        }
        _ => (Box::new(whole), None),
    })
}

fn guarded<'a, R: Read, D: Read + 'a>(
    name: &'static str,
    input: R,
    decoder: impl FnOnce(BufReader<Counted<R>>) -> D,
) -> Plain<'a> {
    let packed = Rc::<Cell<u64>>::default();
    let decoder = decoder(BufReader::new(Counted { input, count: packed.clone() }));
    (Box::new(Guard { decoder, packed, unpacked: 0 }), Some(name))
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
