//! A check that owns its model, can be paused, and keeps a verdict for each property.

use std::fmt;

use drupe_solver::{Budget, Stop};

use crate::error::Halt;
use crate::inquiry::Inquiry;
use crate::survey::{Ledger, Survey};
use crate::{Error, Model, Options, Progress, Report, Verdict};

/// A model, the engines that work on it, and what they have found.
///
/// When a budget ends, the next call goes on with the engines as they are, on any thread. A few
/// pieces of work start over instead, such as the check of a certificate, so let the budgets grow.
///
/// ```
/// use drupe_mc::{Checker, Model, Options, Reset, Verdict};
/// use drupe_solver::Budget;
///
/// // One bit keeps its value, and one toggles. Neither may be true.
/// let mut model = Model::new();
/// let (steady, toggle) = (model.add_latch(Reset::Zero), model.add_latch(Reset::Zero));
/// model.latches[1].next = !toggle;
/// model.add_bad(steady);
/// model.add_bad(toggle);
///
/// let mut checker = Checker::new(model, Options::default())?;
/// let mut ticks = 100;
/// while checker.run_all(&mut Budget::unlimited().with_ticks(ticks), &mut |_| {})?.is_some() {
///     ticks *= 2;
/// }
/// assert!(matches!(checker.verdict(0), Some(Verdict::Safe(_))));
/// assert!(matches!(checker.verdict(1), Some(Verdict::Unsafe(_))));
/// # Ok::<(), drupe_mc::Error>(())
/// ```
pub struct Checker {
    model: Model,
    /// For [`Checker::run`]. It is about all properties together.
    inquiry: Option<Inquiry>,
    /// For [`Checker::run_all`].
    survey: Option<Survey>,
    options: Options,
    ledger: Ledger,
}

impl Checker {
    /// A checker that has done no work yet.
    ///
    /// # Errors
    /// The model is malformed, or has large memories.
    pub fn new(model: Model, options: Options) -> Result<Self, Error> {
        model.validate()?;
        if !model.memories.is_empty() {
            return Err(Error::Malformed("its large memories need a `MemoryChecker`".into()));
        }
        let ledger = Ledger::new(model.bad.len());
        Ok(Checker { model, inquiry: None, survey: None, options, ledger })
    }

    /// The model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Decides whether any property can fail, as [`check`](crate::check) does. Once that is known,
    /// every call gives the same report.
    ///
    /// # Errors
    /// A thread cannot be started.
    pub fn run(&mut self, budget: &mut Budget) -> Result<Report, Error> {
        self.run_with_progress(budget, &mut |_| {})
    }

    /// As [`Checker::run`], and calls `observer` on this thread whenever the progress has changed.
    pub fn run_with_progress(
        &mut self,
        budget: &mut Budget,
        observer: &mut dyn FnMut(&Progress),
    ) -> Result<Report, Error> {
        if let Some(report) = self.ledger.overall() {
            return Ok(report.clone());
        }
        let all: Vec<usize> = (0..self.model.bad.len()).collect();
        let start = || Inquiry::new(self.options.clone(), self.ledger.common_safe_steps(&all));
        let report = self.inquiry.get_or_insert_with(start).run(&self.model, budget, observer)?;
        self.ledger.clear(&all, report.progress.safe_steps);
        self.ledger.dead_end = report.dead_end;
        match &report.verdict {
            Verdict::Unknown(_) => return Ok(report),
            Verdict::Safe(_) => self.ledger.hold(&all, report.clone()),
            Verdict::Unsafe(witness) => {
                let last = witness.inputs.len() - 1;
                let failures: Vec<_> = witness.properties.iter().map(|&bad| (bad, last)).collect();
                self.ledger.fail(&failures, report.clone());
            }
        }
        (self.inquiry, self.survey) = (None, None);
        Ok(report)
    }

    /// Goes on past each failure, until every property has a verdict. If the budget ends first, or
    /// the open properties are safe up to the options' depth, it returns the reason.
    ///
    /// A hard property does not keep the others from their verdicts.
    ///
    /// # Errors
    /// A thread cannot be started.
    pub fn run_all(
        &mut self,
        budget: &mut Budget,
        observer: &mut dyn FnMut(&Progress),
    ) -> Result<Option<Stop>, Error> {
        if self.model.bad.len() <= 1 {
            let Report { verdict, .. } = self.run_with_progress(budget, observer)?;
            return Ok(if let Verdict::Unknown(stop) = verdict { Some(stop) } else { None });
        }
        if self.ledger.overall().is_some_and(|report| matches!(report.verdict, Verdict::Safe(_))) {
            return Ok(None);
        }
        self.inquiry = None;
        let survey = self.survey.get_or_insert_with(|| Survey::new(self.options.clone()));
        match survey.run(&self.model, &mut self.ledger, budget, observer) {
            Ok(()) => Ok(None),
            Err(Halt::Stopped(stop)) => Ok(Some(stop)),
            Err(Halt::Failed(error)) => Err(error),
        }
    }

    /// The verdict on a property, unless it is open or the model lacks it. It is never unknown.
    ///
    /// A certificate is for the model with just those properties that hold so far. A trace may
    /// break several properties, at different steps.
    pub fn verdict(&self, property: usize) -> Option<&Verdict> {
        self.report(property).map(|report| &report.verdict)
    }

    /// The report with that verdict. One report may settle many properties.
    pub fn report(&self, property: usize) -> Option<&Report> {
        self.ledger.report(property)
    }

    /// The step at which its trace breaks a property.
    pub fn failing_step(&self, property: usize) -> Option<usize> {
        self.ledger.failing_step(property)
    }

    /// A property is known to hold in the steps before this one. So its trace is a shortest if this
    /// is the failing step.
    pub fn safe_steps(&self, property: usize) -> usize {
        self.ledger.safe_steps(property)
    }

    /// A step at which no run meets the constraints, as in [`Report::dead_end`].
    pub fn dead_end(&self) -> Option<usize> {
        self.ledger.dead_end
    }

    /// The properties that have no verdict yet.
    pub fn open(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.model.bad.len()).filter(|&property| self.report(property).is_none())
    }
}

impl fmt::Debug for Checker {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Checker({} of {} open)", self.open().count(), self.model.bad.len())
    }
}
