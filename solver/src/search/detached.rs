//! The formula while no clause is watched.
//!
//! Only then may clauses be rewritten freely, and only with watches can anything be propagated. So
//! the two states are two types: a [`Detached`] borrows the [`Cdcl`], and cannot propagate.

use std::ops::Deref;

use super::marks::Changes;
use super::{Cdcl, Marks, Parts, Proof};
use crate::store::{ClauseRef, Kind, Renumbering};
use crate::{Lit, Statistics, Var};

/// The solver at the root with all clauses in the arena, binary ones too. It reads as a [`Cdcl`].
/// When it is dropped the clauses wait for [`Cdcl::attach`].
pub(crate) struct Detached<'c>(&'c mut Cdcl);

impl Cdcl {
    pub fn detach(&mut self) -> Detached<'_> {
        self.drop_watches();
        Detached(self)
    }
}

impl Deref for Detached<'_> {
    type Target = Cdcl;

    #[inline]
    fn deref(&self) -> &Cdcl {
        self.0
    }
}

/// What means the same with and without watches.
impl Detached<'_> {
    #[inline]
    pub fn parts(&mut self) -> Parts<'_> {
        self.0.parts()
    }

    #[inline]
    pub fn stats_mut(&mut self) -> &mut Statistics {
        self.0.stats_mut()
    }

    #[inline]
    pub fn spend(&mut self, ticks: u64) {
        self.0.spend(ticks);
    }

    #[inline]
    pub fn proof_mut(&mut self) -> &mut Proof {
        self.0.proof_mut()
    }

    #[inline]
    pub fn changes(&mut self, var: Var) -> &mut Changes {
        self.0.changes(var)
    }

    pub fn new_var(&mut self) -> Var {
        self.0.new_var()
    }

    pub fn reorder_decisions(&mut self, reorder: impl FnOnce(&mut [Var])) {
        self.0.reorder_decisions(reorder);
    }

    pub fn save_phase(&mut self, lit: Lit) {
        self.0.save_phase(lit);
    }

    pub fn refute(&mut self) {
        self.0.refute();
    }

    pub fn derive_unit(&mut self, lit: Lit) {
        self.0.derive_unit(lit);
    }

    pub fn delete(&mut self, clause: ClauseRef) {
        self.0.delete(clause);
    }
}

/// What would leave watches wrong.
impl Detached<'_> {
    /// Derives a clause of two or more literals.
    pub fn derive(&mut self, lits: &[Lit], kind: Kind) -> ClauseRef {
        let slot = self.0.proof.derive(lits, kind != Kind::Irredundant);
        self.0.push_unattached(lits, kind, slot)
    }

    /// Adds a clause of a definition that the tracer has agreed to.
    pub fn define(&mut self, lits: &[Lit]) -> ClauseRef {
        let slot = self.0.proof.define(lits);
        self.0.push_unattached(lits, Kind::Irredundant, slot)
    }

    /// Replaces a clause by one that follows from it and is no longer.
    pub fn rewrite(&mut self, clause: ClauseRef, lits: &[Lit]) {
        self.0.rewrite(clause, lits);
    }

    /// Drops a clause whose fate the proof has been told, and notes no [`Changes`].
    #[inline]
    pub fn discard(&mut self, clause: ClauseRef) {
        self.0.arena.set_garbage(clause);
    }

    /// Removes the satisfied clauses and the false literals.
    pub fn clean(&mut self) {
        self.0.clean();
    }

    /// Drops the variables that have no new name. No clause may hold one.
    pub fn renumber(&mut self, renumbering: &Renumbering) {
        let cdcl = &mut *self.0;
        debug_assert!(!cdcl.domain.is_limited());
        let mut cursor = cdcl.arena.cursor(ClauseRef::START);
        while let Some(clause) = cursor.next(&cdcl.arena) {
            for lit in &mut cdcl.arena[clause] {
                *lit = renumbering.lit(*lit).expect("clauses hold only kept variables");
            }
        }
        cdcl.heap.renumber(cdcl.trail.variables(), renumbering);
        cdcl.trail.renumber(renumbering);
        cdcl.queue.renumber(renumbering);
        cdcl.phases.renumber(renumbering);
        cdcl.touched.renumber(renumbering);
        cdcl.marks = Marks::new(renumbering.len());
        if cdcl.mode.is_stable() {
            cdcl.heap.fill(renumbering.len());
        }
    }
}
