//! Keeps what an unfinished signal correspondence has proved.
//!
//! A round proves each equality under the hypothesis that all held a step before. If some fail,
//! the proofs that could have used them are void. The others rest only on each other, and so are
//! inductive as they are (Mony and others, "Speculative Reduction-Based Scalable Redundancy
//! Identification", 2009).

use drupe_aig::{Classes, Edge};

use crate::Model;

/// A complete round of the induction step.
pub(super) struct Round {
    pub hypothesis: Classes,
    /// The nodes that were not proved equal to their leader in the hypothesis.
    pub failed: Vec<Edge>,
    /// The nodes whose proof took the constraints for granted.
    pub constrained: Vec<Edge>,
}

impl Round {
    /// For each node, its leader if that depends on no failure at any step, and else itself.
    pub fn proved_leaders(&self, model: &Model) -> Vec<Edge> {
        // One more node stands for the constraints.
        let legal = model.aig.node_count();
        let mut readers: Vec<Vec<usize>> = vec![Vec::new(); legal + 1];
        let mut reads = |reader: Edge, source: usize| readers[source].push(reader.node());
        for (gate, fanins) in model.aig.gates() {
            fanins.iter().for_each(|fanin| reads(gate, fanin.node()));
        }
        model.latches.iter().for_each(|latch| reads(latch.state, latch.next.node()));
        for &follower in self.hypothesis.followers() {
            reads(follower, self.hypothesis.leader(follower).node());
        }
        model.constraint_edges().for_each(|edge| reads(Edge::from_node(legal), edge.node()));
        self.constrained.iter().for_each(|&node| reads(node, legal));

        let mut void = vec![false; legal + 1];
        let mut pending: Vec<usize> = self.failed.iter().map(|node| node.node()).collect();
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut void[node], true) {
                pending.extend(&readers[node]);
            }
        }
        let leader =
            |node: Edge| if void[node.node()] { node } else { self.hypothesis.leader(node) };
        (0..legal).map(Edge::from_node).map(leader).collect()
    }
}
