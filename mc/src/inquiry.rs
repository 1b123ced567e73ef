//! The way of one question: preprocess the model, run the engines, and carry the evidence back.
//!
//! Each stage keeps what it has done when the budget ends, so the next call goes on from there.

use drupe_solver::{Budget, Stop};

use crate::certificate::Invariant;
use crate::engine::Answer;
use crate::error::Halt;
use crate::portfolio::Portfolio;
use crate::preprocess::Preprocessor;
use crate::{Error, Model, Options, Phase, Progress, Report, Verdict, Witness};
use crate::{check_certificate, check_certificate_by_proof, check_witness, vacuity};

/// Asks whether any property of a valid model can fail.
pub(crate) struct Inquiry {
    options: Options,
    progress: Progress,
    preprocessor: Option<Preprocessor>,
    portfolio: Option<Portfolio>,
    /// What the engines have found, for the reduced model.
    answer: Option<Answer>,
}

impl Inquiry {
    pub fn new(options: Options) -> Self {
        let progress = Progress { engine: options.engine, ..Progress::default() };
        Inquiry { options, progress, preprocessor: None, portfolio: None, answer: None }
    }

    /// The same question about some of the properties. Steps that were safe still are.
    pub fn narrowed(&self) -> Self {
        let mut narrowed = Inquiry::new(self.options.clone());
        narrowed.progress.safe_steps = self.progress.safe_steps;
        narrowed
    }

    /// Works until there is a verdict or the budget ends. Every call must give the same model.
    pub fn run(
        &mut self,
        model: &Model,
        budget: &mut Budget,
        observer: &mut dyn FnMut(&Progress),
    ) -> Result<Report, Error> {
        observer(&self.progress);
        match self.decide(model, budget, observer) {
            Ok(report) => Ok(report),
            Err(Halt::Stopped(stop)) => Ok(Report::new(Verdict::Unknown(stop), self.progress)),
            Err(Halt::Failed(error)) => Err(error),
        }
    }

    fn decide(
        &mut self,
        model: &Model,
        budget: &mut Budget,
        observer: &mut dyn FnMut(&Progress),
    ) -> Result<Report, Halt> {
        let Inquiry { options, progress, preprocessor, portfolio, answer } = self;
        let preprocessor = match preprocessor {
            Some(preprocessor) => preprocessor,
            None => preprocessor.insert(Preprocessor::new(model, &options.tuning, budget)?),
        };
        let reduction = preprocessor.run(budget)?;

        let answer = match answer {
            Some(answer) => answer,
            None => {
                update(progress, Progress { phase: Phase::Searching, ..*progress }, observer);
                let engines = portfolio.get_or_insert_with(|| {
                    Portfolio::new(reduction.model().clone(), options, progress.safe_steps, budget)
                });
                let result = engines.run(budget, &mut |new| update(progress, new, observer));
                // Only engines that were paused are of any further use.
                if !matches!(&result, Err(Halt::Stopped(stop)) if *stop != Stop::Memory) {
                    *portfolio = None;
                }
                answer.insert(result?)
            }
        };

        update(progress, Progress { phase: Phase::Certifying, ..*progress }, observer);
        Ok(match answer {
            Answer::Unsafe(witness) => {
                Report::new(replay(model, reduction.lift_witness(witness.clone()))?, *progress)
            }
            Answer::Safe(invariant) => {
                let invariant = reduction.lift_invariant(invariant.clone());
                let verdict = certify(model, &invariant, options, budget)?;
                let dead_end = vacuity::dead_end(reduction.model(), options, budget);
                Report { dead_end, ..Report::new(verdict, *progress) }
            }
        })
    }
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

fn certify(
    model: &Model,
    invariant: &Invariant,
    options: &Options,
    budget: &mut Budget,
) -> Result<Verdict, Halt> {
    let certificate = invariant.certificate(model, budget)?;
    if options.tuning.verify {
        check_certificate_by_proof(model, &certificate, budget)?;
    } else if options.tuning.certify {
        check_certificate(model, &certificate, budget)?;
    }
    Ok(Verdict::Safe(Box::new(certificate)))
}
