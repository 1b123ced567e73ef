//! A session's queries under a [`Propagator`].

use super::{Engine, Session};
use crate::job::{Error, Query};
use crate::solver::{Outcome, Propagator};
use crate::{Budget, Var};

impl Session {
    /// Lets a propagator hear and speak of a variable, as [`Solver::observe`](crate::Solver::observe).
    ///
    /// # Errors
    /// As for the solver.
    pub fn observe(&mut self, var: Var) -> Result<(), Error> {
        if let Some(proof) = &mut self.proof {
            // Restoring the variable can add lemmas, as a clause can.
            proof.clause_follows = true;
        }
        match &mut self.engine {
            Engine::Plain(solver) => Ok(solver.observe(var)?),
            Engine::Interpolating(solver) => Ok(solver.observe(var)?),
        }
    }

    /// Undoes every [`Session::observe`] of this variable.
    pub fn unobserve(&mut self, var: Var) {
        match &mut self.engine {
            Engine::Plain(solver) => solver.unobserve(var),
            Engine::Interpolating(solver) => solver.unobserve(var),
        }
    }

    /// [`Session::search`] under the clauses and a propagator's constraint together.
    ///
    /// The propagator's clauses and reasons count as added, each time and in the order given, so a
    /// proof is of those too. They [have colours](crate::Interpolator::solve_with_propagator) if the
    /// session interpolates.
    ///
    /// # Errors
    /// As for `search`, or the propagator broke its contract. After that the session can go on.
    pub fn search_with_propagator(
        &mut self,
        query: &Query<'_>,
        propagator: &mut dyn Propagator,
        budget: &mut Budget<'_>,
    ) -> Result<Outcome<'_>, Error> {
        self.admit(query)?;
        let before = self.statistics();
        let result = match &mut self.engine {
            Engine::Plain(solver) => {
                let assumptions = query.all_assumptions();
                let query = query.plain().assume(&assumptions);
                solver.solve_with_propagator(&query, propagator, budget).map(drop)
            }
            Engine::Interpolating(solver) => {
                solver.solve_with_propagator(&query.coloured(), propagator, budget).map(drop)
            }
        };
        let after = self.statistics();
        if let Some(proof) = self.proof.as_mut().filter(|_| after.solves > before.solves) {
            proof.clauses += after.external_clauses - before.external_clauses;
            proof.conclusion = None;
        }
        result?;
        self.conclude()
    }
}
