//! Classes of nodes that no simulation has told apart, up to negation.

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use crate::{Aig, Edge, Simulation};

/// A partition of a graph's nodes into candidates for being equal. It only ever gets finer.
///
/// The *leader* of a class is its lowest node, so replacing nodes by leaders makes no cycle.
#[derive(Clone, Debug)]
pub struct Classes {
    /// For each node, the edge to its leader that it seems to equal.
    leaders: Vec<Edge>,
    /// The nodes that are not leaders, in rising order.
    followers: Vec<Edge>,
    splits: HashMap<(Edge, u64), Edge, FxBuildHasher>,
}

impl Classes {
    /// Puts each candidate with the constant that it equals in the simulation's first assignment.
    /// Every other node is alone.
    pub fn new(aig: &Aig, simulation: &Simulation, is_candidate: impl Fn(Edge) -> bool) -> Self {
        let mut leaders: Vec<Edge> = (0..aig.node_count()).map(Edge::from_node).collect();
        let followers: Vec<Edge> =
            leaders[1..].iter().copied().filter(|&node| is_candidate(node)).collect();
        for &node in &followers {
            leaders[node.node()] = Edge::constant(simulation.value(node));
        }
        Classes { leaders, followers, splits: HashMap::default() }
    }

    /// The edge to a leader that `edge` seems to equal. For a leader that is `edge` itself.
    #[inline]
    pub fn leader(&self, edge: Edge) -> Edge {
        edge.through(&self.leaders)
    }

    /// The nodes that are not leaders, in rising order.
    pub fn followers(&self) -> &[Edge] {
        &self.followers
    }

    /// Splits the classes by the assignments whose bits are set in `lanes`. Returns whether any split.
    pub fn refine(&mut self, simulation: &Simulation, lanes: u64) -> bool {
        self.splits.clear();
        self.followers.retain(|&node| {
            let old = self.leaders[node.node()];
            let difference = (simulation.word(node) ^ simulation.word(old)) & lanes;
            if difference == 0 {
                return true;
            }
            let first = self.splits.entry((old.plain(), difference));
            let new = *first.or_insert(node ^ old.is_negated()) ^ old.is_negated();
            self.leaders[node.node()] = new;
            new != node
        });
        !self.splits.is_empty()
    }

    /// Takes a node that is not a leader out of its class.
    pub fn separate(&mut self, edge: Edge) {
        if let Ok(place) = self.followers.binary_search(&edge.plain()) {
            self.followers.remove(place);
            self.leaders[edge.node()] = edge.plain();
        }
    }
}
