//! Random simulation of many traces at once, one in each bit of a few words.
//!
//! Uniform inputs seldom fill a queue or hold a reset low for long. So each trace draws its own
//! temper for each input: steady, nearly steady, or a fair coin (Groce and others, "Swarm Testing",
//! 2012). That finds deep bugs which an unrolling cannot reach.

use std::sync::Arc;

use drupe_aig::Edge;
use drupe_solver::{Budget, Stop};
use fastrand::Rng;

use super::{Answer, Search, Status};
use crate::error::Halt;
use crate::{Model, Options, Witness};

const WORDS: usize = 4;
/// One bit for each trace.
type Lanes = [u64; WORDS];
const NONE: Lanes = [0; WORDS];
/// A node has its values, its blame, and its place in a list of gates.
const BYTES_PER_NODE: usize = 3 * size_of::<Lanes>();

/// The steps of the shortest episode. The lengths follow the ruler sequence: 1, 2, 1, 4, 1, 2, ...
const SHORTEST_EPISODE: usize = 64;
/// No episode is more than 2 to this power times as long.
const MAX_DOUBLINGS: u32 = 8;
/// How often in an episode each temper may change.
const PHASES: usize = 4;
/// How often inputs that break a constraint are drawn again.
const REDRAWS: usize = 6;

fn lanes(word: impl FnMut(usize) -> u64) -> Lanes {
    std::array::from_fn(word)
}

fn select(mask: Lanes, then: Lanes, otherwise: Lanes) -> Lanes {
    lanes(|w| mask[w] & then[w] | !mask[w] & otherwise[w])
}

/// The values of all nodes.
struct Values(Vec<Lanes>);

impl Values {
    fn get(&self, edge: Edge) -> Lanes {
        let (plain, mask) = (self.0[edge.node()], u64::from(edge.is_negated()).wrapping_neg());
        lanes(|w| plain[w] ^ mask)
    }

    fn evaluate(&mut self, gates: &[(Edge, [Edge; 2])]) {
        for &(gate, [left, right]) in gates {
            let (left, right) = (self.get(left), self.get(right));
            self.0[gate.node()] = lanes(|w| left[w] & right[w]);
        }
    }
}

/// How one input behaves in each trace.
#[derive(Clone, Copy, Default)]
struct Temper {
    usual: Lanes,
    /// The traces in which it departs from that every other step, and once in a while.
    restless: Lanes,
    wavering: Lanes,
}

pub(super) struct Swarm {
    model: Arc<Model>,
    /// The gates that the constraints depend on, and the rest.
    constraint_gates: Vec<(Edge, [Edge; 2])>,
    other_gates: Vec<(Edge, [Edge; 2])>,
    values: Values,
    tempers: Vec<Temper>,
    random: Rng,
    /// The generator as this episode found it, to run the episode again.
    replay: Rng,
    episodes: u64,
    steps: usize,
    length: usize,
}

impl Swarm {
    pub fn new(model: &Arc<Model>, options: &Options, budget: &Budget) -> Result<Self, Stop> {
        budget.check_memory(BYTES_PER_NODE.saturating_mul(model.aig.node_count()))?;
        let constrained = model.aig.cone_marks(&model.constraint_edges().collect::<Vec<_>>());
        let (constraint_gates, other_gates) =
            model.aig.gates().partition(|(gate, _)| constrained[gate.node()]);
        Ok(Swarm {
            model: model.clone(),
            constraint_gates,
            other_gates,
            values: Values(vec![NONE; model.aig.node_count()]),
            tempers: vec![Temper::default(); model.inputs.len()],
            random: options.random(),
            replay: options.random(),
            episodes: 0,
            steps: 0,
            length: 0,
        })
    }

    /// Puts every trace in a reset state, with new tempers.
    fn begin_episode(&mut self) {
        self.replay = self.random.clone();
        self.steps = 0;
        let mut coins = || lanes(|_| self.random.u64(..));
        for latch in &self.model.latches {
            let start = latch.reset.value().map(|value| [u64::from(value).wrapping_neg(); WORDS]);
            self.values.0[latch.state.node()] = start.unwrap_or_else(&mut coins);
        }
        for temper in &mut self.tempers {
            *temper = Temper { usual: coins(), restless: coins(), wavering: coins() };
        }
    }

