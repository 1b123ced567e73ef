//! Judges a file of evidence for a design: a certificate, or any number of witnesses.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use drupe_mc::{
    Flaw, Lasso, Witness, check_certificate, check_certificate_by_proof, check_witness,
};
use drupe_solver::{Budget, Stop};

use super::{Design, Notation, PropertyId, starts_with};
use crate::aiger::{self, Claim, NO_COUNTEREXAMPLE, Named};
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
        /// For each one to safety, the step by which it has reached its properties.
        steps: Vec<usize>,
        /// For each one to justice, the step at which its loop starts.
        loops: Vec<usize>,
        /// The properties that the file calls safe. It has no evidence for that.
        unproved: Vec<PropertyId>,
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
        let wanted = &scrutiny.properties;
        if let Some((index, count)) = wanted.iter().find_map(|&id| self.lacks(id)) {
            return Err(drupe_mc::Error::NoSuchProperty { index, count }.into());
        }
        if Kind::of(&mut evidence)? == Some(Kind::Aiger) {
            return self.judge_certificate(evidence, scrutiny, budget);
        }
        let name = evidence.name().to_owned();
        evidence.begin_text()?;
        match &self.notation {
            Notation::Btor2(layout) if is_btor2_witness(&mut evidence)? => {
                let claims = btor2::Claims::new(evidence, &self.model, layout)?;
                self.judge_claims(&name, claims, wanted, budget)
            }
            _ => {
                let claims = aiger::Claims::new(evidence, &self.model)?;
                self.judge_claims(&name, claims, wanted, budget)
            }
        }
    }

    /// The index of a property that is not there, and the number of those of its kind.
    fn lacks(&self, id: PropertyId) -> Option<(usize, usize)> {
        let (index, count) = match id {
            PropertyId::Bad(index) => (index, self.model.bad.len()),
            PropertyId::Justice(index) => (index, self.model.justice.len()),
        };
        (index >= count).then_some((index, count))
    }

    fn judge_certificate(
        &self,
        evidence: Source,
        Scrutiny { properties: wanted, verify }: &Scrutiny,
        budget: &mut Budget,
    ) -> Result<Finding, Rejection> {
        let name = evidence.name().to_owned();
        let bad: Vec<usize> = wanted.iter().filter_map(|id| id.bad()).collect();
        let subject = if wanted.is_empty() { self.subject(None) } else { self.subject_of(&bad) }?;
        let certificate = aiger::read_certificate(evidence, &subject.model, &subject.numbering)?;
        let is_wanted =
            |&index: &usize| wanted.is_empty() || wanted.contains(&PropertyId::Justice(index));
        let covered: BTreeSet<usize> =
            certificate.circuit.recipe.iter().filter_map(|step| step.justice()).collect();
        let mut justice = (0..self.model.justice.len()).filter(is_wanted);
        if let Some(index) = justice.find(|index| !covered.contains(index)) {
            let cause = format!(
                "the certificate says nothing of j{index}: name the properties that it is for"
            );
            return Err(Error::new(&name, None, cause).into());
        }
        let check = if *verify { check_certificate_by_proof } else { check_certificate };
        check(&subject.model, &certificate, budget).map_err(|flaw| blame(&name, None, flaw))?;
        Ok(Finding::Safe)
    }

    /// Every counterexample must hold, and none may be for a property that the file calls safe.
    fn judge_claims(
        &self,
        file: &str,
        claims: impl Iterator<Item = Result<(u64, Claim), Error>>,
        wanted: &[PropertyId],
        budget: &mut Budget,
    ) -> Result<Finding, Rejection> {
        let refusal = |line, cause: String| Err(Error::new(file, line, cause).into());
        let (mut steps, mut loops) = (Vec::new(), Vec::new());
        let (mut failed, mut called_safe) = (BTreeSet::new(), BTreeMap::new());
        for claim in claims {
            let (line, claim) = claim?;
            let blame = |flaw| blame(file, Some(line), flaw);
            let named = match claim {
                Claim::Fails(mut witness, justice) => {
                    budget
                        .spend((witness.inputs.len() * self.model.aig.node_count() / 8) as u64)?;
                    if justice.is_empty() || !witness.properties.is_empty() {
                        steps.push(self.replay(&mut witness, wanted).map_err(blame)?);
                    }
                    let bad = std::mem::replace(&mut witness.properties, justice.clone());
                    if !justice.is_empty() {
                        loops.push(Lasso::new(&self.model, witness).map_err(blame)?.loop_start());
                    }
                    failed.extend(ids(&Named { bad, justice }));
                    continue;
                }
                Claim::Hold(named) => {
                    called_safe.extend(ids(&named).map(|id| (id, line)));
                    named
                }
                Claim::Undecided(named) => named,
            };
            if let Some((id, (_, count))) = ids(&named).find_map(|id| Some((id, self.lacks(id)?))) {
                let cause = format!("the verdict names {}, but the model has {count}", title(id));
                return refusal(Some(line), cause);
            }
        }
        if failed.is_empty() {
            return refusal(None, NO_COUNTEREXAMPLE.into());
        }
        if let Some((&id, &line)) = called_safe.iter().find(|(id, _)| failed.contains(*id)) {
            return refusal(Some(line), format!("{} is called safe, but it fails", title(id)));
        }
        if let Some(&id) = wanted.iter().find(|id| !failed.contains(*id)) {
            return refusal(None, format!("the witness does not name {}", title(id)));
        }
        Ok(Finding::Unsafe { steps, loops, unproved: called_safe.into_keys().collect() })
    }

    /// A trace that names no property is taken to be for the wanted ones, or else for any.
    fn replay(&self, witness: &mut Witness, wanted: &[PropertyId]) -> Result<usize, Flaw> {
        if witness.properties.is_empty() {
            witness.properties = match wanted {
                [] => self.model.first_failures(witness)?,
                _ => wanted.iter().filter_map(|id| id.bad()).collect(),
            };
        }
        if witness.properties.is_empty() {
            return Err(Flaw::Shape("the trace never reaches a bad state".into()));
        }
        check_witness(&self.model, witness)
    }
}

fn ids(Named { bad, justice }: &Named) -> impl Iterator<Item = PropertyId> {
    let bad = bad.iter().copied().map(PropertyId::Bad);
    bad.chain(justice.iter().copied().map(PropertyId::Justice))
}

/// A safety property goes by its number alone.
fn title(id: PropertyId) -> String {
    format!("property {}", id.bad().map_or(id.to_string(), |index| index.to_string()))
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
        let Finding::Unsafe { steps, loops, unproved } = self else {
            return f.write_str("the certificate proves the model safe");
        };
        match (&steps[..], &loops[..]) {
            ([], [start]) => write!(f, "the counterexample is a fair loop from step {start}")?,
            ([step], []) => write!(f, "the counterexample reaches a bad state at step {step}")?,
            (_, []) => write!(f, "all {} counterexamples reach their bad states", steps.len())?,
            _ => write!(f, "all {} counterexamples hold", steps.len() + loops.len())?,
        }
        if !unproved.is_empty() {
            let names: Vec<String> = unproved.iter().map(PropertyId::to_string).collect();
            write!(f, "; the verdict of safe for {} has no evidence", names.join(" "))?;
        }
        Ok(())
    }
}
