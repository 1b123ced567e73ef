//! Cuts: small sets of nodes that determine a gate, each with the gate's function over them.
//!
//! The cuts of a gate are the unions of a cut of one fan-in with a cut of the other.

use crate::{Edge, truth};

/// At most `K <= 6` nodes in rising order, and a function of them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut<const K: usize> {
    pub table: u64,
    /// One bit for each leaf's number modulo 32: a quick bound on the size of a union.
    signature: u32,
    leaves: [u32; K],
    len: u8,
}

impl<const K: usize> Cut<K> {
    /// The constant false.
    pub const EMPTY: Self = Cut { table: 0, signature: 0, leaves: [0; K], len: 0 };

    /// The cut that is just the node itself.
    pub fn trivial(node: usize) -> Self {
        let mut leaves = [0; K];
        leaves[0] = node as u32;
        Cut { table: truth::VARIABLES[0], signature: 1 << (node % 32), leaves, len: 1 }
    }

    pub fn leaves(&self) -> &[u32] {
        &self.leaves[..usize::from(self.len)]
    }

    /// Whether every leaf of this cut is a leaf of `other`.
    pub fn is_subset_of(&self, other: &Self) -> bool {
        self.signature & !other.signature == 0
            && self.leaves().iter().all(|leaf| other.leaves().contains(leaf))
    }

    /// The cut of a gate with these fan-ins, given a cut of each, if the union is small enough.
    #[inline]
    pub fn conjoin([left, right]: [Edge; 2], of_left: &Self, of_right: &Self) -> Option<Self> {
        let signature = of_left.signature | of_right.signature;
        if signature.count_ones() as usize > K {
            return None;
        }
        let mut union = Cut { signature, ..Self::EMPTY };
        // Where each leaf of the two cuts ends up.
        let (mut left_places, mut right_places) = ([0; K], [0; K]);
        let (mut i, mut j) = (0, 0);
        loop {
            let a = of_left.leaves().get(i).copied().unwrap_or(u32::MAX);
            let b = of_right.leaves().get(j).copied().unwrap_or(u32::MAX);
            if a.min(b) == u32::MAX {
                break;
            }
            *union.leaves.get_mut(usize::from(union.len))? = a.min(b);
            if a <= b {
                left_places[i] = union.len;
                i += 1;
            }
            if b <= a {
                right_places[j] = union.len;
                j += 1;
            }
            union.len += 1;
        }
        union.table = (spread(of_left.table, &left_places[..i]) ^ left.mask())
            & (spread(of_right.table, &right_places[..j]) ^ right.mask());
        union.drop_ignored_leaves();
        Some(union)
    }

    fn drop_ignored_leaves(&mut self) {
        let len = usize::from(self.len);
        if (0..len).all(|var| truth::depends_on(self.table, var)) {
            return;
        }
        (self.len, self.signature) = (0, 0);
        for var in 0..len {
            if truth::depends_on(self.table, var) {
                self.table = truth::swap(self.table, usize::from(self.len), var);
                self.leaves[usize::from(self.len)] = self.leaves[var];
                self.signature |= 1 << (self.leaves[var] % 32);
                self.len += 1;
            }
        }
    }
}

/// Moves variable `v` of the table to `places[v]`. The places rise.
#[inline]
fn spread(table: u64, places: &[u8]) -> u64 {
    let moves = places.iter().enumerate().rev();
    moves.fold(table, |table, (var, &place)| truth::swap(table, var, usize::from(place)))
}
