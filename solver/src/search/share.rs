//! Search's side of clause sharing: the clauses that it offers to other threads, how one of theirs
//! comes in without a restart, and the first decisions that keep the threads apart.

use std::cmp::Reverse;

use super::Cdcl;
use crate::store::{Kind, MAX_USED};
use crate::{ClauseId, Lit, Rows};

/// An imported clause starts just too old for tier 2, so it must prove useful to stay there.
const ON_TRIAL: u32 = MAX_USED - 2;

/// New clauses that other threads may want. It takes none until it is given limits.
#[derive(Clone, Debug, Default)]
pub(crate) struct Offers {
    max_glue: u32,
    max_size: usize,
    /// Each clause's id and glue.
    heads: Vec<(ClauseId, u32)>,
    lits: Rows<Lit>,
}

impl Offers {
    pub fn take_up_to(&mut self, max_glue: u32, max_size: usize) {
        (self.max_glue, self.max_size) = (max_glue, max_size);
    }

    pub fn close(&mut self) {
        self.take_up_to(0, 0);
    }

    #[inline]
    pub(super) fn add(&mut self, id: ClauseId, lits: &[Lit], glue: u32) {
        if crate::HAS_THREADS && lits.len() <= self.max_size && glue <= self.max_glue {
            self.heads.push((id, glue));
            self.lits.push(lits.iter().copied());
        }
    }

    pub fn drain(&mut self, mut receive: impl FnMut(ClauseId, u32, &[Lit])) {
        for ((id, glue), lits) in self.heads.drain(..).zip(self.lits.iter()) {
            receive(id, glue, lits);
        }
        self.lits.clear();
    }
}

impl Cdcl {
    /// Takes in a clause that the formula implies, and that the proof has under `id`. Returns whether
    /// it now holds that very clause, and not just a shorter one or none.
    ///
    /// It backtracks only if the clause is false or forces a literal, and only as far as that needs.
    pub fn import(&mut self, lits: &mut Vec<Lit>, id: ClauseId, glue: u32) -> bool {
        if self.is_refuted() || lits.iter().any(|&lit| self.trail.fixed(lit) == Some(true)) {
            return false;
        }
        self.stats.imported += 1;
        self.stats.ticks += 2;
        let size = lits.len();
        lits.retain(|&lit| self.trail.fixed(lit).is_none());
        if lits.len() < 2 {
            self.backtrack(0);
            match lits.first() {
                Some(&unit) => self.derive_unit(unit),
                None => self.refute(),
            }
            return false;
        }

        // The literals to watch are those that became false last, or never.
        let false_at = |lit| if self.trail.is_false(lit) { self.trail.of(lit).level } else { !0 };
        lits.select_nth_unstable_by_key(1, |&lit| Reverse(false_at(lit)));
        let (first, level) = (lits[0], false_at(lits[1]));
        let is_tie = false_at(first) == level;

        let is_whole = lits.len() == size;
        let slot =
            if is_whole { self.proof.keep(id) } else { self.proof.derive(lits, lits.len() > 2) };
        let glue = glue.min(lits.len() as u32 - 1);
        let reason = self.attach_new(lits, Kind::Redundant { glue }, slot);
        if let Some(clause) = reason.clause() {
            // Its owner vivifies it, and offers the result.
            self.arena.set_vivified(clause, true);
            self.arena.set_used(clause, ON_TRIAL);
        }

        if self.trail.is_false(lits[1]) && !self.trail.is_true(first) {
            if is_tie {
                self.backtrack(level - 1);
            } else {
                self.backtrack(level);
                self.trail.assign(first, level, reason);
            }
        }
        is_whole
    }

    /// Makes these literals the first free choices, until the next call. That must come before search
    /// goes on with renumbered variables.
    pub fn set_path(&mut self, path: Vec<Lit>) {
        if path != self.path {
            self.backtrack(self.goal.levels());
            self.path = path;
        }
    }

    pub fn path(&self) -> &[Lit] {
        &self.path
    }

    /// Lifts the path, and leaves the trail as it is: it may be a model.
    pub fn leave_path(&mut self) {
        self.path.clear();
    }

    #[inline]
    pub(super) fn next_on_path(&self) -> Option<Lit> {
        let is_open = |lit: &Lit| crate::HAS_THREADS && !self.trail.is_assigned(*lit);
        self.path.iter().copied().find(is_open)
    }

    /// The highest glue of the learned clauses that search still has much use for.
    pub fn useful_glue(&self) -> u32 {
        self.tiers.limits(self.mode.is_stable())[1]
    }

    /// Gives each clause of the proof another id, and lets new ones count on from `last`.
    pub fn rename_clauses(&mut self, rename: impl Fn(ClauseId) -> ClauseId, last: ClauseId) {
        self.refutation = self.refutation.map(&rename);
        self.proof.rename(rename, last);
    }
}
