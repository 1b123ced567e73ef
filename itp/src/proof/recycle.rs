//! Pivot recycling with intersection (Fontaine, Merz and Woltzenlogel Paleo, 2011).
//!
//! A literal is *safe* for a lemma if it is false wherever the proof uses that lemma. The lemma may
//! as well hold it, and then its chain need not resolve it away.

use drupe_solver::{Budget, Lit, Stop};

use super::Core;
use crate::numbering::Numbering;

/// Only the latest of the false literals are handed down, so that memory stays in step with the proof.
const MAX_SAFE: usize = 64;

/// For each lemma of a replayed proof, its literals with the safe ones. `variables` numbers them all.
pub(super) fn widened_lemmas(
    proof: &Core,
    variables: &Numbering,
    budget: &mut Budget<'_>,
) -> Result<Vec<Option<Vec<Lit>>>, Stop> {
    let mut wide: Vec<Option<Vec<Lit>>> = vec![None; proof.clause_count()];
    let mut denied =
        Denied { variables, marks: vec![false; 2 * variables.len()], lits: Vec::new() };
    let mut bytes = proof.bytes() + variables.bytes() + size_of_val(wide.as_slice());
    for lemma in (0..proof.clause_count()).rev().filter(|&clause| proof.leaf(clause).is_none()) {
        wide[lemma].iter().flatten().chain(proof.lits(lemma)).for_each(|&lit| denied.insert(lit));
        wide[lemma] = Some(denied.lits.clone());
        bytes += size_of_val(denied.lits.as_slice());
        budget.check_memory(bytes)?;
        for reason in proof.antecedents(lemma).iter().map(|&reason| reason as usize) {
            budget.spend(1 + proof.lits(reason).len() as u64)?;
            if proof.leaf(reason).is_none() {
                let latest = &denied.lits[denied.lits.len().saturating_sub(MAX_SAFE)..];
                wide[reason].get_or_insert_with(|| latest.to_vec()).retain(|&lit| denied.has(lit));
            }
            match proof.lits(reason).iter().find(|&&lit| !denied.has(lit)) {
                Some(&pivot) => denied.insert(!pivot),
                None => break,
            }
        }
        denied.clear();
    }
    Ok(wide)
}

/// The literals that are false at one point of a chain, in the order of propagation.
struct Denied<'a> {
    variables: &'a Numbering,
    marks: Vec<bool>,
    lits: Vec<Lit>,
}

impl Denied<'_> {
    fn place(&self, lit: Lit) -> usize {
        let number = self.variables.get(lit.var()).expect("replay has numbered it");
        2 * number + usize::from(lit.is_negative())
    }

    fn has(&self, lit: Lit) -> bool {
        self.marks[self.place(lit)]
    }

    fn insert(&mut self, lit: Lit) {
        let place = self.place(lit);
        if !std::mem::replace(&mut self.marks[place], true) {
            self.lits.push(lit);
        }
    }

    fn clear(&mut self) {
        while let Some(place) = self.lits.pop().map(|lit| self.place(lit)) {
            self.marks[place] = false;
        }
    }
}
