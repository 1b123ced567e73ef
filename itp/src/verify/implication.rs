//! The second condition, for one part: its clauses and some edges cannot all be true.
//!
//! Each call takes time for its own clauses and cones alone, so that many groups are no burden.

use std::collections::BTreeMap;

use drupe_aig::{Aig, Edge, Encoder, Node};
use drupe_solver::{Budget, Lit, Outcome, Query, Solver, Stop, Var};
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use crate::{Error, Interpolants};

/// The attempt without the shared logic is for neighbours that are nearly equal, and must be easy.
const MAX_DIFFERENCE: usize = 256;
const MAX_CONFLICTS: u64 = 100;

/// An assignment that satisfies the clauses and makes the edges true.
pub(super) fn counterexample(
    clauses: &[&[Lit]],
    facts: &[Edge],
    circuit: &Interpolants,
    budget: &mut Budget<'_>,
) -> Result<Option<Vec<Lit>>, Error> {
    // One interpolant often extends the one before. What they share may then be left unknown.
    if let Some(shared) = shared_gates(&circuit.aig, facts) {
        let mut question = Question::new(clauses, facts, &shared, circuit, budget)?;
        let query = Query::new().conflicts(MAX_CONFLICTS);
        if let Outcome::Unsat(_) = question.solver.solve_with(&query, budget) {
            return Ok(None);
        }
    }
    Question::new(clauses, facts, &[], circuit, budget)?.model(&[], budget)
}

/// The topmost gates that several of the facts read, in rising order, if there are any and little
/// lies above them.
fn shared_gates(aig: &Aig, facts: &[Edge]) -> Option<Vec<Edge>> {
    // For each node on the frontier, the one fact that reads it, or `None` for several.
    let mut frontier: BTreeMap<Edge, Option<usize>> = BTreeMap::new();
    let reach = |frontier: &mut BTreeMap<_, _>, edge: Edge, fact| {
        let reader = frontier.entry(edge.plain()).or_insert(Some(fact));
        *reader = reader.filter(|&other| other == fact);
    };
    facts.iter().enumerate().for_each(|(fact, &edge)| reach(&mut frontier, edge, fact));
    let (mut shared, mut difference) = (Vec::new(), 0);
    while let Some((node, reader)) = frontier.pop_last() {
        match (aig.fanins(node), reader) {
            (None, _) => {}
            (Some(_), None) => shared.push(node),
            (Some(_), Some(_)) if difference == MAX_DIFFERENCE => return None,
            (Some(fanins), Some(fact)) => {
                difference += 1;
                fanins.into_iter().for_each(|fanin| reach(&mut frontier, fanin, fact));
            }
        }
    }
    shared.reverse();
    (!shared.is_empty()).then_some(shared)
}

/// A fresh solver, with its own variable for each of the formula's that it has met.
pub(super) struct Question {
    pub solver: Solver,
    variables: HashMap<Var, Var, FxBuildHasher>,
}

impl Question {
    /// The clauses and the facts, in which the `free` gates may take any value.
    fn new(
        clauses: &[&[Lit]],
        facts: &[Edge],
        free: &[Edge],
        circuit: &Interpolants,
        budget: &mut Budget<'_>,
    ) -> Result<Question, Error> {
        let mut question = Question::of(clauses, budget)?;
        for fact in question.encode(facts, free, circuit, budget)? {
            question.solver.add_lits(&[fact])?;
        }
        Ok(question)
    }

    pub fn of(clauses: &[&[Lit]], budget: &mut Budget<'_>) -> Result<Question, Error> {
        let mut question = Question { solver: Solver::new(), variables: HashMap::default() };
        for lits in clauses {
            budget.spend(lits.len() as u64)?;
            let lits: Vec<Lit> = lits.iter().map(|&lit| question.own(lit)).collect();
            question.solver.add_lits(&lits)?;
        }
        Ok(question)
    }

    /// A literal for each edge, in which the `free` gates may take any value.
    pub fn encode(
        &mut self,
        edges: &[Edge],
        free: &[Edge],
        circuit: &Interpolants,
        budget: &mut Budget<'_>,
    ) -> Result<Vec<Lit>, Error> {
        let (mut cones, mut encoder) = (Aig::without_two_level_rules(), Encoder::new());
        let edges = copy_cones(&circuit.aig, edges, free, &mut cones, budget, |input, copy| {
            encoder.bind(copy, self.own(circuit.variables[input].positive()));
        })?;
        Ok(encoder.encode_all(&cones, &edges, &mut self.solver)?)
    }

    /// A model over the formula's variables, in which these literals of the solver are true.
    pub fn model(
        &mut self,
        assumptions: &[Lit],
        budget: &mut Budget<'_>,
    ) -> Result<Option<Vec<Lit>>, Error> {
        match self.solver.solve_with(&Query::new().assume(assumptions), budget) {
            Outcome::Unsat(_) => Ok(None),
            Outcome::Unknown(stop) => Err(stop.into()),
            Outcome::Sat(model) => {
                let value = |(var, own): (&Var, &Var)| var.lit(model.is_true(own.positive()));
                let mut assignment: Vec<Lit> = self.variables.iter().map(value).collect();
                assignment.sort_unstable();
                Ok(Some(assignment))
            }
        }
    }

    pub fn own(&mut self, lit: Lit) -> Lit {
        let var = self.variables.entry(lit.var()).or_insert_with(|| self.solver.new_var());
        var.lit(!lit.is_negative())
    }
}

/// Copies the cones of the roots, with a new input for each free gate. `on_input` hears of each input
/// of the source, by its index, and of its copy. Unlike `Aig::import`, this makes no table over the
/// whole source.
fn copy_cones(
    source: &Aig,
    roots: &[Edge],
    free: &[Edge],
    target: &mut Aig,
    budget: &mut Budget<'_>,
    mut on_input: impl FnMut(usize, Edge),
) -> Result<Vec<Edge>, Stop> {
    type Copies = HashMap<Edge, Edge, FxBuildHasher>;
    let mut copies: Copies = free.iter().map(|&gate| (gate, target.input())).collect();
    let copy_of =
        |copies: &Copies, edge: Edge| Some(*copies.get(&edge.plain())? ^ edge.is_negated());
    let mut pending: Vec<Edge> = roots.iter().rev().map(|root| root.plain()).collect();
    while let Some(node) = pending.pop() {
        budget.spend(1)?;
        if copies.contains_key(&node) {
            continue;
        }
        let copy = match source.node(node) {
            Node::Constant => node,
            Node::Input(index) => {
                let copy = target.input();
                on_input(index, copy);
                copy
            }
            Node::And(left, right) => match (copy_of(&copies, left), copy_of(&copies, right)) {
                (Some(left), Some(right)) => target.and(left, right),
                _ => {
                    pending.extend([node, right.plain(), left.plain()]);
                    continue;
                }
            },
        };
        copies.insert(node, copy);
    }
    Ok(roots.iter().map(|&root| copy_of(&copies, root).expect("each root is copied")).collect())
}
