//! One call's view of the world: the formula, and the caller's tracer, budget and callbacks.

use super::Variables;
use crate::query::OnLearn;
use crate::search::{Cdcl, Proof, Step};
use crate::{Budget, Event, Query, Statistics, Stop, TraceError, Tracer};

/// Long jobs hand over their events and look at the budget once in this many ticks.
pub(super) const POLL_TICKS: u64 = 50_000;
/// Clauses and watches are addressed by 32 bits. Stopping here leaves room to finish any step.
pub(super) const MAX_BYTES: u64 = 6 << 30;

/// The way out to the tracer. After its first failure, nothing more is sent.
pub(super) struct Outlet<'a> {
    pub tracer: &'a mut dyn Tracer,
    pub failure: &'a mut Option<TraceError>,
}

impl Outlet<'_> {
    pub fn send(&mut self, event: Event<'_>) {
        if self.failure.is_none() {
            *self.failure = self.tracer.event(event).err();
        }
    }

    /// Sends the queued steps, in the caller's names.
    pub fn flush(&mut self, proof: &mut Proof, variables: &Variables, on_learn: Option<OnLearn>) {
        proof.drain(|step, id, lits| {
            let is_private = |&lit| variables.is_private(variables.stable_of(lit));
            if step == Step::Exported && lits.iter().any(is_private) {
                return;
            }
            lits.iter_mut().for_each(|lit| *lit = variables.name(*lit));
            match step {
                Step::Derived { redundant } => self.send(Event::Derived { id, lits, redundant }),
                Step::Deleted => self.send(Event::Deleted { id, lits }),
                Step::Weakened => {
                    self.send(Event::Weakened { id, lits });
                    self.send(Event::Deleted { id, lits });
                }
                Step::Strengthened => self.send(Event::Strengthened { id }),
                Step::Decided => self.send(Event::Decided(lits[0])),
                Step::Implied => self.send(Event::Implied { lit: lits[0], reason: lits }),
                Step::Conflict => self.send(Event::Conflict(lits)),
                Step::Backtracked => self.send(Event::Backtracked(lits)),
                Step::Exported => on_learn.into_iter().for_each(|callback| callback(lits)),
            }
        });
    }
}

pub(crate) struct Job<'a, 'b> {
    pub cdcl: &'a mut Cdcl,
    pub variables: &'a mut Variables,
    outlet: Outlet<'a>,
    budget: &'a mut Budget<'b>,
    query: &'a Query<'a>,
    /// The solver's ticks when the budget was last charged.
    charged: u64,
    /// A reason to stop at once, even in the middle of a pass.
    abort: Option<Stop>,
}

impl<'a, 'b> Job<'a, 'b> {
    pub(super) fn new(
        cdcl: &'a mut Cdcl,
        variables: &'a mut Variables,
        outlet: Outlet<'a>,
        budget: &'a mut Budget<'b>,
        query: &'a Query<'a>,
    ) -> Self {
        cdcl.proof.export_size = query.on_learn.map_or(0, |(size, _)| size);
        Job { charged: cdcl.stats.ticks, cdcl, variables, outlet, budget, query, abort: None }
    }

    /// Whether a pass should go on. Call it often: it also hands over the proof.
    #[inline]
    pub fn goes_on(&mut self) -> bool {
        if self.cdcl.stats.ticks - self.charged >= POLL_TICKS {
            // A spent tick limit waits for the end of the pass, or small slices would never finish one.
            let _ = self.poll();
        }
        self.abort.is_none() && !self.cdcl.is_refuted()
    }

    /// [`Job::goes_on`], for a pass that may run until the solver's ticks reach `limit`.
    #[inline]
    pub fn goes_on_until(&mut self, limit: u64) -> bool {
        self.goes_on() && self.cdcl.stats.ticks < limit
    }

    /// The solver's ticks at which search must next call [`Job::poll`].
    pub(super) fn next_poll(&self) -> u64 {
        self.charged + POLL_TICKS.min(self.budget.remaining())
    }

    pub(super) fn poll(&mut self) -> Result<(), Stop> {
        let spent = self.settle();
        if let Some(callback) = self.query.on_progress {
            callback(&self.cdcl.statistics());
        }
        let bytes = self.cdcl.bytes() + self.variables.bytes();
        if let Some(failure) = self.outlet.failure {
            self.abort = Some(Stop::Tracer(failure.clone()));
        } else if spent == Err(Stop::Interrupted) {
            self.abort = Some(Stop::Interrupted);
        } else if bytes as u64 > MAX_BYTES
            || bytes + self.outlet.tracer.bytes() > self.budget.memory()
        {
            self.abort = Some(Stop::Memory);
        }
        self.abort.clone().map_or(spent, Err)
    }

    /// Hands over the proof, and charges the budget.
    pub(super) fn settle(&mut self) -> Result<(), Stop> {
        self.flush();
        let ticks = self.cdcl.stats.ticks;
        self.budget.spend(ticks - std::mem::replace(&mut self.charged, ticks))
    }

    pub fn flush(&mut self) {
        let on_learn = self.query.on_learn.map(|(_, callback)| callback);
        self.outlet.flush(&mut self.cdcl.proof, self.variables, on_learn);
    }

    pub(super) fn query(&self) -> &'a Query<'a> {
        self.query
    }
}

impl Cdcl {
    pub fn statistics(&self) -> Statistics {
        Statistics { variables: self.open_variables() as u64, ..self.stats.clone() }
    }
}
