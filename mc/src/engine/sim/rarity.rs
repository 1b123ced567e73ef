//! Steers simulation towards what it has seldom seen.
//!
//! Most random traces soon get stuck: a processor traps, a protocol deadlocks. So signals are read
//! in groups of eight, and each group counts how often it has had each value. Traces with common
//! values are replaced by copies of those with rare ones (after the rarity simulation of Brayton,
//! Eén and Mishchenko, "Using Speculation for Sequential Equivalence Checking", 2012).

use fastrand::Rng;

use super::lanes::{ALL, LANES, Lanes, NONE, WORDS, bit, lanes, select};

const GROUP: usize = 8;

/// By value of a group.
type Counts = [f32; 1 << GROUP];

/// How often each group of some signals has had each value.
pub(super) struct Census(Vec<Counts>);

impl Census {
    pub fn new(signals: usize) -> Census {
        Census(vec![[0.0; 1 << GROUP]; signals.div_ceil(GROUP)])
    }

    /// Counts the values of all traces, and adds to the rarity of each.
    pub fn rate(&mut self, signals: &[Lanes], rarity: &mut [f32; LANES]) {
        for (group, counts) in signals.chunks(GROUP).zip(&mut self.0) {
            // Most groups have one value in all traces, and so favour none.
            if group.iter().all(|&signal| signal == NONE || signal == ALL) {
                let value =
                    group.iter().rev().fold(0, |value, &s| 2 * value + usize::from(s == ALL));
                counts[value] += LANES as f32;
                continue;
            }
            let values = by_lane(group).map(usize::from);
            values.iter().for_each(|&value| counts[value] += 1.0);
            for (rarity, count) in rarity.iter_mut().zip(values.map(|value| counts[value])) {
                *rarity += count.sqrt().recip();
            }
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.0[..])
    }
}

/// The byte that a group holds in each trace.
fn by_lane(group: &[Lanes]) -> [u8; LANES] {
    const LOW_BITS: u64 = u64::from_le_bytes([1; 8]);
    let mut values = [0; LANES];
    for (word, values) in values.chunks_exact_mut(64).enumerate() {
        // Every eighth trace of the word is gathered at once.
        for first in 0..8 {
            let bits = group.iter().map(|signal| signal[word] >> first & LOW_BITS);
            let bytes = bits.enumerate().fold(0, |bytes, (place, bits)| bytes | bits << place);
            for (index, value) in bytes.to_le_bytes().into_iter().enumerate() {
                values[8 * index + first] = value;
            }
        }
    }
    values
}

/// Each trace meets a rival, and becomes a copy of it if that is rarer. All rivals are the same
/// distance away, so copying takes a rotation of each word.
#[derive(Clone, Copy)]
pub(super) struct Tournament {
    words: usize,
    bits: u32,
    losers: Lanes,
}

impl Tournament {
    pub fn hold(rarity: &[f32; LANES], random: &mut Rng) -> Tournament {
        let (words, bits) = (random.u32(..WORDS as u32) as usize, random.u32(1..64));
        let mut tournament = Tournament { words, bits, losers: NONE };
        for (lane, &own) in rarity.iter().enumerate() {
            let has_lost = rarity[tournament.rival(lane)] > own;
            tournament.losers[lane / 64] |= u64::from(has_lost) << (lane % 64);
        }
        tournament
    }

    fn rival(&self, lane: usize) -> usize {
        (lane / 64 + self.words) % WORDS * 64 + (lane + self.bits as usize) % 64
    }

    /// Gives each loser its rival's value of a signal.
    pub fn copy(&self, signal: &mut Lanes) {
        let rivals = lanes(|w| signal[(w + self.words) % WORDS].rotate_right(self.bits));
        *signal = select(self.losers, rivals, *signal);
    }

    /// The lane in which a trace ran before the tournament.
    pub fn origin(&self, lane: usize) -> usize {
        if bit(self.losers, lane) { self.rival(lane) } else { lane }
    }
}
