//! A core as an LRAT proof: trim's antecedents are its hints.

use drupe_solver::Lit;

use super::{Core, Origin};

/// One step of an LRAT proof. The formula's clauses have the ids 1, 2 and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LratStep<'a> {
    /// Adds a clause.
    Add {
        /// The clause's id, above all earlier ones.
        id: u64,
        /// Its literals.
        lits: &'a [Lit],
        /// With the literals false, each of these clauses is unit, and the last one conflicts.
        hints: &'a [u64],
    },
    /// Deletes the clauses with these ids.
    Delete(&'a [u64]),
}

impl Core {
    /// Hands out the core as LRAT steps, and deletes each clause after its last use.
    ///
    /// This is a valid proof if the core [has no RAT steps](Core::has_rat). Failed assumptions and
    /// a failed constraint count as further clauses of the formula, in the order of the leaves.
    ///
    /// # Errors
    /// The first error of `emit`.
    pub fn lrat<E>(&self, mut emit: impl FnMut(LratStep<'_>) -> Result<(), E>) -> Result<(), E> {
        let ids = self.lrat_ids();
        let mut last_use = vec![usize::MAX; self.clause_count()];
        for clause in 0..self.clause_count() {
            self.antecedents(clause).iter().for_each(|&used| last_use[used as usize] = clause);
        }
        let (mut hints, mut spent) = (Vec::new(), Vec::new());
        for lemma in (0..self.clause_count()).filter(|&clause| self.leaf(clause).is_none()) {
            if !spent.is_empty() {
                emit(LratStep::Delete(&spent))?;
            }
            let lits = self.lits(lemma);
            let antecedents = self.antecedents(lemma).iter().map(|&clause| clause as usize);
            // Denying the lemma may satisfy a root unit, and then that is no hint.
            let is_hint =
                |&clause: &usize| !matches!(*self.lits(clause), [unit] if lits.contains(&!unit));
            hints.clear();
            hints.extend(antecedents.clone().filter(is_hint).map(|clause| ids[clause]));
            emit(LratStep::Add { id: ids[lemma], lits, hints: &hints })?;
            spent.clear();
            spent.extend(antecedents.filter(|&used| last_use[used] == lemma).map(|used| ids[used]));
        }
        match (self.leaves().last(), &ids[..]) {
            // The formula has the empty clause, but a proof must still add it.
            (Some(_), &[id]) => {
                emit(LratStep::Add { id: id.max(self.inputs as u64) + 1, lits: &[], hints: &[id] })
            }
            _ => Ok(()),
        }
    }

    fn lrat_ids(&self) -> Vec<u64> {
        let extra = self.leaves().filter(|leaf| !matches!(leaf.origin, Origin::Input(_))).count();
        let (mut last_leaf, mut last_lemma) = (self.inputs, self.inputs + extra);
        let next = |last: &mut usize| {
            *last += 1;
            *last
        };
        let id = |clause| match self.leaf(clause).map(|leaf| leaf.origin) {
            Some(Origin::Input(index)) => index + 1,
            Some(_) => next(&mut last_leaf),
            None => next(&mut last_lemma),
        };
        (0..self.clause_count()).map(id).map(|id| id as u64).collect()
    }
}
