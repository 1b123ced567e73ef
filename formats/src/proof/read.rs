//! Reads DRAT and LRAT proofs, binary or text, one step at a time.

use drupe_itp::OutsideProof;
use drupe_solver::Lit;

use super::detect::{self, Reading};
use super::{Encoding, Format, Notation};
use crate::error::quote;
use crate::scan::words;
use crate::solution::BARE_CLAIM;
use crate::{Error, Source};

/// One step of a proof. LRAT names clauses by ids: the input's count from 1, in file order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step<'a> {
    /// DRAT adds a clause.
    Add(&'a [Lit]),
    /// DRAT deletes one copy of a clause.
    Delete(&'a [Lit]),
    /// LRAT adds a clause.
    AddHinted {
        /// The clause's id.
        id: u64,
        /// Its literals.
        lits: &'a [Lit],
        /// The ids of its antecedents. A negative one opens the hints for one RAT candidate.
        hints: &'a [i64],
    },
    /// LRAT deletes the clauses with these ids, all positive.
    DeleteIds(&'a [i64]),
}

impl Step<'_> {
    /// Takes this step in a proof. Returns false if it deletes a clause that is not there.
    ///
    /// # Errors
    /// The step is wrong, as far as that shows at once.
    pub fn apply_to(self, proof: &mut OutsideProof) -> Result<bool, drupe_itp::Error> {
        let absent = proof.absent_deletions();
        match self {
            Step::Delete(lits) => return proof.delete(lits),
            Step::Add(lits) => proof.add(lits)?,
            Step::AddHinted { id, lits, hints } => proof.add_hinted(id, lits, hints)?,
            Step::DeleteIds(ids) => proof.delete_ids(ids)?,
        }
        Ok(proof.absent_deletions() == absent)
    }
}

/// Reads a proof in any of the four formats.
pub struct Reader<'a> {
    source: Source<'a>,
    format: Format,
    /// Whether the file could be DRAT too.
    is_in_doubt: bool,
    lits: Vec<Lit>,
    ids: Vec<i64>,
    steps: u64,
    /// The line on which the latest step starts.
    line: u64,
    failure: Option<Error>,
}

impl<'a> Reader<'a> {
    /// Tells the format from the first steps, after any comments.
    ///
    /// # Errors
    /// The file is something else, such as a formula or a proof in FRAT or VeriPB.
    pub fn new(mut source: Source<'a>) -> Result<Self, Error> {
        let encoding = detect::encoding(&mut source)?;
        find_first_step(&mut source, encoding)?;
        let reading = detect::notation(&mut source, encoding)?;
        Ok(Self::at_first_step(source, reading.format(encoding), reading == Reading::LikelyLrat))
    }

    /// Reads a proof that is known to have `format`.
    pub fn with_format(mut source: Source<'a>, format: Format) -> Result<Self, Error> {
        find_first_step(&mut source, format.encoding)?;
        Ok(Self::at_first_step(source, format, false))
    }

    fn at_first_step(source: Source<'a>, format: Format, is_in_doubt: bool) -> Self {
        let (lits, ids) = (Vec::new(), Vec::new());
        Self { source, format, is_in_doubt, lits, ids, steps: 0, line: 1, failure: None }
    }

    /// A second format that the first steps fit, for the caller to name if the proof fails.
    pub fn other_format(&self) -> Option<Format> {
        self.is_in_doubt.then_some(Format { notation: Notation::Drat, ..self.format })
    }

    /// What messages call the file.
    pub fn name(&self) -> &str {
        self.source.name()
    }

    /// The format being read.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The line on which the latest step starts. A binary proof has none.
    pub fn line(&self) -> Option<u64> {
        (self.format.encoding == Encoding::Text).then_some(self.line)
    }

