//! Checks interpolants against their definition, with solvers that know nothing of how they were found.

use drupe_solver::Budget;

use super::partition::{Partition, Spans};
use crate::solve::Oracle;
use crate::{Error, Term, Terms};

impl Partition {
    /// Whether these are interpolants of the groups, one for each but the root.
    ///
    /// # Errors
    /// A term is no formula, a circuit is too large, or the budget ended.
    pub fn is_separated_by(
        &self,
        terms: &Terms,
        interpolants: &[Term],
        budget: &mut Budget<'_>,
    ) -> Result<bool, Error> {
        self.groups.iter().chain(interpolants).try_for_each(|&term| terms.check_bit(term))?;
        if interpolants.len() + 1 != self.groups.len() {
            return Ok(false);
        }
        let spans = Spans::new(terms, &self.groups);
        for (group, &formula) in self.groups.iter().enumerate() {
            let claim = interpolants.get(group).copied().unwrap_or(Term::FALSE);
            let mut step: Vec<Term> = self.children(group).map(|it| interpolants[it]).collect();
            step.push(formula);
            let is_shared = |variable| spans.is_shared(variable, self.subtree(group));
            if !terms.variables(&[claim]).into_iter().all(is_shared) {
                return Ok(false);
            }
            step.push(!claim);
            let mut oracle = Oracle::new(Default::default());
            oracle.assert(terms, &step, budget)?;
            if oracle.refute(terms, &[], budget)?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
