//! The safety properties of a design whose state is all bits.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Error, Findings, Outcome, Proof, Question, Task, Trace};
use crate::formats::design::{Design, PropertyId};
use crate::mc::{self, Checker, Progress, Report, Verdict, Witness};
use crate::{Budget, Stop};

pub(super) struct Safety<'a> {
    design: &'a Design,
    question: &'a Question,
    /// For each property of the checker, its index in the design.
    indices: Vec<usize>,
    checker: Checker,
    /// How many properties the proof in the findings is for.
    proved: Option<usize>,
}

impl<'a> Safety<'a> {
    pub fn new(
        design: &'a Design,
        question: &'a Question,
        indices: Vec<usize>,
        options: &mc::Options,
    ) -> Result<Self, Error> {
        let checker = Checker::new(design.subject_of(&indices)?.model, options.clone())?;
        Ok(Safety { design, question, indices, checker, proved: None })
    }

    fn enter_verdicts(&mut self, findings: &mut Findings) -> Result<(), Error> {
        let (mut holding, mut proof) = (Vec::new(), None);
        // Properties that share a witness share one copy of it.
        let mut traces: HashMap<*const Witness, Arc<Trace>> = HashMap::new();
        for (own, &index) in self.indices.iter().enumerate() {
            let id = PropertyId::Bad(index);
            findings.clear(id, self.checker.safe_steps(own));
            match (self.checker.verdict(own), self.checker.failing_step(own)) {
                (Some(Verdict::Unsafe(witness)), Some(step)) => {
                    let outcome = &findings.result(id).outcome;
                    if !matches!(outcome, Outcome::Unsafe { step: known, .. } if *known == step) {
                        let trace = traces.entry(witness).or_insert_with(|| self.trace(witness));
                        findings.fail(id, step, trace.clone());
                    }
                }
                (Some(Verdict::Safe(_)), _) => {
                    findings.hold(id);
                    holding.push(index);
                    proof = self.checker.report(own);
                }
                _ => {}
            }
        }
        findings.dead_end = findings.dead_end.or(self.checker.dead_end());
        if let Some(report) = proof.filter(|_| self.proved != Some(holding.len())) {
            findings.proof = self.proof(&holding, report.clone())?;
            self.proved = Some(holding.len());
        }
        Ok(())
    }

    /// The witness, under the design's numbers.
    fn trace(&self, witness: &Witness) -> Arc<Trace> {
        let properties = witness.properties.iter().map(|&own| self.indices[own]).collect();
        Arc::new(Trace::Bits(Witness { properties, ..witness.clone() }))
    }

    fn proof(&self, holding: &[usize], report: Report) -> Result<Option<Proof>, Error> {
        let Report { verdict: Verdict::Safe(certificate), strengthening, .. } = report else {
            return Ok(None);
        };
        let is_whole = self.question.properties.is_empty() && holding == self.indices;
        let subject =
            if is_whole { self.design.subject(None) } else { self.design.subject_of(holding) };
        Ok(Some(Proof { subject: subject?, certificate: *certificate, strengthening }))
    }
}

impl Task for Safety<'_> {
    fn run(
        &mut self,
        findings: &mut Findings,
        budget: &mut Budget,
        on_progress: &mut dyn FnMut(&Progress),
    ) -> Result<Option<Stop>, Error> {
        let mut stop = None;
        if self.question.keep_going && !self.indices.is_empty() {
            stop = self.checker.run_all(budget, on_progress)?;
        } else {
            let report = self.checker.run_with_progress(budget, on_progress)?;
            on_progress(&report.progress);
            match report.verdict {
                Verdict::Unknown(reason) => stop = Some(reason),
                _ if self.indices.is_empty() => findings.proof = self.proof(&[], report)?,
                _ => {}
            }
        }
        self.enter_verdicts(findings)?;
        Ok(stop)
    }
}
