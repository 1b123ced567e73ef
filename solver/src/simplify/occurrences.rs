//! For each literal, all the irredundant clauses that hold it.
//!
//! The passes that rewrite the formula work on this view. While it exists no clause is attached,
//! and learned clauses take no part. A deleted clause leaves a list when that list is next read.

use crate::search::{Detached, Parts};
use crate::store::{Arena, ByLit, ClauseRef, Lists};
use crate::{Lit, Var};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Occurrence {
    pub clause: ClauseRef,
    /// The clause's [`signature`], unless the pass has chosen another summary.
    pub signature: u32,
}

/// One bit for each variable, modulo 32. Comparing two of these rules out most subsets.
#[inline]
pub(super) fn signature(lits: &[Lit]) -> u32 {
    lits.iter().fold(0, |bits, lit| bits | 1 << (lit.var().index() % 32))
}

/// Shortening a clause one literal at a time is quadratic, in the proof too. So a clause longer than
/// this may wait, and then loses all its false literals at once.
pub(super) const LONG: usize = 200;

pub(super) struct Occurrences {
    lists: Lists<Occurrence>,
    counts: ByLit<u32>,
    summary: fn(&[Lit]) -> u32,
    /// No clause holds a variable from before this place on the trail, but for those that wait.
    propagated: usize,
    waiting: Vec<ClauseRef>,
    /// The clauses added since a pass last took them from here.
    pub added: Vec<ClauseRef>,
    /// Likewise, the variables that have newly lost a clause.
    pub lightened: Vec<Var>,
    scratch: Vec<Lit>,
}

impl Occurrences {
    pub fn connect(cdcl: &mut Detached) -> Occurrences {
        Occurrences::connect_with(cdcl, signature)
    }

    #[inline(always)]
    pub fn connect_with(cdcl: &mut Detached, summary: fn(&[Lit]) -> u32) -> Occurrences {
        let propagated = cdcl.trail().lits().len();
        cdcl.clean();
        let mut counts = ByLit::new(cdcl.trail().variables(), 0);
        for clause in cdcl.arena().irredundant() {
            cdcl.arena()[clause].iter().for_each(|&lit| counts[lit] += 1);
        }
        let mut lists = Lists::with_room(&counts, |count| count + 1);
        for clause in cdcl.arena().irredundant() {
            let lits = &cdcl.arena()[clause];
            let occurrence = Occurrence { clause, signature: summary(lits) };
            lits.iter().for_each(|&lit| lists.push(lit, occurrence));
        }
        cdcl.spend(lists.capacity() as u64 / 2);
        let (waiting, added, lightened, scratch) = Default::default();
        let mut occurrences =
            Occurrences { lists, counts, summary, propagated, waiting, added, lightened, scratch };
        occurrences.propagate(cdcl);
        occurrences
    }

    pub fn add_variable(&mut self) {
        self.lists.add_variable();
        self.counts.push(0);
    }

    #[inline]
    pub fn count(&self, lit: Lit) -> usize {
        self.counts[lit] as usize
    }

    /// The literal's clauses, and perhaps some deleted ones.
    #[inline]
    pub fn with_garbage(&self, lit: Lit) -> &[Occurrence] {
        &self.lists[lit]
    }

    /// The literal's clauses.
    #[inline]
    pub fn of(&mut self, arena: &Arena, lit: Lit) -> &[Occurrence] {
        if self.lists[lit].len() > self.count(lit) {
            self.lists.retain(lit, |occurrence| !arena.is_garbage(occurrence.clause));
        }
        &self.lists[lit]
    }

    /// Copies the literal's clauses, for a caller that changes the formula while it reads them.
    #[inline]
    pub fn copy(&mut self, cdcl: &mut Detached, lit: Lit, into: &mut Vec<ClauseRef>) {
        cdcl.spend(1 + self.count(lit) as u64);
        into.clear();
        into.extend(self.of(cdcl.arena(), lit).iter().map(|occurrence| occurrence.clause));
    }

    /// Derives a clause of distinct variables. A unit waits for [`Occurrences::propagate`].
    pub fn derive(&mut self, cdcl: &mut Detached, lits: &[Lit]) {
        match *lits {
            _ if cdcl.is_refuted() => {}
            [] => cdcl.refute(),
            [unit] => cdcl.derive_unit(unit),
            _ => {
                let clause = cdcl.derive(lits, crate::store::Kind::Irredundant);
                self.list(cdcl, clause, lits);
            }
        }
    }

    /// Adds a clause of a definition that the tracer has agreed to.
    pub fn define(&mut self, cdcl: &mut Detached, lits: &[Lit]) {
        let clause = cdcl.define(lits);
        self.list(cdcl, clause, lits);
    }

