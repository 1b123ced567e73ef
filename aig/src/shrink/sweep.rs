//! SAT sweeping: merges the nodes that compute the same function (Kuehlmann and others, 2002).
//!
//! Simulation proposes pairs, and the prover decides them from the inputs up, so that each proof
//! builds on the merges below it. A counterexample is simulated along with its neighbours, which
//! tell apart many more of the almost constant nodes that random assignments never excite.

use drupe_solver::{Budget, Stop};

use super::Circuit;
use super::samples::Samples;
use crate::{Aig, Answer, Classes, Edge, Prover, Simulation};

const RANDOM_ROUNDS: usize = 4;

/// Gives up on a pair after `conflicts`. Once the budget ends, the rest is only copied.
pub(super) fn sweep(circuit: &Circuit, conflicts: u32, budget: &mut Budget) -> Circuit {
    let source = &circuit.aig;
    let mut sweeper = Sweeper::new(source, conflicts);
    let mut stopped = false;
    for (gate, fanins) in source.gates() {
        let [left, right] = fanins.map(|fanin| fanin.through(&sweeper.images));
        let copy = sweeper.target.and(left, right);
        sweeper.merged.extend((sweeper.merged.len()..=copy.node()).map(Edge::from_node));
        sweeper.images[gate.node()] = copy.through(&sweeper.merged);
        stopped = stopped || sweeper.merge(gate, budget).is_err();
    }
    circuit.rebuilt(&sweeper.target, &sweeper.images)
}

struct Sweeper<'a> {
    source: &'a Aig,
    target: Aig,
    /// For each node of the source, its edge in the target.
    images: Vec<Edge>,
    /// For each node of the target, what it has been merged with.
    merged: Vec<Edge>,
    classes: Classes,
    prover: Prover,
    conflicts: u32,
    samples: Samples,
    simulation: Simulation,
    /// The ticks spent on counterexamples that are not simulated yet.
    unsimulated_ticks: u64,
}

impl<'a> Sweeper<'a> {
    fn new(source: &'a Aig, conflicts: u32) -> Self {
        let target = source.with_same_inputs();
        let mut samples = Samples::new(source.input_count());
        let simulation = source.simulate(|_| 0);
        let classes = Classes::new(source, &simulation, |_| true);
        samples.clear();
        let mut sweeper = Sweeper {
            source,
            images: source.input_images(&target),
            target,
            merged: Vec::new(),
            classes,
            prover: Prover::new(),
            conflicts,
            samples,
            simulation,
            unsimulated_ticks: 0,
        };
        (0..RANDOM_ROUNDS).for_each(|_| sweeper.refine());
        sweeper
    }

    /// Replaces the gate's image by that of an equal earlier node, if one is found.
    fn merge(&mut self, gate: Edge, budget: &mut Budget) -> Result<(), Stop> {
        budget.spend(4)?;
        loop {
            let image = self.images[gate.node()];
            let candidate = self.classes.leader(gate).through(&self.images);
            if candidate == image {
                return Ok(());
            }
            let before = budget.spent();
            match self.prover.distinguish(
                &self.target,
                [image, candidate],
                &[],
                self.conflicts,
                budget,
            )? {
                Answer::Unknown => return Ok(()),
                Answer::Impossible => {
                    self.images[gate.node()] = candidate;
                    if image > candidate {
                        self.merged[image.node()] = candidate ^ image.is_negated();
                    }
                    return Ok(());
                }
                Answer::Possible(inputs) => self.samples.push(inputs),
            }
            // A large circuit is simulated less often, so that proving keeps a fair share.
            self.unsimulated_ticks += budget.spent() - before;
            let cost = self.source.node_count() as u64 / 4;
            if self.unsimulated_ticks * 8 < cost && !self.samples.is_full() {
                return Ok(());
            }
            self.refine();
            budget.spend(cost)?;
        }
    }

    fn refine(&mut self) {
        let words = self.samples.words();
        self.simulation.run(self.source, |index| words[index]);
        self.classes.refine(&self.simulation, u64::MAX);
        self.samples.clear();
        self.unsimulated_ticks = 0;
    }
}
