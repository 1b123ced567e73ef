//! Unit propagation forwards through a growing log, lowest colours first.
//!
//! An implication is not assigned when it is found. It waits in a queue under the highest colour
//! of its clause, so early colours do all that they can before a later one takes a step. That is
//! colour-ordered propagation (Gurfinkel and Vizel, "DRUPing for Interpolants", 2014) in one pass.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use drupe_solver::Lit;

use super::log::{ClauseRef, Flag, Log};
use super::trail::{Trail, Verdict};
use super::watches::{Tier, Watches};

#[derive(Default)]
pub(super) struct Forward {
    pub(super) trail: Trail,
    watches: Watches,
    /// The watches of this many trail literals have been visited.
    visited: usize,
    /// Implications by rank, and then in the order of their arrival.
    queue: BinaryHeap<Reverse<(u64, Lit, ClauseRef)>>,
    arrivals: u32,
    found: Vec<(Lit, ClauseRef)>,
}

impl Forward {
    /// Starts to propagate a clause that is not empty. The trail must be at the root.
    pub(super) fn attach(&mut self, log: &mut Log, clause: ClauseRef) {
        self.trail.cover(log);
        self.watches.cover(log);
        if !self.reconsider(log, clause) {
            self.watches.attach(log, &self.trail, clause, Tier::First);
        }
    }

    /// Takes up a clause that is unit or false, as one that was deleted for a while may be. Returns
    /// whether it is.
    pub(super) fn reconsider(&mut self, log: &Log, clause: ClauseRef) -> bool {
        let lits = log.lits(clause);
        let lit = match self.trail.judge(lits) {
            Verdict::Conflict => lits[0],
            Verdict::Unit(lit) => lit,
            Verdict::Open => return false,
        };
        self.found.push((lit, clause));
        true
    }

    /// The next live clause whose literals are all false, but perhaps for the one returned with it.
    pub(super) fn next(
        &mut self,
        log: &mut Log,
        rank: impl Fn(&Log, ClauseRef) -> u32,
    ) -> Option<(Lit, ClauseRef)> {
        self.watches.cover(log);
        while let Some(&lit) = self.trail.lits().get(self.visited) {
            self.visited += 1;
            self.watches.visit(log, &mut self.trail, (!lit, Tier::First), |_, lit, clause| {
                self.found.push((lit, clause));
                false
            });
        }
        for (lit, clause) in
            self.found.drain(..).filter(|&(_, clause)| !log.has(clause, Flag::Deleted))
        {
            // Of one rank, conflicts come first.
            self.arrivals = self.arrivals.wrapping_add(1);
            let order = if self.trail.is_false(lit) { 0 } else { self.arrivals };
            self.queue.push(Reverse((
                u64::from(rank(log, clause)) << 32 | u64::from(order),
                lit,
                clause,
            )));
        }
        let mut queued = std::iter::from_fn(|| self.queue.pop());
        queued
            .find(|next| !self.trail.is_true(next.0.1))
            .map(|Reverse((_, lit, clause))| (lit, clause))
    }

    /// Returns to a trail of this length, whose implications were all taken.
    pub(super) fn backtrack(&mut self, len: usize) {
        self.trail.backtrack(len);
        self.queue.clear();
        (self.visited, self.arrivals) = (len, 0);
    }

    pub(super) fn take_ticks(&mut self) -> u64 {
        self.watches.take_ticks()
    }

    pub(super) fn bytes(&self) -> usize {
        self.trail.bytes() + self.watches.bytes()
    }
}
