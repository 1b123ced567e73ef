//! Checks anyone's definitions: none goes in a circle, and the formula implies each.

use drupe_aig::{Edge, Node};
use drupe_solver::{Budget, Lit, Var};
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::Violation;
use super::implication::Question;
use crate::{Error, Formula, Interpolants};

/// The first fault in the claim that each output of `circuit` equals its variable of `defined` in
/// every model. An output may read other defined variables, unless that leads back to its own.
///
/// # Errors
/// There is not one variable for each output, or the budget ended.
pub fn verify_definitions(
    formula: &Formula,
    defined: &[Var],
    circuit: &Interpolants,
    budget: &mut Budget<'_>,
) -> Result<Option<Violation>, Error> {
    if defined.len() != circuit.outputs.len() {
        return Err(Error::Circuit("the circuit needs one variable for each output"));
    }
    let mut claims: Vec<(Var, Edge)> =
        defined.iter().copied().zip(circuit.outputs.clone()).collect();
    let fault = |var: Var, cause: &str, assignment| {
        Some(Violation {
            message: format!("variable {var} {cause}"),
            assignment,
            variable: Some(var),
        })
    };
    let mut functions = HashMap::default();
    if let Some(&(var, _)) =
        claims.iter().find(|&&(var, edge)| functions.insert(var, edge).is_some())
    {
        return Ok(fault(var, "is defined twice", Vec::new()));
    }
    if let Some(var) = on_a_circle(&functions, circuit) {
        return Ok(fault(var, "is defined in terms of itself", Vec::new()));
    }

    // From the inputs up, each proof can stand on the equalities below it.
    claims.sort_by_key(|&(_, edge)| edge);
    let clauses: Vec<&[Lit]> = formula.iter().map(|(_, lits)| lits).collect();
    let mut question = Question::of(&clauses, budget)?;
    let edges: Vec<Edge> = claims.iter().map(|&(_, edge)| edge).collect();
    let outputs = question.encode(&edges, &[], circuit, budget)?;
    let pairs: Vec<[Lit; 2]> = claims
        .iter()
        .zip(outputs)
        .map(|(&(var, _), lit)| [question.own(var.positive()), lit])
        .collect();
    pairs.iter().flatten().for_each(|lit| question.solver.freeze(lit.var()));
    for (&(var, _), [own, function]) in claims.iter().zip(pairs) {
        for apart in [[own, !function], [!own, function]] {
            if let Some(assignment) = question.model(&apart, budget)? {
                return Ok(fault(var, "differs from its definition in a model", assignment));
            }
            question.solver.add_lits(&apart.map(|lit| !lit))?;
        }
    }
    Ok(None)
}

/// A variable whose function reads it, directly or through other functions.
fn on_a_circle(
    functions: &HashMap<Var, Edge, FxBuildHasher>,
    circuit: &Interpolants,
) -> Option<Var> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        Never,
        Open,
        Done,
    }
    let variable = |node: Edge| match circuit.aig.node(node) {
        Node::Input(index) => Some(circuit.variables[index]),
        _ => None,
    };
    let mut visits = vec![Visit::Never; circuit.aig.node_count()];
    for &root in &circuit.outputs {
        let mut path = vec![root];
        while let Some(&node) = path.last() {
            visits[node.node()] = Visit::Open;
            let function = variable(node).and_then(|var| functions.get(&var).copied());
            let mut reads = circuit.aig.fanins(node).into_iter().flatten().chain(function);
            match reads.find(|next| visits[next.node()] != Visit::Done) {
                // The graph itself has no circle, so the last stretch of the path holds an input.
                Some(next) if visits[next.node()] == Visit::Open => {
                    return path.iter().rev().find_map(|&node| variable(node));
                }
                Some(next) => path.push(next),
                None => visits[path.pop()?.node()] = Visit::Done,
            }
        }
    }
    None
}
