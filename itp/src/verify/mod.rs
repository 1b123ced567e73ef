//! Checks anyone's interpolants against their definition, with fresh SAT calls.
//!
//! It shares no code with labelling, not even the layout of the cuts, so that one slip cannot both
//! make a wrong interpolant and pass it.

mod definitions;
mod implication;
mod layout;
mod variables;

use std::fmt;

use drupe_aig::Edge;
use drupe_solver::{Budget, Lit, Var};

use crate::{Error, Formula, Interpolants, Shape};
pub use definitions::verify_definitions;
use implication::counterexample;
use layout::Layout;

/// A condition that interpolants or definitions fail. It prints as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    message: String,
    assignment: Vec<Lit>,
    variable: Option<Var>,
}

impl Violation {
    /// For a failed implication, values that make its premises true and its conclusion false.
    pub fn assignment(&self) -> &[Lit] {
        &self.assignment
    }

    /// The variable that an interpolant must not read, or whose definition is wrong.
    pub fn variable(&self) -> Option<Var> {
        self.variable
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

/// The first condition that the interpolants fail, if any.
///
/// Each may read only the variables shared at its cut. Each must follow from its group and the
/// interpolants just below, and those below the last group must contradict it.
///
/// # Errors
/// The shape does not fit the groups, or the budget ended.
pub fn verify(
    formula: &Formula,
    shape: &Shape,
    interpolants: &Interpolants,
    budget: &mut Budget<'_>,
) -> Result<Option<Violation>, Error> {
    shape.check(formula.groups())?;
    let layout = Layout::new(shape, formula.groups());
    let (found, wanted) = (interpolants.outputs.len(), layout.parts.len() - 1);
    if found != wanted {
        let message = format!("there are {found} interpolants, but the groups need {wanted}");
        return Ok(Some(Violation { message, assignment: Vec::new(), variable: None }));
    }
    if let Some((output, var)) = variables::unshared(formula, &layout, interpolants, budget)? {
        let message =
            format!("{} reads variable {var}, which is not shared at its cut", name(output));
        return Ok(Some(Violation { message, assignment: Vec::new(), variable: Some(var) }));
    }
    let mut clauses: Vec<(usize, &[Lit])> =
        formula.iter().map(|(colour, lits)| (layout.place(colour), lits)).collect();
    clauses.sort_by_key(|&(place, _)| place);
    let mut clauses = clauses.into_iter().peekable();
    for (place, part) in layout.parts.iter().enumerate() {
        let own = std::iter::from_fn(|| clauses.next_if(|clause| clause.0 == place));
        let own: Vec<&[Lit]> = own.map(|(_, lits)| lits).collect();
        let conclusion = part.output.map_or(Edge::FALSE, |output| interpolants.outputs[output]);
        let premises = part.premises.iter().map(|&output| interpolants.outputs[output]);
        let facts: Vec<Edge> = premises.chain([!conclusion]).collect();
        if facts.contains(&Edge::FALSE) || facts.contains(&conclusion) {
            continue;
        }
        if let Some(assignment) = counterexample(&own, &facts, interpolants, budget)? {
            let premises = part.premises.iter().map(|&output| name(output));
            let premises: Vec<String> = premises.chain([layout.describe(part)]).collect();
            let premises = premises.join(" and ");
            let message = match part.output {
                Some(output) => format!("{} does not follow from {premises}", name(output)),
                None => format!("{premises} can be satisfied"),
            };
            return Ok(Some(Violation { message, assignment, variable: None }));
        }
    }
    Ok(None)
}

fn name(output: usize) -> String {
    format!("interpolant {}", output + 1)
}
