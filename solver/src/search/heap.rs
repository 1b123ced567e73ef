//! The decision order of stable mode: a heap of scores that fade exponentially (EVSIDS).

use super::Trail;
use crate::store::{ByVar, Renumbering};
use crate::{Lit, Var};

const ABSENT: u32 = u32::MAX;
const RESCALE_ABOVE: f64 = 1e150;

/// The high half of a score's bits, then the variable. It sorts as the score does, to six digits,
/// so sifting compares integers and never looks a score up.
type Entry = u64;

fn var_of(entry: Entry) -> Var {
    Lit::from_bits((entry as u32) << 1).var()
}

#[derive(Clone, Debug)]
pub(crate) struct Heap {
    scores: ByVar<f64>,
    positions: ByVar<u32>,
    entries: Vec<Entry>,
    /// Growing this has the effect of shrinking every score.
    increment: f64,
}

impl Default for Heap {
    fn default() -> Heap {
        let (scores, positions) = Default::default();
        Heap { scores, positions, entries: Vec::new(), increment: 1.0 }
    }
}

impl Heap {
    /// Makes the heap hold all variables. Focused mode leaves the heap alone, so this must come
    /// before any other use in stable mode.
    pub fn fill(&mut self, variables: usize) {
        self.cover(variables);
        self.entries.clear();
        self.positions.entries_mut().fill(ABSENT);
        self.scores.vars().rev().for_each(|var| self.insert(var));
    }

    /// Makes room for variables up to this count, without inserting them.
    pub fn cover(&mut self, variables: usize) {
        while self.scores.len() < variables {
            self.scores.push(0.0);
            self.positions.push(ABSENT);
        }
    }

    /// A number that is higher for the variable that is decided earlier.
    #[inline(always)]
    pub fn rank(&self, var: Var) -> u64 {
        self.scores[var].to_bits() & !u64::from(u32::MAX) | var.index() as u64
    }

    #[inline(always)]
    pub fn insert(&mut self, var: Var) {
        if self.positions[var] == ABSENT {
            self.entries.push(0);
            self.sift_up(self.entries.len() - 1, self.rank(var));
        }
    }

    /// The unassigned variable with the highest score.
    pub fn next(&mut self, trail: &Trail) -> Option<Var> {
        loop {
            let top = var_of(*self.entries.first()?);
            if !trail.is_assigned(top.positive()) {
                return Some(top);
            }
            self.pop();
        }
    }

    /// Raises these variables' scores, and lets all scores fade by `decay` per mille.
    pub fn bump(&mut self, lits: &[Lit], decay: u32) {
        for var in lits.iter().map(|lit| lit.var()) {
            self.scores[var] += self.increment;
            if self.positions[var] != ABSENT {
                self.sift_up(self.positions[var] as usize, self.rank(var));
            }
        }
        self.increment *= 1000.0 / f64::from(1000 - decay);
        if self.increment > RESCALE_ABOVE {
            self.scores.entries_mut().iter_mut().for_each(|score| *score /= self.increment);
            self.increment = 1.0;
            self.fill(self.scores.len());
        }
    }

    pub fn renumber(&mut self, variables: usize, renumbering: &Renumbering) {
        if self.scores.len() > 0 {
            self.cover(variables);
            self.scores.renumber(renumbering);
            self.positions.renumber(renumbering);
            self.entries.clear();
        }
    }

    /// Moves the hole at the top down to a leaf, then lets the last entry rise from there. That
    /// takes no branch on a comparison, and the last entry seldom rises far.
    fn pop(&mut self) {
        self.positions[var_of(self.entries[0])] = ABSENT;
        let Some(last) = self.entries.pop().filter(|_| !self.entries.is_empty()) else { return };
        let mut hole = 0;
        while let Some(&[left, right]) = self.entries.get(2 * hole + 1..2 * hole + 3) {
            self.place(hole, left.max(right));
            hole = 2 * hole + 1 + usize::from(right > left);
        }
        if let Some(&only_child) = self.entries.get(2 * hole + 1) {
            self.place(hole, only_child);
            hole = 2 * hole + 1;
        }
        self.sift_up(hole, last);
    }

    #[inline]
    fn sift_up(&mut self, mut hole: usize, entry: Entry) {
        while hole > 0 && self.entries[(hole - 1) / 2] < entry {
            self.place(hole, self.entries[(hole - 1) / 2]);
            hole = (hole - 1) / 2;
        }
        self.place(hole, entry);
    }

    #[inline(always)]
    fn place(&mut self, position: usize, entry: Entry) {
        self.entries[position] = entry;
        self.positions[var_of(entry)] = position as u32;
    }
}
