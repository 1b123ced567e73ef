//! The cone of influence: what the properties and the constraints depend on, at any step.

use drupe_aig::{Aig, Edge};

use crate::Model;

/// The model without anything else, and for each input of its circuit the index that it had.
pub(super) fn restrict(model: &Model) -> (Model, Vec<usize>) {
    let needed = influence(model);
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
    }
    model.bad.iter().for_each(|bad| restricted.add_bad(bad.edge.through(&images)));
    let constraints = model.constraints.iter().map(|constraint| constraint.edge.through(&images));
    constraints.filter(|&edge| edge != Edge::TRUE).for_each(|edge| restricted.add_constraint(edge));

    let kept = model.variables().filter(|edge| needed[edge.node()]);
    (restricted, kept.map(|edge| index_of[edge.node()]).collect())
}

/// A constraint counts even if it shares nothing with a property: it may end every trace.
fn influence(model: &Model) -> Vec<bool> {
    let mut next_of = vec![None; model.aig.node_count()];
    model.latches.iter().for_each(|latch| next_of[latch.state.node()] = Some(latch.next));
    let mut needed = vec![false; model.aig.node_count()];
    let mut pending: Vec<Edge> =
        model.bad.iter().chain(&model.constraints).map(|s| s.edge).collect();
    while let Some(edge) = pending.pop() {
        if !std::mem::replace(&mut needed[edge.node()], true) {
            pending.extend(model.aig.fanins(edge).into_iter().flatten());
            pending.extend(next_of[edge.node()]);
        }
    }
    needed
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
