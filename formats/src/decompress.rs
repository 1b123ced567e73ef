//! Finds a stream's compression from its first bytes, since file names often lie.

#[cfg(feature = "compression")]
mod decoders;

use std::io::{self, Cursor, Read};

#[cfg(feature = "compression")]
use decoders::decoder;

const LONGEST_MAGIC: u64 = 6;

/// The plain bytes of a stream, and the name of the compression that was undone.
pub(crate) type Plain<'a> = (Box<dyn Read + 'a>, Option<&'static str>);

pub(crate) fn decompress<'a>(mut input: impl Read + 'a) -> io::Result<Plain<'a>> {
    let mut magic = Vec::new();
    input.by_ref().take(LONGEST_MAGIC).read_to_end(&mut magic)?;
    let whole = Cursor::new(magic.clone()).chain(input);
    let compression = match magic[..] {
        [0x1f, 0x8b, ..] => "gzip",
        [0xfd, b'7', b'z', b'X', b'Z', 0] => "xz",
        [b'B', b'Z', b'h', ..] => "bzip2",
        // The second form is a skippable frame, with which `pzstd` starts its files.
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => "zstd",
        _ => return Ok((Box::new(whole), None)),
    };
    Ok((decoder(compression, whole)?, Some(compression)))
}

#[cfg(not(feature = "compression"))]
fn decoder<'a>(compression: &str, _: impl Read) -> io::Result<Box<dyn Read + 'a>> {
    Err(io::Error::other(format!("this build does not undo {compression}; unpack the file first")))
}
