//! Builds a chain's label. A run of steps with the same operator becomes one wide gate, whose
//! operands are sorted and lose their repeats, so that similar chains share their gates.

use drupe_aig::{Aig, Edge};

/// An AND or an OR that still takes operands.
#[derive(Default)]
pub(super) struct Run {
    /// For an OR, the operands are negated.
    operands: Vec<Edge>,
    is_or: bool,
}

impl Run {
    /// Starts again from this value.
    #[inline]
    pub(super) fn reset(&mut self, value: Edge) {
        self.operands.clear();
        self.operands.push(value ^ self.is_or);
    }

    #[inline]
    pub(super) fn and(&mut self, aig: &mut Aig, operand: Edge) {
        self.extend(aig, operand, false);
    }

    #[inline]
    pub(super) fn or(&mut self, aig: &mut Aig, operand: Edge) {
        self.extend(aig, !operand, true);
    }

    #[inline]
    fn extend(&mut self, aig: &mut Aig, operand: Edge, is_or: bool) {
        if operand == Edge::TRUE {
            return;
        }
        if operand == Edge::FALSE {
            self.operands.clear();
        } else if is_or != self.is_or {
            let value = self.value(aig);
            self.operands.clear();
            self.operands.push(value ^ is_or);
        }
        self.is_or = is_or;
        self.operands.push(operand);
    }

    pub(super) fn value(&mut self, aig: &mut Aig) -> Edge {
        self.operands.sort_unstable();
        self.operands.dedup();
        self.operands.iter().fold(Edge::TRUE, |all, &operand| aig.and(all, operand)) ^ self.is_or
    }
}
