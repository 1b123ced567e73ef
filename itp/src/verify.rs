//! Checks anyone's interpolants against their definition, with fresh SAT calls.

use std::fmt;

use drupe_aig::{Aig, Edge, Encoder};
use drupe_solver::{Budget, Lit, Outcome, Query, Solver, Var};

use crate::label::Sharing;
use crate::numbering::Numbering;
use crate::shape::Cuts;
use crate::{Error, Formula, Interpolants, Shape};

/// A condition that interpolants fail. It prints as a sentence.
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

    /// The variable that an interpolant must not read, if that is the fault.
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
    let cuts = Cuts::new(shape, formula.groups())?;
    let (found, wanted) = (interpolants.outputs.len(), cuts.count() as usize);
    if found != wanted {
        let message = format!("there are {found} interpolants, but the groups need {wanted}");
        return Ok(Some(Violation { message, assignment: Vec::new(), variable: None }));
    }
    let mut outputs = vec![0; wanted];
    cuts.output_order()
        .into_iter()
        .enumerate()
        .for_each(|(output, cut)| outputs[cut as usize] = output);
    let verifier = Verifier { cuts, interpolants, outputs };
    if let Some(violation) = verifier.check_variables(formula, budget)? {
        return Ok(Some(violation));
    }
    let groups = cuts.split(formula.iter());
    for position in 0..=cuts.count() {
        if let Some(violation) =
            verifier.check_step(position, &groups[position as usize], budget)?
        {
            return Ok(Some(violation));
        }
    }
    Ok(None)
}

struct Verifier<'a> {
    cuts: Cuts<'a>,
    interpolants: &'a Interpolants,
    /// The output of each cut.
    outputs: Vec<usize>,
}

impl Verifier<'_> {
    fn edge(&self, cut: u32) -> Edge {
        self.outputs
            .get(cut as usize)
            .map_or(Edge::FALSE, |&output| self.interpolants.outputs[output])
    }

    fn name(&self, cut: u32) -> String {
        format!("interpolant {}", self.outputs[cut as usize] + 1)
    }

    fn check_variables(
        &self,
        formula: &Formula,
        budget: &mut Budget<'_>,
    ) -> Result<Option<Violation>, Error> {
        let Interpolants { aig, variables, .. } = self.interpolants;
        let sharing = Sharing::new(self.cuts, formula.iter());
        for cut in (0..self.cuts.count()).filter(|&cut| !self.edge(cut).is_constant()) {
            budget.spend(aig.node_count() as u64 / 16)?;
            let mut read = aig.support(&[self.edge(cut)]).into_iter().map(|input| variables[input]);
            if let Some(var) = read.find(|&var| !sharing.is_shared(var, cut)) {
                let message = format!(
                    "{} reads variable {var}, which is not shared at its cut",
                    self.name(cut)
                );
                return Ok(Some(Violation {
                    message,
                    assignment: Vec::new(),
                    variable: Some(var),
                }));
            }
        }
        Ok(None)
    }

    fn check_step(
        &self,
        position: u32,
        clauses: &[&[Lit]],
        budget: &mut Budget<'_>,
    ) -> Result<Option<Violation>, Error> {
        let premises = self.cuts.children(position).map(|child| self.edge(child));
        let facts: Vec<Edge> = premises.chain([!self.edge(position)]).collect();
        if facts.contains(&Edge::FALSE) || facts.contains(&self.edge(position)) {
            return Ok(None);
        }
        let Some(assignment) = self.satisfy(clauses, &facts, budget)? else { return Ok(None) };
        let mut premises: Vec<String> =
            self.cuts.children(position).map(|child| self.name(child)).collect();
        premises.reverse();
        premises.push(self.cuts.describe(position));
        let premises = premises.join(" and ");
        let message = if position == self.cuts.count() {
            format!("{premises} can be satisfied")
        } else {
            format!("{} does not follow from {premises}", self.name(position))
        };
        Ok(Some(Violation { message, assignment, variable: None }))
    }

    /// An assignment that satisfies the clauses and makes the edges true.
    fn satisfy(
        &self,
        clauses: &[&[Lit]],
        facts: &[Edge],
        budget: &mut Budget<'_>,
    ) -> Result<Option<Vec<Lit>>, Error> {
        let (mut solver, mut numbering) = (Solver::new(), Numbering::default());
        for lits in clauses {
            solver.add_clause(lits.iter().map(|&lit| numbering.import(lit)))?;
        }
        let (mut cones, mut encoder) = (Aig::without_two_level_rules(), Encoder::new());
        let facts = cones.import(&self.interpolants.aig, facts, |cones, input| {
            let copy = cones.input();
            encoder.bind(copy, numbering.import(self.interpolants.variables[input].positive()));
            copy
        });
        solver.reserve_vars(numbering.len() as u32);
        for fact in encoder.encode_all(&cones, &facts, &mut solver)? {
            solver.add_lits(&[fact])?;
        }
        match solver.solve_with(&Query::new(), budget) {
            Outcome::Unsat(_) => Ok(None),
            Outcome::Unknown(stop) => Err(stop.into()),
            Outcome::Sat(model) => {
                let mut names = numbering.names().to_vec();
                names.sort_unstable();
                Ok(Some(
                    names
                        .iter()
                        .map(|var| var.lit(model.is_true(numbering.import(var.positive()))))
                        .collect(),
                ))
            }
        }
    }
}
