//! Conflict analysis: resolve the conflict with reasons until one literal of its level is left.
//!
//! That literal is the first *unique implication point* (UIP). The resolvent is learned, and after
//! a jump back it forces the UIP the other way.

use super::minimize::Minimizer;
use super::mode::Average;
use super::{Cdcl, Conflict, Reason, TRUE, Trail};
use crate::Lit;
use crate::store::{ClauseRef, MAX_USED};

/// In [`Assigned::marks`](super::trail::Assigned): the variable is in [`Analysis::seen`].
pub(super) const SEEN: u8 = 1;

#[derive(Clone, Debug, Default)]
pub(super) struct Analysis {
    /// The false literals met so far. They will be bumped.
    pub seen: Vec<Lit>,
    /// The clause to learn. Its first literal is the UIP, and the others are of lower levels.
    pub learned: Vec<Lit>,
    /// Literals of the conflict's level in the resolvent.
    open: usize,
    /// For counting a clause's levels: the clause that each level was last met in.
    level_stamps: Vec<u64>,
    stamp: u64,
    minimizer: Minimizer,
    pub decision_rate: Average<100_000>,
    last_decisions: u64,
    pub reason_bumping: crate::backoff::Backoff,
}

impl Analysis {
    /// Adds a false literal to the resolvent. Returns whether it counts: root literals do not.
    #[inline(always)]
    fn meet(&mut self, trail: &mut Trail, lit: Lit) -> bool {
        let conflict_level = trail.level();
        let assigned = trail.of_mut(lit);
        if assigned.level > 0 && assigned.marks == 0 {
            assigned.marks = SEEN;
            self.seen.push(lit);
            if assigned.level == conflict_level { self.open += 1 } else { self.learned.push(lit) }
        }
        assigned.level > 0
    }

    fn resolvent_size(&self) -> usize {
        self.open + self.learned.len() - 1
    }

    /// The number of levels among these literals, less one. Counting stops at `limit`.
    #[inline]
    fn glue(&mut self, trail: &Trail, lits: &[Lit], limit: u32) -> u32 {
        self.stamp += 1;
        let mut levels = 0;
        for &lit in lits {
            let stamp = &mut self.level_stamps[trail.of(lit).level as usize];
            levels += u32::from(std::mem::replace(stamp, self.stamp) != self.stamp);
            if levels > limit {
                break;
            }
        }
        levels - 1
    }
}

impl Cdcl {
    /// Learns from a conflict above the root, and backtracks so that the conflict is gone.
    #[inline(never)]
    pub(super) fn analyze(&mut self, mut conflict: Conflict) {
        self.stats.conflicts += 1;
        let analysis = &mut self.analysis;
        analysis.decision_rate.add((self.stats.decisions - analysis.last_decisions) as f64);
        analysis.last_decisions = self.stats.decisions;
        if analysis.level_stamps.len() <= self.trail.level() as usize {
            analysis.level_stamps.resize(self.trail.level() as usize + 1, 0);
        }
        if self.follows_target() {
            let consistent = self.trail.end_of(self.trail.level() - 1);
            self.phases.record(&self.trail.lits()[..consistent]);
        }
        while self.go_to_conflict_level(conflict) {
            let Some(strengthened) = self.deduce_first_uip(conflict) else {
                let Cdcl { analysis, trail, arena, options, stats, .. } = self;
                let Analysis { minimizer, learned, seen, .. } = analysis;
                let glue = minimizer.shorten(learned, seen, trail, arena, options, stats);
                self.bump_reasons();
                self.bump_seen();
                return self.learn(glue);
            };
            self.bump_seen();
            conflict = strengthened;
        }
    }

    /// After chronological backtracking a conflict may lie below the present level, and may have
    /// only one literal on its own level. Then the conflict itself forces that literal, and this
    /// returns false: there is nothing to learn.
    fn go_to_conflict_level(&mut self, conflict: Conflict) -> bool {
        let (lits, trail) = (conflict.lits(&self.arena), &self.trail);
        let level_at = |index: usize| trail.of(lits[index]).level;
        if level_at(0) == trail.level() && level_at(1) == trail.level() {
            return true;
        }
        let (mut highest, mut second) = if level_at(0) < level_at(1) { (1, 0) } else { (0, 1) };
        for index in 2..lits.len() {
            if level_at(index) > level_at(highest) {
                (highest, second) = (index, highest);
            } else if level_at(index) > level_at(second) {
                second = index;
            }
        }
        let (level, second_level) = (level_at(highest), level_at(second));
        let forced = lits[highest];
        let reason = match conflict {
            Conflict::Binary(lits) => Reason::binary(lits[second]),
            Conflict::Long(clause) => {
                self.watch_instead(clause, highest, second);
                Reason::long(clause)
            }
        };
        self.backtrack(level);
        if second_level < level {
            self.jump(forced, second_level, reason);
        }
        second_level == level
    }

