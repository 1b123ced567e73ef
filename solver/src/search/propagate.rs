//! Unit propagation with two watched literals. Most of the solver's time is spent here.
//!
//! Each long clause is watched by its first two literals. After propagation, a watched literal is
//! false only if the clause has a true literal whose level is no higher.
//!
//! [`Cdcl::visit_watches`] is the one loop that trusts its indices; `docs/solver.md` has what
//! that gains. It trusts that each watch names a clause of the arena, and that the literals of
//! watches and clauses are the trail's. Only `search` can write to those, it checks each literal
//! that comes in, and [`Cdcl::check_invariants`] tests both.

#![allow(unsafe_code)]

use super::{Cdcl, Conflict, Reason, Trail, Watch};
use crate::store::{Arena, ClauseRef, Visited};
use crate::{Lit, Statistics};

/// Search: levels may be out of order, and variables outside the domain satisfy their clauses.
pub(crate) const SEARCH: u8 = 0;
/// Simplification: levels are in order, and [`Cdcl::ignored`] forces nothing.
pub(crate) const PROBE: u8 = 1;
/// The root: all variables take part, whatever the domain.
const ROOT: u8 = 2;

/// Watches in the two cache lines that a processor fetches at once.
const WATCHES_PER_TICK: usize = 128 / size_of::<Watch>();

/// Literals in as many bytes.
const LITS_PER_TICK: usize = 128 / size_of::<Lit>();

/// Finds an unwatched literal that is not false, going on from where the last search ended. So a
/// clause is read only twice on the way to a conflict (Gent, "Optimal Implementation of Watched
/// Literals and More General Techniques").
///
/// # Safety
/// `searched` is below the clause's size, which is at least 3, and the literals are the trail's.
#[inline(always)]
unsafe fn find_replacement(
    clause: &mut Visited,
    searched: usize,
    trail: &Trail,
) -> Option<(usize, Lit)> {
    let size = clause.size();
    let mut index = searched;
    loop {
        // SAFETY: the index starts below the size, and wraps round there.
        let (lit, value) =
            unsafe { (*clause.lit(index), trail.value_unchecked(*clause.lit(index))) };
        if value >= 0 {
            return Some((index, lit));
        }
        index = if index + 1 == size { 2 } else { index + 1 };
        if index == searched {
            return None;
        }
    }
}

/// Where [`find_replacement`] should start, deep in a huge clause. Here the search itself counts.
#[cold]
#[inline(never)]
fn search_far(
    arena: &mut Arena,
    clause: ClauseRef,
    trail: &Trail,
    stats: &mut Statistics,
) -> usize {
    let (lits, searched) = arena.searched_far(clause);
    let order = (*searched..lits.len()).chain(2..*searched);
    let found = order.enumerate().find(|&(_, index)| !trail.is_false(lits[index]));
    let (read, index) = found.unwrap_or((lits.len(), *searched));
    stats.ticks += (read / LITS_PER_TICK) as u64;
    *searched = index;
    index
}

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

    /// [`Cdcl::propagate`] for probes, through the binary clauses alone.
    pub fn propagate_binaries(&mut self) -> Result<(), Conflict> {
        let Cdcl { trail, watches, stats, .. } = self;
        while let Some(lit) = trail.next_unpropagated() {
            stats.ticks += 1 + (watches[!lit].len() / WATCHES_PER_TICK) as u64;
            for watch in watches[!lit].iter().filter(|watch| watch.is_binary()) {
                if trail.is_false(watch.blocker()) {
                    return Err(Conflict::Binary([!lit, watch.blocker()]));
                } else if !trail.is_true(watch.blocker()) {
                    trail.assign(watch.blocker(), trail.level(), Reason::binary(!lit));
                }
            }
        }
        Ok(())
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
        // SAFETY: `write` is at most `read`, which is a position of the list whenever it is used.
        // Clauses and literals come from watches, which the module's comment vouches for.
        unsafe {
            while read < list.end {
                let watch = *self.watches.item_unchecked(read);
                *self.watches.item_unchecked(write) = watch;
                (read, write) = (read + 1, write + 1);

                let blocker_value = self.trail.value_unchecked(watch.blocker());
                if satisfies::<MODE>(blocker_value) {
                    continue;
                }
                if watch.is_binary() {
                    if blocker_value < 0 {
                        result = Err(Conflict::Binary([falsified, watch.blocker()]));
                        break;
                    }
                    self.imply(watch.blocker(), level, Reason::binary(falsified));
                    *ticks += 1;
                    continue;
                }

                let clause = watch.clause();
                let mut visited = self.arena.visit_unchecked(clause);
                *ticks += 1;
                if visited.is_garbage() {
                    write -= 1;
                    continue;
                }
                let watched = visited.lit(0).bits() ^ visited.lit(1).bits();
                let other = Lit::from_bits(watched ^ falsified.bits());
                let other_value = self.trail.value_unchecked(other);
                if satisfies::<MODE>(other_value) {
                    *self.watches.item_unchecked(write - 1) = Watch::long(other, clause);
                    continue;
                }

                let mut searched = visited.searched();
                if searched == Visited::FAR {
                    searched = search_far(&mut self.arena, clause, &self.trail, &mut self.stats);
                    visited = self.arena.visit_unchecked(clause);
                }
                if let Some((index, replacement)) =
                    find_replacement(&mut visited, searched, &self.trail)
                {
                    visited.set_searched(index);
                    *visited.lit(0) = other;
                    *visited.lit(1) = replacement;
                    *visited.lit(index) = falsified;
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
                    *self.watches.item_unchecked(write) = *self.watches.item_unchecked(unread);
                    write += 1;
                }
                self.watches.truncate(falsified, write - list.start);
            }
        }
        result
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
