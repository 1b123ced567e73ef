//! What a propagator needs of search: clauses that arrive at any level, and reasons that come late.
//!
//! A literal that a propagator implies gets the present level and [`Reason::NONE`], although it is
//! no decision. It is *unexplained*. Minimising and shrinking stop at it as at a decision, which is
//! sound. Those that analysis must resolve on are found by a [`Cone`], and explained before it runs.
//!
//! A reason may show that its literal could have had a lower level. The level stays. Backtracking
//! can then leave a clause unit without propagating it, but the open literal is watched, so no
//! conflict is missed. Clauses arrive without their fixed literals, so the root misses nothing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Cdcl, Conflict, Reason, SEARCH, Trail};
use crate::store::{Kind, MAX_USED};
use crate::{ClauseId, Lit};

/// A walk from some false literals back through their reasons, latest first.
#[derive(Debug, Default)]
pub(crate) struct Cone {
    /// The trail positions of the literals to visit.
    open: BinaryHeap<u32>,
    /// Those of all that have been met, and the same as flags.
    met: Vec<u32>,
    is_met: Vec<bool>,
    /// For a conflict: its level, whose first UIP ends the walk.
    level: Option<u32>,
}

impl Cone {
    /// Starts on the literals that analysing this conflict will resolve on.
    pub fn of_conflict(&mut self, cdcl: &Cdcl, conflict: Conflict) {
        let lits = conflict.lits(&cdcl.arena);
        self.start(&cdcl.trail, lits, lits.iter().map(|&lit| cdcl.trail.of(lit).level).max());
    }

    /// Starts on all that makes the next assumption or the constraint fail, if one does.
    pub fn of_failing_goal(&mut self, cdcl: &Cdcl) {
        self.start(&cdcl.trail, cdcl.failing_goal(), None);
    }

    /// The next unexplained literal, which is true. It must have a reason before the next call.
    pub fn next_unexplained(&mut self, cdcl: &Cdcl) -> Option<Lit> {
        while self.open.len() > usize::from(self.level.is_some()) {
            let lit = cdcl.trail.lits()[*self.open.peek()? as usize];
            let reason = cdcl.trail.of(lit).reason;
            if reason == Reason::NONE && !cdcl.trail.is_decision(lit.var()) {
                return Some(lit);
            }
            self.open.pop();
            if reason != Reason::NONE {
                reason.for_each(&cdcl.arena, lit, |other| self.meet(&cdcl.trail, other));
            }
        }
        None
    }

    fn start(&mut self, trail: &Trail, lits: &[Lit], level: Option<u32>) {
        self.met.drain(..).for_each(|position| self.is_met[position as usize] = false);
        self.is_met.resize(self.is_met.len().max(trail.lits().len()), false);
        self.open.clear();
        self.level = level;
        lits.iter().for_each(|&lit| self.meet(trail, lit));
    }

    #[inline]
    fn meet(&mut self, trail: &Trail, lit: Lit) {
        let assigned = trail.of(lit);
        if assigned.level >= self.level.unwrap_or(1)
            && !std::mem::replace(&mut self.is_met[assigned.position as usize], true)
        {
            self.met.push(assigned.position);
            self.open.push(assigned.position);
        }
    }
}

impl Cdcl {
    /// Propagates the clauses. A conflict at the root is not returned: it refutes them.
    pub fn find_conflict(&mut self) -> Option<Conflict> {
        if self.trail.level() == 0 && !self.propagate_root() {
            return None;
        }
        let conflict = self.propagate::<SEARCH>().err();
        if self.is_narrating() && conflict.is_none() {
            self.narrate(None);
        }
        conflict
    }

    /// Learns from a conflict whose [`Cone`] is explained.
    pub fn learn_from(&mut self, conflict: Conflict) {
        if self.is_narrating() {
            self.narrate(Some(conflict));
        }
        self.analyze(conflict);
    }

    /// Makes an unassigned literal true above the root, and leaves it unexplained.
    #[inline]
    pub fn assign_unexplained(&mut self, lit: Lit) {
        debug_assert!(self.trail.level() > 0);
        self.stats.external_propagations += 1;
        self.trail.assign(lit, self.trail.level(), Reason::NONE);
    }

    /// Opens a level with the propagator's choice of an unassigned literal.
    pub fn decide_on(&mut self, lit: Lit) {
        self.stats.decisions += 1;
        self.trail.decide(lit);
    }

    /// Drops a clause's repeats and what is false at the root. Returns false if it is always true.
    pub fn strip(&mut self, lits: &mut Vec<Lit>) -> bool {
        let Cdcl { trail, marks, .. } = self;
        let mut satisfied = false;
        lits.retain(|&lit| {
            let fixed = trail.fixed(lit);
            satisfied |= fixed == Some(true) || marks.has(!lit);
            fixed.is_none() && marks.insert(lit)
        });
        marks.unmark(lits);
        !satisfied
    }

    /// Takes in a [stripped](Cdcl::strip) clause that the proof has under `id`, at any level. If it
    /// forces a literal that is assigned, and if it is false it is returned.
    pub fn insert_anywhere(
        &mut self,
        lits: &mut [Lit],
        id: ClauseId,
        forgettable: bool,
    ) -> Option<Conflict> {
        if lits.len() < 2 {
            self.backtrack(0);
            self.insert(lits, id);
            return None;
        }
        let reason = self.attach_anywhere(lits, id, forgettable);
        let (first, second) = (lits[0], lits[1]);
        if self.trail.is_false(first) {
            return Some(reason.clause().map_or(Conflict::Binary([first, second]), Conflict::Long));
        }
        if self.trail.is_false(second) && !self.trail.is_true(first) {
            let level = self.trail.of(second).level;
            if !self.options.chrono {
                self.backtrack(level);
            }
            self.trail.assign(first, level, reason);
        }
        None
    }

    /// Makes a stripped clause the reason of its one true literal. The others, of which there is at
    /// least one, were false before it.
    pub fn insert_reason(&mut self, lits: &mut [Lit], id: ClauseId, forgettable: bool) {
        let reason = self.attach_anywhere(lits, id, forgettable);
        debug_assert!(self.trail.is_true(lits[0]) && self.trail.is_false(lits[1]));
        self.trail.of_mut(lits[0]).reason = reason;
    }

    /// Watches the two literals that backtracking will leave false the least: true ones, then
    /// unassigned ones, then false ones by falling level.
    fn attach_anywhere(&mut self, lits: &mut [Lit], id: ClauseId, forgettable: bool) -> Reason {
        let trail = &self.trail;
        let rank = |lit: Lit| match trail.truth(lit) {
            Some(true) => u32::MAX,
            None => u32::MAX - 1,
            Some(false) => trail.of(lit).level,
        };
        lits.sort_unstable_by_key(|&lit| Reverse(rank(lit)));
        let is_new_level =
            |pair: &&[Lit]| !trail.is_false(pair[1]) || rank(pair[0]) != rank(pair[1]);
        let glue = lits.windows(2).filter(is_new_level).count().max(1) as u32;
        let kind = if forgettable { Kind::Redundant { glue } } else { Kind::Irredundant };
        let slot = self.proof.keep(id);
        let reason = self.attach_new(lits, kind, slot);
        match reason.clause() {
            Some(clause) if forgettable => self.arena.set_used(clause, MAX_USED),
            _ => self.touched.added(lits),
        }
        reason
    }
}
