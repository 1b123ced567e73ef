//! A write buffer that formats numbers itself. Models and proofs are millions of numbers, and
//! `write!` would cost more than finding them.

use std::io::{self, Write};

use drupe_solver::Lit;

const BLOCK: usize = 1 << 16;

/// How a format with two forms spells its numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// Seven bits a byte.
    Binary,
    /// Decimal.
    Text,
}

/// Appending cannot fail. The writer calls [`Sink::spill`] between records, and there it can.
pub(crate) struct Sink<W> {
    output: W,
    pending: Vec<u8>,
}

impl<W: Write> Sink<W> {
    pub(crate) fn new(output: W) -> Self {
        Self { output, pending: Vec::new() }
    }

    #[inline]
    pub(crate) fn bytes(&mut self, bytes: &[u8]) {
        self.pending.extend_from_slice(bytes);
    }

    /// A decimal number and the byte after it.
    #[inline]
    pub(crate) fn decimal(&mut self, number: impl itoa::Integer, after: u8) {
        self.bytes(itoa::Buffer::new().format(number).as_bytes());
        self.pending.push(after);
    }

    /// A `0` or `1` for each value.
    pub(crate) fn digits(&mut self, values: impl IntoIterator<Item = bool>) {
        self.pending.extend(values.into_iter().map(|value| b'0' + u8::from(value)));
    }

    /// Seven bits a byte, low bits first.
    #[inline]
    pub(crate) fn varint(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.pending.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.pending.push(number as u8);
    }

    /// DIMACS literals, their `0`, and the byte after it.
    pub(crate) fn text_clause(&mut self, lits: &[Lit], after: u8) {
        for lit in lits {
            self.decimal(lit.to_dimacs(), b' ');
        }
        self.bytes(&[b'0', after]);
    }

    /// Literals as binary proofs code them, and their zero byte.
    pub(crate) fn binary_clause(&mut self, lits: &[Lit]) {
        for lit in lits {
            self.varint(lit.index() as u64 + 2);
        }
        self.pending.push(0);
    }

    /// Passes the buffer on if it is full.
    #[inline]
    pub(crate) fn spill(&mut self) -> io::Result<()> {
        if self.pending.len() < BLOCK { Ok(()) } else { self.flush() }
    }

    pub(crate) fn flush(&mut self) -> io::Result<()> {
        self.output.write_all(&self.pending)?;
        self.pending.clear();
        self.output.flush()
    }

    pub(crate) fn finish(mut self) -> io::Result<W> {
        self.flush().map(|()| self.output)
    }
}

/// The error of a writer that was given something senseless.
pub(crate) fn invalid(cause: impl std::fmt::Display) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, cause.to_string())
}
