//! Unit propagation in its plainest form, to check a given proof from its first step on.
//!
//! Trim checks backwards, and only what it needs. A learner wants the first mistake, and to see
//! where propagation stalls.

use drupe_solver::{Lit, VarMap};

use super::story::sorted;

#[derive(Default)]
pub(super) struct Propagator {
    /// Each is sorted. A deleted one is `None`.
    clauses: Vec<Option<Vec<Lit>>>,
    numbers: VarMap,
    /// By the index of a literal: whether it is true, and the clauses that hold it.
    is_true: Vec<bool>,
    occurrences: Vec<Vec<usize>>,
    /// The true literals. Between calls these follow from the clauses, and no deletion undoes that.
    trail: Vec<Lit>,
    is_refuted: bool,
    pub ticks: u64,
}

impl Propagator {
    fn index(&mut self, lit: Lit) -> usize {
        let number = self.numbers.get(lit.var()).unwrap_or_else(|| {
            let number = self.is_true.len() as u32 / 2;
            self.numbers.insert(lit.var(), number);
            self.is_true.extend([false; 2]);
            self.occurrences.extend([Vec::new(), Vec::new()]);
            number
        });
        2 * number as usize + usize::from(lit.is_negative())
    }

    fn holds(&self, lit: Lit) -> bool {
        let index = |number| 2 * number as usize + usize::from(lit.is_negative());
        self.numbers.get(lit.var()).is_some_and(|number| self.is_true[index(number)])
    }

    fn assign(&mut self, lit: Lit) {
        let index = self.index(lit);
        if !std::mem::replace(&mut self.is_true[index], true) {
            self.trail.push(lit);
        }
    }

    /// Assigns the last literal of a clause that is not false. Returns whether there is none.
    fn conflicts(&mut self, clause: usize) -> bool {
        self.ticks += 1;
        let Some(lits) = &self.clauses[clause] else { return false };
        let mut open = lits.iter().filter(|&&lit| !self.holds(!lit));
        match (open.next(), open.next()) {
            (None, _) => return true,
            (Some(&unit), None) => self.assign(unit),
            _ => {}
        }
        false
    }

    /// Propagates the trail from a place on. Returns whether that ends in a conflict.
    fn reaches_conflict(&mut self, mut next: usize) -> bool {
        while let Some(&lit) = self.trail.get(next) {
            let falsified = self.index(!lit);
            if (0..self.occurrences[falsified].len())
                .any(|at| self.conflicts(self.occurrences[falsified][at]))
            {
                return true;
            }
            next += 1;
        }
        false
    }

    pub fn add(&mut self, lits: &[Lit]) {
        let (lits, clause, root) = (sorted(lits), self.clauses.len(), self.trail.len());
        for &lit in &lits {
            let index = self.index(lit);
            self.occurrences[index].push(clause);
        }
        self.clauses.push(Some(lits));
        self.is_refuted = self.is_refuted || self.conflicts(clause) || self.reaches_conflict(root);
    }

    pub fn delete(&mut self, lits: &[Lit]) {
        let lits = sorted(lits);
        let indices: Vec<usize> = lits.iter().map(|&lit| self.index(lit)).collect();
        let Some(rarest) =
            indices.iter().map(|&index| &self.occurrences[index]).min_by_key(|it| it.len())
        else {
            return;
        };
        self.ticks += rarest.len() as u64;
        if let Some(&clause) =
            rarest.iter().find(|&&clause| self.clauses[clause].as_ref() == Some(&lits))
        {
            self.clauses[clause] = None;
        }
    }

    /// The true literals once propagation stalls with all of these false. `None` means RUP.
    pub fn stall(&mut self, lits: &[Lit]) -> Option<Vec<Lit>> {
        let root = self.trail.len();
        let mut is_rup = self.is_refuted;
        for &lit in lits {
            is_rup |= self.holds(lit);
            self.assign(!lit);
        }
        let values = (!is_rup && !self.reaches_conflict(root)).then(|| self.trail.clone());
        for lit in self.trail.split_off(root) {
            let index = self.index(lit);
            self.is_true[index] = false;
        }
        values
    }

    /// Whether each resolvent on the first literal is RUP.
    pub fn is_rat(&mut self, lits: &[Lit]) -> bool {
        let Some(&pivot) = lits.first() else { return false };
        let index = self.index(!pivot);
        self.occurrences[index].clone().into_iter().all(|clause| {
            let Some(other) = &self.clauses[clause] else { return true };
            let resolvent: Vec<Lit> =
                lits.iter().chain(other.iter().filter(|&&lit| lit != !pivot)).copied().collect();
            self.stall(&resolvent).is_none()
        })
    }
}
