//! The LRAT writer. The hints come from trimming, after the solve, so this is no tracer.

use std::io::{self, Write};

use drupe_itp::{Core, LratLine};
use drupe_solver::Lit;

use crate::Encoding;
use crate::sink::{Sink, invalid};

/// The binary form doubles an id, and readers keep hints signed.
const HIGHEST_ID: u64 = i64::MAX as u64;

/// Writes `core` as an LRAT proof of its formula, which has `clauses` clauses.
pub fn write_lrat(
    output: impl Write,
    core: &Core,
    encoding: Encoding,
    clauses: u64,
) -> io::Result<()> {
    let mut writer = LratWriter::new(output, encoding, clauses);
    core.lrat_lines(|line| match line {
        LratLine::Add { id, lits, hints } => writer.add_signed(id, lits, hints),
        LratLine::Delete(ids) => writer.delete(ids),
    })?;
    writer.finish().map(drop)
}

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
    ///
    /// # Errors
    /// Besides those of the output: the id does not rise, or a hint is 0. Then nothing is written.
    pub fn add(&mut self, id: u64, lits: &[Lit], hints: &[u64]) -> io::Result<()> {
        check_ids(hints.iter().copied())?;
        self.open(id, lits)?;
        self.end_with(hints.iter().map(|&hint| hint as i64))
    }

    /// Like [`LratWriter::add`], for RAT steps too: a negative hint opens the hints for one candidate.
    pub fn add_signed(&mut self, id: u64, lits: &[Lit], hints: &[i64]) -> io::Result<()> {
        check_ids(hints.iter().map(|hint| hint.unsigned_abs()))?;
        self.open(id, lits)?;
        self.end_with(hints.iter().copied())
    }

    /// Writes an addition up to its hints.
    fn open(&mut self, id: u64, lits: &[Lit]) -> io::Result<()> {
        if id <= self.latest {
            return Err(invalid(format_args!("the id {id} is not above {}", self.latest)));
        }
        check_ids([id])?;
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
        Ok(())
    }

    /// Deletes the clauses `ids`.
    ///
    /// # Errors
    /// Besides those of the output: an id is 0. Then nothing is written.
    pub fn delete(&mut self, ids: &[u64]) -> io::Result<()> {
        check_ids(ids.iter().copied())?;
        match self.encoding {
            Encoding::Binary => self.sink.bytes(b"d"),
            Encoding::Text => {
                self.sink.decimal(self.latest, b' ');
                self.sink.bytes(b"d ");
            }
        }
        self.end_with(ids.iter().map(|&id| id as i64))
    }

    /// Writes what is still buffered, and gives the output back.
    pub fn finish(self) -> io::Result<W> {
        self.sink.finish()
    }

    fn end_with(&mut self, ids: impl Iterator<Item = i64>) -> io::Result<()> {
        match self.encoding {
            Encoding::Binary => {
                ids.for_each(|id| self.sink.varint(id.unsigned_abs() << 1 | u64::from(id < 0)));
                self.sink.bytes(&[0]);
            }
            Encoding::Text => {
                ids.for_each(|id| self.sink.decimal(id, b' '));
                self.sink.bytes(b"0\n");
            }
        }
        self.sink.spill()
    }
}

/// A 0 would end its list early, and so change the meaning of all that follows.
fn check_ids(ids: impl IntoIterator<Item = u64>) -> io::Result<()> {
    match ids.into_iter().find(|id| !(1..=HIGHEST_ID).contains(id)) {
        Some(id) => Err(invalid(format_args!("{id} is no clause id"))),
        None => Ok(()),
    }
}
