//! The and-inverter graph: an append-only list of two-input AND gates.
//!
//! A gate is numbered above its fan-ins, so one forward loop visits a circuit in topological
//! order and nothing needs recursion. A hash table ensures that no gate is built twice.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::Edge;
use crate::two_level::{self, Rule};

/// What a node of an [`Aig`] is.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Node {
    /// Node 0, the constant false.
    Constant,
    /// The input with this index, counted from 0 in order of creation.
    Input(usize),
    /// The AND of two earlier nodes. The first has the smaller code.
    And(Edge, Edge),
}

/// A structurally hashed and-inverter graph.
///
/// An [`Edge`] belongs to the graph that made it, as an index belongs to its slice: a method given
/// an edge beyond the graph panics, unless it can return an error. [`Aig::contains`] tests for that.
/// Another graph's edge within the range names this graph's node of its number; [`Aig::import`] is
/// the way from one graph to another.
///
/// ```
/// use drupe_aig::{Aig, Edge};
///
/// let mut aig = Aig::new();
/// let (x, y) = (aig.input(), aig.input());
/// let both = aig.and(x, y);
/// assert_eq!(aig.and(y, x), both);
/// assert_eq!(aig.and(both, !x), Edge::FALSE);
/// assert_eq!(aig.gate_count(), 1);
/// ```
#[derive(Clone)]
pub struct Aig {
    /// A gate's fan-ins. No gate has a constant fan-in, so an input is `[FALSE, its index]`.
    nodes: Vec<[Edge; 2]>,
    inputs: Vec<Edge>,
    gates_by_fanins: HashTable<u32>,
    two_level: bool,
}

/// Edge codes are 32 bits wide, and the highest one is kept free to mean "no edge".
const MAX_NODES: usize = (1 << 31) - 1;

#[inline]
fn hash_fanins(fanins: [Edge; 2]) -> u64 {
    FxBuildHasher.hash_one(key(fanins))
}

/// Two edges as one number.
#[inline]
pub(crate) fn key([left, right]: [Edge; 2]) -> u64 {
    u64::from(left.code()) << 32 | u64::from(right.code())
}

impl Default for Aig {
    fn default() -> Self {
        Self::new()
    }
}

impl std::fmt::Debug for Aig {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Aig({} inputs, {} gates)", self.input_count(), self.gate_count())
    }
}

impl Aig {
    /// An empty graph, with the two-level rules on.
    pub fn new() -> Self {
        let nodes = vec![[Edge::FALSE; 2]];
        Aig { nodes, inputs: Vec::new(), gates_by_fanins: HashTable::new(), two_level: true }
    }

    /// An empty graph that only folds constants and shares equal gates.
    pub fn without_two_level_rules() -> Self {
        Aig { two_level: false, ..Self::new() }
    }

    /// Sets whether [`Aig::and`] looks at its operands' fan-ins for a simpler form.
    pub fn set_two_level_rules(&mut self, on: bool) {
        self.two_level = on;
    }

    /// A graph with as many inputs as this one, the same rules, and no gates.
    pub fn with_same_inputs(&self) -> Aig {
        let mut copy = Aig { two_level: self.two_level, ..Aig::new() };
        for _ in &self.inputs {
            copy.input();
        }
        copy
    }

    /// Makes room for this many more gates, if there is the memory.
    pub fn reserve(&mut self, gates: usize) {
        if gates < MAX_NODES && self.nodes.try_reserve(gates).is_ok() {
            let rehash = |&gate: &u32| hash_fanins(self.nodes[gate as usize]);
            _ = self.gates_by_fanins.try_reserve(gates, rehash);
        }
    }

    /// Adds an input. Inputs and gates may be added in any order.
    pub fn input(&mut self) -> Edge {
        let edge = self.push([Edge::FALSE, Edge::from_code(self.inputs.len() as u32)]);
        self.inputs.push(edge);
        edge
    }

    /// The inputs, in order of creation.
    pub fn inputs(&self) -> &[Edge] {
        &self.inputs
    }

    /// The number of inputs.
    pub fn input_count(&self) -> usize {
        self.inputs.len()
    }

    /// The number of gates, used or not. See also [`Aig::cone_size`].
    pub fn gate_count(&self) -> usize {
        self.nodes.len() - self.inputs.len() - 1
    }

    /// The number of nodes: the length of a table indexed by [`Edge::node`].
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// Whether the edge points to a node of this graph.
    pub fn contains(&self, edge: Edge) -> bool {
        edge.node() < self.nodes.len()
    }

    #[inline]
    #[track_caller]
    pub(crate) fn assert_contains(&self, edge: Edge) {
        assert!(self.contains(edge), "{edge:?} belongs to another graph");
    }

    /// The node that the edge points to, whether or not it is negated.
    #[inline]
    pub fn node(&self, edge: Edge) -> Node {
        match self.nodes[edge.node()] {
            _ if edge.is_constant() => Node::Constant,
            [Edge::FALSE, index] => Node::Input(index.code() as usize),
            [left, right] => Node::And(left, right),
        }
    }

    /// The fan-ins of the edge's node, if that is a gate.
    #[inline]
    pub fn fanins(&self, edge: Edge) -> Option<[Edge; 2]> {
        let fanins = self.nodes[edge.node()];
        (fanins[0] != Edge::FALSE).then_some(fanins)
    }

