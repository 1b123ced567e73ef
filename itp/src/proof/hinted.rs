//! The LRAT checker: follows each step's hints, with no search (Cruz-Filipe and others, 2017).

use drupe_solver::{Lit, Stop};

use super::ids::Ids;
use super::log::{ClauseRef, Flag, Log, Occurrences};
use super::rat::{RatStep, RatSteps};
use super::trail::{Trail, Verdict};
use crate::StepFault;

#[derive(Default)]
pub(super) struct Hinted {
    allows_rat: bool,
    ids: Ids,
    trail: Trail,
    occurrences: Occurrences,
    /// The clauses that the last checked step used.
    antecedents: Vec<ClauseRef>,
    /// How they divide, if it was a RAT step.
    last_rat_step: Option<RatStep>,
    rat_steps: RatSteps,
}

impl Hinted {
    /// A checker for the formula in the log, whose clauses have the ids from 1 on.
    pub(super) fn new(log: &Log) -> Hinted {
        Hinted { allows_rat: true, ..Hinted::numbered_from(log, 1) }
    }

    /// A checker of RUP steps alone, with ids from 0 on.
    pub(super) fn without_rat(log: &Log) -> Hinted {
        Hinted::numbered_from(log, 0)
    }

    fn numbered_from(log: &Log, first: u64) -> Hinted {
        let mut checker = Hinted::default();
        log.clauses().zip(first..).for_each(|(clause, id)| checker.ids.insert(id, clause));
        checker
    }

    fn live(&self, log: &Log, id: u64) -> Option<ClauseRef> {
        self.ids.get(id).filter(|&clause| !log.has(clause, Flag::Deleted))
    }

    /// Returns whether the id named a live clause.
    pub(super) fn delete(&self, log: &mut Log, id: u64) -> bool {
        self.live(log, id).map(|clause| log.set(clause, Flag::Deleted, true)).is_some()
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
        self.last_rat_step = None;
        if !tautology && !self.follow(log, shared)? {
            let &pivot = lits.first().filter(|_| self.allows_rat).ok_or(StepFault::NoConflict)?;
            self.last_rat_step = Some(self.check_rat(log, pivot, by_candidate)?);
        }
        Ok(())
    }

    /// Logs the step that has just passed its check.
    pub(super) fn accept(
        &mut self,
        log: &mut Log,
        id: u64,
        lits: &[Lit],
    ) -> Result<ClauseRef, Stop> {
        let lemma = log.add_lemma(lits)?;
        log.justify(lemma, self.antecedents.iter().copied());
        self.ids.insert(id, lemma);
        self.last_rat_step.take().into_iter().for_each(|step| self.rat_steps.push(step));
        Ok(lemma)
    }

    /// Propagates the hints. Returns whether they reach a conflict.
    fn follow(&mut self, log: &Log, hints: &[i64]) -> Result<bool, StepFault> {
        for id in hints.iter().map(|hint| hint.unsigned_abs()) {
            let clause = self.live(log, id).ok_or(StepFault::UnknownHint(id))?;
            let conflicts = match self.trail.judge(log.lits(clause)) {
                Verdict::Conflict => true,
                Verdict::Unit(lit) if self.trail.is_true(lit) => continue,
                Verdict::Unit(lit) => self.trail.imply(lit, clause),
                Verdict::Open => return Err(StepFault::HintNotUnit(id)),
            };
            self.antecedents.push(clause);
            if conflicts {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Checks the resolvent with each live clause that holds the negated pivot.
    fn check_rat(&mut self, log: &Log, pivot: Lit, hints: &[i64]) -> Result<RatStep, StepFault> {
        let mut sections: Vec<(ClauseRef, &[i64])> = Vec::new();
        for section in hints.chunk_by(|_, &next| next >= 0) {
            let id = section[0].unsigned_abs();
            sections.push((self.live(log, id).ok_or(StepFault::UnknownHint(id))?, &section[1..]));
        }
        sections.sort_by_cached_key(|&(candidate, _)| candidate);
        let level = self.trail.len();
        let shared = self.antecedents.len();
        let mut step = RatStep { lemma: log.end(), pivot, shared, sections: Vec::new() };
        let is_deleted = |clause| log.has(clause, Flag::Deleted);
        for candidate in self.occurrences.of(log, !pivot, is_deleted).to_vec() {
            let rest = log.lits(candidate).iter().copied().filter(|&lit| lit != !pivot);
            let section = sections.binary_search_by_key(&candidate, |&(candidate, _)| candidate);
            let hints = section.map_or(&[][..], |place| sections[place].1);
            if self.trail.deny(rest).is_none() {
                let start = self.antecedents.len();
                if !self.follow(log, hints)? {
                    return Err(StepFault::NoConflict);
                }
                step.sections.push((candidate, start..self.antecedents.len()));
            }
            self.trail.backtrack(level);
        }
        Ok(step)
    }

    /// Frees all else.
    pub(super) fn into_rat_steps(self) -> RatSteps {
        self.rat_steps
    }

    pub(super) fn bytes(&self) -> usize {
        self.ids.bytes() + self.trail.bytes() + self.occurrences.bytes() + self.rat_steps.bytes
    }
}
