//! Reads DRAT and LRAT proofs, binary or text, one step at a time.

use drupe_itp::OutsideProof;
use drupe_solver::Lit;

use super::{Encoding, Format, Notation, detect};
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
        match self {
            Step::Delete(lits) => return proof.delete(lits),
            Step::Add(lits) => proof.add(lits)?,
            Step::AddHinted { id, lits, hints } => proof.add_hinted(id, lits, hints)?,
            Step::DeleteIds(ids) => proof.delete_ids(ids)?,
        }
        Ok(true)
    }
}

/// Reads a proof in any of the four formats.
pub struct Reader<'a> {
    source: Source<'a>,
    format: Format,
    lits: Vec<Lit>,
    ids: Vec<i64>,
    steps: u64,
    /// The line on which the latest step starts.
    line: u64,
}

impl<'a> Reader<'a> {
    /// Tells the format from the first bytes. Proofs have no magic number, so this is a good guess.
    pub fn new(mut source: Source<'a>) -> Result<Self, Error> {
        let format = detect::format(&mut source)?;
        Self::with_format(source, format)
    }

    /// Reads a proof that is known to have `format`.
    pub fn with_format(mut source: Source<'a>, format: Format) -> Result<Self, Error> {
        if format.encoding == Encoding::Text {
            source.begin_text()?;
        }
        Ok(Self { source, format, lits: Vec::new(), ids: Vec::new(), steps: 0, line: 1 })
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

    /// The next step, or `None` at the end.
    pub fn next_step(&mut self) -> Result<Option<Step<'_>>, Error> {
        let first = match self.format.encoding {
            Encoding::Binary => self.source.byte()?,
            Encoding::Text => self.source.skip_comments()?,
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
        }
        Ok(Some(match (lrat, deletes) {
            (false, false) => Step::Add(&self.lits),
            (false, true) => Step::Delete(&self.lits),
            (true, false) if id > 0 => {
                Step::AddHinted { id: id.unsigned_abs(), lits: &self.lits, hints: &self.ids }
            }
            (true, true) if self.ids.iter().all(|&id| id > 0) => Step::DeleteIds(&self.ids),
            (true, _) => return Err(self.error("a clause id must be positive")),
        }))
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
