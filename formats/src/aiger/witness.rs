//! AIGER witnesses: the first state and the inputs of each step, as rows of digits.

use std::io::{self, Write};

use drupe_mc::{Model, Witness};

use crate::error::quote;
use crate::scan::unsigned;
use crate::sink::Sink;
use crate::{Error, Kind, Source};

/// Writes the lines from `1` to `.`.
pub fn write_witness(output: impl Write, witness: &Witness) -> io::Result<()> {
    let mut sink = Sink::new(output);
    sink.bytes(b"1\n");
    for property in &witness.properties {
        sink.bytes(format!("b{property}").as_bytes());
    }
    sink.bytes(b"\n");
    for row in [&witness.initial].into_iter().chain(&witness.inputs) {
        sink.digits(row.iter().copied());
        sink.bytes(b"\n");
        sink.spill()?;
    }
    sink.bytes(b".\n");
    sink.finish().map(drop)
}

/// Reads the first witness in a file. An `x` is a latch's reset value, and otherwise 0.
pub fn read_witness(mut source: Source, model: &Model) -> Result<Witness, Error> {
    source.begin_text()?;
    if let Some(kind) = Kind::of(&mut source)? {
        return Err(source.error(format_args!("expected an AIGER witness, found {kind}")));
    }
    let mut rows = Rows { source, text: Vec::new(), line: 1 };
    if rows.next(false)? != b"1" {
        return Err(rows.unexpected("the `1` that starts a counterexample"));
    }
    let properties = properties(rows.next(false)?);
    let properties = properties.ok_or_else(|| rows.unexpected("a property such as `b0`"))?;
    rows.next(model.latches.is_empty())?;
    let reset = |index: usize| model.latches.get(index).and_then(|latch| latch.reset.value());
    let initial = rows.values(|index| reset(index).unwrap_or(false))?;
    let mut inputs = Vec::new();
    while rows.next(model.inputs.is_empty())? != b"." {
        inputs.push(rows.values(|_| false)?);
    }
    Ok(Witness { properties, initial, inputs })
}

/// The indices in a line such as `b0b2` or `b0 b2`.
pub(crate) fn properties(text: &[u8]) -> Option<Vec<usize>> {
    let text = text.to_ascii_lowercase();
    let indices = text.strip_prefix(b"b")?.split(|&byte| byte == b'b');
    indices.map(|index| unsigned(index.trim_ascii())).collect()
}

struct Rows<'a> {
    source: Source<'a>,
    text: Vec<u8>,
    line: u64,
}

impl Rows<'_> {
    /// The next line that is no comment. A blank line counts only where a row `may_be_empty`.
    fn next(&mut self, may_be_empty: bool) -> Result<&[u8], Error> {
        loop {
            self.line = self.source.line();
            if !self.source.read_line(&mut self.text)? {
                return Err(self.source.error("the witness is cut off: it must end with a `.`"));
            }
            match self.text.trim_ascii() {
                [b'c' | b'C', ..] => {}
                [] if !may_be_empty => {}
                _ => return Ok(self.text.trim_ascii()),
            }
        }
    }

    fn values(&self, unknown: impl Fn(usize) -> bool) -> Result<Vec<bool>, Error> {
        let values = self.text.trim_ascii().iter().enumerate().map(|(index, digit)| match digit {
            b'0' | b'1' => Ok(*digit == b'1'),
            b'x' | b'X' => Ok(unknown(index)),
            _ => Err(self.unexpected("a row of 0, 1 and x")),
        });
        values.collect()
    }

    fn unexpected(&self, wanted: &str) -> Error {
        self.source
            .error_at(self.line, format_args!("expected {wanted}, found {}", quote(&self.text)))
    }
}
