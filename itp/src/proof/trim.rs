//! Trim: the backward pass that finds the antecedents of each lemma that a refutation needs.
//!
//! It takes the newest lemma that is needed and not yet justified, winds the clause set back to
//! just before its birth, and propagates its negation to a conflict. The clauses behind that
//! conflict are needed in turn (Heule, Hunt and Wetzler, "Trimming while Checking Clausal Proofs",
//! 2013). Antecedents stay in the log and watches stay here, so a later call pays only for the
//! part of the log that is new or that this call wound back.

use std::collections::{BinaryHeap, VecDeque};

use drupe_solver::{Budget, Lit, Stop};

use super::log::{ClauseRef, Flag, Log, Occurrences};
use super::rat::{RatStep, RatSteps};
use super::trail::{Derivation, Trail};
use super::watches::{Tier, Watches};
use super::{Candidate, Preference};
use crate::Tuning;

#[derive(Clone, Debug, Default)]
pub(super) struct Trimmer {
    trail: Trail,
    watches: Watches,
    /// The watches and the root trail are those of this time, and of this many changes.
    now: ClauseRef,
    changes: usize,
    /// The oldest unit or empty clause that is false at the root.
    contradiction: Option<ClauseRef>,
    /// The used lemmas that have no antecedents yet. They outlive an interruption.
    pending: BinaryHeap<ClauseRef>,
    /// Implications by unused clauses, held back while the used ones have any.
    deferred: VecDeque<(Lit, ClauseRef)>,
    derivation: Derivation,
    occurrences: Occurrences,
    /// The lemmas that were justified as RAT steps.
    pub(super) rat_steps: RatSteps,
    /// How many lemmas were justified so far.
    pub(super) checked: u64,
}

impl Trimmer {
    /// Goes on with this one's work in a copy of its log, which nothing watches yet.
    pub(super) fn moved_to(&self, log: &Log) -> Trimmer {
        let is_pending =
            |&clause: &ClauseRef| log.has(clause, Flag::Used) && log.is_unjustified(clause);
        let pending = log.clauses().filter(is_pending).collect();
        Trimmer { pending, checked: self.checked, ..Trimmer::default() }
    }

    /// Justifies the goals and all lemmas that they need. Returns a lemma that does not follow.
    ///
    /// `rat_pivot` gives the literal on which a lemma may be RAT.
    pub(super) fn trim(
        &mut self,
        log: &mut Log,
        goals: &[ClauseRef],
        rat_pivot: impl Fn(ClauseRef) -> Option<Lit>,
        preference: &impl Preference,
        tuning: &Tuning,
        budget: &mut Budget<'_>,
    ) -> Result<Option<ClauseRef>, Stop> {
        if self.pending.is_empty() && !goals.iter().any(|&goal| log.is_unjustified(goal)) {
            return Ok(None);
        }
        let first_new = self.now;
        self.wind_forward(log, preference);
        goals.iter().for_each(|&goal| self.mark_used(log, goal, preference));
        while let Some(&lemma) = self.pending.peek() {
            budget.spend(self.watches.take_ticks())?;
            budget.check_memory(log.bytes() + self.bytes())?;
            self.wind_back(log, lemma, preference);
            let root = self.trail.len();
            let antecedents = self.check(log, lemma, rat_pivot(lemma), tuning, budget);
            self.trail.backtrack(root);
            let Some(antecedents) = antecedents? else { return Ok(Some(lemma)) };
            self.pending.pop();
            self.checked += 1;
            log.justify(lemma, antecedents.iter().copied());
            antecedents.iter().for_each(|&clause| self.mark_used(log, clause, preference));
            self.derivation.antecedents = antecedents;
        }
        if cfg!(debug_assertions) {
            self.assert_invariants(log, first_new, goals);
        }
        Ok(None)
    }

    fn mark_used(&mut self, log: &mut Log, clause: ClauseRef, preference: &impl Preference) {
        if log.has(clause, Flag::Used) {
            return;
        }
        log.set(clause, Flag::Used, true);
        let is_second = log.has(clause, Flag::Watched) && !log.has(clause, Flag::Preferred);
        if is_second && choose_tier(log, clause, preference) == Tier::First {
            self.watches.attach(log, &self.trail, clause, Tier::First);
        }
        if log.is_unjustified(clause) {
            self.pending.push(clause);
        }
    }

    fn watch(&mut self, log: &mut Log, clause: ClauseRef, preference: &impl Preference) {
        if !log.has(clause, Flag::Watched) && log.lits(clause).len() > 1 {
            log.set(clause, Flag::Watched, true);
            let tier = choose_tier(log, clause, preference);
            self.watches.attach(log, &self.trail, clause, tier);
        }
    }