    /// An error at the latest step.
    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::new(self.source.name(), self.line(), format_args!("step {}: {cause}", self.steps))
    }

    /// The next step, or `None` at the end. After an error, every call gives that error again.
    pub fn next_step(&mut self) -> Result<Option<Step<'_>>, Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        let opening = self.read_step().inspect_err(|error| self.failure = Some(error.clone()))?;
        Ok(opening.map(|(deletes, id)| match (self.format.notation, deletes) {
            (Notation::Drat, false) => Step::Add(&self.lits),
            (Notation::Drat, true) => Step::Delete(&self.lits),
            (Notation::Lrat, false) => Step::AddHinted { id, lits: &self.lits, hints: &self.ids },
            (Notation::Lrat, true) => Step::DeleteIds(&self.ids),
        }))
    }

    /// Reads the rest of the file, once the steps so far suffice. What follows the empty clause means
    /// nothing, so a fault of syntax there is returned as a warning.
    ///
    /// # Errors
    /// The input fails, or its compression is cut off or broken.
    pub fn finish(mut self) -> Result<Option<Error>, Error> {
        let warning = loop {
            match self.next_step() {
                Ok(Some(_)) => {}
                end => break end.err(),
            }
        };
        self.source.skip_rest().map(|()| warning)
    }

    /// Fills the lists. Returns whether the step deletes, and the id that LRAT adds.
    fn read_step(&mut self) -> Result<Option<(bool, u64)>, Error> {
        let first = match self.format.encoding {
            Encoding::Binary => self.source.byte()?,
            Encoding::Text => skip_remarks(&mut self.source, &mut false)?,
        };
        let Some(first) = first else { return Ok(None) };
        self.steps += 1;
        self.line = self.source.line();
        self.lits.clear();
        self.ids.clear();
        let (deletes, id) = match self.format.encoding {
            Encoding::Binary => self.binary_opening(first)?,
            Encoding::Text => self.text_opening()?,
        };
        let lrat = self.format.notation == Notation::Lrat;
        if !(lrat && deletes) {
            self.read_literals()?;
        }
        if lrat {
            self.read_ids()?;
            let named = if deletes { &self.ids[..] } else { &[id] };
            if named.iter().any(|&id| id <= 0) {
                return Err(self.error("a clause id must be positive"));
            }
        }
        Ok(Some((deletes, id.unsigned_abs())))
    }

    /// Reads what precedes a step's lists: whether it deletes, and LRAT's id (else 0).
    fn text_opening(&mut self) -> Result<(bool, i64), Error> {
        let id = if self.format.notation == Notation::Lrat { self.source.number()? } else { 0 };
        let deletes = matches!(self.source.skip_space()?, Some(b'd' | b'D'));
        if deletes {
            self.source.byte()?;
        }
        Ok((deletes, id))
    }

    fn binary_opening(&mut self, mark: u8) -> Result<(bool, i64), Error> {
        match mark {
            b'a' if self.format.notation == Notation::Lrat => Ok((false, self.binary_number()?)),
            b'a' | b'd' => Ok((mark == b'd', 0)),
            _ => Err(self.error(format_args!("expected `a` or `d`, found the byte {mark:#04x}"))),
        }
    }

    fn read_literals(&mut self) -> Result<(), Error> {
        if self.format.encoding == Encoding::Text {
            return if self.source.literals(&mut self.lits)? {
                Ok(())
            } else {
                Err(self.cut_off())
            };
        }
        while let number @ (..=-1 | 1..) = self.binary_number()? {
            let lit = i32::try_from(number).ok().and_then(|number| Lit::from_dimacs(number).ok());
            let lit = lit.ok_or_else(|| self.error(format_args!("{number} is no literal")))?;
            self.lits.push(lit);
        }
        Ok(())
    }

    fn read_ids(&mut self) -> Result<(), Error> {
        if self.format.encoding == Encoding::Text {
            return if self.source.numbers(&mut self.ids)? { Ok(()) } else { Err(self.cut_off()) };
        }
        while let id @ (..=-1 | 1..) = self.binary_number()? {
            self.ids.push(id);
        }
        Ok(())
    }

    /// Twice the size, plus one if negative.
    #[inline]
    fn binary_number(&mut self) -> Result<i64, Error> {
        match self.source.varint()? {
            None => Err(self.cut_off()),
            Some(1) => Err(self.error("the binary number 1 would be minus zero")),
            Some(code) if code & 1 == 1 => Ok(-((code >> 1) as i64)),
            Some(code) => Ok((code >> 1) as i64),
        }
    }

    fn cut_off(&self) -> Error {
        self.error("the proof is cut off inside this step")
    }
}

fn find_first_step(source: &mut Source, encoding: Encoding) -> Result<(), Error> {
    if encoding == Encoding::Binary {
        return detect::find_binary_start(source);
    }
    source.begin_text()?;
    let mut has_claim = false;
    match skip_remarks(source, &mut has_claim)? {
        None if has_claim => Err(source.file_error(BARE_CLAIM)),
        _ => Ok(()),
    }
}

/// Skips what solvers print among the steps of a text proof: comments, Glucose's `o proof DRUP`, and
/// `s UNSATISFIABLE`, which sets `has_claim`. Returns the first byte of the next step.
#[inline]
fn skip_remarks(source: &mut Source, has_claim: &mut bool) -> Result<Option<u8>, Error> {
    let mut text = Vec::new();
    loop {
        let first = source.skip_comments()?;
        if matches!(first, None | Some(b'-' | b'0'..=b'9' | b'd' | b'D')) {
            return Ok(first);
        }
        let line = source.line();
        source.read_line(&mut text)?;
        let foreign = |notation| source.error_at(line, detect::foreign(notation)).unsupported();
        match words(&text.to_ascii_lowercase()).take(2).collect::<Vec<_>>()[..] {
            [b"o", b"proof"] => {}
            [b"s", b"unsatisfiable"] => *has_claim = true,
            [b"o" | b"a" | b"f", [b'0'..=b'9', ..]] => return Err(foreign("FRAT")),
            [b"pseudo-boolean", _] => return Err(foreign("VeriPB")),
            [b"i" | b"l" | b"q", [b'-' | b'0'..=b'9', ..]] => return Err(foreign("IDRUP")),
            _ => {
                let cause = format!("expected a step of a proof, found {}", quote(&text));
                return Err(source.error_at(line, cause));
            }
        }
    }
}
