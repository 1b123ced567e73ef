//! Random simulation of many traces at once, one in each bit of a few words.
//!
//! An *episode* starts all traces at reset, and feeds them random inputs (`stimulus`). In most
//! episodes the traces also evolve: every few steps, dull ones are replaced by copies of those that
//! have done something rare (`guide` and `rarity`).

mod guide;
mod lanes;
mod program;
mod rarity;
mod stimulus;

use std::sync::Arc;

use drupe_aig::Edge;
use drupe_solver::{Budget, Stop};
use fastrand::Rng;

use super::{Answer, Search, Status};
use crate::error::Halt;
use crate::{Model, Options, Witness};
use guide::{Aim, Guide};
use lanes::{ALL, LANES, Lanes, NONE, Values, bit, coins, select};
use program::Program;
use rarity::Tournament;
use stimulus::Stimulus;

/// A node has its values, its blame, and its place in a list of gates.
const BYTES_PER_NODE: usize = 3 * size_of::<Lanes>();

/// The episodes of a round: the aim of each, and its fewest steps. From round to round the lengths
/// follow the ruler sequence: 1, 2, 1, 4, 1, 2, ...
const ROUND: [(Option<Aim>, usize); 3] =
    [(None, 64), (Some(Aim::States), 256), (Some(Aim::Activity), 1024)];
const LONGEST_EPISODE: usize = 1 << 14;
/// How often in an episode each temper may change, and the most steps that it may have to wait.
const PHASES: usize = 4;
const LONGEST_PHASE: usize = 256;
/// The steps from one tournament to the next.
const GENERATION: usize = 8;
/// The gates that take one tick, and what rating one signal costs in gates.
const GATES_PER_TICK: usize = 6;
const RATING_WORK: usize = 24;

pub(super) struct Swarm {
    model: Arc<Model>,
    stimulus: Stimulus,
    /// The gates that no constraint depends on.
    program: Program,
    values: Values,
    guide: Guide,
    random: Rng,
    /// The generator as this episode found it, to run the episode again.
    replay: Rng,
    /// Draws the rivals. A replay copies the outcomes instead, so this is a generator of its own.
    pairing: Rng,
    /// Those of this episode, one for each generation.
    tournaments: Vec<Tournament>,
    episodes: usize,
    aim: Option<Aim>,
    steps: usize,
    length: usize,
}

impl Swarm {
    pub fn new(model: &Arc<Model>, options: &Options, budget: &Budget) -> Result<Self, Stop> {
        budget.check_memory(BYTES_PER_NODE.saturating_mul(model.aig.node_count()))?;
        let constrained = model.aig.cone_marks(&model.constraint_edges().collect::<Vec<_>>());
        let guide = Guide::new(model);
        let mut roots: Vec<Edge> = model.latches.iter().map(|latch| latch.next).collect();
        roots.extend(model.bad_edges().chain(guide.controls().iter().copied()));
        Ok(Swarm {
            model: model.clone(),
            stimulus: Stimulus::new(model, &constrained),
            program: Program::new(&model.aig, &roots, &constrained),
            values: Values(vec![NONE; model.aig.node_count()]),
            guide,
            random: options.random(),
            replay: options.random(),
            pairing: options.random().fork(),
            tournaments: Vec::new(),
            episodes: 0,
            aim: None,
            steps: 0,
            length: 0,
        })
    }

    fn begin_episode(&mut self) {
        let (aim, shortest) = ROUND[self.episodes % ROUND.len()];
        let doublings = (1 + self.episodes / ROUND.len()).trailing_zeros();
        self.length = shortest << doublings.min((LONGEST_EPISODE / shortest).ilog2());
        (self.aim, self.replay) = (aim, self.random.clone());
        self.episodes += 1;
        self.tournaments.clear();
        self.reset();
    }

    /// Puts every trace in a reset state, with new tempers.
    fn reset(&mut self) {
        self.steps = 0;
        for latch in &self.model.latches {
            let start = latch.reset.value().map(|value| if value { ALL } else { NONE });
            self.values.0[latch.state.node()] = start.unwrap_or_else(|| coins(&mut self.random));
        }
        self.stimulus.habits().for_each(|habit| *habit = coins(&mut self.random));
    }

