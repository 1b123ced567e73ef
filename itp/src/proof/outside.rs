//! Proofs from elsewhere: DRUP, DRAT and LRAT, fed in one step at a time.
//!
//! DRAT steps are logged and then checked backwards by trim, so only those that the refutation
//! needs are checked. LRAT steps are checked as they come. Either way the result is a [`Core`].

use drupe_solver::{Budget, Lit};

use super::drat::Drat;
use super::hinted::Hinted;
use super::log::{ClauseRef, Log};
use super::rat::RatSteps;
use super::{Core, CoreFirst, Preference};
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
    absent_deletions: u64,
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
            absent_deletions: 0,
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
        let lemma = drat.add(&mut self.log, &self.dense, tautology, self.steps)?;
        self.empty = lits.is_empty().then_some(lemma);
        Ok(())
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
        let was_there = tautology || drat.remove(&mut self.log, &mut self.dense);
        self.absent_deletions += u64::from(!was_there);
        Ok(was_there)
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

    /// An LRAT step that deletes clauses. An id that names no live clause is only
    /// [counted](OutsideProof::absent_deletions).
    ///
    /// # Errors
    /// The proof began as DRAT.
    pub fn delete_ids(&mut self, ids: &[i64]) -> Result<(), Error> {
        self.start_step(true)?;
        if let (Checker::Lrat(lrat), None) = (&self.checker, self.empty) {
            let absent = ids.iter().filter(|id| !lrat.delete(&mut self.log, id.unsigned_abs()));
            self.absent_deletions += absent.count() as u64;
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

    /// How many deletions so far have named a clause that was not there. They do no harm, but hint
    /// at a fault in whatever wrote the proof.
    pub fn absent_deletions(&self) -> u64 {
        self.absent_deletions
    }

    /// Checks what is still unchecked, and returns the core. Success means that the proof is valid.
    ///
    /// A DRAT proof needs no empty clause where unit propagation refutes its clauses. An LRAT proof
    /// does, since it promises a check without search.
    ///
    /// # Errors
    /// A step fails, the proof stops short of a refutation, or the budget ended.
    pub fn finish(self, tuning: &Tuning, budget: &mut Budget<'_>) -> Result<Core, Error> {
        self.finish_with(&CoreFirst, tuning, budget)
    }

    /// [`finish`](OutsideProof::finish) with your own preference among a DRAT proof's reasons.
    ///
    /// # Errors
    /// As for `finish`.
    pub fn finish_with(
        mut self,
        preference: &impl Preference,
        tuning: &Tuning,
        budget: &mut Budget<'_>,
    ) -> Result<Core, Error> {
        if matches!(self.checker, Checker::Undecided) && !self.is_complete() {
            self.checker = Checker::Drat(Drat::new(&mut self.log)?);
        }
        let cut_off = Error::NoEmptyClause { steps: self.steps };
        let (empty, rat_steps) = match self.checker {
            Checker::Undecided => (self.empty.ok_or(cut_off)?, RatSteps::default()),
            Checker::Lrat(lrat) => (self.empty.ok_or(cut_off)?, lrat.into_rat_steps()),
            Checker::Drat(drat) => {
                let empty = drat.root_conflict().or(self.empty).ok_or(cut_off)?;
                (empty, drat.trim(&mut self.log, empty, preference, tuning, budget)?)
            }
        };
        Ok(Core::from_log(&mut self.log, &[empty], rat_steps, self.groups, budget)?.0)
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

impl Core {
    /// A core from your own data: each lemma with its antecedents, up to the empty clause.
    ///
    /// Clauses are numbered from 0, first the formula's and then the lemmas. With a lemma's literals
    /// false, each antecedent in turn must be unit, until one conflicts. The core keeps only what the
    /// empty clause needs, and numbers that anew.
    ///
    /// ```
    /// use drupe_itp::{Colour, Core, Formula};
    /// use drupe_solver::Lit;
    ///
    /// let (x, y) = (Lit::from_dimacs(1)?, Lit::from_dimacs(2)?);
    /// let mut formula = Formula::new();
    /// for clause in [[x, y], [x, !y], [!x, y], [!x, !y]] {
    ///     formula.push(Colour::A, &clause);
    /// }
    /// let core = Core::new(&formula, [(vec![x], vec![0, 1]), (vec![], vec![4, 2, 3])])?;
    /// assert_eq!(core.steps(), 3);
    /// # Ok::<(), drupe_itp::Error>(())
    /// ```
    ///
    /// # Errors
    /// A lemma does not follow from its antecedents, or none is empty. Steps count the lemmas from 1.
    pub fn new(
        formula: &Formula,
        lemmas: impl IntoIterator<Item = (impl AsRef<[Lit]>, impl AsRef<[usize]>)>,
    ) -> Result<Core, Error> {
        let mut proof = OutsideProof::new(formula)?;
        proof.checker = Checker::Lrat(Hinted::without_rat(&proof.log));
        let hint = |&clause: &usize| i64::try_from(clause).unwrap_or(i64::MAX);
        for (id, (lits, antecedents)) in (formula.len() as u64..).zip(lemmas) {
            let hints: Vec<i64> = antecedents.as_ref().iter().map(hint).collect();
            proof.add_hinted(id, lits.as_ref(), &hints)?;
        }
        proof.finish(&Tuning::default(), &mut Budget::unlimited())
    }
}
