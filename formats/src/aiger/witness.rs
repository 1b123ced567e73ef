//! AIGER witnesses: the first state and the inputs of each step, as rows of digits.
//!
//! A file may hold any number of verdicts, with `u` lines among them. ABC writes only the rows.

use std::io::{self, Write};

use drupe_mc::{Lasso, Model, Reset, Witness};

use crate::error::quote;
use crate::scan::unsigned;
use crate::sink::Sink;
use crate::{Error, Kind, Source};

/// Writes the lines from `1` to `.`.
pub fn write_witness(output: impl Write, witness: &Witness) -> io::Result<()> {
    write_trace(output, 'b', witness)
}

/// As [`write_witness`], for a justice property. The state after the last row is an earlier one.
pub fn write_lasso(output: impl Write, lasso: &Lasso) -> io::Result<()> {
    write_trace(output, 'j', lasso.trace())
}

fn write_trace(output: impl Write, letter: char, witness: &Witness) -> io::Result<()> {
    let mut sink = Sink::new(output);
    sink.bytes(b"1\n");
    for property in &witness.properties {
        sink.bytes(format!("{letter}{property}").as_bytes());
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

/// Reads the first counterexample to safety in a file. An `x` is a latch's reset value, and
/// otherwise 0.
///
/// A trace that names no property, as ABC writes it, gets those that fail first.
pub fn read_witness(source: Source, model: &Model) -> Result<Witness, Error> {
    let name = source.name().to_owned();
    let mut witness = first_counterexample(&name, Claims::new(source, model)?)?;
    if witness.properties.is_empty() {
        witness.properties =
            model.first_failures(&witness).map_err(|flaw| Error::new(&name, None, flaw))?;
    }
    Ok(witness)
}

/// One verdict in a file of witnesses, in either format.
pub(crate) enum Claim {
    /// A trace with its safety properties, and its justice properties. The file may name none.
    Fails(Witness, Vec<usize>),
    Hold(Named),
    Undecided(Named),
}

/// The indices of some properties.
#[derive(Default)]
pub(crate) struct Named {
    pub bad: Vec<usize>,
    pub justice: Vec<usize>,
}

pub(crate) const NO_COUNTEREXAMPLE: &str =
    "the file holds no counterexample, and any other verdict needs a certificate";

pub(crate) fn first_counterexample(
    file: &str,
    claims: impl Iterator<Item = Result<(u64, Claim), Error>>,
) -> Result<Witness, Error> {
    for claim in claims {
        if let (_, Claim::Fails(witness, justice)) = claim?
            && (justice.is_empty() || !witness.properties.is_empty())
        {
            return Ok(witness);
        }
    }
    Err(Error::new(file, Some(1), NO_COUNTEREXAMPLE))
}

/// The indices in a line such as `b0b2` or `b0 j1`.
pub(crate) fn properties(text: &[u8]) -> Option<Named> {
    let (text, mut named) = (text.to_ascii_lowercase(), Named::default());
    let is_letter = |byte: &u8| b"bj".contains(byte);
    text.first().filter(|first| is_letter(first))?;
    for (&letter, index) in text.iter().filter(|it| is_letter(it)).zip(text[1..].split(is_letter)) {
        let list = if letter == b'b' { &mut named.bad } else { &mut named.justice };
        list.push(unsigned(index.trim_ascii())?);
    }
    Some(named)
}

/// The verdicts of a file, each with its first line.
pub(crate) struct Claims<'a, 'm> {
    source: Source<'a>,
    model: &'m Model,
    /// The last line read, without the space around it, and its number.
    text: Vec<u8>,
    line: u64,
}

impl Iterator for Claims<'_, '_> {
    type Item = Result<(u64, Claim), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.read_line(false) {
                Ok(true) if is_depth_report(&self.text) => {}
                Ok(true) => {
                    let line = self.line;
                    return Some(self.claim().map(|claim| (line, claim)));
                }
                Ok(false) => return None,
                Err(error) => return Some(Err(error)),
            }
        }
    }
}

/// A line such as `u7`, with which a checker says how far it has come.
fn is_depth_report(text: &[u8]) -> bool {
    matches!(text, [b'u' | b'U', depth @ ..] if unsigned::<u64>(depth.trim_ascii()).is_some())
}

impl<'a, 'm> Claims<'a, 'm> {
    pub fn new(mut source: Source<'a>, model: &'m Model) -> Result<Self, Error> {
        source.begin_text()?;
        if let Some(kind) = Kind::of(&mut source)? {
            return Err(source.error(format_args!("expected an AIGER witness, found {kind}")));
        }
        Ok(Claims { source, model, text: Vec::new(), line: 1 })
    }

