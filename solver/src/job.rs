//! One call's view of the world: the formula, and the caller's tracer, budget and callbacks.
//!
//! This is all that a pass borrows.

use crate::query::OnLearn;
use crate::search::{Cdcl, Detached, Proof, Step};
use crate::variables::Variables;
use crate::{Budget, Event, Query, Stop, TraceError, Tracer};

/// Long jobs hand over their events and look at the budget once in this many ticks.
pub(crate) const POLL_TICKS: u64 = 50_000;
/// Clauses and watches are addressed by 32 bits. Stopping here leaves room to finish any step.
pub(crate) const MAX_BYTES: u64 = 6 << 30;

/// The way out to the tracer. After its first failure, nothing more is sent.
pub(crate) struct Outlet<'a> {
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
                Step::Defined => self.send(Event::Defined { id, lits }),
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

/// The other threads that work on the same query, as one of them sees them.
pub(crate) trait Team {
    /// Takes the clauses on offer. That must precede the events that derive them.
    fn collect(&self, proof: &mut Proof, variables: &Variables);

    fn ticks_left_in_round(&self, cdcl: &Cdcl) -> u64;

    /// Ends the rounds that are over, and waits if this thread is far ahead. It fails once the team
    /// has ended. All events must have been handed over.
    fn keep_pace(&self, cdcl: &Cdcl, bytes: usize) -> Result<(), Stop>;

    /// Adds the clauses that have come. All of the solver's own must be attached.
    fn import(&self, cdcl: &mut Cdcl, variables: &Variables);
}

/// The caller's side of a job.
pub(crate) struct Caller<'a, 'b> {
    outlet: Outlet<'a>,
    budget: &'a mut Budget<'b>,
    query: &'a Query<'a>,
    /// The solver's ticks when the budget was last charged.
    charged: u64,
    /// A reason to stop at once, even in the middle of a pass.
    abort: Option<Stop>,
    team: Option<&'a dyn Team>,
}

impl<'a, 'b> Caller<'a, 'b> {
    pub fn new(outlet: Outlet<'a>, budget: &'a mut Budget<'b>, query: &'a Query<'a>) -> Self {
        Caller { outlet, budget, query, charged: 0, abort: None, team: None }
    }

    pub fn in_team(self, team: &'a dyn Team) -> Self {
        Caller { team: Some(team), ..self }
    }

    #[inline]
    fn team(&self) -> Option<&'a dyn Team> {
        self.team.filter(|_| crate::HAS_THREADS)
    }
}

/// A solver with or without its watches.
pub(crate) trait Formula: std::ops::Deref<Target = Cdcl> {
    fn queued_steps(&mut self) -> &mut Proof;
}

impl Formula for &mut Cdcl {
    fn queued_steps(&mut self) -> &mut Proof {
        self.proof_mut()
    }
}

impl Formula for Detached<'_> {
    fn queued_steps(&mut self) -> &mut Proof {
        self.proof_mut()
    }
}

pub(crate) struct Job<'j, 'a, 'b, F = &'j mut Cdcl> {
    pub cdcl: F,
    pub variables: &'j mut Variables,
    caller: &'j mut Caller<'a, 'b>,
}

/// The job of a pass that rewrites the formula.
pub(crate) type DetachedJob<'j, 'a, 'b> = Job<'j, 'a, 'b, Detached<'j>>;

impl<'j, 'a, 'b> Job<'j, 'a, 'b> {
    pub fn new(
        cdcl: &'j mut Cdcl,
        variables: &'j mut Variables,
        caller: &'j mut Caller<'a, 'b>,
    ) -> Self {
        cdcl.proof_mut().export_up_to(caller.query.on_learn.map_or(0, |(size, _)| size));
        caller.charged = cdcl.ticks();
        Job { cdcl, variables, caller }
    }

    /// Adds the clauses that other threads have sent.
    pub fn import(&mut self) {
        if let Some(team) = self.caller.team() {
            team.import(self.cdcl, self.variables);
        }
    }

    /// Lends the parts that take in the caller's literals.
    pub fn lend(&mut self) -> (&mut Cdcl, &mut Variables, Outlet<'_>) {
        let Outlet { tracer, failure } = &mut self.caller.outlet;
        (self.cdcl, self.variables, Outlet { tracer: *tracer, failure })
    }

    /// Drops all watches, and lends the job out for rewriting.
    pub fn detach(&mut self) -> DetachedJob<'_, 'a, 'b> {
        Job { cdcl: self.cdcl.detach(), variables: self.variables, caller: self.caller }
    }
}

