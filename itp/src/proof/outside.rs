//! Proofs from elsewhere: DRUP, DRAT and LRAT, fed in one step at a time.
//!
//! DRAT steps are logged and then checked backwards by trim, so only those that the refutation
//! needs are checked. LRAT steps are checked as they come. Either way the result is a [`Core`].

use std::hash::BuildHasher;

use drupe_solver::{Budget, Lit};
use hashbrown::{HashMap, HashTable};
use rustc_hash::FxBuildHasher;

use super::Core;
use super::forward::Forward;
use super::hinted::Hinted;
use super::log::{ClauseRef, Flag, Log};
use super::trim::Trimmer;
use crate::{Error, Formula, StepFault, Tuning};

/// A checker for a clausal refutation of a formula. Steps after the empty clause are ignored.
///
/// ```
/// use drupe_itp::{Colour, Formula, OutsideProof, Tuning};
/// use drupe_solver::{Budget, Lit};
///
/// let (x, y) = (Lit::from_dimacs(1)?, Lit::from_dimacs(2)?);
/// let mut formula = Formula::new();
/// for clause in [[x, y], [x, !y], [!x, y], [!x, !y]] {
///     formula.push(Colour::A, &clause);
/// }
/// let mut proof = OutsideProof::new(&formula)?;
/// proof.add(&[x])?;
/// proof.add(&[])?;
/// let core = proof.finish(&Tuning::default(), &mut Budget::unlimited())?;
/// assert_eq!(core.leaves().count(), 4);
/// # Ok::<(), drupe_itp::Error>(())
/// ```
pub struct OutsideProof {
    log: Log,
    groups: u32,
    steps: u64,
    checker: Checker,
    /// The first empty clause of the formula or the proof.
    empty: Option<ClauseRef>,
    dense: Vec<Lit>,
}

/// The first step tells which kind of proof it is.
enum Checker {
    Undecided,
    Drat(Drat),
    Lrat(Hinted),
}

impl OutsideProof {
    /// Starts a proof of this formula.
    ///
    /// # Errors
    /// The formula is too large.
    pub fn new(formula: &Formula) -> Result<OutsideProof, Error> {
        let (mut log, mut dense, mut empty) = (Log::default(), Vec::new(), None);
        for (colour, lits) in formula.iter() {
            log.import(lits, &mut dense);
            let clause = log.add_leaf(&dense, colour)?;
            empty = empty.or(lits.is_empty().then_some(clause));
        }
        Ok(OutsideProof {
            log,
            groups: formula.groups(),
            steps: 0,
            checker: Checker::Undecided,
            empty,
            dense,
        })
    }

    /// Whether there is an empty clause, so that no further step matters.
    pub fn is_complete(&self) -> bool {
        self.empty.is_some()
    }

    /// A DRAT step that adds a clause. It must be RUP, or RAT on its first literal.
    ///
    /// # Errors
    /// The proof is too large, or it began as LRAT.
    pub fn add(&mut self, lits: &[Lit]) -> Result<(), Error> {
        self.start_step(false)?;
        let (Checker::Drat(drat), None) = (&mut self.checker, self.empty) else { return Ok(()) };
        let tautology = self.log.import(lits, &mut self.dense);
        let lemma = self.log.add_lemma(&self.dense)?;
        drat.lemmas.push(Lemma {
            clause: lemma,
            pivot: self.dense.first().copied(),
            step: self.steps,
        });
        self.empty = lits.is_empty().then_some(lemma);
        drat.insert(&mut self.log, lemma, tautology)
    }

    /// A DRAT step that deletes one copy of a clause. Returns whether there was one.
    ///
    /// As in drat-trim, a literal that is fixed at the root stays fixed.
    ///
    /// # Errors
    /// The proof began as LRAT.
    pub fn delete(&mut self, lits: &[Lit]) -> Result<bool, Error> {
        self.start_step(false)?;
        let (Checker::Drat(drat), None) = (&mut self.checker, self.empty) else { return Ok(true) };
        let tautology = self.log.import(lits, &mut self.dense);
        Ok(tautology || self.dense.len() == 1 || drat.remove(&mut self.log, &mut self.dense))
    }

    /// An LRAT step that adds a clause. A negative hint opens the hints for one RAT candidate.
    ///
    /// # Errors
    /// The step is wrong, the proof is too large, or it began as DRAT.
    pub fn add_hinted(&mut self, id: u64, lits: &[Lit], hints: &[i64]) -> Result<(), Error> {
        self.start_step(true)?;
        let (Checker::Lrat(lrat), None) = (&mut self.checker, self.empty) else { return Ok(()) };
        self.log.import(lits, &mut self.dense);
        let checked = lrat.check(&self.log, id, &self.dense, hints);
        checked.map_err(|cause| Error::BadStep { step: self.steps, cause })?;
        let lemma = lrat.accept(&mut self.log, id, &self.dense)?;
        self.empty = lits.is_empty().then_some(lemma);
        Ok(())
    }

    /// An LRAT step that deletes clauses. Ids that name no live clause are ignored.
    ///
    /// # Errors
    /// The proof began as DRAT.
    pub fn delete_ids(&mut self, ids: &[i64]) -> Result<(), Error> {
        self.start_step(true)?;
        if let Checker::Lrat(lrat) = &self.checker {
            ids.iter().for_each(|id| lrat.delete(&mut self.log, id.unsigned_abs()));
        }
        Ok(())
    }