    /// Changes some tempers, so that a trace has phases: one may fill a queue, and the next drain it.
    fn change_tempers(&mut self) {
        let period = self.length / PHASES;
        for temper in self.tempers.iter_mut().skip(self.steps % period).step_by(period) {
            let mut coins = || lanes(|_| self.random.u64(..));
            let changed = coins();
            for habit in [&mut temper.usual, &mut temper.restless, &mut temper.wavering] {
                *habit = select(changed, coins(), *habit);
            }
        }
    }

    /// Draws inputs and evaluates one step. Returns the traces that meet the constraints.
    fn draw_step(&mut self) -> (Lanes, u64) {
        self.change_tempers();
        for (input, temper) in self.model.inputs.iter().zip(&self.tempers) {
            self.values.0[input.edge.node()] = lanes(|w| {
                let [a, b] = [self.random.u64(..), self.random.u64(..)];
                let seldom = b & b.rotate_left(17) & b.rotate_left(41);
                temper.usual[w] ^ a & (temper.restless[w] | temper.wavering[w] & seldom)
            });
        }
        let mut legal = self.legal_traces();
        let mut work = self.values.0.len() + 4 * self.tempers.len();
        for _ in 0..REDRAWS {
            if legal == [!0; WORDS] {
                break;
            }
            self.redraw();
            legal = self.legal_traces();
            work += 2 * self.constraint_gates.len();
        }
        self.values.evaluate(&self.other_gates);
        (legal, work as u64 / 4)
    }

    fn legal_traces(&mut self) -> Lanes {
        self.values.evaluate(&self.constraint_gates);
        let constraints = self.model.constraint_edges().map(|edge| self.values.get(edge));
        constraints.fold([!0; WORDS], |all, one| lanes(|w| all[w] & one[w]))
    }

    /// Traces each broken constraint back to the inputs that cause it, and tosses those again.
    fn redraw(&mut self) {
        let mut blame = vec![NONE; self.values.0.len()];
        let add = |blame: &mut Lanes, more: Lanes| *blame = lanes(|w| blame[w] | more[w]);
        for constraint in self.model.constraint_edges() {
            add(&mut blame[constraint.node()], self.values.get(!constraint));
        }
        for &(gate, fanins) in self.constraint_gates.iter().rev() {
            let (blamed, value) = (blame[gate.node()], self.values.get(gate));
            if blamed != NONE {
                for fanin in fanins {
                    // A true gate owes its value to both fan-ins, a false one to the false ones.
                    let is_false = self.values.get(!fanin);
                    add(&mut blame[fanin.node()], lanes(|w| blamed[w] & (value[w] | is_false[w])));
                }
            }
        }
        for node in self.model.inputs.iter().map(|input| input.edge.node()) {
            if blame[node] != NONE {
                let coins = lanes(|_| self.random.u64(..));
                self.values.0[node] = select(blame[node], coins, self.values.0[node]);
            }
        }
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

    /// Runs the episode again up to the present step, and writes down one trace.
    fn witness(&mut self, lane: usize) -> Witness {
        let bit = |lanes: Lanes| lanes[lane / 64] >> (lane % 64) & 1 == 1;
        let (model, last) = (self.model.clone(), self.steps);
        self.random = self.replay.clone();
        self.begin_episode();
        let initial = model.latches.iter().map(|latch| bit(self.values.get(latch.state))).collect();
        let mut inputs = Vec::new();
        for _ in 0..=last {
            let (legal, _) = self.draw_step();
            if bit(legal) {
                inputs.push(model.inputs.iter().map(|i| bit(self.values.get(i.edge))).collect());
            }
            self.advance(legal);
        }
        Witness { properties: Vec::new(), initial, inputs }
    }
}

impl Search for Swarm {
    fn step(&mut self, _: usize, budget: &mut Budget) -> Result<Option<Answer>, Halt> {
        if self.steps == self.length {
            self.episodes += 1;
            self.length = SHORTEST_EPISODE << self.episodes.trailing_zeros().min(MAX_DOUBLINGS);
            self.begin_episode();
        }
        let (legal, ticks) = self.draw_step();
        let hits = select(legal, self.values.get(self.model.bad[0].edge), NONE);
        if let Some(word) = hits.iter().position(|&word| word != 0) {
            let lane = 64 * word + hits[word].trailing_zeros() as usize;
            return Ok(Some(Answer::Unsafe(self.witness(lane))));
        }
        self.advance(legal);
        budget.spend(ticks)?;
        Ok(None)
    }

    fn status(&self) -> Status {
        let bytes = BYTES_PER_NODE * self.values.0.len();
        Status { bound: self.steps, bytes, ..Status::default() }
    }
}