    #[inline]
    fn list(&mut self, cdcl: &mut Detached, clause: ClauseRef, lits: &[Lit]) {
        let occurrence = Occurrence { clause, signature: (self.summary)(lits) };
        for &lit in lits {
            // Dropping deleted clauses is cheaper than moving the list, unless there are few.
            let deleted = self.lists[lit].len() - self.count(lit);
            if deleted > self.count(lit) / if self.lists.is_full(lit) { 8 } else { 1 } {
                self.of(cdcl.arena(), lit);
            }
            self.lists.push(lit, occurrence);
            self.counts[lit] += 1;
        }
        cdcl.spend(lits.len() as u64);
        self.added.push(clause);
    }

    pub fn delete(&mut self, cdcl: &mut Detached, clause: ClauseRef) {
        let Parts { arena, proof, .. } = cdcl.parts();
        proof.delete(arena.slot(clause), &arena[clause]);
        self.discard(cdcl, clause);
    }

    /// Drops a clause whose fate the proof has been told.
    pub fn discard(&mut self, cdcl: &mut Detached, clause: ClauseRef) {
        let Parts { arena, touched, .. } = cdcl.parts();
        for &lit in &arena[clause] {
            self.counts[lit] -= 1;
            if !std::mem::replace(&mut touched.of(lit.var()).lost_clause, true) {
                self.lightened.push(lit.var());
            }
        }
        cdcl.discard(clause);
    }

    /// Replaces a clause by itself without one literal.
    pub fn strengthen(&mut self, cdcl: &mut Detached, clause: ClauseRef, dropped: Lit) {
        let mut lits = std::mem::take(&mut self.scratch);
        lits.clear();
        lits.extend(cdcl.arena()[clause].iter().filter(|&&lit| lit != dropped));
        self.derive(cdcl, &lits);
        self.delete(cdcl, clause);
        self.scratch = lits;
    }

    /// Takes the new units out of all clauses.
    #[inline]
    pub fn propagate(&mut self, cdcl: &mut Detached) {
        self.propagate_in_short(cdcl);
        while let Some(clause) = self.waiting.pop() {
            if !cdcl.arena().is_garbage(clause) {
                self.clean(cdcl, clause);
                self.propagate_in_short(cdcl);
            }
        }
    }

    /// Takes the new units out of all clauses but the [`LONG`] ones.
    #[inline]
    pub fn propagate_in_short(&mut self, cdcl: &mut Detached) {
        while let Some(&unit) = cdcl.trail().lits().get(self.propagated) {
            self.propagated += 1;
            self.take_out(cdcl, unit);
        }
    }

    /// Whether some long clause may still hold a fixed variable.
    pub fn has_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }

    /// In a debug build, panics unless each literal's list and count are just its clauses.
    pub fn check_invariants(&self, cdcl: &Detached) {
        if !cfg!(debug_assertions) {
            return;
        }
        // Lists are in the order of the arena, so one walk through that can follow them all.
        let arena = cdcl.arena();
        let live = |lit: Lit| self.lists[lit].iter().filter(|it| !arena.is_garbage(it.clause));
        let mut lists: Vec<_> = self.lists.lits().map(live).collect();
        for lit in self.lists.lits() {
            assert_eq!(live(lit).count(), self.count(lit), "the count of {lit} is wrong");
        }
        for clause in arena.irredundant() {
            let expected = (clause, (self.summary)(&arena[clause]));
            for lit in &arena[clause] {
                let listed = lists[lit.index()].next().map(|it| (it.clause, it.signature));
                assert_eq!(listed, Some(expected), "the list of {lit} lacks a clause");
            }
        }
        assert!(lists.iter_mut().all(|rest| rest.next().is_none()), "a list has a stray clause");
    }

    fn take_out(&mut self, cdcl: &mut Detached, unit: Lit) {
        let mut clauses = Vec::new();
        for lit in [unit, !unit] {
            self.copy(cdcl, lit, &mut clauses);
            for &clause in &clauses {
                match cdcl.arena().size(clause) > LONG {
                    true => self.waiting.push(clause),
                    false => self.clean(cdcl, clause),
                }
            }
        }
    }

    /// Drops a satisfied clause, or its false literals.
    fn clean(&mut self, cdcl: &mut Detached, clause: ClauseRef) {
        if !cdcl.arena()[clause].iter().any(|&lit| cdcl.trail().is_true(lit)) {
            let mut open = std::mem::take(&mut self.scratch);
            open.clear();
            open.extend(cdcl.arena()[clause].iter().filter(|&&lit| !cdcl.trail().is_false(lit)));
            self.derive(cdcl, &open);
            self.scratch = open;
        }
        self.delete(cdcl, clause);
    }
}