impl<'a, F: Formula> Job<'_, 'a, '_, F> {
    /// Whether a pass should go on. Call it often: it also hands over the proof.
    #[inline]
    pub fn goes_on(&mut self) -> bool {
        if self.cdcl.ticks() - self.caller.charged >= POLL_TICKS {
            // A spent tick limit waits for the end of the pass, or small slices would never finish one.
            let _ = self.poll();
        }
        self.caller.abort.is_none() && !self.cdcl.is_refuted()
    }

    /// [`Job::goes_on`], for a pass that may run until the solver's ticks reach `limit`.
    #[inline]
    pub fn goes_on_until(&mut self, limit: u64) -> bool {
        self.goes_on() && self.cdcl.ticks() < limit
    }

    /// The limit for [`Job::goes_on_until`] that allows this many more ticks.
    pub fn limit(&self, ticks: u64) -> u64 {
        self.cdcl.ticks().saturating_add(ticks)
    }

    /// The solver's ticks at which search must next call [`Job::poll`].
    pub fn next_poll(&self) -> u64 {
        let due = self.caller.charged + POLL_TICKS.min(self.caller.budget.remaining());
        let round_end = |team: &dyn Team| self.limit(team.ticks_left_in_round(&self.cdcl));
        self.caller.team().map_or(due, |team| due.min(round_end(team)))
    }

    pub fn poll(&mut self) -> Result<(), Stop> {
        let spent = self.settle();
        let team = self.caller.team();
        let Caller { outlet, budget, query, abort, .. } = &mut *self.caller;
        if let Some(callback) = query.on_progress {
            callback(&self.cdcl.statistics());
        }
        let bytes = self.cdcl.bytes() + self.variables.bytes();
        if let Some(failure) = outlet.failure {
            *abort = Some(Stop::Tracer(failure.clone()));
        } else if spent == Err(Stop::Interrupted) {
            *abort = Some(Stop::Interrupted);
        } else if bytes as u64 > MAX_BYTES
            || bytes.saturating_add(outlet.tracer.bytes()) > budget.memory()
        {
            *abort = Some(Stop::Memory);
        } else if let Some(Err(stop)) = team.map(|team| team.keep_pace(&self.cdcl, bytes)) {
            *abort = Some(stop);
        }
        abort.clone().map_or(spent, Err)
    }

    /// Asks the terminator and the clock now, after work that ticks do not measure.
    pub fn check_budget(&mut self) -> Result<(), Stop> {
        self.caller.budget.check()
    }

    /// Hands over the proof, and charges the budget.
    pub fn settle(&mut self) -> Result<(), Stop> {
        self.flush();
        let ticks = self.cdcl.ticks();
        self.caller.budget.spend(ticks - std::mem::replace(&mut self.caller.charged, ticks))
    }

    pub fn flush(&mut self) {
        if let Some(team) = self.caller.team() {
            team.collect(self.cdcl.queued_steps(), self.variables);
        }
        let on_learn = self.caller.query.on_learn.map(|(_, callback)| callback);
        self.caller.outlet.flush(self.cdcl.queued_steps(), self.variables, on_learn);
    }

    /// Sends a proof step that is in the caller's names already. The queue must have been flushed.
    pub fn send(&mut self, event: Event<'_>) {
        self.caller.outlet.send(event);
    }

    /// Whether the tracer takes the definition of a new variable over these literals.
    pub fn may_define(&mut self, inputs: &[crate::Lit]) -> bool {
        // It must know the variables that have just been defined.
        self.flush();
        let names: Vec<_> = inputs.iter().map(|&lit| self.variables.name(lit)).collect();
        self.caller.outlet.tracer.may_define(&names)
    }

    /// Whether the proof may take unused numbers for variables of its own.
    pub fn may_take_names(&self) -> bool {
        !self.cdcl.proof().listens() || self.cdcl.options().declared || self.query().is_last
    }

    pub fn query(&self) -> &'a Query<'a> {
        self.caller.query
    }

    /// In a debug build, panics if the last pass has broken an invariant.
    pub fn check_invariants(&self) {
        if cfg!(debug_assertions) && !self.cdcl.is_refuted() {
            self.cdcl.check_invariants();
            self.cdcl.for_each_irredundant(|lits| {
                let is_removed = |lit: &crate::Lit| self.variables.is_removed(lit.var());
                assert!(!lits.iter().any(is_removed), "{lits:?} holds a removed variable");
            });
        }
    }
}