    /// Moves to the end of the log.
    fn wind_forward(&mut self, log: &mut Log, preference: &impl Preference) {
        self.trail.cover(log);
        self.watches.cover(log);
        let old_root = self.trail.len();
        let changed = log.changes[self.changes..].iter().map(|&(clause, _)| clause);
        let mut affected: Vec<_> = changed.filter(|&clause| clause < self.now).collect();
        for clause in log.since(self.now) {
            match *log.lits(clause) {
                [unit] if !self.trail.imply(unit, clause) => {}
                [] | [_] => self.contradiction = self.contradiction.or(Some(clause)),
                _ if log.has(clause, Flag::Deleted) && !log.has(clause, Flag::Watched) => {}
                _ => affected.push(clause),
            }
        }
        // A clause that watches a new root literal must choose its watches again.
        let falsified = self.trail.lits()[old_root..].iter().map(|&unit| !unit);
        affected.extend(falsified.flat_map(|lit| self.watches.watchers(lit)));
        self.unwatch(log, &affected);
        (self.now, self.changes, self.watches.horizon) = (log.end(), log.changes.len(), log.end());
        for clause in affected {
            if !log.has(clause, Flag::Deleted) {
                self.watch(log, clause, preference);
            }
        }
    }

    /// Detaches clauses, with one sweep over each watch list that they are in.
    fn unwatch(&mut self, log: &mut Log, clauses: &[ClauseRef]) {
        let mut watched = Vec::new();
        for &clause in clauses {
            if log.has(clause, Flag::Watched) {
                log.set(clause, Flag::Watched, false);
                watched.extend_from_slice(&log.lits(clause)[..2]);
            }
        }
        watched.sort_unstable();
        watched.dedup();
        for lit in watched {
            self.watches.retain(lit, |clause| log.has(clause, Flag::Watched));
        }
    }

    /// Moves back to just before the birth of a lemma.
    fn wind_back(&mut self, log: &mut Log, lemma: ClauseRef, preference: &impl Preference) {
        let root = self.trail.lits().partition_point(|&unit| self.trail.reason(unit) < lemma);
        self.trail.backtrack(root);
        self.contradiction = self.contradiction.filter(|&clause| clause < lemma);
        (self.now, self.watches.horizon) = (lemma, lemma);
        while let Some(&(clause, time)) = log.changes[..self.changes].last()
            && time > lemma
        {
            self.changes -= 1;
            if clause < lemma {
                self.watch(log, clause, preference);
            }
        }
    }

    /// The antecedents of a lemma, if it is RUP, or RAT on `pivot`.
    fn check(
        &mut self,
        log: &mut Log,
        lemma: ClauseRef,
        pivot: Option<Lit>,
        tuning: &Tuning,
        budget: &mut Budget<'_>,
    ) -> Result<Option<Vec<ClauseRef>>, Stop> {
        let root = self.trail.len();
        let satisfied = self.trail.deny(log.lits(lemma).iter().copied());
        let conflict = satisfied
            .map(|unit| self.trail.reason(unit))
            .or(self.contradiction)
            .or_else(|| self.propagate_one_step(log, root))
            .or_else(|| self.propagate(log, root, tuning))
            .or_else(|| pivot.is_none().then(|| self.propagate_root(log, root, tuning)).flatten());
        if let Some(conflict) = conflict {
            self.trail.analyze(log, conflict, |_| true, &mut self.derivation);
            return Ok(Some(std::mem::take(&mut self.derivation.antecedents)));
        }
        let Some(pivot) = pivot else { return Ok(None) };
        self.check_rat(log, pivot, tuning, budget)
    }

    /// The clauses that make each resolvent on `pivot` RUP. The lemma is denied and propagated.
    fn check_rat(
        &mut self,
        log: &mut Log,
        pivot: Lit,
        tuning: &Tuning,
        budget: &mut Budget<'_>,
    ) -> Result<Option<Vec<ClauseRef>>, Stop> {
        let (level, mut support) = (self.trail.len(), Vec::new());
        let mut step = RatStep { lemma: self.now, pivot, shared: 0, sections: Vec::new() };
        let is_live =
            |&clause: &ClauseRef| log.has(clause, Flag::Watched) || log.lits(clause).len() == 1;
        // A proof with RAT steps is trimmed once, so time only runs backwards.
        let older = self.occurrences.of(log, !pivot, |clause| clause >= step.lemma);
        budget.spend(older.len() as u64)?;
        let candidates: Vec<_> = older.iter().copied().filter(is_live).collect();
        for candidate in candidates {
            budget.spend(1 + self.watches.take_ticks())?;
            let rest = log.lits(candidate).iter().copied().filter(|&lit| lit != !pivot);
            let conflict = match self.trail.deny(rest) {
                Some(satisfied) => Some(self.trail.reason(satisfied)),
                None => self.propagate(log, level, tuning),
            };
            match conflict {
                None => return Ok(None),
                // The resolvent is a tautology.
                Some(ClauseRef::NONE) => {}
                Some(conflict) => {
                    self.trail.analyze(log, conflict, |_| true, &mut self.derivation);
                    let start = support.len();
                    support.extend_from_slice(&self.derivation.antecedents);
                    step.sections.push((candidate, start..support.len()));
                }
            }
            self.trail.backtrack(level);
        }
        self.rat_steps.push(step);
        Ok(Some(support))
    }

