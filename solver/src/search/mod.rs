//! Conflict-driven clause learning: the search, apart from all simplification.
//!
//! [`Cdcl::search`] is the algorithm. Each of its steps has a file here, and each field of [`Cdcl`]
//! is a part that keeps its own invariant.

mod analyze;
mod clauses;
mod decide;
mod domain;
mod goal;
mod heap;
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
mod trail;
mod watch;

use std::collections::VecDeque;

pub(crate) use marks::Marks;
pub(crate) use mode::growth;
pub(crate) use proof::{Proof, Slot, Step};
pub(crate) use propagate::{PROBE, SEARCH};
use queue::Queue;
pub(crate) use trail::{TRUE, Trail};
pub(crate) use watch::{Conflict, Reason, Watch};

use crate::store::{Arena, ClauseRef, Lists, Renumbering};
use crate::{ClauseId, Lit, Options, Statistics, Var};

/// What the tables of one variable take, apart from its watch lists.
const BYTES_PER_VARIABLE: usize = 64;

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
    pub options: Options,
    pub stats: Statistics,
    pub proof: Proof,
    /// The empty clause, once there is one.
    pub refutation: Option<ClauseId>,

    pub trail: Trail,
    pub arena: Arena,
    pub watches: Lists<Watch>,
    /// The clauses from here on are not attached.
    unwatched: Option<ClauseRef>,
    /// No clause before this is redundant.
    first_learned: ClauseRef,
    /// The clause that vivification is testing against the others.
    pub ignored: Option<ClauseRef>,

    pub goal: goal::Goal,
    pub domain: domain::Domain,
    pub mode: mode::Mode,
    pub queue: Queue,
    heap: heap::Heap,
    pub phases: phases::Phases,

    analysis: analyze::Analysis,
    pub tiers: reduce::Tiers,
    /// The conflict count at the last reduction.
    last_reduction: u64,
    /// The last few learned clauses.
    recent: VecDeque<ClauseRef>,

    pub touched: marks::Touched,
    pub marks: Marks,
    /// If the tracer follows the search: the trail above the root, as it was last told.
    pub narrated: Option<Vec<(Lit, Reason)>>,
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
        // Restarts, reductions and mode switches only fall due through a conflict.
        let mut after_conflict = false;
        loop {
            if self.trail.level() == 0 && !self.propagate_root() {
                return Some(Answer::Refuted);
            }
            let conflict = self.propagate::<SEARCH>().err();
            if self.narrated.is_some() {
                self.narrate(conflict);
            }
            if let Some(conflict) = conflict {
                self.analyze(conflict);
                after_conflict = true;
            } else if std::mem::take(&mut after_conflict) {
                if self.reducing() {
                    self.reduce();
                }
                if self.switching_mode() {
                    self.set_mode(!self.mode.is_stable());
                } else if self.restarting() {
                    self.restart();
                }
            } else if self.pausing(pause) {
                return None;
            } else if let Some(answer) = self.decide() {
                return Some(answer);
            }
        }
    }

    fn pausing(&self, pause: Pause) -> bool {
        let Statistics { conflicts, decisions, ticks, .. } = self.stats;
        let is_free_choice = self.trail.level() >= self.goal.levels();
        ticks >= pause.ticks
            || conflicts >= pause.conflicts
            || (decisions >= pause.decisions && is_free_choice)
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
        (self.arena.bytes() + self.watches.bytes()) as u64 / 48
    }

    /// Drops the variables that have no new name. No clause may hold one, and none may be attached.
    pub fn renumber(&mut self, renumbering: &Renumbering) {
        debug_assert!(self.is_detached() && !self.domain.is_limited());
        let mut cursor = self.arena.cursor(ClauseRef::START);
        while let Some(clause) = cursor.next(&self.arena) {
            for lit in &mut self.arena[clause] {
                *lit = renumbering.lit(*lit).expect("clauses hold only kept variables");
            }
        }
        self.heap.renumber(self.trail.variables(), renumbering);
        self.trail.renumber(renumbering);
        self.queue.renumber(renumbering);
        self.phases.renumber(renumbering);
        self.touched.renumber(renumbering);
        self.marks = Marks::new(renumbering.len());
        if self.mode.is_stable() {
            self.heap.fill(renumbering.len());
        }
    }

    pub fn bytes(&self) -> usize {
        let variables = BYTES_PER_VARIABLE * self.trail.variables();
        variables + self.arena.bytes() + self.watches.bytes() + self.proof.bytes()
    }
}
