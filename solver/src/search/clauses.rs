//! Adding, shortening and deleting clauses. Each change here is also a step of the proof.
//!
//! A clause is *attached* when its watches are in place. New clauses of the formula wait at the end
//! of the arena, binary ones too, until [`Cdcl::attach`] watches them all at once. A pass that
//! rewrites the formula first calls [`Cdcl::detach`], and then finds every clause in the arena.

use super::{Cdcl, Reason, TRUE, Watch};
use crate::store::{Arena, ByLit, ClauseRef, Kind, Lists, Slot};
use crate::{ClauseId, Lit};

/// Watches the first two literals of a long clause.
#[inline]
pub(super) fn watch(watches: &mut Lists<Watch>, arena: &Arena, clause: ClauseRef) {
    let (first, second) = (arena.lit(clause, 0), arena.lit(clause, 1));
    watches.push(first, Watch::long(second, clause));
    watches.push(second, Watch::long(first, clause));
}

impl Cdcl {
    pub fn is_refuted(&self) -> bool {
        self.refutation.is_some()
    }

    /// Visits the clauses of the formula, attached or not, but for its units.
    pub fn for_each_irredundant(&self, mut visit: impl FnMut(&[Lit])) {
        for lit in self.watches.lits() {
            let binaries = self.watches[lit].iter().filter(|w| w.is_binary() && lit < w.blocker());
            binaries.for_each(|watch| visit(&[lit, watch.blocker()]));
        }
        self.arena.irredundant().for_each(|clause| visit(&self.arena[clause]));
    }

    /// Derives the empty clause.
    pub fn refute(&mut self) {
        if !self.is_refuted() {
            self.refutation = Some(self.proof.derive_for_good(&[], false));
        }
    }

    /// Takes in a clause that the proof has under `id`. Its variables are distinct and unassigned.
    #[inline]
    pub fn insert(&mut self, lits: &[Lit], id: ClauseId) {
        debug_assert!(self.trail.level() == 0);
        match *lits {
            [] => self.refutation = Some(id),
            [unit] => self.fix(unit),
            _ => {
                let slot = self.proof.keep(id);
                self.push_unattached(lits, Kind::Irredundant, slot);
            }
        }
    }

    /// Derives a unit at the root, and leaves it to be propagated.
    pub fn derive_unit(&mut self, lit: Lit) {
        debug_assert!(self.trail.level() == 0);
        if self.trail.is_true(lit) || self.is_refuted() {
            return;
        }
        self.proof.derive_for_good(&[lit], false);
        self.proof.offer(&[lit], 0);
        if self.trail.is_false(lit) { self.refute() } else { self.fix(lit) }
    }

    /// Derives and attaches a clause of two or more literals. Binary ones are always irredundant.
    /// Returns the clause as a reason for its first literal.
    #[inline]
    pub(super) fn derive_attached(&mut self, lits: &[Lit], kind: Kind) -> Reason {
        let slot = self.proof.derive(lits, kind != Kind::Irredundant && lits.len() > 2);
        self.proof.offer(lits, if let Kind::Redundant { glue } = kind { glue } else { 1 });
        self.attach_new(lits, kind, slot)
    }

    /// [`Cdcl::derive_attached`] for a clause that the proof has already.
    #[inline]
    pub(super) fn attach_new(&mut self, lits: &[Lit], kind: Kind, slot: Slot) -> Reason {
        debug_assert!(self.unwatched.is_none());
        if let [first, second] = *lits {
            self.attach_binary(first, second, slot);
            self.touched.added(lits);
            return Reason::binary(second);
        }
        let clause = self.arena.push(lits, kind, slot);
        watch(&mut self.watches, &self.arena, clause);
        Reason::long(clause)
    }

    /// Deletes a clause of the arena. Its watches go when propagation or collection meets them.
    pub fn delete(&mut self, clause: ClauseRef) {
        self.proof.delete(self.arena.slot(clause), &self.arena[clause]);
        self.discard(clause);
    }

    /// Drops a clause of the arena whose fate the proof has been told.
    fn discard(&mut self, clause: ClauseRef) {
        debug_assert!(!self.arena.is_garbage(clause));
        if !self.arena.is_redundant(clause) {
            self.touched.removed(&self.arena[clause]);
        }
        self.arena.set_garbage(clause);
    }

    /// Deletes the attached binary clause that `watch`, in the list of `lit`, stands for.
    pub fn delete_binary(&mut self, lit: Lit, watch: Watch) {
        let lits = [lit, watch.blocker()];
        self.proof.delete(watch.slot(), &lits);
        self.touched.removed(&lits);
        self.watches.remove(lit, |entry| entry == watch);
        self.watches.remove(watch.blocker(), |entry| entry == Watch::binary(lit, watch.slot()));
    }

    /// Makes a learned clause part of the formula, since it subsumes a clause that was.
    pub fn make_irredundant(&mut self, clause: ClauseRef) {
        if self.arena.is_redundant(clause) {
            self.arena.set_irredundant(clause);
            self.proof.strengthen(self.arena.slot(clause));
        }
    }

    /// Replaces an unattached clause by one that follows from it and is no longer.
    pub(super) fn rewrite(&mut self, clause: ClauseRef, lits: &[Lit]) {
        match *lits {
            [] => self.refute(),
            [unit] => self.derive_unit(unit),
            _ => return self.overwrite(clause, lits),
        }
        self.delete(clause);
    }

