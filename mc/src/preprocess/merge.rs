//! Replaces signals by others that equal them in all reachable states.

use drupe_aig::{Aig, Edge};

use super::influence::{roots, with_logic};
use super::stack::{Reduction, Transform};
use crate::certificate::Invariant;
use crate::{Model, Witness};

/// Traces stay as they are, and an invariant needs the equalities beside it.
struct Merging {
    /// It has the inputs of the model's circuit.
    aig: Aig,
    pairs: Vec<[Edge; 2]>,
}

/// Replaces each signal by its leader, which is no higher a node. Together these equalities must
/// be inductive under the constraints.
pub(super) fn push(reduction: &mut Reduction, leader: impl Fn(Edge) -> Edge) {
    let model = reduction.model().clone();
    let nodes = (1..model.aig.node_count()).map(Edge::from_node);
    let followers = nodes.filter(|&node| leader(node) != node);
    let edges: Vec<Edge> = followers.flat_map(|node| [node, leader(node)]).collect();
    if !edges.is_empty() {
        let (aig, edges) = model.aig.extract(&edges);
        let pairs = edges.chunks(2).map(|pair| [pair[0], pair[1]]).collect();
        reduction.push(&merged(&model, leader), Merging { aig, pairs });
    }
}

/// A restricted model with each signal replaced by its leader.
pub(super) fn merged(model: &Model, leader: impl Fn(Edge) -> Edge) -> Model {
    let mut aig = model.aig.with_same_inputs();
    let mut images = vec![Edge::FALSE];
    for node in (1..model.aig.node_count()).map(Edge::from_node) {
        images.push(match model.aig.fanins(node) {
            _ if leader(node) != node => leader(node).through(&images),
            Some([left, right]) => aig.and(left.through(&images), right.through(&images)),
            None => node,
        });
    }
    let roots: Vec<Edge> = roots(model).iter().map(|root| root.through(&images)).collect();
    with_logic(model, aig, &roots)
}

impl Transform for Merging {
    fn lift_witness(&self, witness: Witness) -> Witness {
        witness
    }

    fn lift_invariant(&self, Invariant { mut aig, holds, depth }: Invariant) -> Invariant {
        let edges = aig.import(&self.aig, self.pairs.as_flattened(), |aig, i| aig.inputs()[i]);
        let equalities: Vec<Edge> = edges.chunks(2).map(|pair| aig.iff(pair[0], pair[1])).collect();
        let holds = aig.and_all(equalities.into_iter().chain([holds]));
        Invariant { aig, holds, depth }
    }
}
