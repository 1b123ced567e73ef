//! The minimizer: solves a core's leaves afresh, for a smaller core and a shorter proof.
//!
//! The first solve wanders through clauses that turn out not to matter, and its lemmas carry the
//! marks of that. A solver that sees the core alone has less room to wander (Khouri and Vizel,
//! "Revisiting DRUP-based Interpolants with CaDiCaL 2.0").

use drupe_solver::{Assignment, Budget, Outcome, Preset, Query, Solver};

use super::{Core, Mirror};
use crate::{Error, Formula, Tuning};

/// A SAT solver that can report to a [`Mirror`].
pub trait Prover {
    /// Solves the formula in a fresh solver. Returns a mirror that has seen just these clauses, in
    /// this order, and their refutation.
    ///
    /// # Errors
    /// The budget ended, or the formula is satisfiable.
    fn refute(&mut self, formula: Formula, budget: &mut Budget<'_>) -> Result<Mirror, Error>;
}

/// Drupe's own solver, as a [`Prover`].
#[derive(Clone, Debug)]
pub struct Engine {
    options: drupe_solver::Options,
    keeps_shared: bool,
    /// If the solver may define variables: how many numbers are taken, beside those of the clauses.
    defines_above: Option<u32>,
}

impl Engine {
    /// A prover with these options, as the minimizer's switches change them.
    pub fn new(options: &drupe_solver::Options, tuning: &Tuning) -> Engine {
        let mut options = options.clone();
        if !tuning.minimizer_inprocess {
            options.apply(Preset::Plain);
        }
        Engine { options, keeps_shared: tuning.minimizer_freeze, defines_above: None }
    }

    /// Allows definitions, as is right for a core that will only be interpolated.
    pub(crate) fn defining_for(self, core: &Core) -> Engine {
        let taken = core.selectors.iter().map(|lit| lit.var().index() as u32 + 1).max();
        Engine { defines_above: taken.or(Some(0)), ..self }
    }
}

impl Prover for Engine {
    fn refute(&mut self, formula: Formula, budget: &mut Budget<'_>) -> Result<Mirror, Error> {
        let mut solver = Solver::with_tracer(self.options.clone(), Mirror::new());
        if let Some(taken) = self.defines_above {
            solver.reserve_vars(taken);
            solver.tracer_mut().allow_definitions();
        }
        load(&mut solver, &formula, budget)?;
        if self.keeps_shared {
            // Eliminating a shared variable would leave clauses that straddle its cut.
            formula.shared_variables().for_each(|var| solver.freeze(var));
        }
        drop(formula);
        match solver.solve_with(&Query::new().last(), budget) {
            Outcome::Unsat(_) => Ok(solver.into_tracer()),
            Outcome::Sat(_) => Err(Error::SatisfiableCore),
            Outcome::Unknown(stop) => Err(stop.into()),
        }
    }
}

/// Solves a formula in an empty solver, which is freed before its refutation is trimmed.
pub(crate) fn core_or_model(
    mut solver: Solver<Mirror>,
    formula: &Formula,
    query: &Query<'_>,
    tuning: &Tuning,
    budget: &mut Budget<'_>,
) -> Result<Result<Core, Assignment>, Error> {
    load(&mut solver, formula, budget)?;
    match solver.solve_with(query, budget) {
        Outcome::Sat(model) => Ok(Err(model.to_assignment())),
        Outcome::Unknown(stop) => Err(stop.into()),
        Outcome::Unsat(_) => Ok(Ok(solver.into_tracer().into_core(tuning, budget)?)),
    }
}

/// Adds a formula to a solver, and tells its mirror the colours.
fn load(
    solver: &mut Solver<Mirror>,
    formula: &Formula,
    budget: &mut Budget<'_>,
) -> Result<(), Error> {
    /// Adding up a solver's memory costs more than adding a clause.
    const CLAUSES_PER_CHECK: usize = 1024;
    for (index, (colour, lits)) in formula.iter().enumerate() {
        budget.spend(lits.len() as u64)?;
        if index % CLAUSES_PER_CHECK == 0 {
            budget.check_memory(formula.bytes() + solver.bytes())?;
        }
        solver.tracer_mut().set_colour(colour);
        solver.add_lits(lits)?;
    }
    Ok(())
}

/// One round of the minimizer. The new core's leaves are among the old ones, and it has no RAT step.
///
/// # Errors
/// The budget ended, or the prover failed or refuted other clauses.
pub fn minimize(
    core: &Core,
    prover: &mut impl Prover,
    tuning: &Tuning,
    budget: &mut Budget<'_>,
) -> Result<Core, Error> {
    let mut formula = Formula::new();
    core.leaves().for_each(|leaf| formula.push(leaf.colour, leaf.lits));
    let smaller = prover.refute(formula, budget)?.into_core(tuning, budget)?;
    if !smaller.is_of(core.leaves().map(|leaf| leaf.lits)) {
        return Err(Error::OtherFormula);
    }
    Ok(smaller.inherit(&core.ancestry()))
}
