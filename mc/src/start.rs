//! First values that are functions of other first values, as when a latch resets to a signal.

use bit_set::BitSet;
use drupe_aig::{Aig, Edge};
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

/// The order in which some inputs of a circuit can be computed from the others.
#[derive(Debug)]
pub struct Derivation {
    /// Each node is the AND of its sources. A defined input has its function for both.
    nodes: Vec<(Edge, [Edge; 2])>,
}

impl Derivation {
    /// Each definition is a plain input of `aig`, and the edge that it equals.
    ///
    /// # Errors
    /// The index of a definition that depends on itself.
    pub fn new(aig: &Aig, definitions: &[(Edge, Edge)]) -> Result<Self, usize> {
        let index_of: HashMap<Edge, usize, FxBuildHasher> =
            definitions.iter().enumerate().map(|(index, &(input, _))| (input, index)).collect();
        let sources = |node: Edge| {
            aig.fanins(node).or_else(|| Some([definitions[*index_of.get(&node)?].1; 2]))
        };
        let (mut entered, mut done) = (BitSet::new(), BitSet::new());
        let (mut nodes, mut path) = (Vec::new(), Vec::new());
        for &(input, _) in definitions {
            path.extend(entered.insert(input.node()).then_some(input));
            while let Some(&node) = path.last() {
                let sources = sources(node);
                match sources.into_iter().flatten().find(|source| !done.contains(source.node())) {
                    Some(source) if entered.insert(source.node()) => path.push(source.plain()),
                    Some(_) => {
                        let last = path.iter().rev().find_map(|node| index_of.get(node));
                        return Err(*last.expect("gates alone form no cycle"));
                    }
                    None => {
                        nodes.extend(sources.map(|sources| (node, sources)));
                        done.insert(node.node());
                        path.pop();
                    }
                }
            }
        }
        Ok(Derivation { nodes })
    }

    /// Computes the defined inputs in a table by node, which has the values of all other inputs.
    pub fn evaluate(&self, values: &mut [bool]) {
        for &(node, sources) in &self.nodes {
            values[node.node()] =
                sources.iter().all(|edge| values[edge.node()] != edge.is_negated());
        }
    }
}
