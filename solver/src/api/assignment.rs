//! A model that outlives its solver.

use std::fmt;

use super::Model;
use crate::Lit;

/// The values of some variables, as an owned copy of a [`Model`]. It prints as DIMACS literals.
///
/// ```
/// use drupe_solver::{Outcome, Solver};
///
/// let mut solver = Solver::new();
/// let x = solver.new_lit();
/// solver.add_clause([x])?;
/// let Outcome::Sat(model) = solver.solve() else { panic!("x satisfies the clause") };
/// let kept = model.to_assignment();
/// solver.add_clause([!x])?;
/// assert!(kept.is_true(x));
/// # Ok::<(), drupe_solver::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Assignment {
    /// One for each variable, by rising variable.
    lits: Vec<Lit>,
}

impl Assignment {
    pub(super) fn from_sorted(lits: Vec<Lit>) -> Assignment {
        debug_assert!(lits.is_sorted_by(|first, second| first.var() < second.var()));
        Assignment { lits }
    }

    /// The literal's value, if its variable has one.
    pub fn value(&self, lit: Lit) -> Option<bool> {
        let place = self.lits.binary_search_by_key(&lit.var(), |known| known.var()).ok()?;
        Some(self.lits[place] == lit)
    }

    /// Whether the literal has a value, and that is true.
    pub fn is_true(&self, lit: Lit) -> bool {
        self.value(lit) == Some(true)
    }

    /// The true literals, by rising variable.
    pub fn lits(&self) -> &[Lit] {
        &self.lits
    }
}

impl From<Model<'_>> for Assignment {
    fn from(model: Model<'_>) -> Assignment {
        Assignment::from_sorted(model.lits().collect())
    }
}

impl From<Assignment> for Vec<Lit> {
    fn from(assignment: Assignment) -> Vec<Lit> {
        assignment.lits
    }
}

impl fmt::Display for Assignment {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, lit) in self.lits.iter().enumerate() {
            write!(formatter, "{}{lit}", if index == 0 { "" } else { " " })?;
        }
        Ok(())
    }
}
