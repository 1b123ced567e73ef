//! Random bits for simulation. The sequence is fixed, so that runs repeat.

/// The SplitMix64 generator (Steele, Lea and Flood, 2014).
#[derive(Clone, Debug, Default)]
pub struct RandomBits(u64);

impl RandomBits {
    /// The sequence with this seed.
    pub fn new(seed: u64) -> Self {
        RandomBits(seed)
    }

    /// The next 64 bits.
    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let word = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        word ^ word >> 31
    }

    /// A number below `bound`, or 0 if that is 0.
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.word()) * bound as u128) >> 64) as usize
    }
}
