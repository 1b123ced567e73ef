//! Reads BTOR2 witnesses, and the other verdicts that a file may hold among them.

use drupe_mc::{Model, Witness};
use drupe_word::{Sort, Value};

use super::Layout;
use super::replay::{self, Place, Statement};
use crate::aiger::{self, Claim, Named};
use crate::error::quote;
use crate::scan::{unsigned, words};
use crate::{Error, Kind, Source};

/// Each step takes memory for every input, even where a witness names none.
const MOST_VALUES: usize = 1 << 29;

/// Reads the first counterexample in a file. What it leaves out takes its `init` value, or else 0.
/// A value that contradicts the `next` of its state is an error.
pub fn read_witness(source: Source, model: &Model, layout: &Layout) -> Result<Witness, Error> {
    let name = source.name().to_owned();
    aiger::first_counterexample(&name, Claims::new(source, model, layout)?)
}

/// The verdicts of a file, each with its first line.
pub(crate) struct Claims<'a, 'm> {
    source: Source<'a>,
    model: &'m Model,
    layout: &'m Layout,
    /// The last line read, in lower case and without its comment, and its number.
    text: Vec<u8>,
    line: u64,
    /// Whether that line is still to be used.
    is_pending: bool,
}

/// What the lines after a `#` or an `@` give values to.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    States,
    Inputs,
}

impl Iterator for Claims<'_, '_> {
    type Item = Result<(u64, Claim), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.claim().transpose()
    }
}

impl<'a, 'm> Claims<'a, 'm> {
    pub fn new(
        mut source: Source<'a>,
        model: &'m Model,
        layout: &'m Layout,
    ) -> Result<Self, Error> {
        source.begin_text()?;
        // A solver's verdict starts with the same words.
        if Kind::of(&mut source)? != Some(Kind::Solution) {
            Kind::Btor2Witness.expect(&mut source)?;
        }
        Ok(Claims { source, model, layout, text: Vec::new(), line: 1, is_pending: false })
    }

    fn claim(&mut self) -> Result<Option<(u64, Claim)>, Error> {
        if !self.read_line()? {
            return Ok(None);
        }
        let line = self.line;
        let claim = match &self.text[..] {
            b"sat" => self.counterexample()?,
            b"unsat" => Claim::Hold(self.rest_of_verdict()?),
            b"unknown" => Claim::Undecided(self.rest_of_verdict()?),
            _ => return Err(self.unexpected("the `sat` that starts a counterexample")),
        };
        Ok(Some((line, claim)))
    }

    /// The properties after a verdict that has no trace. They and the `.` may be left out.
    fn rest_of_verdict(&mut self) -> Result<Named, Error> {
        let mut has_line = self.read_line()?;
        let named = aiger::properties(&self.text).filter(|_| has_line);
        if named.is_some() {
            has_line = self.read_line()?;
        }
        self.is_pending = has_line && self.text != b".";
        Ok(named.unwrap_or_default())
    }

    fn counterexample(&mut self) -> Result<Claim, Error> {
        self.expect_line()?;
        let Named { bad, justice } = aiger::properties(&self.text)
            .ok_or_else(|| self.unexpected("a property such as `b0`"))?;
        let (steps, mut statements) = self.steps()?;
        replay::exempt_cells(&mut statements);
        let blame = |flaw| self.source.file_error(flaw);
        let design = (self.model, self.layout);
        let (mut witness, contradicted) =
            replay::trace(design, steps, &statements).map_err(blame)?;
        match contradicted {
            Some(Statement { line, step, word, .. }) => {
                let name = quote(word.name("node "));
                let cause = format!("{name} does not have this value at step {step}");
                Err(self.source.error_at(*line, cause))
            }
            None => {
                if !justice.is_empty() {
                    replay::close_loop(design, &mut witness).map_err(blame)?;
                }
                Ok(Claim::Fails(Witness { properties: bad, ..witness }, justice))
            }
        }
    }

    /// Reads up to the `.`, and returns the number of steps and all that is stated of them.
    fn steps(&mut self) -> Result<(usize, Vec<Statement<'m>>), Error> {
        let (mut steps, mut part, mut statements) = (0_usize, None, Vec::new());
        loop {
            self.expect_line()?;
            let (opened, number) = match (&self.text[..], part) {
                (b".", _) => return Ok((steps, statements)),
                ([b'#', number @ ..], _) => (Part::States, number),
                ([b'@', number @ ..], _) => (Part::Inputs, number),
                (_, Some(part)) => {
                    statements.push(self.statement(part, steps - 1)?);
                    continue;
                }
                (_, None) => return Err(self.unexpected("`#0` or `@0`")),
            };
            let is_same_step = (part, opened) == (Some(Part::States), Part::Inputs);
            steps += usize::from(!is_same_step);
            if unsigned(number) != Some(steps - 1) {
                return Err(self.unexpected(&format!("step {}", steps - 1)));
            }
            if (steps - 1).saturating_mul(self.model.inputs.len()) > MOST_VALUES {
                return Err(self.unexpected(&format!("at most {MOST_VALUES} input bits in all")));
            }
            part = Some(opened);
        }
    }

    fn statement(&self, part: Part, step: usize) -> Result<Statement<'m>, Error> {
        let list = if part == Part::States { &self.layout.states } else { &self.layout.inputs };
        let mut words = words(&self.text);
        let word = words.next().and_then(unsigned).and_then(|index: usize| list.get(index));
        let word =
            word.ok_or_else(|| self.unexpected(&format!("an index below {}", list.len())))?;
        let place = match word.sort {
            Sort::Array { index, .. } => {
                words.next().and_then(|text| cells(text, index)).ok_or_else(|| {
                    self.unexpected(&format!("`[*]` or an address of {index} bits in brackets"))
                })?
            }
            _ => Place::Word,
        };
        let (digits, width) = (words.next().unwrap_or_default(), word.sort.width() as usize);
        if digits.len() != width || digits.iter().any(|digit| !b"01x".contains(digit)) {
            return Err(self.unexpected(&format!("a value of {width} bits")));
        }
        let values = digits.iter().rev().map(|&digit| (digit != b'x').then_some(digit == b'1'));
        Ok(Statement { line: self.line, step, word, place, values: values.collect() })
    }

    /// Reads the next line that holds more than a comment.
    fn read_line(&mut self) -> Result<bool, Error> {
        if std::mem::take(&mut self.is_pending) {
            return Ok(true);
        }
        while let Some(line) = self.source.filled_line(&mut self.text)? {
            let statement = self.text.split(|&byte| byte == b';').next().unwrap_or_default();
            (self.text, self.line) = (statement.trim_ascii().to_ascii_lowercase(), line);
            if !self.text.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn expect_line(&mut self) -> Result<(), Error> {
        match self.read_line()? {
            true => Ok(()),
            false => Err(self.source.error("the witness is cut off: it must end with a `.`")),
        }
    }

    fn unexpected(&self, wanted: &str) -> Error {
        self.source
            .error_at(self.line, format_args!("expected {wanted}, found {}", quote(&self.text)))
    }
}

/// The cells that `[*]` or an address such as `[0110]` names.
fn cells(text: &[u8], bits: u32) -> Option<Place> {
    match str::from_utf8(text).ok()?.strip_prefix('[')?.strip_suffix(']')? {
        "*" => Some(Place::AllBut(Default::default())),
        digits if digits.len() == bits as usize => Value::parse(digits, 2, bits).map(Place::Cell),
        _ => None,
    }
}
