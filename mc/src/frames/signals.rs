//! Internal signals: gates that lemmas may mention as if they were latches.
//!
//! "These two words are equal" is one gate of a design, but exponentially many clauses over its
//! latches. A gate that reads no input is a function of the state, so it has a next value, and a
//! cube may hold it (Dureja, Gurfinkel, Ivrii and Vizel, "IC3 with Internal Signals", 2021).

use drupe_aig::{Aig, Edge, Mapping};

use crate::{Latch, Model, Reset};

/// The model's circuit with the next value of each signal added, and the signals as latches.
///
/// Only gates with a variable in `mapping` count, and only if all reset states give them one
/// value. So the literals of a cube still tell, one by one, whether it holds a reset state.
pub(super) fn as_latches(model: &Model, mapping: &Mapping) -> (Aig, Vec<Latch>) {
    let nodes = model.aig.node_count();
    let mut nexts: Vec<Option<Edge>> = vec![None; nodes];
    let mut resets: Vec<Option<bool>> = vec![None; nodes];
    for latch in &model.latches {
        nexts[latch.state.node()] = Some(latch.next);
        resets[latch.state.node()] = latch.reset.value();
    }
    let (mut aig, mut signals) = (model.aig.clone(), Vec::new());
    for (gate, fanins) in model.aig.gates() {
        let next = |edge: Edge| Some(nexts[edge.node()]? ^ edge.is_negated());
        let [Some(left), Some(right)] = fanins.map(next) else { continue };
        let next = aig.and(left, right);
        let reset = match fanins.map(|edge| Some(resets[edge.node()]? != edge.is_negated())) {
            [Some(false), _] | [_, Some(false)] => Some(false),
            [Some(true), Some(true)] => Some(true),
            _ => None,
        };
        (nexts[gate.node()], resets[gate.node()]) = (Some(next), reset);
        if let Some(value) = reset.filter(|_| mapping.lit(gate).is_some()) {
            let reset = if value { Reset::One } else { Reset::Zero };
            signals.push(Latch { state: gate, next, reset, name: None });
        }
    }
    (aig, signals)
}
