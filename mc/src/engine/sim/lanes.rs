//! The values of one signal in many traces, which sit side by side in the bits of a few words.

use drupe_aig::Edge;
use fastrand::Rng;

pub(super) const WORDS: usize = 4;
pub(super) const LANES: usize = 64 * WORDS;
/// One bit for each trace.
pub(super) type Lanes = [u64; WORDS];
pub(super) const NONE: Lanes = [0; WORDS];
pub(super) const ALL: Lanes = [!0; WORDS];

pub(super) fn lanes(word: impl FnMut(usize) -> u64) -> Lanes {
    std::array::from_fn(word)
}

pub(super) fn coins(random: &mut Rng) -> Lanes {
    lanes(|_| random.u64(..))
}

pub(super) fn select(mask: Lanes, then: Lanes, otherwise: Lanes) -> Lanes {
    lanes(|w| mask[w] & then[w] | !mask[w] & otherwise[w])
}

pub(super) fn bit(lanes: Lanes, lane: usize) -> bool {
    lanes[lane / 64] >> (lane % 64) & 1 == 1
}

/// A gate and its fan-ins.
pub(super) type Gate = (Edge, [Edge; 2]);

/// The values of all nodes.
pub(super) struct Values(pub Vec<Lanes>);

impl Values {
    pub fn get(&self, edge: Edge) -> Lanes {
        let (plain, mask) = (self.0[edge.node()], u64::from(edge.is_negated()).wrapping_neg());
        lanes(|w| plain[w] ^ mask)
    }

    pub fn evaluate(&mut self, gates: &[Gate]) {
        for &(gate, [left, right]) in gates {
            let (left, right) = (self.get(left), self.get(right));
            self.0[gate.node()] = lanes(|w| left[w] & right[w]);
        }
    }
}
