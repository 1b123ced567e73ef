//! Two watched literals a clause: the one propagation loop of trim, replay and the checkers.
//!
//! The loop only finds the clauses that have become unit or false. What to do with them, and in
//! which order, is the caller's policy.

use std::ops::Range;

use drupe_solver::Lit;

use super::log::{ClauseRef, Flag, Log};
use super::trail::Trail;

/// Each literal has two lists, so that a caller can propagate some clauses before the others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tier {
    First,
    /// A clause leaves this tier by being flagged as preferred and attached to the first.
    Second,
}

#[derive(Clone, Copy, Debug)]
struct Watch {
    /// Another literal of the clause. If it is true, the clause need not be read.
    blocker: Lit,
    /// Twice the clause's reference, plus one if the clause is binary.
    tagged: u32,
}

impl Watch {
    #[inline]
    fn clause(self) -> ClauseRef {
        ClauseRef(self.tagged >> 1)
    }

    #[inline]
    fn is_binary(self) -> bool {
        self.tagged & 1 == 1
    }
}

/// A list's place in the pool. Most lists are tiny, and an allocation for each would cost more than
/// all their use.
#[derive(Clone, Copy, Debug, Default)]
struct List {
    start: usize,
    len: u32,
    capacity: u32,
}

impl List {
    #[inline]
    fn range(self) -> Range<usize> {
        self.start..self.start + self.len as usize
    }
}

#[derive(Clone, Debug)]
pub(super) struct Watches {
    lists: Vec<[List; 2]>,
    pool: Vec<Watch>,
    /// By the logarithm of their capacity, the places that lists have outgrown.
    vacant: Box<[Vec<usize>; u32::BITS as usize]>,
    /// Clauses from this one on count as detached. Their watches go when they are next met.
    pub(super) horizon: ClauseRef,
    /// The work since the last call of `take_ticks`.
    ticks: u64,
}

impl Default for Watches {
    fn default() -> Watches {
        let (lists, pool, vacant) = Default::default();
        Watches { lists, pool, vacant, horizon: ClauseRef::NONE, ticks: 0 }
    }
}

impl Watches {
    /// Makes room for all variables of the log.
    pub(super) fn cover(&mut self, log: &Log) {
        self.lists.resize_with(2 * log.variables.len(), Default::default);
    }

    /// Watches the two literals of a clause that stay non-false longest as the trail shrinks.
    pub(super) fn attach(&mut self, log: &mut Log, trail: &Trail, clause: ClauseRef, tier: Tier) {
        let lits = log.edit(clause).lits;
        for place in 0..2 {
            lits.swap(place, best_watch(trail, lits, place));
        }
        let tagged = clause.0 << 1 | u32::from(lits.len() == 2);
        for (lit, blocker) in [(lits[0], lits[1]), (lits[1], lits[0])] {
            self.push((lit, tier), Watch { blocker, tagged });
        }
        self.ticks += 3;
    }

    #[inline]
    fn push(&mut self, (lit, tier): (Lit, Tier), watch: Watch) {
        let mut list = self.lists[lit.index()][tier as usize];
        if list.len == list.capacity {
            list = self.doubled(list, watch);
        }
        self.pool[list.range().end] = watch;
        self.lists[lit.index()][tier as usize] = List { len: list.len + 1, ..list };
    }

    /// Moves a list to a place with twice the room. No other list moves.
    fn doubled(&mut self, list: List, filler: Watch) -> List {
        const LEAST_CAPACITY: u32 = 4;
        let capacity = LEAST_CAPACITY.max(2 * list.capacity);
        let start = self.vacant[capacity.ilog2() as usize].pop().unwrap_or_else(|| {
            self.pool.resize(self.pool.len() + capacity as usize, filler);
            self.pool.len() - capacity as usize
        });
        if let Some(size) = list.capacity.checked_ilog2() {
            self.pool.copy_within(list.range(), start);
            self.vacant[size as usize].push(list.start);
        }
        List { start, len: list.len, capacity }
    }

