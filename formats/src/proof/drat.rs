//! The DRAT writer: a tracer that passes derived and deleted clauses straight to a file.

use std::io::{self, Write};

use drupe_solver::{ClauseId, Conclusion, Event, Lit, TraceError, Tracer};

use crate::Encoding;
use crate::sink::Sink;

/// Writes a DRAT proof while the solver runs. It buffers, so call [`DratWriter::finish`].
///
/// ```
/// use drupe_formats::{Encoding, proof::DratWriter};
/// use drupe_solver::{Options, Solver};
///
/// let writer = DratWriter::new(Vec::new(), Encoding::Text);
/// let mut solver = Solver::with_tracer(Options::default(), writer);
/// for clause in [[1, 2], [1, -2], [-1, 2], [-1, -2]] {
///     solver.add_clause(clause)?;
/// }
/// solver.solve();
/// assert!(solver.into_tracer().finish()?.ends_with(b"\n0\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct DratWriter<W> {
    sink: Sink<W>,
    encoding: Encoding,
    progress: Progress,
    incremental: bool,
    /// Clauses that may return, and whose deletion is therefore not to be written.
    weakened: Vec<ClauseId>,
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    /// Checkers tell binary from text by the first bytes, and a deletion there can fool them.
    NothingAdded,
    Open,
    Refuted,
}

impl<W: Write> DratWriter<W> {
    /// A writer for a formula that is complete before the solver first runs.
    pub fn new(output: W, encoding: Encoding) -> Self {
        Self {
            sink: Sink::new(output),
            encoding,
            progress: Progress::NothingAdded,
            incremental: false,
            weakened: Vec::new(),
        }
    }

    /// A writer for a solver that gets clauses or assumptions between calls. Its proof refutes all
    /// the clauses together. It has no RAT steps, which later clauses could break, and it keeps the
    /// clauses that the solver sets aside, since DRAT cannot bring one back. A query that fails adds
    /// the clause of its failed assumptions, negated.
    pub fn incremental(output: W, encoding: Encoding) -> Self {
        Self { incremental: true, ..Self::new(output, encoding) }
    }

    /// Writes what is still buffered.
    pub fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }

    /// Writes what is still buffered, and gives the output back.
    pub fn finish(self) -> io::Result<W> {
        self.sink.finish()
    }

    fn add(&mut self, lits: &[Lit]) {
        self.progress = if lits.is_empty() { Progress::Refuted } else { Progress::Open };
        self.step(b"a", b"", lits);
    }

    fn delete(&mut self, id: ClauseId, lits: &[Lit]) {
        if let Some(place) = self.weakened.iter().rposition(|&weakened| weakened == id) {
            self.weakened.swap_remove(place);
        } else if self.progress == Progress::Open && lits.iter().any(|&lit| lit != lits[0]) {
            // Checkers disagree on what deleting a unit means, so units stay.
            self.step(b"d", b"d ", lits);
        }
    }

    fn step(&mut self, binary_mark: &[u8], text_mark: &[u8], lits: &[Lit]) {
        match self.encoding {
            Encoding::Binary => {
                self.sink.bytes(binary_mark);
                self.sink.binary_clause(lits);
            }
            Encoding::Text => {
                self.sink.bytes(text_mark);
                self.sink.text_clause(lits, b'\n');
            }
        }
    }
}

impl<W: Write> Tracer for DratWriter<W> {
    fn event(&mut self, event: Event<'_>) -> Result<(), TraceError> {
        match event {
            _ if self.progress == Progress::Refuted => {}
            Event::Derived { lits, .. } | Event::AssumptionClause { lits, .. } => self.add(lits),
            Event::Deleted { id, lits } => self.delete(id, lits),
            Event::Weakened { id, .. } if self.incremental => self.weakened.push(id),
            Event::Restored { .. } if !self.incremental => {
                return Err(TraceError::new("incremental solving needs `DratWriter::incremental`"));
            }
            // The empty clause was in the input, and checkers still want to see it.
            Event::Conclusion(Conclusion::Conflict(_)) => self.add(&[]),
            _ => {}
        }
        self.sink.spill().map_err(|error| TraceError::new(error.to_string()))
    }

    fn needs_rup(&self) -> bool {
        self.incremental
    }
}
