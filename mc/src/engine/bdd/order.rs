//! A first order of the variables, which puts the bits that meet in the logic side by side.
//!
//! The search goes back from the property one time step at a time, breadth first from all latches
//! of a step at once. So each variable is found by the latch that it is closest to, and goes next
//! to that. In a pipeline of words this interleaves the words, bit by bit.

use std::collections::VecDeque;

use drupe_aig::Edge;

use crate::Model;

/// The inputs and latches that the property and the constraints depend on.
pub(super) fn variables(model: &Model) -> Vec<Edge> {
    let mut children: Vec<Vec<Edge>> = vec![Vec::new(); model.aig.node_count()];
    search(model).into_iter().for_each(|(parent, node)| children[parent.node()].push(node));
    let (mut order, mut pending) = (Vec::new(), vec![Edge::FALSE]);
    while let Some(node) = pending.pop() {
        if !node.is_constant() && model.aig.fanins(node).is_none() {
            order.push(node);
        }
        pending.extend(children[node.node()].iter().rev());
    }
    order
}

/// Each node as the search finds it, after the one that found it. The constant finds the first.
pub(super) fn search(model: &Model) -> Vec<(Edge, Edge)> {
    let mut nexts = vec![None; model.aig.node_count()];
    model.latches.iter().for_each(|latch| nexts[latch.state.node()] = Some(latch.next));
    let (mut found, mut seen) = (Vec::new(), vec![false; model.aig.node_count()]);
    seen[0] = true;
    for root in model.bad_edges().chain(model.constraint_edges()) {
        let mut queue = VecDeque::from([(Edge::FALSE, root)]);
        while !queue.is_empty() {
            let mut earlier = VecDeque::new();
            while let Some((parent, edge)) = queue.pop_front() {
                if !std::mem::replace(&mut seen[edge.node()], true) {
                    found.push((parent, edge.plain()));
                    let fanins = model.aig.fanins(edge).into_iter().flatten();
                    queue.extend(fanins.map(|fanin| (edge, fanin)));
                    earlier.extend(nexts[edge.node()].map(|next| (edge, next)));
                }
            }
            queue = earlier;
        }
    }
    found
}
