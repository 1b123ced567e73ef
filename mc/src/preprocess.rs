//! Shrinks a model to the cone of influence of its properties, and carries evidence back.

use drupe_aig::{Aig, Copier, Edge, Node};
use drupe_solver::{Budget, Stop};

use crate::{Model, Tuning, Witness};

/// A model with one property that is safe exactly if the original is.
pub(crate) struct Reduction {
    pub model: Model,
    /// For each input of its circuit, the original's input or latch.
    origins: Vec<Edge>,
}

pub(crate) fn preprocess(
    model: &Model,
    _: &Tuning,
    budget: &mut Budget,
) -> Result<Reduction, Stop> {
    budget.spend(model.aig.node_count() as u64)?;
    let latch_of_input = model.latch_of_input();
    let (mut reduced, mut origins, mut copier) = (Model::new(), Vec::new(), Copier::new());
    let mut copy = |edge, aig: &mut Aig, origins: &mut Vec<Edge>| {
        copier.copy(&model.aig, edge, aig, |aig, index| {
            origins.push(model.aig.inputs()[index]);
            aig.input()
        })
    };
    let bad: Vec<Edge> =
        model.bad_edges().map(|e| copy(e, &mut reduced.aig, &mut origins)).collect();
    let bad = reduced.aig.or_all(bad);
    reduced.add_bad(bad);
    for constraint in model.constraint_edges() {
        let constraint = copy(constraint, &mut reduced.aig, &mut origins);
        reduced.add_constraint(constraint);
    }
    let mut index = 0;
    while let Some(&origin) = origins.get(index) {
        let state = reduced.aig.inputs()[index];
        let Node::Input(original) = model.aig.node(origin) else { unreachable!("it is an input") };
        match latch_of_input[original] {
            Some(latch) => {
                let next = copy(latch.next, &mut reduced.aig, &mut origins);
                reduced.latches.push(crate::Latch { state, next, reset: latch.reset, name: None });
            }
            None => reduced.inputs.push(state.into()),
        }
        index += 1;
    }
    Ok(Reduction { model: reduced, origins })
}

impl Reduction {
    pub fn lift_witness(&self, original: &Model, witness: &Witness) -> Witness {
        let origin = |edge| match self.model.aig.node(edge) {
            Node::Input(index) => self.origins[index].node(),
            _ => unreachable!("it is an input"),
        };
        let mut values = vec![false; original.aig.node_count()];
        for (latch, &value) in self.model.latches.iter().zip(&witness.initial) {
            values[origin(latch.state)] = value;
        }
        let latches = original.latches.iter();
        let initial = latches.map(|l| l.reset.value().unwrap_or(values[l.state.node()])).collect();
        let lift_row = |row: &Vec<bool>| {
            for (input, &value) in self.model.inputs.iter().zip(row) {
                values[origin(input.edge)] = value;
            }
            original.inputs.iter().map(|input| values[input.edge.node()]).collect()
        };
        Witness {
            properties: Vec::new(),
            initial,
            inputs: witness.inputs.iter().map(lift_row).collect(),
        }
    }

    pub fn lift_invariant(&self, original: &Model, aig: &Aig, holds: Edge) -> (Aig, Edge) {
        let mut extended = original.aig.clone();
        let holds = extended.import(aig, &[holds], |_, index| self.origins[index])[0];
        (extended, holds)
    }
}
