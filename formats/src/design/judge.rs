//! Judges a file of evidence for a design: a certificate, or any number of witnesses.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use drupe_mc::{Flaw, Witness, check_certificate, check_certificate_by_proof, check_witness};
use drupe_solver::{Budget, Stop};

use super::{Design, Notation, PropertyId, starts_with};
use crate::aiger::{self, Claim, NO_COUNTEREXAMPLE};
use crate::{Error, Kind, Source, btor2};

/// What evidence must show, and how closely it is looked at.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scrutiny {
    /// The evidence is for these properties only, unless there are none.
    pub properties: Vec<PropertyId>,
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
        /// The properties that the file calls safe. It has no evidence for that.
        unproved: Vec<usize>,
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
        let wanted: Vec<usize> = scrutiny.properties.iter().filter_map(|id| id.bad()).collect();
        if let Some(&index) = wanted.iter().find(|&&index| index >= self.model.bad.len()) {
            return Err(
                drupe_mc::Error::NoSuchProperty { index, count: self.model.bad.len() }.into()
            );
        }
        if Kind::of(&mut evidence)? == Some(Kind::Aiger) {
            return self.judge_certificate(evidence, &wanted, scrutiny, budget);
        }
        let name = evidence.name().to_owned();
        evidence.begin_text()?;
        match &self.notation {
            Notation::Btor2(layout) if is_btor2_witness(&mut evidence)? => {
                let claims = btor2::Claims::new(evidence, &self.model, layout)?;
                self.judge_claims(&name, claims, &wanted, budget)
            }
            _ => {
                let claims = aiger::Claims::new(evidence, &self.model)?;
                self.judge_claims(&name, claims, &wanted, budget)
            }
        }
    }

    fn judge_certificate(
        &self,
        evidence: Source,
        wanted: &[usize],
        scrutiny: &Scrutiny,
        budget: &mut Budget,
    ) -> Result<Finding, Rejection> {
        let name = evidence.name().to_owned();
        let subject = if wanted.is_empty() { self.subject(None) } else { self.subject_of(wanted) }?;
        let certificate = aiger::read_certificate(evidence, &subject.model, &subject.numbering)?;
        let check = if scrutiny.verify { check_certificate_by_proof } else { check_certificate };
        check(&subject.model, &certificate, budget).map_err(|flaw| blame(&name, None, flaw))?;
        Ok(Finding::Safe)
    }

    /// Every counterexample must hold, and none may be for a property that the file calls safe.
    fn judge_claims(
        &self,
        file: &str,
        claims: impl Iterator<Item = Result<(u64, Claim), Error>>,
        wanted: &[usize],
        budget: &mut Budget,
    ) -> Result<Finding, Rejection> {
        let refusal = |line, cause: String| Err(Error::new(file, line, cause).into());
        let (mut steps, mut failed, mut called_safe) =
            (Vec::new(), BTreeSet::new(), BTreeMap::new());
        for claim in claims {
            let (line, claim) = claim?;
            let named = match claim {
                Claim::Fails(mut witness) => {
                    budget
                        .spend((witness.inputs.len() * self.model.aig.node_count() / 8) as u64)?;
                    let step = self.replay(&mut witness, wanted);
                    steps.push(step.map_err(|flaw| blame(file, Some(line), flaw))?);
                    failed.extend(witness.properties);
                    continue;
                }
                Claim::Hold(named) => {
                    called_safe.extend(named.iter().map(|&property| (property, line)));
                    named
                }
                Claim::Undecided(named) => named,
            };
            let count = self.model.bad.len();
            if let Some(index) = named.iter().find(|&&index| index >= count) {
                let cause =
                    format!("the verdict names property {index}, but the model has {count}");
                return refusal(Some(line), cause);
            }
        }
        if steps.is_empty() {
            return refusal(None, NO_COUNTEREXAMPLE.into());
        }
        if let Some((index, &line)) = called_safe.iter().find(|(index, _)| failed.contains(*index))
        {
            return refusal(Some(line), format!("property {index} is called safe, but it fails"));
        }
        if let Some(index) = wanted.iter().find(|index| !failed.contains(*index)) {
            return refusal(None, format!("the witness does not name property {index}"));
        }
        Ok(Finding::Unsafe { steps, unproved: called_safe.into_keys().collect() })
    }

    /// A trace that names no property is taken to be for the wanted ones, or else for any.
    fn replay(&self, witness: &mut Witness, wanted: &[usize]) -> Result<usize, Flaw> {
        if witness.properties.is_empty() {
            witness.properties = match wanted {
                [] => self.model.first_failures(witness)?,
                _ => wanted.to_vec(),
            };
        }
        if witness.properties.is_empty() {
            return Err(Flaw::Shape("the trace never reaches a bad state".into()));
        }
        check_witness(&self.model, witness)
    }
}

/// A BTOR2 model may also have a witness in AIGER's form, which has no words and no `;`.
fn is_btor2_witness(evidence: &mut Source) -> Result<bool, Error> {
    for start in ["sat", "un", ";"] {
        if starts_with(evidence, start)? {
            return Ok(true);
        }
    }
    Ok(false)
}

fn blame(file: &str, line: Option<u64>, flaw: Flaw) -> Rejection {
    match flaw {
        Flaw::Stopped(stop) => Rejection::Stopped(stop),
        Flaw::Model(error) => Rejection::Usage(error),
        flaw => Error::new(file, line, flaw).into(),
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Finding::Unsafe { steps, unproved } = self else {
            return f.write_str("the certificate proves the model safe");
        };
        match steps[..] {
            [step] => write!(f, "the counterexample reaches a bad state at step {step}")?,
            _ => write!(f, "all {} counterexamples reach their bad states", steps.len())?,
        }
        if !unproved.is_empty() {
            let names: Vec<String> = unproved.iter().map(|index| format!("b{index}")).collect();
            write!(f, "; the verdict of safe for {} has no evidence", names.join(" "))?;
        }
        Ok(())
    }
}
