//! Files that try a reader's buffers: longer than they are, or arriving a few bytes at a time.

use std::io::{self, Read};

use fastrand::Rng;

/// The block that drupe's readers hold.
const BLOCK: usize = 1 << 16;

/// A length at which a buffer is just full, just not, or has been filled twice over.
pub fn past_a_buffer(random: &mut Rng) -> usize {
    match random.u32(..4) {
        0 | 1 => BLOCK - 40 + random.usize(..80),
        2 => 2 * BLOCK - 40 + random.usize(..80),
        _ => BLOCK + random.usize(..2 * BLOCK),
    }
}

/// Bytes as a pipe gives them.
#[derive(Clone, Copy)]
pub struct Pieces<'a> {
    rest: &'a [u8],
    piece: usize,
}

impl<'a> Pieces<'a> {
    pub fn whole(bytes: &'a [u8]) -> Pieces<'a> {
        Pieces { rest: bytes, piece: usize::MAX }
    }

    /// One to seven bytes at a time, and more for a long file, which would else be slow to read.
    pub fn small(bytes: &'a [u8]) -> Pieces<'a> {
        Pieces { rest: bytes, piece: 1 + bytes.len() % 7 + bytes.len() / 256 }
    }

    /// The bytes that are left.
    pub fn len(&self) -> usize {
        self.rest.len()
    }
}

impl Read for Pieces<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(self.piece);
        self.rest.read(&mut buffer[..length])
    }
}