    fn start_step(&mut self, hinted: bool) -> Result<(), Error> {
        self.steps += 1;
        match (&self.checker, hinted) {
            _ if self.is_complete() => {}
            (Checker::Undecided, true) => self.checker = Checker::Lrat(Hinted::new(&self.log)),
            (Checker::Undecided, false) => self.checker = Checker::Drat(Drat::new(&mut self.log)?),
            (Checker::Lrat(_), true) | (Checker::Drat(_), false) => {}
            _ => return Err(Error::BadStep { step: self.steps, cause: StepFault::Mixed }),
        }
        Ok(())
    }

    /// Checks what is still unchecked, and returns the core. Success means that the proof is valid.
    ///
    /// # Errors
    /// A step fails, the empty clause is missing, or the budget ended.
    pub fn finish(mut self, tuning: &Tuning, budget: &mut Budget<'_>) -> Result<Core, Error> {
        let mut empty = self.empty.ok_or(Error::NoEmptyClause { steps: self.steps })?;
        let rat_steps = match self.checker {
            Checker::Undecided => Vec::new(),
            Checker::Lrat(lrat) => lrat.into_rat_steps(),
            Checker::Drat(drat) => {
                empty = drat.root_conflict.unwrap_or(empty);
                trim(&mut self.log, empty, &drat.into_lemmas(), tuning, budget)?
            }
        };
        let cone = if rat_steps.is_empty() { Vec::new() } else { self.log.cone(&[empty]).clauses };
        let (mut core, _) = Core::from_log(&mut self.log, &[empty], self.groups);
        core.has_rat = rat_steps.iter().any(|lemma| cone.binary_search(lemma).is_ok());
        Ok(core)
    }

    /// The memory in use.
    pub fn bytes(&self) -> usize {
        self.log.bytes()
            + match &self.checker {
                Checker::Undecided => 0,
                Checker::Drat(drat) => drat.bytes(),
                Checker::Lrat(lrat) => lrat.bytes(),
            }
    }
}

/// Runs the backward pass over a DRAT proof, and returns the RAT steps that it met.
fn trim(
    log: &mut Log,
    empty: ClauseRef,
    lemmas: &[Lemma],
    tuning: &Tuning,
    budget: &mut Budget<'_>,
) -> Result<Vec<ClauseRef>, Error> {
    let latest = |clause| lemmas[..lemmas.partition_point(|lemma| lemma.clause <= clause)].last();
    let pivot = |clause| latest(clause).filter(|lemma| lemma.clause == clause)?.pivot;
    let mut trimmer = Trimmer::default();
    match trimmer.trim(log, &[empty], pivot, tuning, budget)? {
        None => Ok(trimmer.rat_steps),
        Some(wrong) => {
            let step = latest(wrong).map_or(0, |lemma| lemma.step);
            Err(Error::BadStep { step, cause: StepFault::NotImplied })
        }
    }
}

/// A clause that a DRAT step added.
struct Lemma {
    clause: ClauseRef,
    pivot: Option<Lit>,
    step: u64,
}

/// Brings a DRAT proof into the form that trim expects: deletions name their clause, and each
/// literal that propagation fixes at the root has a unit clause.
#[derive(Default)]
struct Drat {
    /// The newest copy of each live clause. Many equal entries would make the table quadratic.
    live: HashTable<ClauseRef>,
    older_copies: HashMap<ClauseRef, ClauseRef, FxBuildHasher>,
    sorted: Vec<Lit>,
    forward: Forward,
    lemmas: Vec<Lemma>,
    /// An empty clause, logged as soon as the root literals conflict.
    root_conflict: Option<ClauseRef>,
}

/// A hash that does not depend on the order of the literals.
fn hash(lits: &[Lit]) -> u64 {
    let mixed = |lit| FxBuildHasher.hash_one(FxBuildHasher.hash_one(lit));
    lits.iter().map(mixed).fold(0, u64::wrapping_add)
}

fn is_same(lits: &[Lit], sorted: &[Lit]) -> bool {
    lits.len() == sorted.len() && lits.iter().all(|lit| sorted.binary_search(lit).is_ok())
}

impl Drat {
    fn new(log: &mut Log) -> Result<Drat, Error> {
        let (mut drat, mut sorted) = (Drat::default(), Vec::new());
        for clause in log.since(ClauseRef::default()).collect::<Vec<_>>() {
            log.lits(clause).clone_into(&mut sorted);
            sorted.sort_unstable();
            drat.insert(log, clause, sorted.windows(2).any(|pair| pair[0] == !pair[1]))?;
        }
        Ok(drat)
    }

    fn insert(&mut self, log: &mut Log, clause: ClauseRef, tautology: bool) -> Result<(), Error> {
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
        if self.root_conflict.is_none() {
            self.forward.attach(log, clause);
        }
        while self.root_conflict.is_none()
            && let Some((lit, reason)) = self.forward.next(log, |_, _| 0)
        {
            if self.forward.trail.imply(lit, reason) {
                self.root_conflict = Some(log.add_lemma(&[])?);
            } else if log.lits(reason).len() > 1 {
                log.add_lemma(&[lit])?;
            }
        }
        Ok(())
    }

    fn remove(&mut self, log: &mut Log, lits: &mut [Lit]) -> bool {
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

    fn into_lemmas(self) -> Vec<Lemma> {
        self.lemmas
    }

    fn bytes(&self) -> usize {
        let tables = self.live.allocation_size() + self.older_copies.allocation_size();
        tables + self.forward.bytes() + size_of_val(self.lemmas.as_slice())
    }
}