    /// Drops a literal's watches of the clauses that fail the test.
    pub(super) fn retain(&mut self, lit: Lit, keep: impl Fn(ClauseRef) -> bool) {
        for list in &mut self.lists[lit.index()] {
            let range = list.range();
            self.ticks += u64::from(std::mem::take(&mut list.len));
            for place in range {
                self.pool[list.range().end] = self.pool[place];
                list.len += u32::from(keep(self.pool[place].clause()));
            }
        }
    }

    /// The clauses in a literal's lists, some of which may no longer watch it.
    pub(super) fn watchers(&self, lit: Lit) -> impl Iterator<Item = ClauseRef> {
        let watches = self.lists[lit.index()].iter().flat_map(|list| &self.pool[list.range()]);
        watches.map(|watch| watch.clause())
    }

    /// Moves the watches away from a false literal. Each clause that has only one other literal
    /// left to watch goes to `found` with that literal, until `found` returns true.
    ///
    /// Returns the clause at which it stopped.
    #[inline]
    pub(super) fn visit(
        &mut self,
        log: &mut Log,
        trail: &mut Trail,
        (falsified, tier): (Lit, Tier),
        mut found: impl FnMut(&mut Trail, Lit, ClauseRef) -> bool,
    ) -> Option<ClauseRef> {
        self.ticks += 1;
        let Range { start, end } = self.lists[falsified.index()][tier as usize].range();
        let (mut kept, mut next, mut stopped) = (start, start, None);
        while next < end {
            let mut watch = self.pool[next];
            next += 1;
            if watch.clause() >= self.horizon {
                continue;
            }
            if !trail.is_true(watch.blocker)
                && !watch.is_binary()
                && self.moves_on(log, trail, (falsified, tier), &mut watch)
            {
                continue;
            }
            self.pool[kept] = watch;
            kept += 1;
            if !trail.is_true(watch.blocker) && found(trail, watch.blocker, watch.clause()) {
                stopped = Some(watch.clause());
                break;
            }
        }
        if kept < next {
            close_gap(&mut self.pool[kept..end], next - kept);
            self.lists[falsified.index()][tier as usize].len -= (next - kept) as u32;
        }
        self.ticks += (next - start) as u64 / 8;
        stopped
    }

    /// Tries to take a long clause's watch off the list. If it stays, it is given a true literal
    /// or else the other watched literal as its blocker.
    #[inline(always)]
    fn moves_on(
        &mut self,
        log: &mut Log,
        trail: &Trail,
        (falsified, tier): (Lit, Tier),
        watch: &mut Watch,
    ) -> bool {
        self.ticks += 1;
        let mut clause = log.edit(watch.clause());
        if tier == Tier::Second && clause.has(Flag::Preferred) {
            return true;
        }
        let other = if clause.lits[0] == falsified { clause.lits[1] } else { clause.lits[0] };
        watch.blocker = other;
        if trail.is_true(other) {
            return false;
        }
        let Some(place) = clause.find_unwatched(|lit| !trail.is_false(lit)) else { return false };
        let replacement = clause.lits[place];
        (clause.lits[0], clause.lits[1], clause.lits[place]) = (other, replacement, falsified);
        self.push((replacement, tier), *watch);
        true
    }

    pub(super) fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.ticks)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(self.lists.as_slice()) + size_of_val(self.pool.as_slice())
    }
}

/// Fills a gap at the front. This keeps the order, unless shifting a huge tail after each early stop
/// would be quadratic.
#[inline]
fn close_gap(watches: &mut [Watch], gap: usize) {
    const HUGE: usize = 10_000;
    match watches.len() - gap {
        0 => {}
        tail if tail <= HUGE + gap => watches.copy_within(gap.., 0),
        tail => watches.copy_within(tail.., 0),
    }
}

/// The place of the best literal to watch, from `start` on.
fn best_watch(trail: &Trail, lits: &[Lit], start: usize) -> usize {
    let places = start..lits.len();
    let open = places.clone().find(|&place| !trail.is_false(lits[place]));
    open.or_else(|| places.max_by_key(|&place| trail.lifetime(lits[place]))).unwrap_or(start)
}
