//! Conflict-driven clause learning: the search, apart from all simplification.
//!
//! [`Cdcl::search`] is the algorithm. Each of its steps has a file here, and each field of [`Cdcl`]
//! is a part that keeps its own invariant. The layers above reach the parts through `access`.

mod access;
mod analyze;
mod clauses;
mod decide;
mod detached;
mod domain;
mod external;
mod goal;
mod heap;
mod invariants;
mod learn;
mod marks;
mod minimize;
mod mode;
mod narrate;
mod phases;
mod proof;
mod propagate;
mod queue;
mod reduce;
mod share;
mod trail;
mod watch;

use std::collections::VecDeque;

pub(crate) use access::Parts;
pub(crate) use detached::Detached;
pub(crate) use external::Cone;
pub(crate) use marks::Marks;
pub(crate) use mode::growth;
pub(crate) use proof::{Proof, Step};
pub(crate) use propagate::{PROBE, SEARCH};
use queue::Queue;
pub(crate) use trail::{TRUE, Trail};
pub(crate) use watch::{Conflict, Reason, Watch};

use crate::store::{Arena, ClauseRef, Lists};
use crate::{ClauseId, Lit, Options, Statistics, Var};

/// What the tables of one variable take, apart from its watch lists.
const BYTES_PER_VARIABLE: usize = 64;
/// What a ternary clause takes: six words, and two watches with room for their lists to grow.
const BYTES_PER_CLAUSE: u64 = 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    /// The trail is a model.
    Sat,
    /// The clauses alone are unsatisfiable.
    Refuted,
    AssumptionsFail,
    ConstraintFails,
}

/// Search returns without an answer when one of these counters is reached.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pause {
    pub conflicts: u64,
    pub decisions: u64,
    pub ticks: u64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Cdcl {
    options: Options,
    stats: Statistics,
    proof: Proof,
    /// The empty clause, once there is one.
    refutation: Option<ClauseId>,

    trail: Trail,
    arena: Arena,
    watches: Lists<Watch>,
    /// The clauses from here on are not attached.
    unwatched: Option<ClauseRef>,
    /// No clause before this is redundant.
    first_learned: ClauseRef,
    /// The clause that vivification is testing against the others.
    ignored: Option<ClauseRef>,

    goal: goal::Goal,
    /// On one of several threads: the first free choices, which keep it apart from the others.
    path: Vec<Lit>,
    domain: domain::Domain,
    mode: mode::Mode,
    queue: Queue,
    heap: heap::Heap,
    phases: phases::Phases,

    analysis: analyze::Analysis,
    tiers: reduce::Tiers,
    /// The conflict count at the last reduction.
    last_reduction: u64,
    /// The last few learned clauses.
    recent: VecDeque<ClauseRef>,

    touched: marks::Touched,
    marks: Marks,
    /// If the tracer follows the search: the trail above the root, as it was last told.
    narrated: Option<Vec<(Lit, Reason)>>,
    scratch: Vec<Lit>,
}

impl Cdcl {
    pub fn new(options: Options, traced: bool) -> Cdcl {
        let mut cdcl = Cdcl {
            options,
            proof: Proof::new(traced),
            unwatched: Some(ClauseRef::START),
            ..Cdcl::default()
        };
        cdcl.new_var();
        cdcl.trail.assign(TRUE, 0, Reason::NONE);
        cdcl
    }

    /// Searches from the present trail. All clauses must be attached.
    pub fn search(&mut self, pause: Pause) -> Option<Answer> {
        loop {
            let conflicts_before = self.stats.conflicts;
            if !self.propagate_and_learn() {
                return Some(Answer::Refuted);
            } else if self.stats.conflicts > conflicts_before {
                self.react_to_conflicts();
            } else if self.pausing(pause) {
                return None;
            } else if let Some(answer) = self.decide() {
                return Some(answer);
            }
        }
    }

    /// Propagates, and learns from each conflict, until there is none. Returns false if there is
    /// one at the root.
    #[inline]
    fn propagate_and_learn(&mut self) -> bool {
        while self.trail.level() > 0 || self.propagate_root() {
            let conflict = self.propagate::<SEARCH>().err();
            if self.narrated.is_some() {
                self.narrate(conflict);
            }
            let Some(conflict) = conflict else { return true };
            self.analyze(conflict);
        }
        false
    }

    /// Reductions, mode switches and restarts fall due only through conflicts.
    pub fn react_to_conflicts(&mut self) {
        if self.reducing() {
            self.reduce();
        }
        if self.switching_mode() {
            self.set_mode(!self.mode.is_stable());
        } else if self.restarting() {
            self.restart();
        }
    }

    pub fn pausing(&self, pause: Pause) -> bool {
        self.stats.ticks >= pause.ticks
            || self.stats.conflicts >= pause.conflicts
            || self.has_spent_decisions(pause.decisions)
    }

    /// Whether the next step is a free choice beyond this many. Assumptions do not count.
    pub fn has_spent_decisions(&self, limit: u64) -> bool {
        self.stats.decisions >= limit && self.trail.level() >= self.goal.levels()
    }

    pub fn new_var(&mut self) -> Var {
        let var = Var::from_index(self.trail.variables() as u32);
        self.trail.add_variable(self.options.phase);
        self.queue.add_variable();
        self.phases.add_variable();
        self.touched.add_variable();
        self.marks.add_variable();
        if !self.is_detached() {
            self.watches.add_variable();
        }
        if self.mode.is_stable() {
            self.heap.cover(self.trail.variables());
            self.heap.insert(var);
        }
        if self.domain.is_limited() {
            self.trail.set_outside(var, true);
            self.domain.outgrow();
        }
        var
    }

    pub fn vars(&self) -> impl DoubleEndedIterator<Item = Var> + use<> {
        (0..self.trail.variables() as u32).map(Var::from_index)
    }

    /// The number of variables that are not fixed.
    pub fn open_variables(&self) -> usize {
        self.trail.variables() - self.trail.end_of(0)
    }

    /// About the number of clauses, from the memory that they take.
    pub fn clause_estimate(&self) -> u64 {
        (self.arena.bytes() + self.watches.bytes()) as u64 / BYTES_PER_CLAUSE
    }

    pub fn bytes(&self) -> usize {
        let variables = BYTES_PER_VARIABLE * self.trail.variables();
        variables + self.arena.bytes() + self.watches.bytes() + self.proof.bytes()
    }
}
