//! A graph under construction that knows which of its gates are in use, and who reads each node.
//!
//! A pass copies a circuit gate by gate, and may replace each copy by something cheaper. A copy is
//! held once for every user that is still to come. So what a replacement frees shows at once, and
//! no user is ever redirected.

use crate::{Aig, Edge};

pub(super) struct Network {
    pub aig: Aig,
    nodes: Vec<Links>,
    pending: Vec<Edge>,
}

#[derive(Clone, Copy)]
struct Links {
    holds: u32,
    /// The gates that read this node, the latest first, as a list of `2 * gate + side`; 0 ends it.
    first_reader: u32,
    next_reader: [u32; 2],
}

const UNLINKED: Links = Links { holds: 0, first_reader: 0, next_reader: [0; 2] };

impl Network {
    /// A network with the inputs of `source`.
    pub fn like(source: &Aig) -> Self {
        let mut aig = source.with_same_inputs();
        aig.reserve(source.gate_count());
        Network { nodes: vec![UNLINKED; aig.node_count()], aig, pending: Vec::new() }
    }

    /// `a ∧ b`, not yet in use.
    pub fn and(&mut self, a: Edge, b: Edge) -> Edge {
        let gate = self.aig.and(a, b);
        if let Some(fanins) = self.aig.fanins(gate).filter(|_| gate.node() == self.nodes.len()) {
            let next_reader = [0, 1].map(|side| {
                let first = &mut self.nodes[fanins[side].node()].first_reader;
                std::mem::replace(first, gate.plain().code() + side as u32)
            });
            self.nodes.push(Links { next_reader, ..UNLINKED });
        }
        gate
    }

    pub fn holds(&self, edge: Edge) -> u32 {
        self.nodes[edge.node()].holds
    }

    /// Adds `count` users of the edge. Returns how many gates come into use.
    pub fn hold(&mut self, mut edge: Edge, mut count: u32) -> usize {
        let mut gates = 0;
        loop {
            let holds = &mut self.nodes[edge.node()].holds;
            *holds += count;
            if let Some(fanins) = self.aig.fanins(edge).filter(|_| *holds == count) {
                gates += 1;
                self.pending.extend(fanins);
            }
            let Some(next) = self.pending.pop() else { return gates };
            (edge, count) = (next, 1);
        }
    }

    /// Takes away `count` users of the edge. Returns how many gates go out of use.
    pub fn release(&mut self, mut edge: Edge, mut count: u32) -> usize {
        let mut gates = 0;
        loop {
            let holds = &mut self.nodes[edge.node()].holds;
            *holds -= count;
            if let Some(fanins) = self.aig.fanins(edge).filter(|_| *holds == 0) {
                gates += 1;
                self.pending.extend(fanins);
            }
            let Some(next) = self.pending.pop() else { return gates };
            (edge, count) = (next, 1);
        }
    }

    /// The gates that read the node, in use or not, the latest first.
    pub fn readers(&self, edge: Edge) -> impl Iterator<Item = Edge> + '_ {
        let first = self.nodes[edge.node()].first_reader;
        let next = |&link: &u32| Some(self.nodes[link as usize / 2].next_reader[link as usize % 2]);
        let links = std::iter::successors(Some(first), next).take_while(|&link| link != 0);
        links.map(|link| Edge::from_code(link).plain())
    }
}
