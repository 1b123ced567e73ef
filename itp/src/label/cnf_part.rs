//! The CNF part of Gurfinkel and Vizel's system ("DRUPing for Interpolants", 2014).
//!
//! A clause that one group derives, and whose variables are all shared, can be handed over the cut
//! as it is. The next group then treats it as one of its own, and may hand on what follows from it.

use drupe_solver::{Budget, Lit, Stop};

use super::sharing::{Sharing, Span};
use crate::Core;
use crate::shape::Cuts;

pub(super) struct CnfPart {
    /// By clause, the positions that can derive it or are handed it. Where there are none, the
    /// span's ends are crossed.
    known: Vec<Span>,
}

impl CnfPart {
    pub(super) fn new(proof: &Core, cuts: Cuts<'_>, sharing: &Sharing<'_>) -> CnfPart {
        let mut known: Vec<Span> = Vec::with_capacity(proof.clause_count());
        for clause in 0..proof.clause_count() {
            let everywhere = Span { low: 0, high: cuts.count() };
            let mut span =
                proof.leaf(clause).map_or(everywhere, |leaf| Span::at(cuts.position(leaf.colour)));
            for other in proof.antecedents(clause).iter().map(|&other| known[other as usize]) {
                span = Span { low: span.low.max(other.low), high: span.high.min(other.high) };
            }
            if span.low <= span.high {
                let ends = proof.lits(clause).iter().map(|lit| sharing.place(lit.var()).span.high);
                span.high = ends.min().unwrap_or(cuts.count());
            }
            known.push(span);
        }
        CnfPart { known }
    }

    /// The position at which a clause counts as given, if there is one.
    pub(super) fn position(&self, clause: usize) -> Option<u32> {
        let Span { low, high } = self.known[clause];
        (low <= high).then_some(high)
    }

    /// Each clause that must be handed over, with its cut, sorted by cut.
    pub(super) fn clauses(
        &self,
        proof: &Core,
        budget: &mut Budget<'_>,
    ) -> Result<Vec<(usize, Vec<Lit>)>, Stop> {
        /// A clause's entry in the list, in its allocator, and later in a list of facts.
        const BYTES_PER_CLAUSE: usize = 160;
        let mut needed_at = vec![0; self.known.len()];
        needed_at.last_mut().into_iter().for_each(|empty| *empty = u32::MAX);
        let (mut handed, mut bytes) = (Vec::new(), proof.bytes());
        for (clause, &Span { low, high }) in self.known.iter().enumerate().rev() {
            let cuts = low..high.min(needed_at[clause]);
            let size = BYTES_PER_CLAUSE + size_of_val(proof.lits(clause));
            bytes = bytes.saturating_add(size.saturating_mul(cuts.len()));
            budget.check_memory(bytes)?;
            budget.spend(cuts.len() as u64)?;
            handed.extend(cuts.map(|cut| (cut as usize, proof.lits(clause).to_vec())));
            let derived_at = if low <= high { low } else { u32::MAX };
            for &other in proof.antecedents(clause) {
                needed_at[other as usize] = needed_at[other as usize].max(derived_at);
            }
        }
        handed.iter_mut().for_each(|(_, lits)| lits.sort_unstable());
        handed.sort_unstable();
        handed.dedup();
        Ok(handed)
    }
}
