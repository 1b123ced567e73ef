//! References to the nodes of a graph, coded as in the AIGER format.

use std::fmt;
use std::ops::{BitXor, Not};

/// A node of an [`Aig`](crate::Aig), or its negation.
///
/// The code is twice the node's number, plus one if negated. Node 0 is the constant false.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct Edge(u32);

impl Edge {
    /// The constant false.
    pub const FALSE: Edge = Edge(0);
    /// The constant true.
    pub const TRUE: Edge = Edge(1);

    /// The constant with this value.
    pub const fn constant(value: bool) -> Edge {
        Edge(value as u32)
    }

    /// The edge with this AIGER code.
    pub const fn from_code(code: u32) -> Edge {
        Edge(code)
    }

    /// The plain edge to the node with this number.
    pub const fn from_node(node: usize) -> Edge {
        Edge((node as u32) << 1)
    }

    /// The AIGER code.
    pub const fn code(self) -> u32 {
        self.0
    }

    /// The number of the node, for indexing tables.
    pub const fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// Whether the edge negates its node.
    pub const fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The same edge without its negation.
    pub const fn plain(self) -> Edge {
        Edge(self.0 & !1)
    }

    /// Whether this is [`Edge::FALSE`] or [`Edge::TRUE`].
    pub const fn is_constant(self) -> bool {
        self.0 < 2
    }

    /// Looks the node up in a table of edges, and keeps the negation.
    pub fn through(self, table: &[Edge]) -> Edge {
        table[self.node()] ^ self.is_negated()
    }

    /// All ones if negated, so that XOR with a simulation word applies the negation.
    pub(crate) const fn mask(self) -> u64 {
        (self.is_negated() as u64).wrapping_neg()
    }
}

impl Not for Edge {
    type Output = Edge;

    fn not(self) -> Edge {
        Edge(self.0 ^ 1)
    }
}

/// `edge ^ true` negates the edge.
impl BitXor<bool> for Edge {
    type Output = Edge;

    fn bitxor(self, negate: bool) -> Edge {
        Edge(self.0 ^ u32::from(negate))
    }
}

impl fmt::Debug for Edge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Edge::FALSE => write!(f, "false"),
            Edge::TRUE => write!(f, "true"),
            _ => write!(f, "{}n{}", if self.is_negated() { "!" } else { "" }, self.node()),
        }
    }
}
