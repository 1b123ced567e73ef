//! Checks a model with large memories, at a cost that follows the accesses and not the sizes.
//!
//! Two searches take turns. An abstraction can prove the model safe, and exact bounded model
//! checking finds the counterexamples that rest on too many reads for it.

mod abstraction;
mod exact;

use std::fmt;
use std::sync::Arc;

use drupe_solver::{Budget, Stop};

use crate::error::Halt;
use crate::turns::Turns;
use crate::{Contents, Engine, Error, Model, Options, Phase, Progress, Report, Verdict, Witness};
use abstraction::Abstraction;
use exact::Exact;

/// The shares of the abstraction and of the exact search.
const WEIGHTS: [u64; 2] = [5, 1];
const ABSTRACT: usize = 0;
const EXACT: usize = 1;

/// What a [`Checker`](crate::Checker) is to a plain model, for one with [`Model::memories`].
///
/// A certificate is for the model that its [`Model::recipe`] derives.
pub struct MemoryChecker {
    model: Arc<Model>,
    options: Options,
    turns: Turns,
    abstraction: Option<Abstraction>,
    exact: Option<Exact>,
    progress: Progress,
    report: Option<Report>,
}

impl MemoryChecker {
    /// A checker that has done no work yet.
    ///
    /// # Errors
    /// The model is malformed.
    pub fn new(model: Model, options: Options) -> Result<Self, Error> {
        model.validate()?;
        let mut turns = Turns::new(&WEIGHTS);
        if options.engine == Engine::Bmc {
            turns.retire(ABSTRACT);
        }
        let progress = Progress { engine: options.engine, ..Progress::default() };
        let (model, abstraction, exact) = (Arc::new(model), None, None);
        Ok(MemoryChecker { model, options, turns, abstraction, exact, progress, report: None })
    }

    /// Decides whether any safety property can fail. After a budget has ended, the next call goes
    /// on from there. `observer` hears of the progress.
    ///
    /// # Errors
    /// A thread cannot be started.
    pub fn run(
        &mut self,
        budget: &mut Budget,
        observer: &mut dyn FnMut(&Progress),
    ) -> Result<Report, Error> {
        while self.report.is_none() {
            let Some((player, ticks)) = self.turns.next() else {
                return Ok(Report::new(Verdict::Unknown(Stop::Memory), self.progress));
            };
            let before = budget.spent();
            let result = budget.share(ticks, |turn| match player {
                ABSTRACT => self.refine(turn, observer),
                _ => self.unroll(turn, observer),
            });
            self.turns.charge(player, budget.spent() - before);
            match result {
                Ok(report) => {
                    let progress =
                        Progress { safe_steps: self.progress.safe_steps, ..report.progress };
                    self.report = Some(Report { progress, ..report });
                    (self.abstraction, self.exact) = (None, None);
                }
                Err(Halt::Failed(error)) => return Err(error),
                Err(Halt::Stopped(Stop::Ticks)) if budget.check().is_ok() => {}
                Err(Halt::Stopped(Stop::Memory)) => {
                    self.turns.retire(player);
                    self.abstraction.take_if(|_| player == ABSTRACT);
                    self.exact.take_if(|_| player == EXACT);
                }
                Err(Halt::Stopped(stop)) => {
                    let stop = budget.check().err().unwrap_or(stop);
                    return Ok(Report::new(Verdict::Unknown(stop), self.progress));
                }
            }
        }
        Ok(self.report.clone().expect("the loop has ended"))
    }

    fn refine(
        &mut self,
        budget: &mut Budget,
        observer: &mut dyn FnMut(&Progress),
    ) -> Result<Report, Halt> {
        let abstraction = match &mut self.abstraction {
            Some(abstraction) => abstraction,
            none => none.insert(Abstraction::new(&self.model, &self.options)?),
        };
        let progress = &mut self.progress;
        // The steps that are safe in any abstraction are safe in the model.
        let mut tell = |new: &Progress| {
            *progress = Progress { safe_steps: new.safe_steps.max(progress.safe_steps), ..*new };
            observer(progress);
        };
        abstraction.run(budget, &mut tell)
    }

    fn unroll(
        &mut self,
        budget: &mut Budget,
        observer: &mut dyn FnMut(&Progress),
    ) -> Result<Report, Halt> {
        let exact = match &mut self.exact {
            Some(exact) => exact,
            none => none.insert(Exact::new(&self.model, &self.options, false)?),
        };
        loop {
            let bound = self.progress.safe_steps;
            if self.options.depth.is_some_and(|depth| bound > depth) {
                return Err(Stop::Depth.into());
            }
            let (phase, engine) = (Phase::Searching, Engine::Bmc);
            self.progress = Progress { phase, engine, bound, lemmas: 0, ..self.progress };
            observer(&self.progress);
            if let Some(witness) = exact.find(bound, budget)? {
                return Ok(Report::new(Verdict::Unsafe(witness), self.progress));
            }
            self.progress.safe_steps += 1;
        }
    }
}

impl fmt::Debug for MemoryChecker {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "MemoryChecker({} safe steps)", self.progress.safe_steps)
    }
}

/// The trace with the reads that these contents give, up to its first bad step, if it still has one.
/// Most reads of a trace do not matter, so it often has.
fn realize(model: &Model, trace: &Witness, contents: &Contents) -> Option<Witness> {
    let mut real = trace.clone();
    model.fill_reads(&mut real, contents, &model.reset_functions().collect::<Vec<_>>()).ok()?;
    real.properties = model.first_failures(&real).ok()?;
    let last = crate::check_witness(model, &real).ok()?;
    real.inputs.truncate(last + 1);
    Some(real)
}