    fn watch_instead(&mut self, clause: ClauseRef, first: usize, second: usize) {
        if first.max(second) > 1 {
            self.unwatch(clause);
            let lits = &mut self.arena[clause];
            lits.swap(0, first.min(second));
            lits.swap(1, first.max(second));
            super::clauses::watch(&mut self.watches, &self.arena, clause);
        }
    }

    /// Leaves the first-UIP clause in [`Analysis::learned`], unless a resolvent on the way subsumes
    /// its antecedent. Then it strengthens that clause and returns it, as a better conflict.
    fn deduce_first_uip(&mut self, conflict: Conflict) -> Option<Conflict> {
        self.analysis.learned.clear();
        self.analysis.learned.push(TRUE);
        self.analysis.open = 0;
        let conflict_size = match conflict {
            Conflict::Long(clause) => self.resolve_with(clause),
            Conflict::Binary(lits) => {
                lits.iter().filter(|&&lit| self.analysis.meet(&mut self.trail, lit)).count()
            }
        };
        let (level, mut position) = (self.trail.level(), self.trail.lits().len());
        let mut subsumable = Some(conflict);
        loop {
            position -= 1;
            let lit = self.trail.lits()[position];
            let assigned = *self.trail.of(lit);
            if assigned.marks == 0 || assigned.level != level {
                continue;
            }
            if self.analysis.open == 1 {
                self.analysis.learned[0] = !lit;
                return None;
            }
            self.analysis.open -= 1;
            let subsumable = subsumable.take();
            let Some(clause) = assigned.reason.clause() else {
                self.analysis.meet(&mut self.trail, assigned.reason.other());
                continue;
            };
            let antecedent_size = self.resolve_with(clause);
            let size = self.analysis.resolvent_size();
            if size < antecedent_size && size >= 2 && self.options.strengthen {
                let subsumed = subsumable.filter(|_| size < conflict_size);
                return Some(self.strengthen_antecedent(clause, lit, subsumed));
            }
        }
    }

    /// Adds a clause's literals to the resolvent, and returns how many are above the root.
    #[inline]
    fn resolve_with(&mut self, clause: ClauseRef) -> usize {
        let Cdcl { analysis, trail, arena, .. } = self;
        let size = arena[clause].iter().filter(|&&lit| analysis.meet(trail, lit)).count();
        if arena.is_redundant(clause) {
            let glue = analysis.glue(trail, &arena[clause], arena.glue(clause));
            arena.set_glue(clause, glue);
            arena.set_used(clause, MAX_USED);
            self.tiers.count_use(self.mode.is_stable(), glue);
        }
        size
    }

    /// Drops the pivot from its reason (Han and Somenzi, "On-the-Fly Clause Improvement").
    #[cold]
    fn strengthen_antecedent(
        &mut self,
        clause: ClauseRef,
        pivot: Lit,
        subsumed: Option<Conflict>,
    ) -> Conflict {
        self.stats.strengthened_on_the_fly += 1;
        let mut lits = std::mem::take(&mut self.scratch);
        lits.clear();
        let stays = |&&lit: &&Lit| lit != pivot && self.trail.of(lit).level > 0;
        lits.extend(self.arena[clause].iter().filter(stays));
        lits.select_nth_unstable_by_key(1, |&lit| std::cmp::Reverse(self.trail.of(lit).level));
        self.shorten(clause, &lits);
        if let Some(Conflict::Long(subsumed)) = subsumed {
            if lits.len() > 2 && !self.arena.is_redundant(subsumed) {
                self.make_irredundant(clause);
            }
            self.delete(subsumed);
        }
        let conflict = match lits[..] {
            [first, second] => Conflict::Binary([first, second]),
            _ => Conflict::Long(clause),
        };
        self.scratch = lits;
        conflict
    }

    fn bump_seen(&mut self) {
        let mut seen = std::mem::take(&mut self.analysis.seen);
        self.bump(&seen);
        seen.drain(..).for_each(|lit| self.trail.of_mut(lit).marks = 0);
        self.analysis.seen = seen;
    }
}
