//! Keeps each root to the inputs that it read before.
//!
//! A root that borrows a node from another may read an input that its function ignores. An
//! interpolant must not even mention a variable that its cut does not share.

use super::Circuit;
use crate::Edge;

/// Sets to false, for each root of `shrunk`, the inputs that this root of `original` did not read.
pub(super) fn confine(original: &Circuit, mut shrunk: Circuit) -> Circuit {
    if shrunk.roots.len() == 1 {
        return shrunk;
    }
    let source = shrunk.aig.clone();
    for (before, after) in original.roots.chunks(64).zip(shrunk.roots.chunks_mut(64)) {
        let (allowed, read) = (readers(&original.aig, before), readers(&source, after));
        let strays = (1..=source.input_count()).fold(0, |set, n| set | read[n] & !allowed[n]);
        for (bit, root) in after.iter_mut().enumerate().filter(|(bit, _)| strays >> bit & 1 == 1) {
            let input = |_: &mut _, index: usize| match allowed[index + 1] >> bit & 1 {
                1 => source.inputs()[index],
                _ => Edge::FALSE,
            };
            *root = shrunk.aig.import(&source, &[*root], input)[0];
        }
    }
    Circuit::new(&shrunk.aig, &shrunk.roots)
}

/// For each node, the set of the at most 64 roots that read it.
fn readers(aig: &crate::Aig, roots: &[Edge]) -> Vec<u64> {
    let mut sets = vec![0; aig.node_count()];
    roots.iter().enumerate().for_each(|(bit, root)| sets[root.node()] |= 1 << bit);
    for (gate, fanins) in aig.gates().rev() {
        fanins.iter().for_each(|fanin| sets[fanin.node()] |= sets[gate.node()]);
    }
    sets
}
