//! Turns a few counterexamples into 64 assignments to simulate.
//!
//! Each counterexample gets a share of the lanes: itself, and neighbours that differ in one input.

use fastrand::Rng;

use crate::Edge;

/// Counterexamples for a graph whose input `i` is node `i + 1`.
pub(super) struct Samples {
    pending: Vec<Vec<Edge>>,
    words: Vec<u64>,
    random: Rng,
}

impl Samples {
    pub fn new(inputs: usize) -> Self {
        Samples { pending: Vec::new(), words: vec![0; inputs], random: Rng::with_seed(0) }
    }

    /// Adds the assignments in which these input edges are true.
    pub fn push(&mut self, inputs: &[Edge]) {
        self.pending.push(inputs.to_vec());
    }

    pub fn is_full(&self) -> bool {
        self.pending.len() == 64
    }

    pub fn clear(&mut self) {
        self.pending.clear();
    }

    /// A word for each input. Whatever no counterexample fixes is random.
    pub fn words(&mut self) -> &[u64] {
        self.words.fill_with(|| self.random.u64(..));
        let width = 64 / self.pending.len().max(1);
        for (index, inputs) in
            self.pending.iter().enumerate().filter(|(_, inputs)| !inputs.is_empty())
        {
            let lanes = u64::MAX >> (64 - width) << (index * width);
            for input in inputs {
                let word = &mut self.words[input.node() - 1];
                *word = *word & !lanes | !input.mask() & lanes;
            }
            let start = self.random.u32(..inputs.len() as u32) as usize;
            for (lane, input) in (1..width).zip(inputs.iter().cycle().skip(start)) {
                self.words[input.node() - 1] ^= 1 << (index * width + lane);
            }
        }
        &self.words
    }
}
