//! The way of a model: preprocess it, run the engines, and carry the evidence back.

use drupe_solver::Budget;

use crate::certificate::Invariant;
use crate::engine::Answer;
use crate::error::Halt;
use crate::preprocess::{Reduction, preprocess};
use crate::{Error, Model, Options, Phase, Progress, Report, Verdict, Witness};
use crate::{check_certificate, check_witness, portfolio};

/// Decides whether any property of the model can fail.
///
/// The engines share the budget's ticks and memory. One that outgrows its part of the memory drops
/// out, and the others go on. [`Engine::Bmc`](crate::Engine::Bmc) and the other engines that cannot
/// prove every safe model run until the budget ends.
///
/// # Errors
/// The model is malformed, or a thread cannot be started.
pub fn check(model: &Model, options: &Options, budget: &mut Budget) -> Result<Report, Error> {
    check_with_progress(model, options, budget, &mut |_| {})
}

/// As [`check`], and calls `observer` on the caller's thread whenever the progress has changed.
pub fn check_with_progress(
    model: &Model,
    options: &Options,
    budget: &mut Budget,
    observer: &mut dyn FnMut(&Progress),
) -> Result<Report, Error> {
    model.validate()?;
    let progress = Progress { engine: options.engine, ..Progress::default() };
    observer(&progress);
    let mut run = Run { model, options, progress, observer };
    let verdict = match run.verdict(budget) {
        Ok(verdict) => verdict,
        Err(Halt::Stopped(stop)) => Verdict::Unknown(stop),
        Err(Halt::Failed(error)) => return Err(error),
    };
    Ok(Report { verdict, progress: run.progress })
}

struct Run<'a> {
    model: &'a Model,
    options: &'a Options,
    progress: Progress,
    observer: &'a mut dyn FnMut(&Progress),
}

impl Run<'_> {
    fn verdict(&mut self, budget: &mut Budget) -> Result<Verdict, Halt> {
        let reduction = preprocess(self.model, &self.options.tuning, budget)?;
        self.update(Progress { phase: Phase::Searching, ..self.progress });
        let options = self.options;
        let answer =
            portfolio::run(&reduction.model, options, budget, &mut |new| self.update(new))?;
        self.update(Progress { phase: Phase::Certifying, ..self.progress });
        match answer {
            Answer::Unsafe(witness) => self.replay(reduction.lift_witness(self.model, &witness)),
            Answer::Safe(invariant) => self.certify(&reduction, invariant, budget),
        }
    }

    fn update(&mut self, progress: Progress) {
        if std::mem::replace(&mut self.progress, progress) != progress {
            (self.observer)(&progress);
        }
    }

    /// Ends the trace at its first bad step, and names the properties that fail there.
    fn replay(&self, mut witness: Witness) -> Result<Verdict, Halt> {
        let failing = self.model.simulate(&witness)?.find_map(|step| {
            let failing = self.model.bad_edges().enumerate().filter(|&(_, bad)| step.value(bad));
            let properties: Vec<usize> = failing.map(|(index, _)| index).collect();
            (!properties.is_empty()).then_some(properties)
        });
        witness.properties = failing.unwrap_or_default();
        let last = check_witness(self.model, &witness)?;
        witness.inputs.truncate(last + 1);
        Ok(Verdict::Unsafe(witness))
    }

    fn certify(
        &self,
        reduction: &Reduction,
        Invariant { aig, holds, depth }: Invariant,
        budget: &mut Budget,
    ) -> Result<Verdict, Halt> {
        let (aig, holds) = reduction.lift_invariant(&aig, holds);
        let certificate = Invariant { aig, holds, depth }.into_certificate(self.model);
        if self.options.tuning.certify {
            check_certificate(self.model, &certificate, budget)?;
        }
        Ok(Verdict::Safe(Box::new(certificate)))
    }
}
