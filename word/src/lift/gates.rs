//! Reads a circuit as a term: its multiplexers as choices, and its trees of gates as wide ANDs.

use drupe_aig::{Aig, Edge, Node};

use super::conjoin;
use crate::{Term, Terms};

/// The terms of the roots, given one for each input.
pub(crate) fn lift(terms: &mut Terms, aig: &Aig, roots: &[Edge], inputs: &[Term]) -> Vec<Term> {
    let cone = aig.cone(roots);
    let mut uses = vec![0usize; aig.node_count()];
    let fanins = cone.iter().filter_map(|&node| aig.fanins(node)).flatten();
    fanins.chain(roots.iter().copied()).for_each(|edge| uses[edge.node()] += 1);

    // Users come first, so that a gate which one of them takes in gets no form of its own.
    let mut is_wanted = vec![false; aig.node_count()];
    roots.iter().for_each(|root| is_wanted[root.node()] = true);
    let mut forms = Vec::new();
    for &node in cone.iter().rev() {
        if is_wanted[node.node()] {
            let (form, operands) = form(aig, &uses, node);
            operands.iter().for_each(|operand| is_wanted[operand.node()] = true);
            forms.push((node, form, operands));
        }
    }

    let mut images = vec![Term::FALSE; aig.node_count()];
    let image = |images: &[Term], edge: &Edge| images[edge.node()] ^ edge.is_negated();
    for (node, form, operands) in forms.into_iter().rev() {
        let operands: Vec<Term> = operands.iter().map(|edge| image(&images, edge)).collect();
        images[node.node()] = match form {
            Form::Input(index) => inputs[index],
            Form::Choice => terms.ite(operands[0], !operands[1], !operands[2]),
            Form::And => conjoin(terms, &operands),
        };
    }
    roots.iter().map(|root| image(&images, root)).collect()
}

enum Form {
    Input(usize),
    /// The negation of "if the first operand then the second, else the third".
    Choice,
    And,
}

fn form(aig: &Aig, uses: &[usize], node: Edge) -> (Form, Vec<Edge>) {
    if let Node::Input(index) = aig.node(node) {
        return (Form::Input(index), Vec::new());
    }
    if let Some(operands) = multiplexer(aig, node) {
        return (Form::Choice, operands.into());
    }
    let (mut operands, mut open) = (Vec::new(), vec![node]);
    while let Some(edge) = open.pop() {
        let is_private = !edge.is_negated() && uses[edge.node()] == 1;
        match aig.fanins(edge) {
            Some(fanins) if edge == node || is_private && multiplexer(aig, edge).is_none() => {
                open.extend(fanins);
            }
            _ => operands.push(edge),
        }
    }
    (Form::And, operands)
}

fn multiplexer(aig: &Aig, node: Edge) -> Option<[Edge; 3]> {
    let [first, second] =
        aig.fanins(node).filter(|fanins| fanins.iter().all(|f| f.is_negated()))?;
    let (first, second) = (aig.fanins(first)?, aig.fanins(second)?);
    let mut pairs = [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter();
    let (i, j) = pairs.find(|&(i, j)| first[i] == !second[j])?;
    Some([first[i], first[1 - i], second[1 - j]])
}
