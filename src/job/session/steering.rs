//! What a program that drives a session closely needs between its queries.

use super::{Engine, Session};
use crate::job::refute::complete_model;
use crate::job::{Answer, Context, Error};
use crate::solver::{Options, Propagation};
use crate::{Lit, Var};

/// Until search has spent this many ticks, about a second's work, a session's queries count as easy.
const EASY_TICKS: u64 = 100_000_000;
/// The option `least_ticks` for easy queries. Its default would be more than their whole search.
const FRUGAL_LEAST_TICKS: u32 = 300_000;
/// The option `restart_interval` under a propagator, which must be told the whole trail again.
const PROPAGATOR_RESTART_INTERVAL: u32 = 20;

impl Session {
    /// The highest DIMACS number of a variable that has been used or reserved.
    pub fn variables(&self) -> u32 {
        let count = match &self.engine {
            Engine::Plain(solver) => solver.variables(),
            Engine::Interpolating(solver) => solver.solver().variables(),
        };
        u32::try_from(count).expect("a DIMACS number has 31 bits")
    }

    /// [`Session::outcome`] as a value. Its model has all [variables](Session::variables), unless
    /// millions of them occur nowhere.
    pub fn answer(&self) -> Option<Answer> {
        Some(match self.outcome()?.into() {
            Answer::Sat(known) if known.len() < self.variables() as usize => {
                Answer::Sat(complete_model(known, self.variables(), &Context::default()))
            }
            answer => answer,
        })
    }

    /// Suits the solver's defaults to the next query. Settings still come first.
    ///
    /// Between easy queries, as of a MaxSAT solver, simplifying again does not pay: the next clauses
    /// bring most eliminated variables back. A first query keeps the usual defaults, and so does a
    /// session that has turned out hard.
    pub fn economize(&mut self, has_propagator: bool) {
        let Engine::Plain(solver) = &self.engine else { return };
        let (so_far, mut defaults) = (solver.statistics(), Options::default());
        if so_far.solves > 0 && so_far.search_ticks < EASY_TICKS {
            defaults.preprocess(false).least_ticks(FRUGAL_LEAST_TICKS).expect("it is in range");
        }
        if has_propagator {
            defaults.restart_interval(PROPAGATOR_RESTART_INTERVAL).expect("it is in range");
        }
        if defaults != self.defaults {
            self.defaults = defaults;
            self.apply_settings();
        }
    }

    /// As [`Solver::freeze`](crate::Solver::freeze).
    pub fn freeze(&mut self, var: Var) {
        match &mut self.engine {
            Engine::Plain(solver) => solver.freeze(var),
            Engine::Interpolating(solver) => solver.freeze(var),
        }
    }

    /// As [`Solver::set_phase`](crate::Solver::set_phase).
    pub fn set_phase(&mut self, lit: Lit) {
        match &mut self.engine {
            Engine::Plain(solver) => solver.set_phase(lit),
            Engine::Interpolating(solver) => solver.set_phase(lit),
        }
    }

    /// As [`Solver::propagate`](crate::Solver::propagate).
    ///
    /// # Errors
    /// The formula is too large, or the proof could not be written.
    pub fn propagate(&mut self, lits: &[Lit], save_phases: bool) -> Result<Propagation, Error> {
        Ok(match &mut self.engine {
            Engine::Plain(solver) => solver.propagate(lits.iter().copied(), save_phases),
            Engine::Interpolating(solver) => solver.propagate(lits, save_phases),
        }?)
    }

    /// Writes out the steps of a DRAT proof so far. The session can go on.
    ///
    /// # Errors
    /// The session writes no DRAT proof, or writing failed.
    pub fn flush_proof(&mut self) -> Result<(), Error> {
        let writer = match &mut self.engine {
            Engine::Plain(solver) => solver.tracer_mut().as_mut(),
            Engine::Interpolating(_) => None,
        };
        let writer = writer.ok_or(Error::Misuse("this solver was not asked for a DRAT proof"))?;
        writer.flush().map_err(|error| Error::Proof(error.to_string()))
    }
}
