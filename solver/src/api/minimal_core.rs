//! A minimal set of failed assumptions, by trying to do without each in turn.

use super::{Outcome, Solver};
use crate::{Budget, Lit, Query, Stop, Tracer};

impl<T: Tracer> Solver<T> {
    /// Some of the assumptions that the clauses contradict, of which none can be left out. They
    /// are in the order given. The result is `None` if the clauses allow all the assumptions.
    ///
    /// It takes up to one solve for each assumption that failed at first, and adds no clause.
    /// Afterwards [`Solver::outcome`] is the refutation of the core, or the model.
    ///
    /// ```
    /// use drupe_solver::{Budget, Solver};
    ///
    /// let mut solver = Solver::new();
    /// let [a, b, c, x] = [(); 4].map(|()| solver.new_lit());
    /// solver.add_clauses([[!a, x], [!b, x], [!c, !x]])?;
    /// let core = solver.minimal_core(&[a, b, c], &mut Budget::unlimited())?;
    /// assert_eq!(core, Some(vec![a, c]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// The budget is spent, or the tracer failed.
    pub fn minimal_core(
        &mut self,
        assumptions: &[Lit],
        budget: &mut Budget<'_>,
    ) -> Result<Option<Vec<Lit>>, Stop> {
        let Some(mut core) = self.failed_among(assumptions, budget)? else { return Ok(None) };
        // An assumption that a core needs is in every smaller core, so the needed ones stay first.
        let mut needed = 0;
        while needed < core.len() {
            let others = [&core[..needed], &core[needed + 1..]].concat();
            match self.failed_among(&others, budget)? {
                Some(smaller) => core = smaller,
                None => needed += 1,
            }
        }
        self.failed_among(&core, budget)
    }

    fn failed_among(
        &mut self,
        assumptions: &[Lit],
        budget: &mut Budget<'_>,
    ) -> Result<Option<Vec<Lit>>, Stop> {
        // A solve that ends at once does not look at the budget.
        budget.spend(assumptions.len() as u64)?;
        match self.solve_with(&Query::new().assume(assumptions), budget) {
            Outcome::Sat(_) => Ok(None),
            Outcome::Unsat(failed) => Ok(Some(failed.lits().to_vec())),
            Outcome::Unknown(stop) => Err(stop),
        }
    }
}