    /// Draws inputs and evaluates one step. Returns the traces that meet the constraints, and the
    /// work in gates.
    fn draw_step(&mut self) -> (Lanes, usize) {
        let period = (self.length / PHASES).min(LONGEST_PHASE);
        self.stimulus.change_tempers(self.steps, period, &mut self.random);
        let (legal, work) = self.stimulus.draw(&self.model, &mut self.values, &mut self.random);
        self.program.run(&mut self.values);
        (legal, work + self.program.len() + 2 * self.model.latches.len())
    }

    /// Moves the legal traces on. The others stay where they are, as if the step had not been.
    fn advance(&mut self, legal: Lanes) {
        let (latches, values) = (&self.model.latches, &mut self.values);
        let next = latches.iter().map(|l| select(legal, values.get(l.next), values.get(l.state)));
        for (latch, next) in latches.iter().zip(next.collect::<Vec<_>>()) {
            values.0[latch.state.node()] = next;
        }
        self.steps += 1;
    }

    /// Holds the tournament that ends a generation. Returns the work in gates.
    fn evolve(&mut self, aim: Aim) -> usize {
        let state: Vec<Lanes> =
            self.model.latches.iter().map(|l| self.values.get(l.state)).collect();
        let tournament = Tournament::hold(&self.guide.rate(aim, &state), &mut self.pairing);
        self.copy_winners(tournament);
        self.tournaments.push(tournament);
        4 * LANES + RATING_WORK * (state.len() + self.guide.controls().len())
    }

    /// A copy inherits the tempers, so those that lead somewhere spread.
    fn copy_winners(&mut self, tournament: Tournament) {
        self.model.latches.iter().for_each(|l| tournament.copy(&mut self.values.0[l.state.node()]));
        self.stimulus.habits().for_each(|habit| tournament.copy(habit));
    }

    /// Runs the episode again up to the present step, and writes down the trace that has come to
    /// this lane.
    fn witness(&mut self, last_lane: usize) -> Witness {
        // One lane for each generation, the first one last.
        let mut lanes = vec![last_lane];
        for tournament in self.tournaments.iter().rev() {
            lanes.push(tournament.origin(lanes[lanes.len() - 1]));
        }
        let mut lane = lanes.pop().unwrap_or(last_lane);
        let (model, last) = (self.model.clone(), self.steps);
        self.random = self.replay.clone();
        self.reset();
        let initial = model.latches.iter().map(|l| bit(self.values.get(l.state), lane)).collect();
        let mut inputs = Vec::new();
        for _ in 0..=last {
            let (legal, _) = self.draw_step();
            if bit(legal, lane) {
                let row = model.inputs.iter().map(|input| bit(self.values.get(input.edge), lane));
                inputs.push(row.collect());
            }
            self.advance(legal);
            if let Some(next) = lanes.pop_if(|_| self.steps.is_multiple_of(GENERATION)) {
                self.copy_winners(self.tournaments[self.steps / GENERATION - 1]);
                lane = next;
            }
        }
        Witness { properties: Vec::new(), initial, inputs }
    }
}

impl Search for Swarm {
    fn step(&mut self, _: usize, budget: &mut Budget) -> Result<Option<Answer>, Halt> {
        if self.steps == self.length {
            self.begin_episode();
        }
        let (legal, mut work) = self.draw_step();
        let hits = select(legal, self.values.get(self.model.bad[0].edge), NONE);
        if let Some(word) = hits.iter().position(|&word| word != 0) {
            let lane = 64 * word + hits[word].trailing_zeros() as usize;
            return Ok(Some(Answer::Unsafe(self.witness(lane))));
        }
        if let Some(Aim::Activity) = self.aim {
            self.guide.watch(&self.values);
        }
        self.advance(legal);
        if let Some(aim) = self.aim.filter(|_| self.steps.is_multiple_of(GENERATION)) {
            work += self.evolve(aim);
        }
        budget.spend((work / GATES_PER_TICK) as u64)?;
        Ok(None)
    }

    fn status(&self) -> Status {
        let bytes = BYTES_PER_NODE * self.values.0.len() + self.guide.bytes();
        Status { bound: self.steps, bytes, ..Status::default() }
    }
}