    /// Every gate with its fan-ins, in topological order.
    pub fn gates(&self) -> impl DoubleEndedIterator<Item = (Edge, [Edge; 2])> + '_ {
        let nodes = self.nodes.iter().enumerate();
        nodes.filter(|(_, fanins)| fanins[0] != Edge::FALSE).map(|(n, &f)| (Edge::from_node(n), f))
    }

    /// The heap memory in use.
    pub fn bytes(&self) -> usize {
        self.nodes.capacity() * size_of::<[Edge; 2]>()
            + self.inputs.capacity() * size_of::<Edge>()
            + self.gates_by_fanins.allocation_size()
    }

    /// `a ∧ b`. Adds at most one gate.
    pub fn and(&mut self, mut a: Edge, mut b: Edge) -> Edge {
        self.assert_contains(a.max(b));
        loop {
            if let Some(trivial) = trivial_and(a, b) {
                return trivial;
            }
            let rule = if self.two_level {
                two_level::apply((a, self.fanins(a)), (b, self.fanins(b)))
            } else {
                None
            };
            match rule {
                Some(Rule::Equals(edge)) => return edge,
                Some(Rule::Becomes(left, right)) => (a, b) = (left, right),
                None => return self.hashed_gate([a.min(b), a.max(b)]),
            }
        }
    }

    /// `a ∧ b` without the two-level rules, for passes that have chosen a structure already.
    pub(crate) fn plain_and(&mut self, a: Edge, b: Edge) -> Edge {
        trivial_and(a, b).unwrap_or_else(|| self.hashed_gate([a.min(b), a.max(b)]))
    }

    /// `a ∧ b`, if that is trivial or the graph has a gate with just these fan-ins.
    pub fn find_and(&self, a: Edge, b: Edge) -> Option<Edge> {
        trivial_and(a, b).or_else(|| self.find_gate([a.min(b), a.max(b)]))
    }

    /// `a ∨ b`.
    pub fn or(&mut self, a: Edge, b: Edge) -> Edge {
        !self.and(!a, !b)
    }

    /// `a ⇒ b`.
    pub fn implies(&mut self, a: Edge, b: Edge) -> Edge {
        self.or(!a, b)
    }

    /// `a ≠ b`.
    pub fn xor(&mut self, a: Edge, b: Edge) -> Edge {
        // Negations move to the output, so that all four forms share their gates.
        let both = self.and(a.plain(), b.plain());
        let neither = self.and(!a.plain(), !b.plain());
        self.and(!both, !neither) ^ (a.is_negated() != b.is_negated())
    }

    /// `a = b`.
    pub fn iff(&mut self, a: Edge, b: Edge) -> Edge {
        !self.xor(a, b)
    }

    /// `then` if `condition` holds, else `otherwise`.
    pub fn ite(&mut self, condition: Edge, then: Edge, otherwise: Edge) -> Edge {
        self.assert_contains(condition.max(then).max(otherwise));
        if then == otherwise {
            return then;
        }
        if then == !otherwise {
            return self.iff(condition, then);
        }
        let taken = self.and(condition, then);
        let skipped = self.and(!condition, otherwise);
        self.or(taken, skipped)
    }

    /// The AND of all the edges, as a balanced tree that does not depend on their order.
    pub fn and_all(&mut self, edges: impl IntoIterator<Item = Edge>) -> Edge {
        let mut layer: Vec<Edge> = edges.into_iter().filter(|&edge| edge != Edge::TRUE).collect();
        layer.sort_unstable();
        layer.dedup();
        layer.last().into_iter().for_each(|&highest| self.assert_contains(highest));
        if layer.first() == Some(&Edge::FALSE) || layer.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Edge::FALSE;
        }
        while layer.len() > 1 {
            let half = layer.len().div_ceil(2);
            for i in 0..half {
                let partner = layer.get(2 * i + 1).copied().unwrap_or(Edge::TRUE);
                layer[i] = self.and(layer[2 * i], partner);
            }
            layer.truncate(half);
        }
        layer.pop().unwrap_or(Edge::TRUE)
    }

    /// The OR of all the edges. See [`Aig::and_all`].
    pub fn or_all(&mut self, edges: impl IntoIterator<Item = Edge>) -> Edge {
        !self.and_all(edges.into_iter().map(|edge| !edge))
    }

    #[inline]
    fn find_gate(&self, fanins: [Edge; 2]) -> Option<Edge> {
        let same = |&gate: &u32| self.nodes[gate as usize] == fanins;
        let found = self.gates_by_fanins.find(hash_fanins(fanins), same);
        found.map(|&gate| Edge::from_node(gate as usize))
    }

    fn hashed_gate(&mut self, fanins: [Edge; 2]) -> Edge {
        if let Some(gate) = self.find_gate(fanins) {
            return gate;
        }
        let gate = self.push(fanins);
        let rehash = |&other: &u32| hash_fanins(self.nodes[other as usize]);
        self.gates_by_fanins.insert_unique(hash_fanins(fanins), gate.node() as u32, rehash);
        gate
    }

    fn push(&mut self, node: [Edge; 2]) -> Edge {
        assert!(self.nodes.len() < MAX_NODES, "a circuit holds fewer than 2^31 nodes");
        self.nodes.push(node);
        Edge::from_node(self.nodes.len() - 1)
    }
}

/// `a ∧ b`, where an operand is constant or both point to one node.
#[inline]
pub(crate) fn trivial_and(a: Edge, b: Edge) -> Option<Edge> {
    let (low, high) = (a.min(b), a.max(b));
    if low == Edge::FALSE || low == !high {
        Some(Edge::FALSE)
    } else if low == Edge::TRUE || low == high {
        Some(high)
    } else {
        None
    }
}
