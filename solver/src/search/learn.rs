//! What follows analysis: the jump back, and the learned clause's entry into the formula.

use super::analyze::SEEN;
use super::{Cdcl, Reason};
use crate::Lit;
use crate::store::{Kind, MAX_USED};

/// Reasons are bumped only while there are fewer decisions per conflict than this.
const REASON_BUMPING_RATE: f64 = 10.0;
/// Nor may they make the variables to bump more than this many times as many.
const MAX_BUMPING_GROWTH: usize = 10;

impl Cdcl {
    pub(super) fn learn(&mut self, glue: u32) {
        let mut learned = std::mem::take(&mut self.analysis.learned);
        self.stats.learned_literals += learned.len() as u64;
        self.mode.learned(glue);
        self.proof.export(&learned);
        if learned.len() == 1 {
            learned.extend(self.anchor_for_unit());
        }
        if let Some(&second) = learned.get(1) {
            let reason = self.derive_attached(&learned, Kind::Redundant { glue });
            self.jump(learned[0], self.trail.of(second).level, reason);
            self.subsume_recent(&learned);
            if let Some(clause) = reason.clause() {
                self.arena.set_used(clause, MAX_USED);
                self.recent.push_front(clause);
                self.recent.truncate(self.options.eager_subsume as usize);
            }
        } else {
            self.jump(learned[0], 0, Reason::NONE);
        }
        self.analysis.learned = learned;
    }

    /// Leaves the present level, and assigns a literal that `reason` forces at a lower one.
    ///
    /// A very long jump would throw away much that has nothing to do with the conflict, so it goes
    /// back one level only (Nadel and Ryvchin, "Chronological Backtracking").
    pub(super) fn jump(&mut self, forced: Lit, level: u32, reason: Reason) {
        if level == 0 {
            self.backtrack(0);
            return self.derive_unit(forced);
        }
        let previous = self.trail.level() - 1;
        let chronological = self.options.chrono && previous - level > self.options.chrono_levels;
        self.stats.chronological += u64::from(chronological);
        self.backtrack(if chronological { previous } else { level });
        self.trail.assign(forced, level, reason);
    }

    /// Deletes the last few learned clauses that the new one subsumes. None of them is a reason,
    /// since each holds the literal that has just been forced.
    fn subsume_recent(&mut self, learned: &[Lit]) {
        self.marks.mark(learned);
        for index in 0..self.recent.len() {
            let clause = self.recent[index];
            let Some(spare) = self.arena.size(clause).checked_sub(learned.len()) else { continue };
            let mut others = self.arena[clause].iter().filter(|&&lit| !self.marks.has(lit));
            if self.arena.is_redundant(clause)
                && !self.arena.is_garbage(clause)
                && others.nth(spare).is_none()
            {
                self.stats.eagerly_subsumed += 1;
                self.delete(clause);
            }
        }
        self.marks.unmark(learned);
    }

    /// Has the variables just behind the learned clause bumped too, unless there are too many.
    pub(super) fn bump_reasons(&mut self) {
        let Cdcl { analysis, trail, arena, .. } = self;
        if !self.options.bump_reasons
            || analysis.decision_rate.value() >= REASON_BUMPING_RATE
            || !analysis.reason_bumping.takes_turn()
        {
            return;
        }
        let before = analysis.seen.len();
        let few_enough = analysis.learned.iter().all(|&lit| {
            let reason = trail.of(lit).reason;
            if reason != Reason::NONE {
                reason.for_each(arena, !lit, |other| {
                    let assigned = trail.of_mut(other);
                    if assigned.level > 0 && assigned.marks == 0 {
                        assigned.marks = SEEN;
                        analysis.seen.push(other);
                    }
                });
            }
            analysis.seen.len() <= MAX_BUMPING_GROWTH * before
        });
        if !few_enough {
            analysis.seen.drain(before..).for_each(|lit| trail.of_mut(lit).marks = 0);
        }
        analysis.reason_bumping.report(few_enough);
    }
}
