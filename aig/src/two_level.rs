//! Simplifies `a ∧ b` by looking at the fan-ins of `a` and `b`.
//!
//! These are the rules of Brummayer and Biere, "Local Two-Level And-Inverter Graph Minimization
//! without Blowup" (2006). None of them builds a gate, so none can enlarge a circuit.

use crate::Edge;

/// What a rule makes of `a ∧ b`.
pub(crate) enum Rule {
    /// It equals an existing edge.
    Equals(Edge),
    /// It equals this conjunction. One operand has moved down a level, so retrying ends.
    Becomes(Edge, Edge),
}

use Rule::{Becomes, Equals};

/// An edge, with its fan-ins if it is a gate.
type Operand = (Edge, Option<[Edge; 2]>);

/// The first rule that fits. Those that remove the gate come before those that only move it.
#[inline]
pub(crate) fn apply((a, of_a): Operand, (b, of_b): Operand) -> Option<Rule> {
    match (of_a, of_b) {
        (None, None) => None,
        (Some(of_a), None) => gate_with_operand(a, of_a, b),
        (None, Some(of_b)) => gate_with_operand(b, of_b, a),
        (Some(of_a), Some(of_b)) => gate_with_operand(a, of_a, b)
            .or_else(|| gate_with_operand(b, of_b, a))
            .or_else(|| two_gates(a, of_a, b, of_b)),
    }
}

/// `gate ∧ other`, where `other` is one of the gate's own fan-ins, in either polarity.
#[inline]
fn gate_with_operand(gate: Edge, [x, y]: [Edge; 2], other: Edge) -> Option<Rule> {
    let (shared, rest) = if other.node() == x.node() { (x, y) } else { (y, x) };
    if other.node() != shared.node() {
        return None;
    }
    Some(match (gate.is_negated(), other == shared) {
        (false, true) => Equals(gate),         // Idempotence: (x y) x
        (false, false) => Equals(Edge::FALSE), // Contradiction: (x y) ¬x
        (true, false) => Equals(other),        // Subsumption: ¬(x y) ¬x
        (true, true) => Becomes(!rest, other), // Substitution: ¬(x y) x = ¬y x
    })
}

/// `a ∧ b`, where the two gates have a fan-in node in common.
#[inline]
fn two_gates(a: Edge, of_a: [Edge; 2], b: Edge, of_b: [Edge; 2]) -> Option<Rule> {
    let mut moved = None;
    for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        if of_a[i].node() != of_b[j].node() {
            continue;
        }
        let (rest_a, rest_b) = (of_a[1 - i], of_b[1 - j]);
        match (a.is_negated(), b.is_negated(), of_a[i] == of_b[j]) {
            // Contradiction: (x y) (¬x z)
            (false, false, false) => return Some(Equals(Edge::FALSE)),
            // Subsumption: ¬(x y) (¬x z)
            (true, false, false) => return Some(Equals(b)),
            (false, true, false) => return Some(Equals(a)),
            // Resolution: ¬(x y) ¬(x ¬y) = ¬x
            (true, true, true) if rest_a == !rest_b => return Some(Equals(!of_a[i])),
            // Idempotence: (x y) (x z) = (x y) z
            (false, false, true) => moved = Some(Becomes(a, rest_b)),
            // Substitution: ¬(x y) (x z) = ¬y (x z)
            (true, false, true) => moved = Some(Becomes(!rest_a, b)),
            (false, true, true) => moved = Some(Becomes(a, !rest_b)),
            (true, true, _) => {}
        }
    }
    moved
}
