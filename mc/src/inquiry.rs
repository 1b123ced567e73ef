//! The way of one question: preprocess the model, run the engines, and carry the evidence back.
//!
//! Each stage keeps what it has done when the budget ends, so the next call goes on from there.

use drupe_solver::{Budget, Stop};

use crate::certificate::Invariant;
use crate::engine::Answer;
use crate::error::Halt;
use crate::portfolio::Portfolio;
use crate::preprocess::Preprocessor;
use crate::{Engine, Error, Flaw, Model, Options, Phase, Progress, Report};
use crate::{Strengthening, Verdict, Witness};
use crate::{check_certificate, check_certificate_by_proof, check_witness, vacuity};

/// Asks whether any property of a valid model can fail.
pub(crate) struct Inquiry {
    options: Options,
    progress: Progress,
    preprocessor: Option<Preprocessor>,
    portfolio: Option<Portfolio>,
    /// What the engines have found, for the reduced model.
    answer: Option<Answer>,
    /// A counterexample that will do if the search for a shorter one cannot be finished.
    fallback: Option<Witness>,
}

impl Inquiry {
    /// Steps `0..safe_steps` are known not to be bad.
    pub fn new(options: Options, safe_steps: usize) -> Self {
        let progress = Progress { engine: options.engine, safe_steps, ..Progress::default() };
        let (preprocessor, portfolio, answer, fallback) = (None, None, None, None);
        Inquiry { options, progress, preprocessor, portfolio, answer, fallback }
    }

    pub fn progress(&self) -> Progress {
        self.progress
    }

    /// Works until there is a verdict or the budget ends. Every call must give the same model.
    pub fn run(
        &mut self,
        model: &Model,
        budget: &mut Budget,
        observer: &mut dyn FnMut(&Progress),
    ) -> Result<Report, Error> {
        observer(&self.progress);
        let result = self.decide(model, budget, observer);
        let mut report = match result {
            Ok(report) => report,
            Err(Halt::Stopped(stop)) => Report::new(Verdict::Unknown(stop), self.progress),
            Err(Halt::Failed(error)) => return Err(error),
        };
        if let (Verdict::Safe(_) | Verdict::Unknown(Stop::Depth), Some(preprocessor)) =
            (&report.verdict, &self.preprocessor)
        {
            let (reduced, safe_steps) =
                (preprocessor.reduction().model(), self.progress.safe_steps);
            report.dead_end = vacuity::dead_end(reduced, &self.options, safe_steps, budget);
        }
        Ok(report)
    }

    fn decide(
        &mut self,
        model: &Model,
        budget: &mut Budget,
        observer: &mut dyn FnMut(&Progress),
    ) -> Result<Report, Halt> {
        let answer = self.answer(model, budget, observer)?;
        let certifying = Progress { phase: Phase::Certifying, ..self.progress };
        update(&mut self.progress, certifying, observer);
        match answer {
            Answer::Unsafe(witness) => Ok(Report::new(replay(model, witness)?, certifying)),
            Answer::Safe(invariant) => certify(model, invariant, &self.options, certifying, budget),
        }
    }