    /// Replaces an attached clause by two or more of its literals, and watches the first two.
    pub fn shorten(&mut self, clause: ClauseRef, lits: &[Lit]) {
        if lits.len() == 2 {
            self.derive_attached(lits, Kind::Irredundant);
            return self.delete(clause);
        }
        self.unwatch(clause);
        self.overwrite(clause, lits);
        self.proof.offer(lits, self.arena.glue(clause));
        watch(&mut self.watches, &self.arena, clause);
    }

    pub(super) fn unwatch(&mut self, clause: ClauseRef) {
        for lit in [self.arena.lit(clause, 0), self.arena.lit(clause, 1)] {
            self.watches.remove(lit, |watch| !watch.is_binary() && watch.clause() == clause);
        }
    }

    /// Watches the clauses that wait, and propagates. Returns whether there is no conflict.
    pub fn attach(&mut self) -> bool {
        if let Some(start) = self.unwatched {
            if self.arena.end().bits() as usize / 2
                > start.bits() as usize + self.watches.capacity()
            {
                self.drop_watches();
            }
            self.attach_waiting();
        }
        self.propagate_root()
    }

    /// Drops all watches, and moves the binary clauses into the arena.
    pub(super) fn drop_watches(&mut self) {
        debug_assert!(self.trail.level() == 0);
        let watches = std::mem::take(&mut self.watches);
        for lit in watches.lits() {
            for watch in watches[lit].iter().filter(|w| w.is_binary() && lit < w.blocker()) {
                self.arena.push(&[lit, watch.blocker()], Kind::Irredundant, watch.slot());
            }
        }
        self.stats.ticks += watches.capacity() as u64 / 4;
        self.unwatched = Some(ClauseRef::START);
        self.recent.clear();
    }

    /// No attached clause before this is redundant.
    pub fn first_learned(&self) -> ClauseRef {
        self.first_learned
    }

    /// Whether there are no watch lists at all.
    pub fn is_detached(&self) -> bool {
        self.watches.variables() == 0
    }

    /// Removes the satisfied clauses and the false literals from the unattached clauses.
    pub(super) fn clean(&mut self) {
        let is_any_fixed = self.trail.lits() != [TRUE];
        let Some(start) = self.unwatched.filter(|_| is_any_fixed) else { return };
        let (mut cursor, mut open) = (self.arena.cursor(start), std::mem::take(&mut self.scratch));
        while let Some(clause) = cursor.next(&self.arena) {
            let lits = &self.arena[clause];
            if !lits.iter().any(|&lit| self.trail.is_assigned(lit)) {
                continue;
            }
            if lits.iter().any(|&lit| self.trail.is_true(lit)) {
                self.delete(clause);
            } else if !self.is_refuted() {
                open.clear();
                open.extend(lits.iter().filter(|&&lit| !self.trail.is_false(lit)));
                self.rewrite(clause, &open);
            }
        }
        self.scratch = open;
    }

    fn attach_waiting(&mut self) {
        self.clean();
        let Some(start) = self.unwatched.take() else { return };
        let from_scratch = self.is_detached();
        if from_scratch {
            self.lay_out_watches();
        }
        let (mut cursor, mut learned_words) = (self.arena.cursor(start), 0);
        while let Some(clause) = cursor.next(&self.arena) {
            self.stats.ticks += 1;
            if let [first, second] = self.arena[clause] {
                self.attach_binary(first, second, self.arena.slot(clause));
                self.arena.set_garbage(clause);
            } else if self.arena.is_redundant(clause) {
                learned_words += self.arena.move_to_end(clause);
            }
        }
        self.arena.collect(start, |arena, clause| watch(&mut self.watches, arena, clause));
        if from_scratch {
            self.first_learned = ClauseRef::from_bits(self.arena.end().bits() - learned_words);
            self.arena.release_spare();
        }
    }

    fn lay_out_watches(&mut self) {
        let mut counts = ByLit::new(self.trail.variables(), 0);
        for clause in self.arena.clauses() {
            self.arena[clause][..2].iter().for_each(|&lit| counts[lit] += 1);
        }
        self.watches = Lists::with_room(&counts, |count| count + count / 4 + 1);
    }

    #[inline]
    fn attach_binary(&mut self, first: Lit, second: Lit, slot: Slot) {
        self.watches.push(first, Watch::binary(second, slot));
        self.watches.push(second, Watch::binary(first, slot));
    }

    #[inline]
    pub(super) fn push_unattached(&mut self, lits: &[Lit], kind: Kind, slot: Slot) -> ClauseRef {
        let clause = self.arena.push(lits, kind, slot);
        self.unwatched.get_or_insert(clause);
        self.touched.added(lits);
        clause
    }

    fn overwrite(&mut self, clause: ClauseRef, lits: &[Lit]) {
        let is_known = |lit: &Lit| lit.var().index() < self.trail.variables();
        assert!(lits.iter().all(is_known), "propagation trusts the literals of clauses");
        if lits.len() == 2 {
            self.arena.set_irredundant(clause);
        }
        let redundant = self.arena.is_redundant(clause);
        let slot = self.proof.derive(lits, redundant);
        self.proof.delete(self.arena.slot(clause), &self.arena[clause]);
        if !redundant {
            self.touched.removed(&self.arena[clause]);
            self.touched.added(lits);
        }
        self.arena.replace(clause, lits, slot);
    }

    fn fix(&mut self, lit: Lit) {
        self.trail.assign(lit, 0, Reason::NONE);
        self.stats.fixed += 1;
    }
}
