//! Brings a DRAT proof into the form that trim expects: deletions name their clause, and each
//! literal that propagation fixes at the root has a unit clause.

use std::hash::BuildHasher;

use drupe_solver::{Budget, Lit, Stop};
use hashbrown::{HashMap, HashTable};
use rustc_hash::FxBuildHasher;

use super::Preference;
use super::log::{ClauseRef, Flag, Log};
use super::rat::RatSteps;
use super::root::RootUnits;
use super::trim::Trimmer;
use crate::{Error, StepFault, Tuning};

/// A clause that a step added.
struct Lemma {
    clause: ClauseRef,
    pivot: Option<Lit>,
    step: u64,
}

#[derive(Default)]
pub(super) struct Drat {
    /// The newest copy of each live clause. Many equal entries would make the table quadratic.
    live: HashTable<ClauseRef>,
    older_copies: HashMap<ClauseRef, ClauseRef, FxBuildHasher>,
    sorted: Vec<Lit>,
    units: RootUnits,
    lemmas: Vec<Lemma>,
}

/// A hash that does not depend on the order of the literals.
///
/// Each literal seeds a random generator. A hash that is nearly linear in its key, as fast ones are,
/// would give all clauses with the same sum of literals one bucket.
fn hash(lits: &[Lit]) -> u64 {
    let mixed = |lit| fastrand::Rng::with_seed(FxBuildHasher.hash_one(lit)).u64(..);
    lits.iter().map(mixed).fold(0, u64::wrapping_add)
}

fn is_same(lits: &[Lit], sorted: &[Lit]) -> bool {
    lits.len() == sorted.len() && lits.iter().all(|lit| sorted.binary_search(lit).is_ok())
}

impl Drat {
    /// Starts from the formula in the log.
    pub(super) fn new(log: &mut Log) -> Result<Drat, Stop> {
        let (mut drat, mut sorted) = (Drat::default(), Vec::new());
        for clause in log.clauses().collect::<Vec<_>>() {
            log.lits(clause).clone_into(&mut sorted);
            sorted.sort_unstable();
            drat.insert(log, clause, sorted.windows(2).any(|pair| pair[0] == !pair[1]))?;
        }
        Ok(drat)
    }

    /// Logs the lemma of a step. It may be RAT on its first literal.
    pub(super) fn add(
        &mut self,
        log: &mut Log,
        lits: &[Lit],
        tautology: bool,
        step: u64,
    ) -> Result<ClauseRef, Stop> {
        let clause = log.add_lemma(lits)?;
        self.lemmas.push(Lemma { clause, pivot: lits.first().copied(), step });
        self.insert(log, clause, tautology)?;
        Ok(clause)
    }

    fn insert(&mut self, log: &mut Log, clause: ClauseRef, tautology: bool) -> Result<(), Stop> {
        log.set(clause, Flag::Deleted, tautology);
        if tautology || log.lits(clause).is_empty() {
            return Ok(());
        }
        log.lits(clause).clone_into(&mut self.sorted);
        self.sorted.sort_unstable();
        let key = hash(&self.sorted);
        match self.live.find_mut(key, |&other| is_same(log.lits(other), &self.sorted)) {
            Some(newest) => _ = self.older_copies.insert(clause, std::mem::replace(newest, clause)),
            None => _ = self.live.insert_unique(key, clause, |&other| hash(log.lits(other))),
        }
        self.units.attach(log, clause);
        self.units.propagate(log)
    }

    /// Deletes one copy of a clause, but no unit. Returns whether the clause was there.
    pub(super) fn remove(&mut self, log: &mut Log, lits: &mut [Lit]) -> bool {
        if let [unit] = *lits {
            return self.units.is_stated(unit) || self.root_conflict().is_some();
        }
        lits.sort_unstable();
        let found = self.live.find_entry(hash(lits), |&other| is_same(log.lits(other), lits));
        let Ok(mut entry) = found else { return false };
        log.change(*entry.get(), false);
        match self.older_copies.remove(entry.get()) {
            Some(older) => *entry.get_mut() = older,
            None => _ = entry.remove(),
        }
        true
    }

    /// The empty clause, if propagation alone has found it.
    pub(super) fn root_conflict(&self) -> Option<ClauseRef> {
        self.units.conflict
    }

    /// Runs the backward pass from the empty clause, and returns the RAT steps that it met.
    pub(super) fn trim(
        self,
        log: &mut Log,
        empty: ClauseRef,
        preference: &impl Preference,
        tuning: &Tuning,
        budget: &mut Budget<'_>,
    ) -> Result<RatSteps, Error> {
        let lemmas = self.into_lemmas();
        let latest =
            |clause| lemmas[..lemmas.partition_point(|lemma| lemma.clause <= clause)].last();
        let pivot = |clause| latest(clause).filter(|lemma| lemma.clause == clause)?.pivot;
        let mut trimmer = Trimmer::default();
        match trimmer.trim(log, &[empty], pivot, preference, tuning, budget)? {
            None => Ok(trimmer.rat_steps),
            Some(wrong) => {
                let step = latest(wrong).map_or(0, |lemma| lemma.step);
                Err(Error::BadStep { step, cause: StepFault::NotImplied })
            }
        }
    }

    /// Frees the tables, which trim does not need.
    fn into_lemmas(self) -> Vec<Lemma> {
        self.lemmas
    }

    pub(super) fn bytes(&self) -> usize {
        let tables = self.live.allocation_size() + self.older_copies.allocation_size();
        tables + self.units.bytes() + size_of_val(self.lemmas.as_slice())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clauses_with_equal_sums_spread_over_the_buckets() {
        const CLAUSES: u32 = 1 << 14;
        let clause = |low| [Lit::from_index(low), Lit::from_index(2 * CLAUSES - low)];
        let buckets: bit_set::BitSet =
            (0..CLAUSES).map(|low| (hash(&clause(low)) % u64::from(CLAUSES)) as usize).collect();
        // Random keys fill 63% of as many buckets.
        assert!(buckets.iter().count() > CLAUSES as usize / 2);
    }
}
