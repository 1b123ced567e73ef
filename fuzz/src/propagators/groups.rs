//! Which groups have which variables: the fuzzer's own account of where a clause may go.

use std::collections::BTreeSet;

use fastrand::Rng;

/// It allows everything unless the solver interpolates.
#[derive(Default)]
pub struct Groups {
    pub interpolates: bool,
    /// Each variable with each group that has a clause of it,
    given: BTreeSet<(i32, u32)>,
    /// and with each whose part of the present query has it.
    pub asked: BTreeSet<(i32, u32)>,
    highest: u32,
}

impl Groups {
    pub fn new(interpolates: bool) -> Groups {
        Groups { interpolates, ..Groups::default() }
    }

    pub fn add(&mut self, group: u32, clause: &[i32]) {
        self.given.extend(clause.iter().map(|lit| (lit.abs(), group)));
        self.highest = self.highest.max(group);
    }

    pub fn has_clause_with(&self, group: u32, lit: i32) -> bool {
        self.given.contains(&(lit.abs(), group))
    }

    pub fn allows(&self, group: u32, lit: i32) -> bool {
        let homes = (lit.abs(), 0)..=(lit.abs(), u32::MAX);
        let mut homes = self.given.range(homes.clone()).chain(self.asked.range(homes)).peekable();
        !self.interpolates || homes.peek().is_none() || homes.any(|&(_, home)| home == group)
    }

    /// Where a clause goes if it names no group.
    pub fn first_for(&self, clause: &[i32]) -> Option<u32> {
        (1..=self.highest).find(|&group| clause.iter().all(|&lit| self.allows(group, lit)))
    }

    pub fn any(&self, random: &mut Rng) -> Option<u32> {
        (self.highest > 0).then(|| random.u32(1..=self.highest))
    }
}
