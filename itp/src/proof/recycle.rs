//! Pivot recycling with intersection (Fontaine, Merz and Woltzenlogel Paleo, 2011).
//!
//! A literal is *safe* for a lemma if it is false wherever the proof uses that lemma. The lemma may
//! as well hold it, and then its chain need not resolve it away.

use drupe_solver::{Budget, Lit, Stop};

use super::Core;
use crate::numbering::Numbering;

/// Only the latest of the false literals are handed down, so that memory stays in step with the proof.
const MAX_SAFE: usize = 64;

/// For each lemma of a proof, its literals with the safe ones. `variables` numbers them all.
///
/// If replay `follows_chains`, a safe literal is left out where no chain so far has its variable.
pub(super) fn widened_lemmas(
    proof: &Core,
    variables: &Numbering,
    follows_chains: bool,
    budget: &mut Budget<'_>,
) -> Result<Vec<Option<Vec<Lit>>>, Stop> {
    let mut wide: Vec<Option<Vec<Lit>>> = vec![None; proof.clause_count()];
    let mut denied =
        Denied { variables, marks: vec![false; 2 * variables.len()], lits: Vec::new() };
    let first_uses = first_uses(proof, variables);
    let mut bytes = proof.bytes() + variables.bytes() + size_of_val(wide.as_slice());
    for lemma in (0..proof.clause_count()).rev().filter(|&clause| proof.leaf(clause).is_none()) {
        wide[lemma].iter().flatten().chain(proof.lits(lemma)).for_each(|&lit| denied.insert(lit));
        let matters = |&lit: &Lit| !follows_chains || first_uses[number(variables, lit)] <= lemma;
        let lits: Vec<Lit> = denied.lits.iter().copied().filter(matters).collect();
        bytes += size_of_val(lits.as_slice());
        wide[lemma] = Some(lits);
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

/// For each variable, the first clause that is a unit of it, or a lemma whose chain has it.
fn first_uses(proof: &Core, variables: &Numbering) -> Vec<usize> {
    let mut first_uses = vec![usize::MAX; variables.len()];
    for clause in (0..proof.clause_count()).rev() {
        let antecedents = proof.antecedents(clause).iter().map(|&other| other as usize);
        // The variables of a lemma are all in the leaves of its own chain or of earlier ones.
        let leaves = antecedents.filter(|&other| proof.antecedents(other).is_empty());
        let unit = (proof.lits(clause).len() == 1).then_some(clause);
        for &lit in leaves.chain(unit).flat_map(|other| proof.lits(other)) {
            first_uses[number(variables, lit)] = clause;
        }
    }
    first_uses
}

fn number(variables: &Numbering, lit: Lit) -> usize {
    variables.get(lit.var()).expect("each variable has a number")
}

/// The literals that are false at one point of a chain, in the order of propagation.
struct Denied<'a> {
    variables: &'a Numbering,
    marks: Vec<bool>,
    lits: Vec<Lit>,
}

impl Denied<'_> {
    fn place(&self, lit: Lit) -> usize {
        2 * number(self.variables, lit) + usize::from(lit.is_negative())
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
