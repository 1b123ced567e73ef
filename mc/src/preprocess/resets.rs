//! Rids a model of latches that reset to functions, so that the engines see only constants.
//!
//! Those latches start free instead. A new latch tells the first step from the later ones, and a
//! constraint demands that in the first step each of them equals its function.

use drupe_aig::{Aig, Edge};

use super::stack::{Reduction, Transform};
use crate::certificate::Invariant;
use crate::{Latch, Model, Reset, Witness};

/// The new latch is the last one, and the last input of the circuit.
struct ResetConstraint {
    /// It has the inputs of the source's circuit.
    aig: Aig,
    /// Whether all latches, also those with constants, have their reset values.
    is_reset: Edge,
}

pub(super) fn push(reduction: &mut Reduction) {
    if reduction.model().reset_functions().next().is_none() {
        return;
    }
    let mut model = Model::clone(reduction.model());
    let (mut all, mut functions) = (Vec::new(), Vec::new());
    for latch in &mut model.latches {
        let is_reset = model.aig.iff(latch.state, latch.start());
        all.push(is_reset);
        if let Reset::Function(_) = latch.reset {
            functions.push(is_reset);
            latch.reset = Reset::Free;
        }
    }
    let (all, functions) = (model.aig.and_all(all), model.aig.and_all(functions));
    let (aig, copies) = model.aig.extract(&[all]);

    let started = model.aig.input();
    model.latches.push(Latch { state: started, next: Edge::TRUE, reset: Reset::Zero, name: None });
    let constraint = model.aig.or(started, functions);
    model.add_constraint(constraint);
    reduction.push(&model, ResetConstraint { aig, is_reset: copies[0] });
}

impl Transform for ResetConstraint {
    fn lift_witness(&self, mut witness: Witness) -> Witness {
        witness.initial.pop();
        witness
    }

    /// A reachable state is a reset state, or else one that the invariant allows after the start.
    /// That is inductive, since whatever follows a reset state is reachable.
    fn lift_invariant(&self, invariant: Invariant) -> Invariant {
        let mut aig = self.aig.clone();
        let once_started = |aig: &mut Aig, i: usize| *aig.inputs().get(i).unwrap_or(&Edge::TRUE);
        let later = aig.import(&invariant.aig, &[invariant.holds], once_started)[0];
        Invariant { holds: aig.or(self.is_reset, later), aig, depth: invariant.depth }
    }
}
