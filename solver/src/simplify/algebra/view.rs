//! The formula as recovery sees it: at the root, and without its fixed literals.

use std::ops::RangeInclusive;

use crate::Lit;
use crate::search::Cdcl;
use crate::store::ByLit;

pub struct View<'a>(pub &'a Cdcl);

impl View<'_> {
    pub fn table<T: Copy>(&self, value: T) -> ByLit<T> {
        ByLit::new(self.0.trail().variables(), value)
    }

    pub fn long_clause_estimate(&self) -> usize {
        self.0.arena().bytes() / 24
    }

    /// Visits the irredundant clauses that have so many open literals, and no true one.
    pub fn for_each_clause(&self, sizes: RangeInclusive<usize>, mut visit: impl FnMut(&[Lit])) {
        let (arena, trail) = (self.0.arena(), self.0.trail());
        let mut open = Vec::new();
        for clause in arena.irredundant() {
            let mut lits = &arena[clause];
            if lits.len() < *sizes.start() {
                continue;
            }
            if lits.iter().any(|&lit| trail.is_assigned(lit)) {
                if lits.iter().any(|&lit| trail.is_true(lit)) {
                    continue;
                }
                open.clear();
                open.extend(lits.iter().filter(|&&lit| !trail.is_assigned(lit)));
                lits = &open;
            }
            if sizes.contains(&lits.len()) {
                visit(lits);
            }
        }
    }

    /// The open literals that one binary clause derives from `lit`. The clauses must be attached.
    pub fn implied_by(&self, lit: Lit) -> impl Iterator<Item = Lit> {
        let binaries = self.0.watches()[!lit].iter().filter(|watch| watch.is_binary());
        binaries.map(|watch| watch.blocker()).filter(|&other| !self.0.trail().is_assigned(other))
    }

    /// What [`View::implied_by`] has to read.
    pub fn watch_count(&self, lit: Lit) -> usize {
        self.0.watches()[!lit].len()
    }
}
