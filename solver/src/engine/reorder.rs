//! Reordering: now and then, put the variables of many short clauses first in focused mode's order.
//!
//! The weights are those of Jeroslow and Wang, "Solving Propositional Satisfiability Problems".

use crate::search::Cdcl;
use crate::store::ByLit;

/// The weight of a clause halves with each literal, and is 1 from this size on.
const LIGHTEST_SIZE: usize = 20;

pub(super) fn reorder(cdcl: &mut Cdcl) {
    cdcl.stats_mut().reorderings += 1;
    let mut weights = ByLit::new(cdcl.trail().variables(), 0_u64);
    cdcl.for_each_irredundant(|lits| {
        let weight = 1 << LIGHTEST_SIZE.saturating_sub(lits.len());
        lits.iter().for_each(|&lit| weights[lit] += weight);
    });
    cdcl.spend(cdcl.clause_estimate());
    cdcl.reorder_decisions(|order| {
        // A variable is worth most if both of its values shorten many clauses.
        order.sort_by_key(|var| {
            let (positive, negative) = (weights[var.positive()], weights[var.negative()]);
            positive + negative + positive.min(negative)
        });
    });
}
