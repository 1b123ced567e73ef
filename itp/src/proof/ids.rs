//! Finds clauses by the ids that a solver or an LRAT proof gives them.

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::log::ClauseRef;

/// Ids may skip this many numbers and still be stored in the array.
const MAX_GAP: u64 = 16;

/// An array for ids that count up, and a hash table for all others.
#[derive(Clone, Debug, Default)]
pub(super) struct Ids {
    first: u64,
    run: Vec<ClauseRef>,
    scattered: HashMap<u64, ClauseRef, FxBuildHasher>,
}

impl Ids {
    /// The ids of the given clauses. Later ids count up from where those of `self` end.
    pub(super) fn restarted(&self, kept: impl Iterator<Item = (u64, ClauseRef)>) -> Ids {
        let first = self.first.saturating_add(self.run.len() as u64);
        Ids { first, run: Vec::new(), scattered: kept.collect() }
    }

    #[inline]
    pub(super) fn insert(&mut self, id: u64, clause: ClauseRef) {
        // A reused id may move from the table to the array.
        if !self.scattered.is_empty() {
            self.scattered.remove(&id);
        }
        let len = self.run.len() as u64;
        match id.checked_sub(self.first) {
            Some(place) if (len..len + MAX_GAP).contains(&place) => {
                self.run.resize(place as usize, ClauseRef::NONE);
                self.run.push(clause);
            }
            Some(place) if place < len => self.run[place as usize] = clause,
            _ => drop(self.scattered.insert(id, clause)),
        }
    }

    #[inline]
    pub(super) fn get(&self, id: u64) -> Option<ClauseRef> {
        let in_run = self.place(id).map(|place| self.run[place]);
        in_run
            .filter(|&clause| clause != ClauseRef::NONE)
            .or_else(|| self.scattered.get(&id).copied())
    }

    /// Moves every clause to a new place.
    pub(super) fn relocate(&mut self, new_place: impl Fn(ClauseRef) -> ClauseRef) {
        let clauses = self.run.iter_mut().chain(self.scattered.values_mut());
        clauses.filter(|clause| **clause != ClauseRef::NONE).for_each(|old| *old = new_place(*old));
    }

    fn place(&self, id: u64) -> Option<usize> {
        let place = id.checked_sub(self.first)?;
        (place < self.run.len() as u64).then_some(place as usize)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (u64, ClauseRef)> {
        let run = self.run.iter().zip(self.first..).map(|(&clause, id)| (id, clause));
        let scattered = self.scattered.iter().map(|(&id, &clause)| (id, clause));
        run.filter(|&(_, clause)| clause != ClauseRef::NONE).chain(scattered)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(self.run.as_slice()) + self.scattered.allocation_size()
    }
}