    /// Reads on from a claim's first line. A lone digit is a verdict if properties follow it.
    fn claim(&mut self) -> Result<Claim, Error> {
        let is_verdict = matches!(self.text[..], [b'0'..=b'2']) && self.properties_follow()?;
        let verdict = match self.text[..] {
            [digit] if is_verdict => digit,
            [b'0' | b'1' | b'x' | b'X', ..] => return self.trace(None),
            _ => return Err(self.unexpected("the `1` that starts a counterexample")),
        };
        self.expect_line(false)?;
        let named =
            properties(&self.text).ok_or_else(|| self.unexpected("a property such as `b0`"))?;
        self.expect_line(verdict == b'1' && self.model.latches.is_empty())?;
        match verdict {
            b'1' => self.trace(Some(named)),
            _ if self.text != b"." => Err(self.unexpected("the `.` that ends the verdict")),
            b'0' => Ok(Claim::Hold(named)),
            _ => Ok(Claim::Undecided(named)),
        }
    }

    fn properties_follow(&mut self) -> Result<bool, Error> {
        Ok(matches!(self.source.skip_comments()?, Some(b'b' | b'B' | b'j' | b'J')))
    }

    /// Reads the rows from the present one on.
    fn trace(&mut self, named: Option<Named>) -> Result<Claim, Error> {
        let (model, first_line) = (self.model, self.line);
        let (is_bare, Named { bad, justice }) = (named.is_none(), named.unwrap_or_default());
        let mut witness = Witness { properties: bad, ..Witness::default() };
        let mut derived = Vec::new();
        // Before a bare trace, an empty row of latches has been passed over as a blank line.
        if !(is_bare && model.latches.is_empty()) {
            for (index, value) in self.values(&self.text)?.into_iter().enumerate() {
                let latch = model.latches.get(index).map(|latch| (latch.state, latch.reset));
                if let (None, Some((state, Reset::Function(start)))) = (value, latch) {
                    derived.push((state, start));
                }
                witness.initial.push(value.unwrap_or(matches!(latch, Some((_, Reset::One)))));
            }
            self.expect_line(model.inputs.is_empty())?;
        }
        while self.text != b"." {
            let last = before_done(&self.text);
            if last != Some(b"") || model.inputs.is_empty() {
                let row = self.values(last.unwrap_or(&self.text))?;
                witness.inputs.push(row.into_iter().map(|value| value == Some(true)).collect());
            }
            if last.is_some() {
                break;
            }
            self.expect_line(model.inputs.is_empty())?;
        }
        let started = witness.derive_start(model, &derived);
        started.map_err(|flaw| self.source.error_at(first_line, flaw))?;
        Ok(Claim::Fails(witness, justice))
    }

    /// Reads the next line that is no comment. A blank line counts only where a row `may_be_empty`.
    fn read_line(&mut self, may_be_empty: bool) -> Result<bool, Error> {
        loop {
            self.line = self.source.line();
            if !self.source.read_line(&mut self.text)? {
                return Ok(false);
            }
            self.text = self.text.trim_ascii().to_vec();
            match self.text[..] {
                [b'c' | b'C', ..] => {}
                [] if !may_be_empty => {}
                _ => return Ok(true),
            }
        }
    }

    fn expect_line(&mut self, may_be_empty: bool) -> Result<(), Error> {
        match self.read_line(may_be_empty)? {
            true => Ok(()),
            false => Err(self.source.error("the witness is cut off: it must end with a `.`")),
        }
    }

    fn values(&self, row: &[u8]) -> Result<Vec<Option<bool>>, Error> {
        let values = row.iter().map(|digit| match digit {
            b'0' | b'1' => Ok(Some(*digit == b'1')),
            b'x' | b'X' => Ok(None),
            _ => Err(self.unexpected("a row of 0, 1 and x")),
        });
        values.collect()
    }

    fn unexpected(&self, wanted: &str) -> Error {
        self.source
            .error_at(self.line, format_args!("expected {wanted}, found {}", quote(&self.text)))
    }
}

/// The row before the `# DONE` with which ABC ends a trace, if this line has one.
fn before_done(text: &[u8]) -> Option<&[u8]> {
    let (row, rest) = text.split_at(text.iter().position(|&byte| byte == b'#')?);
    rest[1..].trim_ascii().eq_ignore_ascii_case(b"done").then_some(row.trim_ascii())
}
