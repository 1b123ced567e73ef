//! Writes clause files, and models in the form of the SAT Competition.

use std::io::{self, Write};

use drupe_solver::Lit;

use super::{Dialect, Header};
use crate::sink::{Sink, invalid};

/// The longest `v` line.
const WIDTH: usize = 78;

/// Writes a plain or grouped clause file. It buffers, so call [`Writer::finish`].
pub struct Writer<W> {
    sink: Sink<W>,
    header: Header,
    written: u64,
}

impl<W: Write> Writer<W> {
    /// Starts a file with `header`.
    pub fn new(output: W, header: Header) -> Self {
        let Header { dialect, variables, clauses, groups } = header;
        let line = match dialect {
            Dialect::Plain => format!("p cnf {variables} {clauses}\n"),
            Dialect::Grouped => format!("p gcnf {variables} {clauses} {groups}\n"),
            Dialect::Incremental => "p inccnf\n".to_owned(),
        };
        let mut sink = Sink::new(output);
        sink.bytes(line.as_bytes());
        Self { sink, header, written: 0 }
    }

    /// Adds a clause. Only a grouped file shows `group`.
    ///
    /// # Errors
    /// Besides those of the output: the group is above the header's last. Then nothing is written.
    pub fn clause(&mut self, group: u32, lits: &[Lit]) -> io::Result<()> {
        if self.header.dialect == Dialect::Grouped {
            if group > self.header.groups {
                return Err(invalid(format_args!("group {group} is above the header's last")));
            }
            self.sink.bytes(b"{");
            self.sink.decimal(group, b'}');
            self.sink.bytes(b" ");
        }
        self.written += 1;
        self.sink.text_clause(lits, b'\n');
        self.sink.spill()
    }

    /// Writes what is still buffered, and gives the output back.
    ///
    /// # Errors
    /// Besides those of the output: the header promised more clauses, so the file would look truncated.
    pub fn finish(self) -> io::Result<W> {
        let (output, promised) = (self.sink.finish()?, self.header.clauses);
        if self.written < promised && self.header.dialect != Dialect::Incremental {
            let cause =
                format!("the header declares {promised} clauses, and {} came", self.written);
            return Err(invalid(cause));
        }
        Ok(output)
    }
}

/// Writes the true literals `lits` on `v` lines, and a closing `0`.
pub fn write_model(output: impl Write, lits: impl IntoIterator<Item = Lit>) -> io::Result<()> {
    let mut sink = Sink::new(output);
    let mut digits = itoa::Buffer::new();
    sink.bytes(b"v");
    let mut column = 1;
    for number in lits.into_iter().map(Lit::to_dimacs).chain([0]) {
        let text = digits.format(number);
        if column + 1 + text.len() > WIDTH {
            sink.bytes(b"\nv");
            sink.spill()?;
            column = 1;
        }
        sink.bytes(b" ");
        sink.bytes(text.as_bytes());
        column += 1 + text.len();
    }
    sink.bytes(b"\n");
    sink.finish().map(drop)
}
