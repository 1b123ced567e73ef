//! The solver's answers. Each borrows the solver, so none can be read after a change.

use std::fmt;

use super::Assignment;
use crate::engine::{Engine, Verdict};
use crate::{Lit, Status, Stop};

/// An answer, with its evidence.
#[derive(Clone, Debug)]
pub enum Outcome<'s> {
    /// The query is satisfiable.
    Sat(Model<'s>),
    /// The query is unsatisfiable.
    Unsat(Failed<'s>),
    /// The solver stopped early. Asking again goes on with all that it has learned.
    Unknown(Stop),
}

impl<'s> Outcome<'s> {
    /// The engine's last answer, unless it has changed since.
    pub(super) fn of(engine: &'s Engine) -> Option<Outcome<'s>> {
        Some(match engine.verdict()? {
            Verdict::Sat => Outcome::Sat(Model(engine)),
            Verdict::Unsat => Outcome::Unsat(Failed(engine)),
            Verdict::Unknown(stop) => Outcome::Unknown(stop),
        })
    }

    /// The answer without its evidence.
    pub fn status(&self) -> Status {
        match self {
            Outcome::Sat(_) => Status::Sat,
            Outcome::Unsat(_) => Status::Unsat,
            Outcome::Unknown(_) => Status::Unknown,
        }
    }
}

/// An assignment that satisfies the clauses and the query. It prints as DIMACS literals.
#[derive(Clone, Copy)]
pub struct Model<'s>(&'s Engine);

impl<'s> Model<'s> {
    /// The literal's value. It has none if its variable is outside the query's
    /// [domain](crate::Query::within), or if no call has named it or returned it as new.
    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.0.model_value(lit)
    }

    /// Whether the literal has a value, and that is true.
    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.value(lit) == Some(true)
    }

    /// The true literals, by rising variable.
    pub fn lits(&self) -> impl Iterator<Item = Lit> + use<'s> {
        let model = *self;
        let true_lit =
            move |var: crate::Var| model.value(var.positive()).map(|value| var.lit(value));
        self.0.model_variables().into_iter().filter_map(true_lit)
    }

    /// A copy that does not borrow the solver.
    pub fn to_assignment(&self) -> Assignment {
        Assignment::from(*self)
    }
}

impl fmt::Display for Model<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.to_assignment(), formatter)
    }
}

impl fmt::Debug for Model<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Model({self})")
    }
}

/// The part of a query that the clauses contradict. For a minimal part, see
/// [`Solver::minimal_core`](crate::Solver::minimal_core).
#[derive(Clone, Copy)]
pub struct Failed<'s>(&'s Engine);

impl<'s> Failed<'s> {
    /// The failed assumptions, in the order given. If the clauses alone are unsatisfiable there
    /// may be none.
    pub fn lits(&self) -> &'s [Lit] {
        self.0.failed_assumptions()
    }

    /// Whether this is one of [`Failed::lits`], in constant time.
    pub fn contains(&self, lit: Lit) -> bool {
        self.0.variables.has_failed(lit)
    }

    /// Whether the query's constraint is needed for the contradiction too.
    pub fn constraint(&self) -> bool {
        self.0.constraint_failed()
    }
}

impl fmt::Debug for Failed<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Failed({:?}, constraint: {})", self.lits(), self.constraint())
    }
}

/// What unit propagation makes of some assumptions. See [`Solver::propagate`](crate::Solver::propagate).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Propagation {
    /// The assumptions and what they forced, in order, but for [fixed](crate::Solver::fixed) ones.
    pub lits: Vec<Lit>,
    /// Whether it ended in a conflict, so that the clauses contradict the assumptions.
    pub conflict: bool,
}
