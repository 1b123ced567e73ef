//! Circuits for an array whose cells lie side by side, lowest address first.

use drupe_aig::{Aig, Edge};

use super::Bits;
use super::arithmetic::select;

/// A tree of multiplexers. Each bit of the address, from the lowest, halves the cells.
pub fn read(aig: &mut Aig, array: &[Edge], address: &[Edge]) -> Bits {
    let width = array.len() >> address.len();
    address.iter().fold(array.to_vec(), |cells, &bit| {
        let pairs = cells.chunks(2 * width).map(|pair| pair.split_at(width));
        pairs.flat_map(|(even, odd)| select(aig, bit, odd, even)).collect()
    })
}

/// A decoder finds the cell, and each cell chooses between the new word and its own.
pub fn write(aig: &mut Aig, array: &[Edge], address: &[Edge], word: &[Edge]) -> Bits {
    let hits = address.iter().rev().fold(vec![Edge::TRUE], |hits, &bit| {
        hits.into_iter().flat_map(|hit| [aig.and(hit, !bit), aig.and(hit, bit)]).collect()
    });
    let cells = array.chunks(word.len()).zip(hits);
    cells.flat_map(|(cell, is_hit)| select(aig, is_hit, word, cell)).collect()
}
