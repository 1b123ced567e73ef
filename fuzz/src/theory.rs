//! Clauses that are held back from a solver, and the assignment that it has told.

use std::collections::HashMap;

#[derive(Default)]
pub struct Theory {
    pub clauses: Vec<Vec<i32>>,
    /// The clause that last implied each literal.
    pub reasons: HashMap<i32, usize>,
    /// The true literal of each variable, or 0.
    values: Vec<i32>,
    pub trail: Vec<i32>,
    /// Where each level above the root starts on the trail.
    pub starts: Vec<usize>,
}

impl Theory {
    pub fn value(&self, lit: i32) -> Option<bool> {
        let known = self.values.get(lit.unsigned_abs() as usize).filter(|&&known| known != 0);
        known.map(|&known| known == lit)
    }

    pub fn assign(&mut self, lit: i32) {
        let var = lit.unsigned_abs() as usize;
        self.values.resize(self.values.len().max(var + 1), 0);
        self.values[var] = lit;
        self.trail.push(lit);
    }

    pub fn new_level(&mut self) {
        self.starts.push(self.trail.len());
    }

    pub fn backtrack(&mut self, level: usize) {
        if let Some(&start) = self.starts.get(level) {
            self.starts.truncate(level);
            self.undo(start);
        }
    }

    /// Keeps this many literals of the trail.
    pub fn undo(&mut self, kept: usize) {
        self.trail.drain(kept..).for_each(|lit| self.values[lit.unsigned_abs() as usize] = 0);
    }

    /// The literal that a clause forces, which is a false one if all are. `pick` chooses among those.
    pub fn forced(&self, index: usize, pick: usize) -> Option<i32> {
        let clause = &self.clauses[index];
        let mut open = clause.iter().copied().filter(|&lit| self.value(lit) != Some(false));
        match open.next() {
            None => clause.get(pick % clause.len().max(1)).copied(),
            Some(lit) => (self.value(lit).is_none() && open.all(|it| it == lit)).then_some(lit),
        }
    }

    /// The clauses that a model falsifies.
    pub fn broken_by(&self, model: &[i32]) -> Vec<usize> {
        let mut values = Theory::default();
        model.iter().for_each(|&lit| values.assign(lit));
        let is_false = |&lit: &i32| values.value(lit) == Some(false);
        (0..self.clauses.len()).filter(|&index| self.clauses[index].iter().all(is_false)).collect()
    }
}