    /// What the engines find, carried back to the model but not yet checked.
    pub fn answer(
        &mut self,
        model: &Model,
        budget: &mut Budget,
        observer: &mut dyn FnMut(&Progress),
    ) -> Result<Answer, Halt> {
        let Inquiry { options, progress, preprocessor, portfolio, answer, fallback } = self;
        let preprocessor = match preprocessor {
            Some(preprocessor) => preprocessor,
            None => preprocessor.insert(Preprocessor::new(model, &options.tuning, budget)?),
        };

        while answer.is_none() {
            let reduced = preprocessor.run(budget)?.model().clone();
            update(progress, Progress { phase: Phase::Searching, ..*progress }, observer);
            portfolio.take_if(|engines| !engines.works_on(&reduced));
            let engines = portfolio.get_or_insert_with(|| {
                Portfolio::new(reduced.clone(), options, progress.safe_steps, budget)
            });
            // A fallback is a trace of the present model, so that must stay.
            let pause = if fallback.is_some() { u64::MAX } else { preprocessor.pause() };
            let (before, is_cut) = (budget.spent(), pause < budget.remaining());
            let result = budget
                .share(pause, |part| engines.run(part, &mut |new| update(progress, new, observer)));
            if matches!(result, Err(Halt::Stopped(Stop::Ticks))) && fallback.is_none() {
                // Racing threads may leave a few ticks over.
                preprocessor.wait(if is_cut { pause } else { budget.spent() - before });
                if is_cut {
                    continue;
                }
            }
            // Only engines that were paused are of any further use.
            if !matches!(&result, Err(Halt::Stopped(Stop::Ticks | Stop::Interrupted))) {
                *portfolio = None;
            }
            *answer = match result {
                Ok(Answer::Unsafe(witness)) => {
                    review(witness, &reduced, progress.safe_steps, options, fallback)?
                }
                Err(Halt::Stopped(Stop::Interrupted | Stop::Memory)) if fallback.is_some() => {
                    fallback.take().map(Answer::Unsafe)
                }
                result => Some(result?),
            };
        }
        let reduction = preprocessor.reduction();
        Ok(match answer.as_ref().expect("the loop has ended") {
            Answer::Unsafe(witness) => Answer::Unsafe(reduction.lift_witness(witness.clone())),
            Answer::Safe(invariant) => Answer::Safe(reduction.lift_invariant(invariant.clone())),
        })
    }
}

/// Accepts a counterexample of the reduced model, unless it is longer than the options allow. Then
/// BMC takes over, since its first counterexample is a shortest.
fn review(
    witness: Witness,
    reduced: &Model,
    safe_steps: usize,
    options: &mut Options,
    fallback: &mut Option<Witness>,
) -> Result<Option<Answer>, Halt> {
    if options.engine == Engine::Bmc || options.depth.is_none() && !options.shortest {
        return Ok(Some(Answer::Unsafe(witness)));
    }
    let step = reduced.simulate(&witness)?.position(|step| step.value(reduced.bad[0].edge));
    let step = step.ok_or(Flaw::Unreached { property: 0 })?;
    let is_within_depth = options.depth.is_none_or(|depth| step <= depth);
    if is_within_depth && (!options.shortest || step <= safe_steps) {
        return Ok(Some(Answer::Unsafe(witness)));
    }
    (options.engine, *fallback) = (Engine::Bmc, is_within_depth.then_some(witness));
    Ok(None)
}

fn update(progress: &mut Progress, new: Progress, observer: &mut dyn FnMut(&Progress)) {
    if std::mem::replace(progress, new) != new {
        observer(&new);
    }
}

/// Ends the trace at its first bad step, and names the properties that fail there.
fn replay(model: &Model, mut witness: Witness) -> Result<Verdict, Halt> {
    // Latches outside the cone of influence have been given no thought.
    witness.derive_start(model, &model.reset_functions().collect::<Vec<_>>())?;
    witness.properties = model.first_failures(&witness)?;
    let last = check_witness(model, &witness)?;
    witness.inputs.truncate(last + 1);
    Ok(Verdict::Unsafe(witness))
}

/// The report of a safe model, with a certificate that has passed the checks asked for.
pub(crate) fn certify(
    model: &Model,
    invariant: Invariant,
    options: &Options,
    progress: Progress,
    budget: &mut Budget,
) -> Result<Report, Halt> {
    let certificate = invariant.certificate(model, budget)?;
    if options.tuning.verify {
        check_certificate_by_proof(model, &certificate, budget)?;
    } else if options.tuning.certify {
        check_certificate(model, &certificate, budget)?;
    }
    let report = Report::new(Verdict::Safe(Box::new(certificate)), progress);
    let Invariant { aig, holds, depth } = invariant;
    Ok(Report { strengthening: Some(Strengthening::new(aig, holds, depth)), ..report })
}
