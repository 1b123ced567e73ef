//! Proof steps that the solver itself never stores, over its own variables and new ones.

use crate::job::DetachedJob;
use crate::search::TRUE;
use crate::{ClauseId, Event, Lit, Var};

pub const FALSE: Lit = TRUE.var().negative();

/// Lemmas that are deleted together. Units are not among them, since a proof keeps those.
#[derive(Default)]
pub struct Lemmas {
    /// Each one's id, and where its literals end.
    clauses: Vec<(ClauseId, usize)>,
    names: Vec<Lit>,
}

pub struct Scratchpad<'p, 'j, 'a, 'b> {
    job: &'p mut DetachedJob<'j, 'a, 'b>,
    /// The new variables so far. Here they are numbered on from the solver's internal variables,
    /// and in the proof from the names that are taken.
    defined: usize,
}

impl<'p, 'j, 'a, 'b> Scratchpad<'p, 'j, 'a, 'b> {
    /// There is none if no tracer listens.
    pub fn open(job: &'p mut DetachedJob<'j, 'a, 'b>) -> Option<Self> {
        job.flush();
        job.cdcl.proof().listens().then_some(Scratchpad { job, defined: 0 })
    }

    /// Keeps the new variables' names from all other use. Only a refutation need not.
    pub fn keep_names(self) {
        self.job.variables.give_names_to_proof(self.defined as u32);
    }

    pub fn goes_on(&mut self) -> bool {
        self.job.goes_on()
    }

    pub fn new_lit(&mut self) -> Lit {
        let index = self.job.cdcl.trail().variables() + self.defined;
        self.defined += 1;
        Var::from_index(index as u32).positive()
    }

    /// Adds a clause that is RUP, or RAT on its first literal. Constants and repeated literals are
    /// folded away. The empty clause is left to the solver.
    pub fn add(&mut self, lemmas: &mut Lemmas, lits: &[Lit]) {
        let start = lemmas.names.len();
        for &lit in lits.iter().filter(|&&lit| lit != FALSE) {
            let name = self.name(lit);
            if lit == TRUE || lemmas.names[start..].contains(&!name) {
                return lemmas.names.truncate(start);
            }
            if !lemmas.names[start..].contains(&name) {
                lemmas.names.push(name);
            }
        }
        let lits = &lemmas.names[start..];
        if lits.is_empty() {
            return;
        }
        let id = self.job.cdcl.proof_mut().new_id();
        self.job.cdcl.spend(1);
        self.job.send(Event::Derived { id, lits, redundant: true });
        match lits.len() {
            1 => lemmas.names.truncate(start),
            _ => lemmas.clauses.push((id, lemmas.names.len())),
        }
    }

    /// Deletes the latest first, so that no definition goes before what is built on it.
    pub fn delete(&mut self, mut lemmas: Lemmas) {
        while let Some((id, end)) = lemmas.clauses.pop() {
            let start = lemmas.clauses.last().map_or(0, |&(_, end)| end);
            self.job.send(Event::Deleted { id, lits: &lemmas.names[start..end] });
        }
    }

    /// Derives the unit `goal`. Propagation must find it, or a conflict, as soon as `trues` of
    /// `lits` are true, or `falses` of them are false, or all but the last have a value.
    pub fn prove_by_cases(&mut self, goal: Lit, lits: &[Lit], trues: usize, falses: usize) {
        let mut cases = Lemmas::default();
        self.split(&mut cases, &mut vec![goal], lits, trues, falses);
        self.add(&mut cases, &[goal]);
        self.delete(cases);
    }

    /// Makes `clause` RUP, with one case for each literal that may be the next true one. A case need
    /// not name the literals before its own: the cases before make those false by propagation.
    fn split(
        &mut self,
        cases: &mut Lemmas,
        clause: &mut Vec<Lit>,
        lits: &[Lit],
        trues: usize,
        falses: usize,
    ) {
        let choices = if trues == 0 { 0 } else { falses.min(lits.len().saturating_sub(1)) };
        for (passed, &lit) in lits[..choices].iter().enumerate() {
            clause.push(!lit);
            self.split(cases, clause, &lits[passed + 1..], trues - 1, falses - passed);
            self.add(cases, clause);
            clause.pop();
        }
    }

    fn name(&self, lit: Lit) -> Lit {
        match lit.var().index().checked_sub(self.job.cdcl.trail().variables()) {
            Some(index) => {
                lit.on(Var::from_index((self.job.variables.names_taken() + index) as u32))
            }
            None => self.job.variables.name(lit),
        }
    }
}
