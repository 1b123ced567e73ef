//! The LRAT writer. The hints come from trimming, after the solve, so this is no tracer.

use std::io::{self, Write};

use drupe_solver::Lit;

use crate::Encoding;
use crate::sink::Sink;

/// Writes an LRAT proof step by step. It buffers, so call [`LratWriter::finish`].
pub struct LratWriter<W> {
    sink: Sink<W>,
    encoding: Encoding,
    /// By custom a text deletion starts with the latest id.
    latest: u64,
}

impl<W: Write> LratWriter<W> {
    /// Starts a proof of a formula with `clauses` clauses.
    pub fn new(output: W, encoding: Encoding, clauses: u64) -> Self {
        Self { sink: Sink::new(output), encoding, latest: clauses }
    }

    /// Adds the clause `lits` under `id`, which must be above all earlier ids.
    pub fn add(&mut self, id: u64, lits: &[Lit], hints: &[u64]) -> io::Result<()> {
        self.latest = id;
        match self.encoding {
            Encoding::Binary => {
                self.sink.bytes(b"a");
                self.sink.varint(id << 1);
                self.sink.binary_clause(lits);
            }
            Encoding::Text => {
                self.sink.decimal(id, b' ');
                self.sink.text_clause(lits, b' ');
            }
        }
        self.end_with(hints)
    }

    /// Deletes the clauses `ids`.
    pub fn delete(&mut self, ids: &[u64]) -> io::Result<()> {
        match self.encoding {
            Encoding::Binary => self.sink.bytes(b"d"),
            Encoding::Text => {
                self.sink.decimal(self.latest, b' ');
                self.sink.bytes(b"d ");
            }
        }
        self.end_with(ids)
    }

    /// Writes what is still buffered, and gives the output back.
    pub fn finish(self) -> io::Result<W> {
        self.sink.finish()
    }

    fn end_with(&mut self, ids: &[u64]) -> io::Result<()> {
        match self.encoding {
            Encoding::Binary => {
                ids.iter().for_each(|&id| self.sink.varint(id << 1));
                self.sink.bytes(&[0]);
            }
            Encoding::Text => {
                ids.iter().for_each(|&id| self.sink.decimal(id, b' '));
                self.sink.bytes(b"0\n");
            }
        }
        self.sink.spill()
    }
}
