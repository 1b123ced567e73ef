//! Gates as a short program whose values stay in the processor's cache.
//!
//! The three gates of a multiplexer or an XOR become one instruction, and a value gives its place
//! to another after its last use.

use drupe_aig::{Aig, Edge};

use super::lanes::{Values, select};

/// Writes the node's place with the second operand where the first is true, and else the third.
struct Instruction {
    place: Edge,
    operands: [Edge; 3],
}

pub(super) struct Program(Vec<Instruction>);

impl Program {
    /// Computes the roots, each in its own place, from the inputs and the nodes that are `given`.
    /// The places of all other gates are scratch space.
    pub fn new(aig: &Aig, roots: &[Edge], given: &[bool]) -> Program {
        let is_computed = |edge: Edge| aig.fanins(edge).is_some() && !given[edge.node()];
        // Going backwards, the first reader of a node is its last, and frees its place.
        let mut places: Vec<Option<Edge>> = vec![None; aig.node_count()];
        let mut is_root = vec![false; aig.node_count()];
        for root in roots {
            (places[root.node()], is_root[root.node()]) = (Some(root.plain()), true);
        }
        let (mut instructions, mut free) = (Vec::new(), Vec::new());
        for (gate, fanins) in aig.gates().rev().filter(|&(gate, _)| is_computed(gate)) {
            let Some(place) = places[gate.node()] else { continue };
            free.extend((!is_root[gate.node()]).then_some(place));
            let operands = as_multiplexer(aig, fanins).map(|operand| match is_computed(operand) {
                true => {
                    let fresh = || free.pop().unwrap_or(operand.plain());
                    *places[operand.node()].get_or_insert_with(fresh) ^ operand.is_negated()
                }
                false => operand,
            });
            instructions.push(Instruction { place, operands });
        }
        instructions.reverse();
        Program(instructions)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn run(&self, values: &mut Values) {
        for instruction in &self.0 {
            let [condition, then, otherwise] = instruction.operands;
            values.0[instruction.place.node()] =
                select(values.get(condition), values.get(then), values.get(otherwise));
        }
    }
}

/// The operands of a multiplexer that equals the AND of the fan-ins.
fn as_multiplexer(aig: &Aig, [left, right]: [Edge; 2]) -> [Edge; 3] {
    let inner = |edge: Edge| aig.fanins(edge).filter(|_| edge.is_negated());
    if let (Some([a, b]), Some([c, d])) = (inner(left), inner(right)) {
        for [condition, then, opposite, otherwise] in
            [[a, b, c, d], [a, b, d, c], [b, a, c, d], [b, a, d, c]]
        {
            if condition == !opposite {
                return [condition, !then, !otherwise];
            }
        }
    }
    [left, right, Edge::FALSE]
}
