//! A growing unrolling in an incremental solver, for questions about traces of one length.

use std::sync::Arc;

use drupe_aig::{Edge, Encoder};
use drupe_solver::{Budget, Outcome, Query, Solver, Stop};

use crate::error::full;
use crate::unrolling::Origin;
use crate::{Model, Options, Unrolling, Witness};

/// The legal traces of some length, in which no step but the last is bad.
pub(crate) struct Traces {
    unrolling: Unrolling,
    /// Whether the last step is bad.
    bad: Edge,
    encoder: Encoder,
    solver: Solver,
}

impl Traces {
    /// No steps yet.
    pub fn new(model: &Arc<Model>, options: &Options, origin: Origin) -> Self {
        Traces {
            unrolling: Unrolling::new(model.clone(), origin),
            bad: Edge::FALSE,
            encoder: Encoder::new(),
            solver: Solver::with_options(options.solver.clone()),
        }
    }

    pub fn steps(&self) -> usize {
        self.unrolling.steps().len()
    }

    /// Takes the last step to be good, and adds another.
    pub fn extend(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        budget.check_memory(self.bytes().saturating_add(self.unrolling.step_bytes()))?;
        let step = self.unrolling.extend();
        let (legal, was_bad) = (step.legal, std::mem::replace(&mut self.bad, step.bad[0]));
        let known = self.unrolling.aig_mut().and(!was_bad, legal);
        self.encoder.assert(self.unrolling.aig(), known, &mut self.solver).map_err(full)?;
        budget.spend(self.unrolling.step_ticks())
    }

    /// A trace whose last step is bad, if there is one.
    pub fn find_bad(&mut self, budget: &mut Budget) -> Result<Option<Witness>, Stop> {
        self.find(self.bad, budget)
    }

    /// The gates that decide whether the last step is bad.
    pub fn gates_of_bad(&self) -> usize {
        if self.bad.is_constant() { 0 } else { self.unrolling.aig().cone_size(&[self.bad]) }
    }

    /// Keeps only the traces whose last step is bad. Unlike an assumption, that lets the solver
    /// simplify with it, but no longer trace is left.
    pub fn commit_to_bad(&mut self) -> Result<(), Stop> {
        self.encoder.assert(self.unrolling.aig(), self.bad, &mut self.solver).map_err(full)?;
        self.bad = Edge::TRUE;
        Ok(())
    }

    /// Whether there is any trace at all.
    pub fn exist(&mut self, budget: &mut Budget) -> Result<bool, Stop> {
        Ok(self.find(Edge::TRUE, budget)?.is_some())
    }

    /// As [`Traces::find_bad`], where these edges are true. Without a trace, it tells for each of
    /// them whether the refutation needed it.
    pub fn find_bad_given(
        &mut self,
        given: &[Edge],
        conflicts: u64,
        budget: &mut Budget,
    ) -> Result<Result<Witness, Vec<bool>>, Stop> {
        self.solve(&[given, &[self.bad]].concat(), conflicts, budget)
    }

    /// The value of each latch in the first step.
    pub fn first_state(&self) -> &[Edge] {
        self.unrolling.first_state()
    }

    fn find(&mut self, goal: Edge, budget: &mut Budget) -> Result<Option<Witness>, Stop> {
        Ok(self.solve(&[goal], u64::MAX, budget)?.ok())
    }

    fn solve(
        &mut self,
        goals: &[Edge],
        conflicts: u64,
        budget: &mut Budget,
    ) -> Result<Result<Witness, Vec<bool>>, Stop> {
        let goals =
            self.encoder.encode_all(self.unrolling.aig(), goals, &mut self.solver).map_err(full)?;
        match self.solver.solve_with(&Query::new().assume(&goals).conflicts(conflicts), budget) {
            Outcome::Sat(values) => {
                let value = |edge| self.encoder.lit(edge).is_some_and(|lit| values.is_true(lit));
                Ok(Ok(self.unrolling.witness(value)))
            }
            Outcome::Unsat(failed) => {
                Ok(Err(goals.iter().map(|&lit| failed.contains(lit)).collect()))
            }
            Outcome::Unknown(stop) => Err(stop),
        }
    }

    pub fn bytes(&self) -> usize {
        self.unrolling.bytes() + self.encoder.bytes() + self.solver.bytes()
    }
}
