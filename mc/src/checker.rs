//! A check that owns its model, can be paused, and keeps a verdict for each property.

use std::fmt;

use drupe_solver::{Budget, Stop};

use crate::inquiry::Inquiry;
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
    /// The model with only the open properties, once another has failed.
    remainder: Option<Model>,
    /// It is about all open properties together.
    inquiry: Inquiry,
    /// The answers so far. One can settle many properties.
    reports: Vec<Report>,
    /// For each property, the index of the report that settles it.
    settled_by: Vec<Option<usize>>,
}

impl Checker {
    /// A checker that has done no work yet.
    ///
    /// # Errors
    /// The model is malformed.
    pub fn new(model: Model, options: Options) -> Result<Self, Error> {
        model.validate()?;
        let (inquiry, settled_by) = (Inquiry::new(options), vec![None; model.bad.len()]);
        Ok(Checker { model, remainder: None, inquiry, reports: Vec::new(), settled_by })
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
        if self.reports.is_empty()
            && let Some(unfinished) = self.settle_some(budget, observer)?
        {
            return Ok(unfinished);
        }
        Ok(self.reports[0].clone())
    }

    /// Goes on past each failure, until every property has a verdict. If the budget ends first,
    /// it returns the reason.
    ///
    /// # Errors
    /// A thread cannot be started.
    pub fn run_all(
        &mut self,
        budget: &mut Budget,
        observer: &mut dyn FnMut(&Progress),
    ) -> Result<Option<Stop>, Error> {
        while self.open().next().is_some() {
            let unfinished = self.settle_some(budget, observer)?;
            if let Some(Report { verdict: Verdict::Unknown(stop), .. }) = unfinished {
                return Ok(Some(stop));
            }
        }
        Ok(None)
    }

    /// The verdict on a property, unless it is open or the model lacks it. It is never unknown.
    ///
    /// A certificate is for the model with just those properties that hold.
    pub fn verdict(&self, property: usize) -> Option<&Verdict> {
        let index = (*self.settled_by.get(property)?)?;
        Some(&self.reports[index].verdict)
    }

    /// The properties that have no verdict yet.
    pub fn open(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.settled_by.len()).filter(|&property| self.settled_by[property].is_none())
    }

    /// Shows that some open properties fail, or that all hold. Returns the report if it cannot.
    fn settle_some(
        &mut self,
        budget: &mut Budget,
        observer: &mut dyn FnMut(&Progress),
    ) -> Result<Option<Report>, Error> {
        let open: Vec<usize> = self.open().collect();
        if open.len() < self.model.bad.len() {
            let remainder = self.remainder.get_or_insert_with(|| self.model.clone());
            remainder.bad = open.iter().map(|&index| self.model.bad[index].clone()).collect();
        }
        let model = self.remainder.as_ref().unwrap_or(&self.model);
        let mut report = self.inquiry.run(model, budget, observer)?;
        let settled = match &mut report.verdict {
            Verdict::Unknown(_) => return Ok(Some(report)),
            Verdict::Safe(_) => &open,
            Verdict::Unsafe(witness) => {
                witness.properties.iter_mut().for_each(|index| *index = open[*index]);
                &witness.properties
            }
        };
        settled.iter().for_each(|&index| self.settled_by[index] = Some(self.reports.len()));
        self.reports.push(report);
        self.inquiry = self.inquiry.narrowed();
        Ok(None)
    }
}

impl fmt::Debug for Checker {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Checker({} of {} open)", self.open().count(), self.settled_by.len())
    }
}
