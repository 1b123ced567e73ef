//! Unit propagation with two watched literals. Most of the solver's time is spent here.
//!
//! Each long clause is watched by its first two literals. After propagation, a watched literal is
//! false only if the clause has a true literal whose level is no higher.

use super::{Cdcl, Conflict, Reason, Watch};
use crate::Lit;
use crate::store::ClauseRef;

/// Search: levels may be out of order, and variables outside the domain satisfy their clauses.
pub(crate) const SEARCH: u8 = 0;
/// Simplification: levels are in order, and [`Cdcl::ignored`] forces nothing.
pub(crate) const PROBE: u8 = 1;
/// The root: all variables take part, whatever the domain.
const ROOT: u8 = 2;

/// Watches in the two cache lines that a processor fetches at once.
const WATCHES_PER_TICK: usize = 128 / size_of::<Watch>();

#[inline(always)]
fn satisfies<const MODE: u8>(value: i8) -> bool {
    if MODE == ROOT { value == 1 } else { value > 0 }
}

impl Cdcl {
    /// Assigns all literals that the trail implies, or finds a false clause.
    #[inline(never)]
    pub fn propagate<const MODE: u8>(&mut self) -> Result<(), Conflict> {
        let (mut ticks, mut propagations, mut result) = (0, 0, Ok(()));
        while let Some(lit) = self.trail.next_unpropagated() {
            propagations += 1;
            result = self.visit_watches::<MODE>(!lit, &mut ticks);
            if result.is_err() {
                break;
            }
        }
        self.stats.propagations += propagations;
        self.stats.ticks += ticks;
        if MODE == SEARCH {
            self.stats.search_ticks += ticks;
        }
        result
    }

    /// Propagates at the root, and proves what that finds. Returns whether there is no conflict.
    pub fn propagate_root(&mut self) -> bool {
        debug_assert!(self.trail.level() == 0 && self.unwatched.is_none());
        if self.is_refuted() {
            return false;
        }
        let start = self.trail.lits().len();
        let result = self.propagate::<ROOT>();
        for position in start..self.trail.lits().len() {
            let lit = self.trail.lits()[position];
            self.trail.of_mut(lit).reason = Reason::NONE;
            self.proof.derive_for_good(&[lit], false);
            self.stats.fixed += 1;
        }
        if result.is_err() {
            self.refute();
        }
        result.is_ok()
    }

    #[inline(always)]
    fn visit_watches<const MODE: u8>(
        &mut self,
        falsified: Lit,
        ticks: &mut u64,
    ) -> Result<(), Conflict> {
        let list = self.watches.positions(falsified);
        *ticks += 1 + list.len().div_ceil(WATCHES_PER_TICK) as u64;
        let level = self.trail.of(falsified).level;
        let (mut read, mut write, mut result) = (list.start, list.start, Ok(()));
        while read < list.end {
            let watch = self.watches.item(read);
            self.watches.set_item(write, watch);
            (read, write) = (read + 1, write + 1);

            let blocker_value = self.trail.value(watch.blocker);
            if satisfies::<MODE>(blocker_value) {
                continue;
            }
            if watch.is_binary() {
                if blocker_value < 0 {
                    result = Err(Conflict::Binary([falsified, watch.blocker]));
                    break;
                }
                self.imply(watch.blocker, level, Reason::binary(falsified));
                *ticks += 1;
                continue;
            }

            let clause = watch.clause();
            *ticks += 1;
            if self.arena.is_garbage(clause) {
                write -= 1;
                continue;
            }
            let watched = self.arena.lit(clause, 0).bits() ^ self.arena.lit(clause, 1).bits();
            let other = Lit::from_bits(watched ^ falsified.bits());
            let other_value = self.trail.value(other);
            if satisfies::<MODE>(other_value) {
                self.watches.set_item(write - 1, Watch::long(other, clause));
            } else if let Some((index, replacement)) = self.find_replacement(clause) {
                self.arena.set_lit(clause, 0, other);
                self.arena.set_lit(clause, 1, replacement);
                self.arena.set_lit(clause, index, falsified);
                self.watches.push(replacement, Watch::long(other, clause));
                write -= 1;
                *ticks += 1;
            } else if MODE == PROBE && self.ignored == Some(clause) {
                continue;
            } else if other_value < 0 {
                result = Err(Conflict::Long(clause));
                break;
            } else {
                let in_order = MODE != SEARCH || level == self.trail.level();
                let level = if in_order { level } else { self.forcing_level(clause, other) };
                self.imply(other, level, Reason::long(clause));
                *ticks += 1;
            }
        }
        if read != write {
            for unread in read..list.end {
                self.watches.set_item(write, self.watches.item(unread));
                write += 1;
            }
            self.watches.truncate(falsified, write - list.start);
        }
        result
    }

    /// Finds an unwatched literal that is not false, going on from where the last search ended.
    #[inline(always)]
    fn find_replacement(&mut self, clause: ClauseRef) -> Option<(usize, Lit)> {
        let (middle, size) = (self.arena.searched(clause), self.arena.size(clause));
        let mut index = middle;
        loop {
            let lit = self.arena.lit(clause, index);
            if !self.trail.is_false(lit) {
                self.arena.set_searched(clause, index);
                return Some((index, lit));
            }
            index = if index + 1 == size { 2 } else { index + 1 };
            if index == middle {
                return None;
            }
        }
    }

    #[inline(always)]
    fn imply(&mut self, lit: Lit, level: u32, reason: Reason) {
        self.trail.assign(lit, level, reason);
        self.watches.prefetch(!lit);
    }

    /// The lowest level at which the clause would have forced this literal.
    fn forcing_level(&self, clause: ClauseRef, forced: Lit) -> u32 {
        let others = self.arena[clause].iter().filter(|&&lit| lit != forced);
        others.map(|&lit| self.trail.of(lit).level).max().unwrap_or(0)
    }
}
