//! Evaluates a circuit on 64 assignments at once, one in each bit of a word.

use crate::{Aig, Edge};

/// The value of every node of a graph under 64 assignments.
#[derive(Clone, Debug, Default)]
pub struct Simulation {
    words: Vec<u64>,
}

impl Simulation {
    /// Evaluates the whole graph again, without allocating. `input` gives the word of each index.
    pub fn run(&mut self, aig: &Aig, mut input: impl FnMut(usize) -> u64) {
        self.words.resize(aig.node_count(), 0);
        for (index, edge) in aig.inputs().iter().enumerate() {
            self.words[edge.node()] = input(index);
        }
        for (gate, [left, right]) in aig.gates() {
            self.words[gate.node()] = self.word(left) & self.word(right);
        }
    }

    /// The edge's value under each of the 64 assignments.
    ///
    /// # Panics
    /// If the edge was not in the graph when that was simulated.
    #[inline]
    pub fn word(&self, edge: Edge) -> u64 {
        self.words[edge.node()] ^ edge.mask()
    }

    /// The edge's value under the first assignment, which is the lowest bit.
    pub fn value(&self, edge: Edge) -> bool {
        self.word(edge) & 1 == 1
    }
}

impl Aig {
    /// Evaluates every node under 64 assignments. `input` gives the word of each input index.
    pub fn simulate(&self, input: impl FnMut(usize) -> u64) -> Simulation {
        let mut simulation = Simulation::default();
        simulation.run(self, input);
        simulation
    }

    /// The values of the roots under one assignment. `input` gives the value of each input index.
    pub fn evaluate(&self, roots: &[Edge], mut input: impl FnMut(usize) -> bool) -> Vec<bool> {
        roots.iter().for_each(|&root| self.assert_contains(root));
        let simulation = self.simulate(|index| u64::from(input(index)));
        roots.iter().map(|&root| simulation.value(root)).collect()
    }
}
