//! The two sides of each cut, and who owns each variable there.

use drupe_itp::{Colour, Error, Formula, Shape};
use drupe_solver::{Lit, Var};

use super::story::sorted;

pub(super) struct Cut {
    pub a_side: Vec<Colour>,
    pub local_to_a: Vec<Var>,
    pub local_to_b: Vec<Var>,
    pub shared: Vec<Var>,
}

impl Cut {
    /// One for each interpolant.
    pub fn all(formula: &Formula, shape: &Shape) -> Result<Vec<Cut>, Error> {
        Ok(shape.a_sides(formula.groups())?.map(|a_side| Cut::new(formula, a_side)).collect())
    }

    fn new(formula: &Formula, a_side: Vec<Colour>) -> Cut {
        let mut cut =
            Cut { a_side, local_to_a: Vec::new(), local_to_b: Vec::new(), shared: Vec::new() };
        let mut used: [Vec<Lit>; 2] = Default::default();
        for (colour, lits) in formula.iter() {
            used[usize::from(!cut.has_in_a(colour))]
                .extend(lits.iter().map(|lit| lit.var().positive()));
        }
        let [a, b] = used.map(|lits| sorted(&lits));
        for lit in sorted(&[&a[..], &b].concat()) {
            match (a.binary_search(&lit), b.binary_search(&lit)) {
                (Ok(_), Ok(_)) => cut.shared.push(lit.var()),
                (Ok(_), _) => cut.local_to_a.push(lit.var()),
                _ => cut.local_to_b.push(lit.var()),
            }
        }
        cut
    }

    /// Group 0 joins group 1.
    pub fn has_in_a(&self, colour: Colour) -> bool {
        self.a_side.contains(&Colour(colour.0.max(1)))
    }
}
