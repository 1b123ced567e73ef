//! Finds the XOR constraints that the formula spells out clause by clause.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Premise;
use crate::simplify::algebra::view::View;
use crate::{Lit, Var};

/// An XOR of this size takes 128 clauses. Encoders cut longer ones up.
const MAX_SIZE: usize = 8;

/// The clauses of an XOR of this many variables.
pub fn clause_count(size: usize) -> usize {
    1 << (size - 1)
}

pub fn xors(formula: &View) -> Vec<Premise> {
    // A table of counts by variable set spares nearly all clauses of other formulas the sorting.
    let mut counts = vec![0_u8; (2 * formula.long_clause_estimate()).next_power_of_two()];
    let mask = counts.len() - 1;
    let bucket = |lits: &[Lit]| {
        let hashes = lits.iter().map(|lit| FxBuildHasher.hash_one(lit.var()).swap_bytes());
        hashes.fold(0, u64::wrapping_add) as usize & mask
    };
    formula.for_each_clause(3..=MAX_SIZE, |lits| {
        let count = &mut counts[bucket(lits)];
        *count = count.saturating_add(1);
    });
    let mut clauses: Vec<(Vec<Var>, u8)> = Vec::new();
    formula.for_each_clause(3..=MAX_SIZE, |lits| {
        if usize::from(counts[bucket(lits)]) >= clause_count(lits.len()) {
            clauses.push(variables_and_signs(lits));
        }
    });
    clauses.sort_unstable();
    clauses.dedup();

    let mut xors = Vec::new();
    for group in clauses.chunk_by(|a, b| a.0 == b.0) {
        let vars = &group[0].0;
        // A clause with an even number of negations forbids an assignment with an even sum.
        let even = group.iter().filter(|(_, signs)| signs.count_ones() % 2 == 0).count();
        for (forbidden, is_odd) in [(even, true), (group.len() - even, false)] {
            if forbidden == clause_count(vars.len()) {
                xors.push(Premise::xor(vars, is_odd));
            }
        }
    }
    xors
}

fn variables_and_signs(lits: &[Lit]) -> (Vec<Var>, u8) {
    let mut lits = lits.to_vec();
    lits.sort_unstable();
    let signs = lits.iter().fold(0, |signs, lit| signs << 1 | u8::from(lit.is_negative()));
    (lits.into_iter().map(Lit::var).collect(), signs)
}
