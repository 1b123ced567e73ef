//! Latches for single cells of a large memory (Bjesse, "Word-Level Sequential Memory Abstraction
//! for Model Checking", 2008).
//!
//! A *slot* is a cell whose address is chosen freely at the start. Reads of it are exact, and all
//! others stay free. A step is bad only if a certain read before it was of that cell. Some choice
//! of address makes that so in every real trace, and so none is lost.

use drupe_aig::{Aig, Edge};

use super::{equal, select};
use crate::{ArrayOrigin, Memories, Model, Reset};

/// About the bits that one cell adds, in the family that a port reads.
pub(super) fn cell_size(memories: &Memories, port: usize) -> u64 {
    let (families, port) = (memories.families(), &memories.ports[port]);
    let arrays = (0..families.len()).chain(memories.ports.iter().map(|port| port.array));
    let members = arrays.filter(|&array| families[array] == families[port.array]).count();
    members as u64 * (port.address.len() + port.word.len()) as u64
}

/// Returns whether the read was of the slot.
pub(super) fn add_slot(derived: &mut Model, model: &Model, port: usize, delay: usize) -> Edge {
    let (memories, port) = (&model.memories, &model.memories.ports[port]);
    let address: Vec<Edge> = port.address.iter().map(|_| derived.add_latch(Reset::Free)).collect();
    add_cell(derived, memories, &memories.families(), port.array, &address);
    // A trace that is too short to have the read passes too.
    let mut was_hit = equal(&mut derived.aig, &port.address, &address);
    for _ in 0..delay {
        let (index, later) = (derived.latches.len(), derived.add_latch(Reset::One));
        derived.latches[index].next = std::mem::replace(&mut was_hit, later);
    }
    was_hit
}

/// With a cell at every address, nothing is abstract any more.
pub(super) fn add_whole(derived: &mut Model, model: &Model, port: usize) {
    let (memories, port) = (&model.memories, &model.memories.ports[port]);
    let (families, bits) = (memories.families(), port.address.len());
    for number in 0..1_usize << bits {
        let address: Vec<Edge> = (0..bits).map(|i| Edge::constant(number >> i & 1 == 1)).collect();
        add_cell(derived, memories, &families, port.array, &address);
    }
}

/// The word at an address of an array that is no state. `operand` gives those of other arrays.
pub(crate) fn word_at<'w>(
    aig: &mut Aig,
    origin: &ArrayOrigin,
    address: &[Edge],
    operand: impl Fn(usize) -> &'w [Edge],
) -> Option<Vec<Edge>> {
    Some(match *origin {
        ArrayOrigin::State { .. } => return None,
        ArrayOrigin::Fill(ref word) => word.clone(),
        ArrayOrigin::Write(array, ref written, ref word) => {
            let is_hit = equal(aig, written, address);
            select(aig, is_hit, word, operand(array))
        }
        ArrayOrigin::Choice(test, a, b) => select(aig, test, operand(a), operand(b)),
    })
}

/// Follows one address through the family of an array, and holds its ports and comparisons to it.
fn add_cell(
    derived: &mut Model,
    memories: &Memories,
    families: &[usize],
    array: usize,
    address: &[Edge],
) {
    let is_member = |other: usize| families[other] == families[array];
    let (mut words, mut states) = (vec![Vec::new(); families.len()], Vec::new());
    for (index, array) in memories.arrays.iter().enumerate().filter(|(index, _)| is_member(*index))
    {
        let operand = |other: usize| &words[other][..];
        let word = word_at(&mut derived.aig, &array.origin, address, operand);
        words[index] = word.unwrap_or_else(|| {
            states.push((array, derived.latches.len()));
            (0..array.word_bits).map(|_| derived.add_latch(Reset::Free)).collect()
        });
    }
    for (state, first) in states {
        let [init, next] =
            [state.operands(true).next(), state.next()].map(|it| it.map(|i| &words[i]));
        for bit in 0..state.word_bits {
            let next = next.map_or_else(|| derived.add_input(), |word| word[bit]);
            let reset = match init.map(|word| word[bit]) {
                None => Reset::Free,
                Some(Edge::FALSE) => Reset::Zero,
                Some(Edge::TRUE) => Reset::One,
                Some(start) => Reset::Function(start),
            };
            let latch = &mut derived.latches[first + bit];
            (latch.next, latch.reset) = (next, reset);
        }
    }
    let mut demand = |premise: &dyn Fn(&mut Aig) -> Edge, a: &[Edge], b: &[Edge]| {
        let (premise, agree) = (premise(&mut derived.aig), equal(&mut derived.aig, a, b));
        let holds = derived.aig.implies(premise, agree);
        derived.add_constraint(holds);
    };
    for port in memories.ports.iter().filter(|port| is_member(port.array)) {
        demand(&|aig| equal(aig, &port.address, address), &port.word, &words[port.array]);
    }
    for comparison in &memories.comparisons {
        let [a, b] = memories.sides(comparison);
        if is_member(a) {
            demand(&|_| comparison.is_equal, &words[a], &words[b]);
        }
    }
}
