//! A table over the caller's variables, whose numbers may be sparse.

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use crate::Var;

const ABSENT: u32 = u32::MAX;
/// The array may have this many cells for each entry, beyond [`FREE_CELLS`].
const CELLS_PER_ENTRY: usize = 16;
const FREE_CELLS: usize = 1 << 20;

/// A map from variables to numbers below `u32::MAX`, for renumbering them densely.
///
/// It is an array while the variables are dense, and spills to a hash table where they are not.
/// So one huge variable number costs no memory.
#[derive(Clone, Debug, Default)]
pub struct VarMap {
    dense: Vec<u32>,
    sparse: HashMap<Var, u32, FxBuildHasher>,
    entries: usize,
}

impl VarMap {
    /// An empty map.
    pub fn new() -> VarMap {
        VarMap::default()
    }

    /// The number stored for this variable.
    #[inline]
    pub fn get(&self, var: Var) -> Option<u32> {
        match self.dense.get(var.index()) {
            Some(&number) => (number != ABSENT).then_some(number),
            None => self.sparse.get(&var).copied(),
        }
    }

    /// Stores a number for this variable, in place of any earlier one.
    #[inline]
    pub fn insert(&mut self, var: Var, number: u32) {
        if var.index() >= self.dense.len() {
            self.try_to_cover(var);
        }
        let is_new = match self.dense.get_mut(var.index()) {
            Some(cell) => std::mem::replace(cell, number) == ABSENT,
            None => self.sparse.insert(var, number).is_none(),
        };
        self.entries += usize::from(is_new);
    }

    /// The memory in use.
    pub fn bytes(&self) -> usize {
        4 * self.dense.len() + 9 * self.sparse.capacity()
    }

    #[cold]
    fn try_to_cover(&mut self, var: Var) {
        let cells = (var.index() + 1).max(self.dense.len() + self.dense.len() / 4);
        if cells <= self.entries.saturating_mul(CELLS_PER_ENTRY).saturating_add(FREE_CELLS) {
            self.dense.resize(cells, ABSENT);
            for (var, number) in self.sparse.extract_if(|var, _| var.index() < cells) {
                self.dense[var.index()] = number;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_huge_variable_costs_no_memory() {
        let mut map = VarMap::new();
        map.insert(Var::MAX, 7);
        assert_eq!(map.get(Var::MAX), Some(7));
        assert_eq!(map.get(Var::from_index(0)), None);
        assert!(map.bytes() < 1000);
    }

    #[test]
    fn entries_survive_the_move_into_the_array() {
        let mut map = VarMap::new();
        let indices = || (0..2_000_000).rev().step_by(5);
        indices().for_each(|index| map.insert(Var::from_index(index), index));
        map.insert(Var::from_index(2_000_000), 1);
        assert!(map.sparse.is_empty());
        assert!(indices().all(|index| map.get(Var::from_index(index)) == Some(index)));
    }
}
