//! Random walks through a model, 64 at once, which tell unequal signals apart.

use drupe_aig::{Classes, Simulation};
use drupe_solver::{Budget, Stop};
use fastrand::Rng;

use crate::Model;

/// Walks through a restricted model.
pub(super) struct Walk<'m> {
    model: &'m Model,
    /// A word for each input, then for each latch.
    words: Vec<u64>,
    simulation: Simulation,
    random: Rng,
}

impl<'m> Walk<'m> {
    /// Starts in reset states, and simulates the first step.
    pub fn new(model: &'m Model) -> Self {
        let mut random = Rng::with_seed(0);
        let mut words: Vec<u64> = model.inputs.iter().map(|_| random.u64(..)).collect();
        words.extend(model.latches.iter().map(|latch| match latch.reset.value() {
            Some(value) => u64::from(value).wrapping_neg(),
            None => random.u64(..),
        }));
        let simulation = model.aig.simulate(|index| words[index]);
        Walk { model, words, simulation, random }
    }

    /// The values of the present step.
    pub fn simulation(&self) -> &Simulation {
        &self.simulation
    }

    /// One random bit for each walk.
    pub fn random_word(&mut self) -> u64 {
        self.random.u64(..)
    }

    /// Puts the walks into other states, with these inputs.
    pub fn jump(&mut self, words: impl Iterator<Item = u64>) {
        self.words.clear();
        self.words.extend(words);
        self.simulation.run(&self.model.aig, |index| self.words[index]);
    }

    /// Refines the classes by the walks in `lanes`, until `patience` steps in a row split nothing.
    pub fn refine(
        &mut self,
        classes: &mut Classes,
        lanes: u64,
        patience: u32,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        let mut idle = 0;
        loop {
            budget.spend(step_ticks(self.model))?;
            idle = if classes.refine(&self.simulation, lanes) { 0 } else { idle + 1 };
            if idle >= patience {
                return Ok(());
            }
            self.step();
        }
    }

    /// A walk that has broken a constraint stays where it is, and tries other inputs.
    fn step(&mut self) {
        let constraints = self.model.constraints.iter();
        let legal = constraints.fold(u64::MAX, |legal, c| legal & self.simulation.word(c.edge));
        let (inputs, state) = self.words.split_at_mut(self.model.inputs.len());
        inputs.fill_with(|| self.random.u64(..));
        for (word, latch) in state.iter_mut().zip(&self.model.latches) {
            *word = *word & !legal | self.simulation.word(latch.next) & legal;
        }
        self.simulation.run(&self.model.aig, |index| self.words[index]);
    }
}

/// The cost of simulating one step.
pub(super) fn step_ticks(model: &Model) -> u64 {
    1 + model.aig.node_count() as u64 / 8
}
