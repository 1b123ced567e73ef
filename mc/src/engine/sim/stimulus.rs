//! Random inputs that meet the constraints.
//!
//! Uniform inputs seldom fill a queue or hold a reset low for long. So each trace draws its own
//! temper for each input: steady, nearly steady, or a fair coin (Groce and others, "Swarm Testing",
//! 2012). That finds deep bugs which an unrolling cannot reach.

use std::mem::take;

use fastrand::Rng;

use super::lanes::{ALL, Gate, Lanes, NONE, Values, coins, lanes, select};
use crate::Model;

/// How often inputs that break a constraint are drawn again.
const REDRAWS: usize = 6;

/// How one input behaves in each trace.
#[derive(Clone, Copy, Default)]
struct Temper {
    usual: Lanes,
    /// The traces in which it departs from that every other step, and once in a while.
    restless: Lanes,
    wavering: Lanes,
}

impl Temper {
    fn habits(&mut self) -> [&mut Lanes; 3] {
        [&mut self.usual, &mut self.restless, &mut self.wavering]
    }
}

pub(super) struct Stimulus {
    tempers: Vec<Temper>,
    /// The gates that the constraints depend on.
    gates: Vec<Gate>,
    /// By node, the traces in which an input or a gate has a part in a broken constraint.
    blame: Vec<Lanes>,
}

impl Stimulus {
    /// `constrained` marks the cones of the constraints.
    pub fn new(model: &Model, constrained: &[bool]) -> Stimulus {
        Stimulus {
            tempers: vec![Temper::default(); model.inputs.len()],
            gates: model.aig.gates().filter(|(gate, _)| constrained[gate.node()]).collect(),
            blame: vec![NONE; model.aig.node_count()],
        }
    }

    /// All that makes up the tempers.
    pub fn habits(&mut self) -> impl Iterator<Item = &mut Lanes> {
        self.tempers.iter_mut().flat_map(Temper::habits)
    }

    /// Changes some tempers, so that a trace has phases: one may fill a queue, and the next drain it.
    /// Each input has its turn once in `period` steps.
    pub fn change_tempers(&mut self, step: usize, period: usize, random: &mut Rng) {
        for temper in self.tempers.iter_mut().skip(step % period).step_by(period) {
            let changed = coins(random);
            for habit in temper.habits() {
                *habit = select(changed, coins(random), *habit);
            }
        }
    }

    /// Gives values to the inputs and to the cones of the constraints. Returns the traces that meet
    /// the constraints, and the work in gates.
    pub fn draw(&mut self, model: &Model, values: &mut Values, random: &mut Rng) -> (Lanes, usize) {
        for (input, temper) in model.inputs.iter().zip(&self.tempers) {
            values.0[input.edge.node()] = lanes(|w| {
                let [a, b] = [random.u64(..), random.u64(..)];
                let seldom = b & b.rotate_left(17) & b.rotate_left(41);
                temper.usual[w] ^ a & (temper.restless[w] | temper.wavering[w] & seldom)
            });
        }
        let mut legal = self.legal_traces(model, values);
        let mut work = self.gates.len() + 4 * self.tempers.len();
        for _ in 0..REDRAWS {
            if legal == ALL {
                break;
            }
            self.redraw(model, values, random);
            legal = self.legal_traces(model, values);
            work += 4 * self.gates.len() + self.tempers.len();
        }
        (legal, work)
    }

    fn legal_traces(&self, model: &Model, values: &mut Values) -> Lanes {
        values.evaluate(&self.gates);
        model.constraint_edges().fold(ALL, |all, edge| select(all, values.get(edge), NONE))
    }

    /// Traces each broken constraint back to the inputs that cause it, and tosses those again.
    fn redraw(&mut self, model: &Model, values: &mut Values, random: &mut Rng) {
        let blame = &mut self.blame;
        let add = |blame: &mut Lanes, more: Lanes| *blame = lanes(|w| blame[w] | more[w]);
        for constraint in model.constraint_edges() {
            add(&mut blame[constraint.node()], values.get(!constraint));
        }
        for &(gate, fanins) in self.gates.iter().rev() {
            let (blamed, value) = (take(&mut blame[gate.node()]), values.get(gate));
            if blamed != NONE {
                for fanin in fanins {
                    // A true gate owes its value to both fan-ins, a false one to the false ones.
                    let is_false = values.get(!fanin);
                    add(&mut blame[fanin.node()], lanes(|w| blamed[w] & (value[w] | is_false[w])));
                }
            }
        }
        for node in model.inputs.iter().map(|input| input.edge.node()) {
            let blamed = take(&mut blame[node]);
            if blamed != NONE {
                values.0[node] = select(blamed, coins(random), values.0[node]);
            }
        }
    }
}
