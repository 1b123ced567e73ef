//! The minimizer: solves a core's leaves afresh, for a smaller core and a shorter proof.
//!
//! The first solve wanders through clauses that turn out not to matter, and its lemmas carry the
//! marks of that. A solver that sees the core alone has less room to wander (Khouri and Vizel,
//! "Revisiting DRUP-based Interpolants with CaDiCaL 2.0").

use drupe_solver::{Budget, Outcome, Query, Solver};

use super::{Core, Mirror};
use crate::{Error, Formula, Tuning};

/// A SAT solver that can report to a [`Mirror`]. The engine's options stand for drupe's own.
pub trait Prover {
    /// Solves the formula in a fresh solver. Returns a mirror that has seen just these clauses, in
    /// this order, and their refutation.
    ///
    /// # Errors
    /// The budget ended, or the formula is satisfiable.
    fn refute(&mut self, formula: Formula, budget: &mut Budget<'_>) -> Result<Mirror, Error>;
}

impl Prover for drupe_solver::Options {
    fn refute(&mut self, formula: Formula, budget: &mut Budget<'_>) -> Result<Mirror, Error> {
        let mut solver = Solver::with_tracer(self.clone(), Mirror::new());
        for (colour, lits) in formula.iter() {
            budget.spend(lits.len() as u64)?;
            solver.tracer_mut().set_colour(colour);
            solver.add_lits(lits)?;
        }
        drop(formula);
        match solver.solve_with(&Query::new(), budget) {
            Outcome::Unsat(_) => Ok(solver.into_tracer()),
            Outcome::Sat(_) => Err(Error::SatisfiableCore),
            Outcome::Unknown(stop) => Err(stop.into()),
        }
    }
}

/// One round of the minimizer. The new core's leaves are among the old ones, and it has no RAT step.
///
/// # Errors
/// The budget ended, or the prover failed.
pub fn minimize(
    core: &Core,
    prover: &mut impl Prover,
    tuning: &Tuning,
    budget: &mut Budget<'_>,
) -> Result<Core, Error> {
    let mut formula = Formula::new();
    core.leaves().for_each(|leaf| formula.push(leaf.colour, leaf.lits));
    let smaller = prover.refute(formula, budget)?.into_core(tuning, budget)?;
    Ok(smaller.inherit(&core.ancestry()))
}
