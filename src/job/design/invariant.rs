//! From the proof of a design to lemmas that its author can read.

use std::io::{self, Write};

use super::{Error, Proof};
use crate::Budget;
use crate::formats::design::Design;
use crate::formats::invariant::{self, Language};
use crate::mc::{Model, Strengthening};

/// What may be spent on dropping the lemmas that a proof does not need: a few seconds.
const TRIMMING_TICKS: u64 = 300_000_000;

/// The lemmas that make a design's properties inductive, over the design's names.
#[derive(Clone, Debug)]
pub struct Invariant {
    model: Model,
    lemmas: Strengthening,
}

impl Proof {
    /// The lemmas that this proof of `design` needs, unless it speaks of signals that the design
    /// lacks. If the budget ends, more lemmas stay.
    ///
    /// # Errors
    /// The lemmas do not fit the proof's model.
    pub fn invariant(
        &self,
        design: &Design,
        budget: &mut Budget,
    ) -> Result<Option<Invariant>, Error> {
        let Some(mut lemmas) = self.strengthening.clone() else { return Ok(None) };
        budget.share(TRIMMING_TICKS, |share| lemmas.trim(&self.subject.model, share))?;
        // Outputs often hold the only names of a design's registers.
        let mut model = self.subject.model.clone();
        model.outputs.clone_from(&design.model.outputs);
        Ok(Some(Invariant { model, lemmas }))
    }
}

impl Invariant {
    /// Writes the lemmas.
    ///
    /// # Errors
    /// Writing failed.
    pub fn write(&self, out: impl Write, language: Language) -> io::Result<()> {
        invariant::write(out, &self.model, &self.lemmas, language)
    }
}
