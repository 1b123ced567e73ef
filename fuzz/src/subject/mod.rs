//! The solver under test: the trait, and the solvers that come with the fuzzer.

#[cfg(feature = "cadical")]
pub mod cadical;
#[cfg(feature = "cadical")]
mod holder;
pub mod ipasir;
pub mod peer;
pub mod program;
pub mod reporter;

use std::fmt;

use anyhow::{Result, bail};
use drupe::Solver;
use drupe::solver::{Options, Outcome, Preset, Tracer};

use crate::numbers::numbers;
use crate::rup::Checker;
use reporter::Reporter;

/// An incremental solver under test. Literals are DIMACS numbers, and are not declared.
///
/// Any error or panic counts as a fault.
pub trait Subject {
    /// Adds a clause. It may be empty, and its literals may repeat or clash.
    fn add(&mut self, clause: &[i32]) -> Result<()>;

    /// Solves with these literals true for this call only. They may repeat or clash too.
    fn solve(&mut self, assumptions: &[i32]) -> Result<Answer>;

    /// Takes a clause for the next solve only, and returns true. If a solver cannot do that, the
    /// fuzzer adds the clause with a new variable as its switch.
    fn constrain(&mut self, _clause: &[i32]) -> Result<bool> {
        Ok(false)
    }

    /// Hears, before the first clause, of the variables of all clauses that it will hold.
    fn observe(&mut self, _variables: &[i32]) {}

    /// Takes a clause that a solver with propagators should learn of only through one.
    fn hold(&mut self, clause: &[i32]) -> Result<()> {
        self.add(clause)
    }

    /// Hears of each `set` line of a trace before the first clause. Most are meant for drupe.
    fn set_option(&mut self, _name: &str, _value: u32) {}
}

/// A verdict, with such evidence as the solver has. All that it gives is checked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// With the true literals.
    Sat(Option<Vec<i32>>),
    /// With the assumptions that fail.
    Unsat(Option<Vec<i32>>),
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if matches!(self, Answer::Sat(_)) { "satisfiable" } else { "unsatisfiable" })
    }
}

impl<S: Subject + ?Sized> Subject for Box<S> {
    fn add(&mut self, clause: &[i32]) -> Result<()> {
        (**self).add(clause)
    }

    fn solve(&mut self, assumptions: &[i32]) -> Result<Answer> {
        (**self).solve(assumptions)
    }

    fn constrain(&mut self, clause: &[i32]) -> Result<bool> {
        (**self).constrain(clause)
    }

    fn observe(&mut self, variables: &[i32]) {
        (**self).observe(variables);
    }

    fn hold(&mut self, clause: &[i32]) -> Result<()> {
        (**self).hold(clause)
    }

    fn set_option(&mut self, name: &str, value: u32) {
        (**self).set_option(name, value);
    }
}

/// Drupe itself, with the options that it was made with.
impl<T: Tracer> Subject for Solver<T> {
    fn add(&mut self, clause: &[i32]) -> Result<()> {
        self.add_clause(clause.iter().copied())?;
        Ok(())
    }

    fn solve(&mut self, assumptions: &[i32]) -> Result<Answer> {
        Ok(match self.solve_assuming(assumptions.iter().copied())? {
            Outcome::Sat(model) => Answer::Sat(Some(numbers(&model.lits().collect::<Vec<_>>()))),
            Outcome::Unsat(failed) => Answer::Unsat(Some(numbers(failed.lits()))),
            Outcome::Unknown(stop) => bail!("drupe stopped: {stop}"),
        })
    }
}

/// A second opinion that needs no other solver: drupe without simplification, and with each step
/// checked by the fuzzer's own proof checker.
pub fn plain_solver() -> impl Subject {
    Solver::with_tracer(Options::preset(Preset::Plain), Checker::new(false))
}

/// Drupe without simplification, as a second source of proofs.
pub fn plain_prover(reporter: Reporter) -> impl Subject {
    Solver::with_tracer(Options::preset(Preset::Plain), reporter)
}
