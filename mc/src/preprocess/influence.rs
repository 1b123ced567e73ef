//! The cone of influence: what the properties and the constraints depend on, at any step.

use drupe_aig::{Aig, Edge};

use super::stack::Transform;
use crate::certificate::Invariant;
use crate::{Model, Reset, Signal, Witness};

/// Where the inputs and latches that were kept stand in the source.
pub(super) struct Restriction {
    /// For each input of the circuit, its index in the source's circuit.
    variables: Vec<usize>,
    /// For each input and each latch, its column in a witness of the source.
    inputs: Vec<usize>,
    latches: Vec<usize>,
    /// The number of the source's inputs, and a first value for each of its latches.
    source_inputs: usize,
    source_start: Vec<bool>,
}

/// The model without anything else.
pub(super) fn restrict(model: &Model) -> (Model, Restriction) {
    restrict_to(model, &model.bad)
}

/// The model without its properties, and without all that only they depend on.
pub(crate) fn cone_of_constraints(model: &Model) -> Model {
    restrict_to(model, &[]).0
}

/// A constraint counts even if it shares nothing with a property: it may end every trace.
fn restrict_to(model: &Model, properties: &[Signal]) -> (Model, Restriction) {
    let roots: Vec<Edge> = properties.iter().chain(&model.constraints).map(|s| s.edge).collect();
    let nexts = model.latches.iter().map(|latch| (latch.state, latch.next));
    let needed = model.aig.influence_marks(&roots, nexts.chain(model.reset_functions()));
    let mut index_of = vec![0; model.aig.node_count()];
    model.aig.inputs().iter().enumerate().for_each(|(index, edge)| index_of[edge.node()] = index);

    let mut restricted = Model::new();
    let mut images = vec![Edge::FALSE; model.aig.node_count()];
    let latches = || model.latches.iter().filter(|latch| needed[latch.state.node()]);
    for input in model.inputs.iter().filter(|input| needed[input.edge.node()]) {
        images[input.edge.node()] = restricted.add_input();
    }
    for latch in latches() {
        images[latch.state.node()] = restricted.add_latch(latch.reset);
    }
    for (gate, [left, right]) in model.aig.gates().filter(|(gate, _)| needed[gate.node()]) {
        images[gate.node()] = restricted.aig.and(left.through(&images), right.through(&images));
    }
    for (copy, latch) in restricted.latches.iter_mut().zip(latches()) {
        copy.next = latch.next.through(&images);
        if let Reset::Function(start) = latch.reset {
            copy.reset = Reset::Function(start.through(&images));
        }
    }
    properties.iter().for_each(|bad| restricted.add_bad(bad.edge.through(&images)));
    let constraints = model.constraints.iter().map(|constraint| constraint.edge.through(&images));
    constraints.filter(|&edge| edge != Edge::TRUE).for_each(|edge| restricted.add_constraint(edge));

    let is_kept = |edge: Edge| needed[edge.node()];
    let inside = model.unreachable.iter().filter(|cube| cube.iter().all(|&lit| is_kept(lit)));
    restricted.unreachable =
        inside.map(|cube| cube.iter().map(|lit| lit.through(&images)).collect()).collect();
    let kept = model.variables().filter(|&edge| is_kept(edge));
    let restriction = Restriction {
        variables: kept.map(|edge| index_of[edge.node()]).collect(),
        inputs: (0..model.inputs.len()).filter(|&i| is_kept(model.inputs[i].edge)).collect(),
        latches: (0..model.latches.len()).filter(|&i| is_kept(model.latches[i].state)).collect(),
        source_inputs: model.inputs.len(),
        source_start: model.latches.iter().map(|latch| latch.reset == Reset::One).collect(),
    };
    (restricted, restriction)
}

impl Transform for Restriction {
    fn lift_witness(&self, witness: Witness) -> Witness {
        let spread = |values: &[bool], columns: &[usize], mut row: Vec<bool>| {
            columns.iter().zip(values).for_each(|(&column, &value)| row[column] = value);
            row
        };
        let widen = |row: Vec<bool>| spread(&row, &self.inputs, vec![false; self.source_inputs]);
        Witness {
            properties: Vec::new(),
            initial: spread(&witness.initial, &self.latches, self.source_start.clone()),
            inputs: witness.inputs.into_iter().map(widen).collect(),
        }
    }

    fn lift_invariant(&self, invariant: Invariant) -> Invariant {
        let mut aig = Aig::without_two_level_rules();
        let count = self.source_inputs + self.source_start.len();
        let inputs: Vec<Edge> = (0..count).map(|_| aig.input()).collect();
        let holds =
            aig.import(&invariant.aig, &[invariant.holds], |_, i| inputs[self.variables[i]]);
        Invariant { aig, holds: holds[0], depth: invariant.depth }
    }
}

/// The next states, the bad signals and the constraints.
pub(super) fn roots(model: &Model) -> Vec<Edge> {
    let signals = model.bad.iter().chain(&model.constraints).map(|signal| signal.edge);
    model.latches.iter().map(|latch| latch.next).chain(signals).collect()
}

/// A restricted model with new edges for its [`roots`], in a circuit that starts with its inputs.
pub(super) fn with_logic(model: &Model, aig: Aig, roots: &[Edge]) -> Model {
    debug_assert_eq!(aig.inputs(), model.aig.inputs());
    let mut changed = Model {
        inputs: model.inputs.clone(),
        latches: model.latches.clone(),
        bad: model.bad.clone(),
        constraints: model.constraints.clone(),
        ..Model::with_aig(aig)
    };
    let signals = changed.bad.iter_mut().chain(&mut changed.constraints).map(|s| &mut s.edge);
    let places = changed.latches.iter_mut().map(|latch| &mut latch.next).chain(signals);
    places.zip(roots).for_each(|(place, &root)| *place = root);
    changed
}