    /// Looks only at the watches of the denied literals. That is enough for a resolvent of two
    /// clauses, as most lemmas of inprocessing are, and saves propagating through the whole core.
    fn propagate_one_step(&mut self, log: &mut Log, from: usize) -> Option<ClauseRef> {
        let denied = self.trail.len();
        for tier in [Tier::First, Tier::Second] {
            for place in from..denied {
                let list = (!self.trail.lits()[place], tier);
                let conflict = self.watches.visit(log, &mut self.trail, list, Trail::imply);
                if conflict.is_some() {
                    return conflict;
                }
            }
        }
        self.trail.backtrack(denied);
        None
    }

    /// Propagates the trail from a place on. Core first, it takes one implication from an unused
    /// clause only when the used ones have none left.
    fn propagate(&mut self, log: &mut Log, from: usize, tuning: &Tuning) -> Option<ClauseRef> {
        let Trimmer { trail, watches, deferred, .. } = self;
        let (mut first, mut second) = (from, from);
        deferred.clear();
        loop {
            let conflict = if first < trail.len() && (tuning.core_first || first == second) {
                first += 1;
                watches.visit(log, trail, (!trail.lits()[first - 1], Tier::First), Trail::imply)
            } else if second < trail.len() {
                second += 1;
                let list = (!trail.lits()[second - 1], Tier::Second);
                watches.visit(log, trail, list, |trail, lit, clause| {
                    if !tuning.core_first {
                        return trail.imply(lit, clause);
                    }
                    deferred.push_back((lit, clause));
                    trail.is_false(lit)
                })
            } else {
                let (lit, clause) = deferred.pop_front()?;
                trail.imply(lit, clause).then_some(clause)
            };
            if conflict.is_some() {
                return conflict;
            }
        }
    }

    /// Propagates the root literals as well, newest first. A solver may derive a lemma from a root
    /// literal before it has reported all that the literal implies.
    fn propagate_root(&mut self, log: &mut Log, root: usize, tuning: &Tuning) -> Option<ClauseRef> {
        let mut lists =
            (0..root).rev().flat_map(|place| [(place, Tier::First), (place, Tier::Second)]);
        lists.find_map(|(place, tier)| {
            let (from, list) = (self.trail.len(), (!self.trail.lits()[place], tier));
            let conflict = self.watches.visit(log, &mut self.trail, list, Trail::imply);
            conflict.or_else(|| self.propagate(log, from, tuning))
        })
    }

    /// What holds after each trim, for the clauses from `first` on.
    fn assert_invariants(&self, log: &Log, first: ClauseRef, goals: &[ClauseRef]) {
        assert!(goals.iter().all(|&goal| log.has(goal, Flag::Used)), "the goals are needed");
        let reasons = self.trail.lits().iter().map(|&lit| (lit, self.trail.reason(lit)));
        assert!(reasons.clone().all(|(lit, unit)| log.lits(unit) == [lit]), "the root has units");
        assert!(reasons.map(|(_, unit)| unit).is_sorted(), "the root is in order of birth");
        let changes = &log.changes[self.changes..];
        assert!(changes.iter().all(|&(clause, time)| clause < time), "birth comes before change");
        assert!(changes.is_sorted_by_key(|&(_, time)| time), "changes are in order of time");
        for clause in log.since(first.min(self.now)) {
            assert!(!log.has(clause, Flag::Reached), "no search for a cone is running");
            if log.has(clause, Flag::Used) {
                assert!(!log.is_unjustified(clause), "a needed lemma is justified");
                let is_sound = |&other: &ClauseRef| other < clause && !log.is_unjustified(other);
                assert!(log.antecedents(clause).iter().all(is_sound), "its support is too");
            }
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.trail.bytes() + self.watches.bytes() + self.occurrences.bytes() + self.rat_steps.bytes
    }
}

/// The tier in which a clause is to be watched from now on.
fn choose_tier(log: &mut Log, clause: ClauseRef, preference: &impl Preference) -> Tier {
    if log.has(clause, Flag::Preferred) || preference.prefers(Candidate::of(log, clause)) {
        log.set(clause, Flag::Preferred, true);
        return Tier::First;
    }
    Tier::Second
}
