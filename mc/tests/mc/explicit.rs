//! The oracle: breadth-first search over every state, under every input.

use drupe_mc::{Latch, Model};

/// The first step that can be bad, if any.
pub fn first_bad_step(model: &Model) -> Option<usize> {
    let (latches, inputs) = (model.latches.len(), model.inputs.len());
    let bit = |word: usize, index: usize| word >> index & 1 == 1;
    let mut frontier: Vec<usize> = (0..1 << latches).collect();
    let mut seen = vec![false; 1 << latches];
    let mut given = vec![false; model.aig.node_count()];
    for step in 0.. {
        // A reset may read the inputs, so a first state is not yet explored under all of them.
        frontier.retain(|&state| step == 0 || !std::mem::replace(&mut seen[state], true));
        if frontier.is_empty() {
            break;
        }
        for state in std::mem::take(&mut frontier) {
            for row in 0..1 << inputs {
                (0..latches).for_each(|i| given[model.latches[i].state.node()] = bit(state, i));
                (0..inputs).for_each(|i| given[model.inputs[i].edge.node()] = bit(row, i));
                let values = model.aig.simulate(|i| given[model.aig.inputs()[i].node()].into());
                let is_reset = |l: &Latch| values.value(l.state) == values.value(l.start());
                let may_occur = step > 0 || model.latches.iter().all(is_reset);
                if may_occur && model.constraints.iter().all(|c| values.value(c.edge)) {
                    if model.bad.iter().any(|bad| values.value(bad.edge)) {
                        return Some(step);
                    }
                    let next = |i: usize| usize::from(values.value(model.latches[i].next)) << i;
                    frontier.push((0..latches).map(next).sum());
                }
            }
        }
    }
    None
}
