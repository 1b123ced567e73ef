//! Forgetting learned clauses, by glue and recent use.
//!
//! Clauses of low glue are kept for long after their last use (tier 1), those of medium glue
//! briefly (tier 2), and the rest compete for their place.

use std::cmp::Reverse;

use super::{Cdcl, Reason};
use crate::store::{ClauseRef, MAX_USED};

/// Uses of clauses with a higher glue are counted as of this one.
const HIGHEST_COUNTED_GLUE: usize = 63;

#[derive(Clone, Debug)]
pub(crate) struct Tiers {
    /// For each mode, how often analysis has used a clause of each glue.
    uses: [[u64; HIGHEST_COUNTED_GLUE + 1]; 2],
}

impl Default for Tiers {
    fn default() -> Tiers {
        Tiers { uses: [[0; HIGHEST_COUNTED_GLUE + 1]; 2] }
    }
}

impl Tiers {
    #[inline]
    pub(super) fn count_use(&mut self, stable: bool, glue: u32) {
        self.uses[usize::from(stable)][HIGHEST_COUNTED_GLUE.min(glue as usize)] += 1;
    }

    /// The highest glues of tiers 1 and 2: those that cover 50% and 90% of all uses.
    pub fn limits(&self, stable: bool) -> [u32; 2] {
        let uses = &self.uses[usize::from(stable)];
        let total: u64 = uses.iter().sum();
        let covering = |percent: u64| {
            let mut sum = 0;
            let falls_short = |count: &&u64| {
                sum += **count;
                100 * sum < percent * total
            };
            uses.iter().take_while(falls_short).count() as u32
        };
        if total == 0 { [2, 6] } else { [covering(50), covering(90)] }
    }
}

impl Cdcl {
    pub(super) fn reducing(&self) -> bool {
        let growth = (self.stats.reductions.max(1) as f64).sqrt();
        let interval = f64::from(self.options.reduce_interval) * growth;
        self.stats.conflicts - self.last_reduction >= interval as u64
    }

    pub(super) fn reduce(&mut self) {
        self.stats.reductions += 1;
        self.mark_reasons();
        let mut candidates = self.unused_clauses();
        candidates.sort_by_key(|&(badness, _)| Reverse(badness));
        let count = candidates.len() * self.options.reduce_fraction as usize / 100;
        for &(_, clause) in &candidates[..count] {
            self.delete(clause);
        }
        self.stats.reduced += count as u64;
        self.collect_learned();
        self.last_reduction = self.stats.conflicts;
    }

    fn mark_reasons(&mut self) {
        for &lit in &self.trail.lits()[self.trail.end_of(0)..] {
            let reason = self.trail.of(lit).reason.clause();
            if let Some(clause) = reason.filter(|&clause| clause >= self.first_learned) {
                self.arena.set_reason(clause, true);
            }
        }
    }

    /// Ages the learned clauses, and lists those that no tier protects with their glue and size.
    fn unused_clauses(&mut self) -> Vec<((u32, u32), ClauseRef)> {
        let [tier1, tier2] = self.tiers.limits(self.mode.is_stable());
        let (arena, mut candidates) = (&mut self.arena, Vec::new());
        let mut cursor = arena.cursor(self.first_learned);
        while let Some(clause) = cursor.next(arena) {
            let (used, glue) = (arena.used(clause), arena.glue(clause));
            arena.set_used(clause, used.saturating_sub(1));
            let protected = (glue <= tier1 && used > 0) || (glue <= tier2 && used >= MAX_USED - 1);
            if arena.is_redundant(clause) && !arena.is_reason(clause) && !protected {
                candidates.push(((glue, arena.size(clause) as u32), clause));
            }
        }
        candidates
    }

    /// Closes the gaps among the learned clauses, and repairs the watches and reasons into them.
    fn collect_learned(&mut self) {
        let Cdcl { arena, watches, trail, first_learned: start, .. } = self;
        for lit in watches.lits() {
            watches.retain(lit, |watch| watch.is_binary() || watch.clause() < *start);
        }
        arena.collect(*start, |arena, clause| {
            super::clauses::watch(watches, arena, clause);
            if arena.is_reason(clause) {
                arena.set_reason(clause, false);
                let forced = arena.lit(clause, usize::from(trail.is_true(arena.lit(clause, 1))));
                trail.of_mut(forced).reason = Reason::long(clause);
            }
        });
        watches.defragment();
        self.recent.clear();
    }
}
