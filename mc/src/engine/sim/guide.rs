//! What makes a trace worth copying: the signals whose rare values are sought.

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use drupe_aig::Edge;

use super::lanes::{ALL, LANES, Lanes, NONE, Values, lanes, select};
use super::rarity::Census;
use crate::Model;

/// A gate with so many readers steers others: it selects, enables or decodes.
const CONTROL_READERS: u32 = 6;
/// A latch that is true, or false, in fewer traces equals many others by chance.
const FEWEST_OF_A_VALUE: u32 = 8;
/// Twins count once they have been equal so often. A difference undoes two equalities.
const TRUSTED: i32 = 3;

/// What an episode looks for.
#[derive(Clone, Copy)]
pub(super) enum Aim {
    /// Rare values of the latches. That fills queues and runs counters up.
    States,
    /// Rare changes of the control signals, whatever the data. That keeps a processor at work.
    Activity,
}

/// An earlier latch that has mostly had the same value, or the latch itself.
#[derive(Clone, Copy)]
struct Twin {
    latch: usize,
    trust: i32,
}

pub(super) struct Guide {
    controls: Vec<Edge>,
    /// By control signal, the traces in which it has been false and true since the last rating.
    taken: Vec<[Lanes; 2]>,
    twins: Vec<Twin>,
    states: Census,
    activity: Census,
    differences: Census,
}

impl Guide {
    pub fn new(model: &Model) -> Guide {
        let mut readers = vec![0; model.aig.node_count()];
        model.aig.gates().flat_map(|(_, fanins)| fanins).for_each(|edge| readers[edge.node()] += 1);
        let gates = model.aig.gates().map(|(gate, _)| gate);
        let controls: Vec<Edge> = gates.filter(|g| readers[g.node()] >= CONTROL_READERS).collect();
        Guide {
            taken: vec![[NONE; 2]; controls.len()],
            twins: (0..model.latches.len()).map(|latch| Twin { latch, trust: 0 }).collect(),
            states: Census::new(model.latches.len()),
            activity: Census::new(controls.len()),
            differences: Census::new(model.latches.len()),
            controls,
        }
    }

    /// The gates that [`Guide::watch`] reads.
    pub fn controls(&self) -> &[Edge] {
        &self.controls
    }

    /// Notes the control signals of one step.
    pub fn watch(&mut self, values: &Values) {
        for (&control, [low, high]) in self.controls.iter().zip(&mut self.taken) {
            let value = values.get(control);
            (*low, *high) = (select(value, *low, ALL), select(value, ALL, *high));
        }
    }

    /// How rare each trace is, given its latches.
    pub fn rate(&mut self, aim: Aim, state: &[Lanes]) -> [f32; LANES] {
        let mut rarity = [0.0; LANES];
        match aim {
            Aim::States => self.states.rate(state, &mut rarity),
            Aim::Activity => {
                let taken = self.taken.iter_mut().map(std::mem::take);
                let changed: Vec<Lanes> =
                    taken.map(|[low, high]| select(low, high, NONE)).collect();
                self.activity.rate(&changed, &mut rarity);
            }
        }
        let differences = self.compare_twins(state);
        self.differences.rate(&differences, &mut rarity);
        rarity
    }

    /// By latch, the traces in which it differs from its twin. Where a design is checked against
    /// a reference, that is the first sign of a bug, long before any output shows it.
    fn compare_twins(&mut self, state: &[Lanes]) -> Vec<Lanes> {
        let mut first_with = HashMap::with_hasher(FxBuildHasher);
        let compare = |(latch, twin): (usize, &mut Twin)| {
            let value = state[latch];
            let difference = lanes(|w| value[w] ^ state[twin.latch][w]);
            let ones: u32 = value.iter().map(|word| word.count_ones()).sum();
            if ones.min(LANES as u32 - ones) >= FEWEST_OF_A_VALUE {
                let first = *first_with.entry(value).or_insert(latch);
                if twin.latch != latch {
                    twin.trust = twin.trust.saturating_add(if difference == NONE { 1 } else { -2 });
                }
                if twin.trust <= 0 {
                    *twin = Twin { latch: first, trust: 0 };
                }
            }
            if twin.trust >= TRUSTED { difference } else { NONE }
        };
        self.twins.iter_mut().enumerate().map(compare).collect()
    }

    pub fn bytes(&self) -> usize {
        let censuses = [&self.states, &self.activity, &self.differences].map(Census::bytes);
        censuses.iter().sum::<usize>() + size_of_val(&self.taken[..])
    }
}
