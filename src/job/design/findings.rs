//! The verdict on each property of a design, and the evidence.

use std::sync::Arc;

use super::{Error, Question, Trace};
use crate::Stop;
use crate::formats::design::{Design, Property, PropertyId, Subject};
use crate::mc::{self, Certificate, Progress, Strengthening};

/// The result of [`check_design`](super::check_design).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings {
    /// For each property asked for: the safety properties in order, then the justice properties.
    pub results: Vec<PropertyResult>,
    /// The proof of the properties that hold. With `keep_going`, it leaves out the justice
    /// properties if a safety property holds.
    pub proof: Option<Proof>,
    /// Why the question is not fully answered, if it is not.
    pub stop: Option<Stop>,
    /// A step at which no run meets the constraints, so that a pass is vacuous from there on.
    pub dead_end: Option<usize>,
    /// The last state of the engine that ran last.
    pub progress: Progress,
    /// Certificates for derived models, which are yet to be joined with the proof.
    parts: Vec<Certificate>,
}

/// What is known of one property.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PropertyResult {
    /// Which one it is.
    pub property: Property,
    /// Its verdict.
    pub outcome: Outcome,
    /// It is known not to fail in steps `0..safe_steps`.
    pub safe_steps: usize,
}

/// The verdict on one property.
#[derive(Clone, Debug)]
pub enum Outcome {
    /// It holds.
    Safe,
    /// It fails. A justice property does so if it has a fair loop.
    #[non_exhaustive]
    Unsafe {
        /// The step at which the trace breaks it, counted from 0.
        step: usize,
        /// The trace. Other properties may share it, and so it may go on after that step.
        trace: Arc<Trace>,
    },
    /// The check ended first.
    Unknown,
}

/// A certificate, and the model that it is for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proof {
    /// The model with just the properties that the certificate proves.
    pub subject: Subject,
    /// The certificate.
    pub certificate: Certificate,
    /// Its lemmas, if they speak only of the design's own signals.
    pub strengthening: Option<Strengthening>,
}

impl PropertyResult {
    /// Whether it fails, and no shorter trace breaks it.
    pub fn is_shortest(&self) -> bool {
        matches!(self.outcome, Outcome::Unsafe { step, .. } if step <= self.safe_steps)
    }
}

impl Findings {
    /// Nothing is known yet of the properties of the question.
    ///
    /// # Errors
    /// The design lacks one of them.
    pub fn new(design: &Design, question: &Question) -> Result<Findings, Error> {
        let (mut properties, asked) = (design.properties(), &question.properties);
        let is_missing =
            |id: &&PropertyId| properties.binary_search_by_key(*id, |it| it.id).is_err();
        if let Some(id) = asked.iter().find(is_missing) {
            return Err(Error::UnknownProperty(id.to_string()));
        }
        properties.retain(|property| asked.is_empty() || asked.contains(&property.id));
        let open = |property| PropertyResult { property, outcome: Outcome::Unknown, safe_steps: 0 };
        let results = properties.into_iter().map(open).collect();
        Ok(Findings {
            results,
            proof: None,
            stop: None,
            dead_end: None,
            progress: Progress::default(),
            parts: Vec::new(),
        })
    }

    /// Each property that fails, with the step and the trace.
    pub fn failures(&self) -> impl Iterator<Item = (&PropertyResult, usize, &Trace)> {
        self.results.iter().filter_map(|result| match &result.outcome {
            Outcome::Unsafe { step, trace } => Some((result, *step, &**trace)),
            _ => None,
        })
    }

    /// Whether every property holds.
    pub fn all_hold(&self) -> bool {
        self.stop.is_none() && self.results.iter().all(|it| matches!(it.outcome, Outcome::Safe))
    }

    /// A reason to doubt that the verdicts say what the design's author wanted to know.
    pub fn warning(&self) -> Option<String> {
        self.dead_end.map(mc::Report::vacuity_warning)
    }

    pub(super) fn fail(&mut self, id: PropertyId, step: usize, trace: Arc<Trace>) {
        self.result(id).outcome = Outcome::Unsafe { step, trace };
    }

    pub(super) fn hold(&mut self, id: PropertyId) {
        self.result(id).outcome = Outcome::Safe;
    }

    /// Enters properties that hold, with the certificate for the model that has just them.
    pub(super) fn prove(&mut self, ids: &[PropertyId], certificate: Certificate) {
        ids.iter().for_each(|&id| self.hold(id));
        self.parts.push(certificate);
    }

    /// Makes one proof of all that [`Findings::prove`] has entered, and the one that is there.
    pub(super) fn join_proofs(
        &mut self,
        design: &Design,
        question: &Question,
    ) -> Result<(), Error> {
        let holding = self.results.iter().filter(|it| matches!(it.outcome, Outcome::Safe));
        let bad: Vec<usize> = holding.filter_map(|it| it.property.id.bad()).collect();
        let mut parts = std::mem::take(&mut self.parts);
        if question.keep_going && !bad.is_empty() {
            parts.retain(|part| part.circuit.recipe.iter().all(|step| step.justice().is_none()));
        }
        if parts.is_empty() {
            return Ok(());
        }
        parts.extend(self.proof.take().map(|proof| proof.certificate));
        let subject = design.subject_of(&bad)?;
        let certificate = match <[Certificate; 1]>::try_from(parts) {
            Ok([only]) => only,
            Err(parts) => Certificate::join(&subject.model, &parts)
                .map_err(|flaw| mc::Error::Internal(flaw.to_string()))?,
        };
        self.proof = Some(Proof { subject, certificate, strengthening: None });
        Ok(())
    }

    /// Notes that a property does not fail in steps `0..safe_steps`.
    pub(super) fn clear(&mut self, id: PropertyId, safe_steps: usize) {
        let result = self.result(id);
        result.safe_steps = result.safe_steps.max(safe_steps);
    }

    pub(super) fn result(&mut self, id: PropertyId) -> &mut PropertyResult {
        let place = self.results.binary_search_by_key(&id, |result| result.property.id);
        &mut self.results[place.expect("tasks are made for the properties asked for")]
    }
}
