//! The solver's answers. Each borrows the solver, so none can be read after a change.

use std::fmt;

use crate::engine::Engine;
use crate::{Lit, Stop};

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

impl Outcome<'_> {
    /// The answer without its evidence.
    pub fn status(&self) -> Status {
        match self {
            Outcome::Sat(_) => Status::Sat,
            Outcome::Unsat(_) => Status::Unsat,
            Outcome::Unknown(_) => Status::Unknown,
        }
    }
}

/// An answer, without its evidence.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    /// Satisfiable.
    Sat,
    /// Unsatisfiable.
    Unsat,
    /// No answer was found within the limits.
    Unknown,
}

/// An assignment that satisfies the clauses and the query. It prints as DIMACS literals.
#[derive(Clone, Copy)]
pub struct Model<'s>(pub(crate) &'s Engine);

impl<'s> Model<'s> {
    /// The literal's value. It has none if no clause or query has named its variable, or if that
    /// is outside the query's [domain](crate::Query::within).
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
        self.0.variables.sorted_names().into_iter().filter_map(true_lit)
    }
}

impl fmt::Display for Model<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, lit) in self.lits().enumerate() {
            write!(formatter, "{}{lit}", if index == 0 { "" } else { " " })?;
        }
        Ok(())
    }
}

impl fmt::Debug for Model<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Model({self})")
    }
}

/// The part of a query that the clauses contradict. It need not be a minimal part.
#[derive(Clone, Copy)]
pub struct Failed<'s>(pub(crate) &'s Engine);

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
