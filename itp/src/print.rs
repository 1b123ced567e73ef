//! Interpolants as text: a formula where that is short, and a summary where not.

use std::fmt;

use drupe_aig::{Edge, Node};

use crate::Interpolants;

/// The most literals in a printed formula. This also bounds the depth of the recursion.
const MAX_LITERALS: u32 = 100;

impl fmt::Display for Interpolants {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut literals = vec![1u32; self.aig.node_count()];
        for (gate, [left, right]) in self.aig.gates() {
            literals[gate.node()] = literals[left.node()].saturating_add(literals[right.node()]);
        }
        for (index, &output) in self.outputs.iter().enumerate() {
            write!(out, "{}I{} = ", if index == 0 { "" } else { "\n" }, index + 1)?;
            if literals[output.node()] <= MAX_LITERALS {
                self.write_formula(out, output, output.is_negated())?;
            } else {
                let (gates, inputs) =
                    (self.aig.cone_size(&[output]), self.aig.support(&[output]).len());
                write!(out, "a circuit of {gates} gates over {inputs} variables")?;
            }
        }
        Ok(())
    }
}

impl Interpolants {
    /// Writes an operand of an OR or of an AND, with negations pushed down to the variables.
    fn write_formula(
        &self,
        out: &mut fmt::Formatter<'_>,
        edge: Edge,
        within_or: bool,
    ) -> fmt::Result {
        let negated = edge.is_negated();
        match self.aig.node(edge) {
            Node::Constant => write!(out, "{negated}"),
            Node::Input(input) => {
                write!(out, "{}x{}", if negated { "!" } else { "" }, self.variables[input])
            }
            Node::And(left, right) => {
                let (open, close) = if negated == within_or { ("", "") } else { ("(", ")") };
                out.write_str(open)?;
                self.write_formula(out, left ^ negated, negated)?;
                out.write_str(if negated { " | " } else { " & " })?;
                self.write_formula(out, right ^ negated, negated)?;
                out.write_str(close)
            }
        }
    }
}
