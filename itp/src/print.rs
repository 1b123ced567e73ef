//! Interpolants as text: a formula where that is short, and a summary where not.

use std::fmt;

use drupe_aig::{Edge, Node};
use drupe_solver::Var;

use crate::Interpolants;

/// The most literals in a printed formula. This also bounds the depth of the recursion.
const MAX_LITERALS: u32 = 100;

impl fmt::Display for Interpolants {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        (1..).zip(self.formulas(&|var| format!("x{var}"))).try_for_each(|(number, formula)| {
            write!(out, "{}I{number} = {formula}", if number == 1 { "" } else { "\n" })
        })
    }
}

impl Interpolants {
    /// Each output as a formula over these names, or as a summary if that would be long.
    pub fn formulas(&self, name: &dyn Fn(Var) -> String) -> Vec<String> {
        let mut literals = vec![1u32; self.aig.node_count()];
        for (gate, [left, right]) in self.aig.gates() {
            literals[gate.node()] = literals[left.node()].saturating_add(literals[right.node()]);
        }
        let text = |&output: &Edge| {
            if literals[output.node()] <= MAX_LITERALS {
                return self.formula(output, output.is_negated(), name);
            }
            let (gates, inputs) =
                (self.aig.cone_size(&[output]), self.aig.support(&[output]).len());
            format!("a circuit of {gates} gates over {inputs} variables")
        };
        self.outputs.iter().map(text).collect()
    }

    /// An operand of an OR or of an AND, with negations pushed down to the variables.
    fn formula(&self, edge: Edge, within_or: bool, name: &dyn Fn(Var) -> String) -> String {
        let negated = edge.is_negated();
        match self.aig.node(edge) {
            Node::Constant => negated.to_string(),
            Node::Input(input) => {
                format!("{}{}", if negated { "!" } else { "" }, name(self.variables[input]))
            }
            Node::And(left, right) => {
                let operands =
                    [left, right].map(|fanin| self.formula(fanin ^ negated, negated, name));
                let joined = operands.join(if negated { " | " } else { " & " });
                if negated == within_or { joined } else { format!("({joined})") }
            }
        }
    }
}
