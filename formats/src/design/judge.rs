//! Judges a file of evidence for a design: a certificate, or any number of witnesses.

use std::fmt;

use drupe_mc::{Flaw, check_certificate, check_witness};
use drupe_solver::{Budget, Stop};

use super::{Design, Notation};
use crate::{Error, Kind, Source, aiger, btor2};

/// What evidence must show, and how closely it is looked at.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scrutiny {
    /// The evidence is for this property only.
    pub property: Option<usize>,
    /// Check the proof of each UNSAT answer that a certificate rests on.
    pub verify: bool,
}

/// What sound evidence shows. It is displayed as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Finding {
    /// A certificate proves the model safe.
    Safe,
    /// Every counterexample in the file holds.
    #[non_exhaustive]
    Unsafe {
        /// For each one, the step by which it has reached its properties.
        steps: Vec<usize>,
    },
}

/// Why evidence is not accepted.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Rejection {
    /// The evidence is wrong or unreadable.
    #[error(transparent)]
    Evidence(#[from] Error),
    /// The question is at fault, as when it names a property that the model lacks.
    #[error(transparent)]
    Usage(#[from] drupe_mc::Error),
    /// The budget ended first. The evidence may be right or wrong.
    #[error("the check did not finish: {0}")]
    Stopped(#[from] Stop),
}

impl Design {
    /// Checks anyone's certificate or witnesses. The file's first words tell which it holds.
    pub fn judge(
        &self,
        mut evidence: Source,
        scrutiny: &Scrutiny,
        budget: &mut Budget,
    ) -> Result<Finding, Rejection> {
        let subject = self.subject(scrutiny.property)?;
        let name = evidence.name().to_owned();
        let blame = |flaw| match flaw {
            Flaw::Stopped(stop) => Rejection::Stopped(stop),
            flaw => Error::new(&name, None, flaw).into(),
        };
        let witness = match (&self.notation, Kind::of(&mut evidence)?) {
            (_, Some(Kind::Aiger)) => {
                let certificate =
                    aiger::read_certificate(evidence, &subject.model, &subject.numbering)?;
                check_certificate(&subject.model, &certificate, budget).map_err(blame)?;
                return Ok(Finding::Safe);
            }
            (Notation::Btor2(layout), Some(_)) => {
                btor2::read_witness(evidence, &self.model, layout)?
            }
            _ => aiger::read_witness(evidence, &self.model)?,
        };
        if let Some(index) = scrutiny.property.filter(|index| !witness.properties.contains(index)) {
            return Err(blame(Flaw::Shape(format!("the witness does not name property {index}"))));
        }
        Ok(Finding::Unsafe { steps: vec![check_witness(&self.model, &witness).map_err(blame)?] })
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Finding::Safe => f.write_str("the certificate proves the model safe"),
            Finding::Unsafe { steps } => match steps[..] {
                [step] => write!(f, "the counterexample reaches a bad state at step {step}"),
                _ => write!(f, "all {} counterexamples reach their bad states", steps.len()),
            },
        }
    }
}
