//! Interpolants laid out for C.

use drupe::Interpolants;
use drupe::aig::Edge;

/// The `drupe_circuit` of `drupe.h`. The pointers point into the vectors, which C does not see.
#[repr(C)]
pub struct Circuit {
    input_count: usize,
    gate_count: usize,
    output_count: usize,
    variables: *const i32,
    fanins: *const u32,
    outputs: *const u32,
    storage: (Vec<i32>, Vec<u32>, Vec<u32>),
}

impl Circuit {
    pub(crate) fn new(interpolants: &Interpolants) -> Circuit {
        let aig = interpolants.aig();
        let mut numbers = vec![0; aig.node_count()];
        let nodes = aig.inputs().iter().copied().chain(aig.gates().map(|(gate, _)| gate));
        (1..).zip(nodes).for_each(|(number, node)| numbers[node.node()] = 2 * number);
        let code = |edge: Edge| numbers[edge.node()] + u32::from(edge.is_negated());

        let variables: Vec<i32> =
            interpolants.variables().iter().map(|var| var.positive().to_dimacs()).collect();
        let fanins: Vec<u32> = aig.gates().flat_map(|(_, fanins)| fanins.map(code)).collect();
        let outputs: Vec<u32> = interpolants.outputs().iter().copied().map(code).collect();
        Circuit {
            input_count: variables.len(),
            gate_count: fanins.len() / 2,
            output_count: outputs.len(),
            variables: variables.as_ptr(),
            fanins: fanins.as_ptr(),
            outputs: outputs.as_ptr(),
            storage: (variables, fanins, outputs),
        }
    }
}
