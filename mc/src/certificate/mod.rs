//! Certificates of safety, in the sense of Certifaiger (Yu, Biere and Heljanko, 2021).

mod build;
mod verify;

use drupe_aig::Edge;

use crate::Model;
pub(crate) use build::Invariant;
pub use verify::{Condition, check_certificate};

/// A circuit that simulates a model, and whose own property is inductive in one step.
#[derive(Clone, Debug)]
pub struct Certificate {
    /// The witness circuit. Its latches may reset to [`Reset::Function`](crate::Reset::Function).
    pub circuit: Model,
    /// Pairs of an input or latch of `circuit` and the edge of the model that it stands for.
    pub shared: Vec<(Edge, Edge)>,
}

impl Certificate {
    /// A certificate whose i-th input is the model's i-th input, and likewise for latches.
    pub fn by_position(circuit: Model, model: &Model) -> Self {
        let inputs = circuit.inputs.iter().zip(&model.inputs).map(|(c, m)| (c.edge, m.edge));
        let latches = circuit.latches.iter().zip(&model.latches).map(|(c, m)| (c.state, m.state));
        let shared = inputs.chain(latches).collect();
        Certificate { circuit, shared }
    }
}
