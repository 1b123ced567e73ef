//! Small sets of literals and variables, kept as flags.

use crate::store::{ByLit, ByVar, Renumbering};
use crate::{Lit, Var};

/// A scratch set of literals. Whoever marks a literal unmarks it again.
#[derive(Clone, Debug, Default)]
pub(crate) struct Marks(ByLit<bool>);

impl Marks {
    pub fn new(variables: usize) -> Marks {
        Marks(ByLit::new(variables, false))
    }

    pub(super) fn add_variable(&mut self) {
        self.0.push(false);
    }

    #[inline(always)]
    pub fn has(&self, lit: Lit) -> bool {
        self.0[lit]
    }

    /// Marks a literal, and returns whether it is new.
    #[inline(always)]
    pub fn insert(&mut self, lit: Lit) -> bool {
        !std::mem::replace(&mut self.0[lit], true)
    }

    #[inline(always)]
    pub fn remove(&mut self, lit: Lit) {
        self.0[lit] = false;
    }

    #[inline]
    pub fn mark(&mut self, lits: &[Lit]) {
        lits.iter().for_each(|&lit| self.0[lit] = true);
    }

    #[inline]
    pub fn unmark(&mut self, lits: &[Lit]) {
        lits.iter().for_each(|&lit| self.0[lit] = false);
    }
}

/// What has happened to a variable's irredundant clauses since a pass last looked at them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Changes {
    /// A clause went, so eliminating the variable may now pay.
    pub lost_clause: bool,
    /// A clause came, which may subsume others.
    pub gained_clause: bool,
    /// Sweeping has been here in its present cycle.
    pub swept: bool,
    /// So has factoring.
    pub factored: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Touched(ByVar<Changes>);

impl Touched {
    pub(super) fn add_variable(&mut self) {
        let (swept, factored) = (false, false);
        self.0.push(Changes { lost_clause: true, gained_clause: true, swept, factored });
    }

    #[inline]
    pub fn of(&mut self, var: Var) -> &mut Changes {
        &mut self.0[var]
    }

    #[inline]
    pub(super) fn added(&mut self, lits: &[Lit]) {
        lits.iter().for_each(|lit| self.0[lit.var()].gained_clause = true);
    }

    #[inline]
    pub(super) fn removed(&mut self, lits: &[Lit]) {
        lits.iter().for_each(|lit| self.0[lit.var()].lost_clause = true);
    }

    pub(super) fn renumber(&mut self, renumbering: &Renumbering) {
        self.0.renumber(renumbering);
    }
}
