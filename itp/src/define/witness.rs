//! Looks for one model of the formula, beside the questions about its two copies.
//!
//! Without a model, each question that has the answer "no definition" is as hard as solving, and
//! each would pay that anew. But many formulas that are out of reach have easy definitions. So this
//! search gets a start, and then more only as questions get stuck.

use drupe_solver::{Budget, Lit, Outcome, Query, Solver, Status, Stop, Var};

use super::Clauses;
use crate::Error;

/// The conflicts before the first question, unless the request allows fewer.
const START: u64 = 10_000;
/// For each conflict that a question wastes, this search may have so many.
const SHARE: u64 = 10;

/// Why the questions end early.
pub(super) enum Halt {
    /// The formula has no model, which answers them all.
    NoModel,
    Failed(Error),
}

impl<E: Into<Error>> From<E> for Halt {
    fn from(error: E) -> Halt {
        Halt::Failed(error.into())
    }
}

pub(super) struct Witness<'a> {
    clauses: &'a Clauses,
    solver: Option<Solver>,
    conflicts: u64,
    model: Option<Vec<Lit>>,
}

impl<'a> Witness<'a> {
    pub fn new(clauses: &'a Clauses, conflicts: Option<u64>) -> Witness<'a> {
        let conflicts = conflicts.map_or(START, |limit| limit.min(START));
        Witness { clauses, solver: None, conflicts, model: None }
    }

    /// Hears that a question has come to nothing after this many conflicts.
    pub fn note_waste(&mut self, conflicts: u64) {
        self.conflicts = self.conflicts.saturating_add(conflicts.saturating_mul(SHARE));
    }

    /// The true literal of each variable, if a model is found within the conflicts earned so far.
    pub fn model(&mut self, budget: &mut Budget<'_>) -> Result<Option<&[Lit]>, Halt> {
        if self.model.is_some() || self.conflicts == 0 {
            return Ok(self.model.as_deref());
        }
        let solver = self.solver.take().map_or_else(|| self.load(), Ok)?;
        let solver = self.solver.insert(solver);
        let query = Query::new().conflicts(std::mem::take(&mut self.conflicts));
        match solver.solve_with(&query, budget) {
            Outcome::Sat(model) => {
                let lits = self.clauses.variables().map(|it| it.lit(model.is_true(it.positive())));
                self.model = Some(lits.collect());
            }
            Outcome::Unsat(_) => return Err(Halt::NoModel),
            Outcome::Unknown(Stop::Conflicts) => {}
            Outcome::Unknown(stop) => return Err(stop.into()),
        }
        Ok(self.model.as_deref())
    }

    /// The value that a variable has in all models, if that shows within the conflicts.
    pub fn constant(&mut self, var: Var, conflicts: u64, budget: &mut Budget<'_>) -> Option<bool> {
        let other = [!self.model.as_ref()?[var.index()]];
        let query = Query::new().assume(&other).conflicts(conflicts);
        let status = self.solver.as_mut()?.solve_with(&query, budget).status();
        (status == Status::Unsat).then_some(other[0].is_negative())
    }

    fn load(&self) -> Result<Solver, Error> {
        let mut solver = Solver::new();
        self.clauses.iter().try_for_each(|lits| solver.add_lits(lits).map(drop))?;
        Ok(solver)
    }
}
