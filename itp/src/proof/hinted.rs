//! The LRAT checker: follows each step's hints, with no search (Cruz-Filipe and others, 2017).

use drupe_solver::{Lit, Stop};

use super::ids::Ids;
use super::log::{ClauseRef, Flag, Log, Occurrences};
use super::trail::{Trail, Verdict};
use crate::StepFault;

#[derive(Default)]
pub(super) struct Hinted {
    ids: Ids,
    trail: Trail,
    occurrences: Occurrences,
    /// The clauses that the last checked step used.
    antecedents: Vec<ClauseRef>,
    last_was_rat: bool,
    rat_steps: Vec<ClauseRef>,
}

impl Hinted {
    /// A checker for the formula in the log, whose clauses have the ids from 1 on.
    pub(super) fn new(log: &Log) -> Hinted {
        let mut checker = Hinted::default();
        for (clause, id) in log.since(ClauseRef::default()).zip(1..) {
            checker.ids.insert(id, clause);
        }
        checker
    }

    fn live(&self, log: &Log, id: u64) -> Option<ClauseRef> {
        self.ids.get(id).filter(|&clause| !log.has(clause, Flag::Deleted))
    }

    pub(super) fn delete(&self, log: &mut Log, id: u64) {
        if let Some(clause) = self.ids.get(id) {
            log.set(clause, Flag::Deleted, true);
        }
    }

    pub(super) fn check(
        &mut self,
        log: &Log,
        id: u64,
        lits: &[Lit],
        hints: &[i64],
    ) -> Result<(), StepFault> {
        if self.live(log, id).is_some() {
            return Err(StepFault::IdInUse(id));
        }
        self.trail.cover(log);
        self.trail.backtrack(0);
        self.antecedents.clear();
        let (shared, by_candidate) =
            hints.split_at(hints.iter().take_while(|&&hint| hint >= 0).count());
        let tautology = self.trail.deny(lits.iter().copied()).is_some();
        self.last_was_rat = !tautology && !self.follow(log, shared)?;
        match lits.first() {
            _ if !self.last_was_rat => Ok(()),
            Some(&pivot) => self.check_rat(log, pivot, by_candidate),
            None => Err(StepFault::NoConflict),
        }
    }

    /// Logs the step that has just passed its check.
    pub(super) fn accept(
        &mut self,
        log: &mut Log,
        id: u64,
        lits: &[Lit],
    ) -> Result<ClauseRef, Stop> {
        let lemma = log.add_lemma(lits)?;
        log.justify(lemma, &self.antecedents);
        self.ids.insert(id, lemma);
        self.rat_steps.extend(self.last_was_rat.then_some(lemma));
        Ok(lemma)
    }

    /// Propagates the hints. Returns whether they reach a conflict.
    fn follow(&mut self, log: &Log, hints: &[i64]) -> Result<bool, StepFault> {
        for id in hints.iter().map(|hint| hint.unsigned_abs()) {
            let clause = self.live(log, id).ok_or(StepFault::UnknownHint(id))?;
            self.antecedents.push(clause);
            match self.trail.judge(log.lits(clause)) {
                Verdict::Conflict => return Ok(true),
                Verdict::Unit(lit) => _ = self.trail.imply(lit, clause),
                Verdict::Open => return Err(StepFault::HintNotUnit(id)),
            }
        }
        Ok(false)
    }

    /// Checks the resolvent with each live clause that holds the negated pivot.
    fn check_rat(&mut self, log: &Log, pivot: Lit, hints: &[i64]) -> Result<(), StepFault> {
        let mut sections: Vec<(ClauseRef, &[i64])> = Vec::new();
        for section in hints.chunk_by(|_, &next| next >= 0) {
            let id = section[0].unsigned_abs();
            sections.push((self.live(log, id).ok_or(StepFault::UnknownHint(id))?, &section[1..]));
        }
        sections.sort_by_cached_key(|&(candidate, _)| candidate);
        let level = self.trail.len();
        let mut candidates = self.occurrences.of(log, !pivot).to_vec();
        candidates.retain(|&clause| !log.has(clause, Flag::Deleted));
        for candidate in candidates {
            let rest = log.lits(candidate).iter().copied().filter(|&lit| lit != !pivot);
            let section = sections.binary_search_by_key(&candidate, |&(candidate, _)| candidate);
            let hints = section.map_or(&[][..], |place| sections[place].1);
            if self.trail.deny(rest).is_none() && !self.follow(log, hints)? {
                return Err(StepFault::NoConflict);
            }
            self.trail.backtrack(level);
        }
        Ok(())
    }

    pub(super) fn into_rat_steps(self) -> Vec<ClauseRef> {
        self.rat_steps
    }

    pub(super) fn bytes(&self) -> usize {
        self.ids.bytes() + self.trail.bytes()
    }
}
