//! Signal correspondence: finds signals that are equal in all reachable states (van Eijk, 1998).
//!
//! Simulation proposes classes. They must hold at reset, and if all of them hold in one step they
//! must hold in the next. A counterexample splits classes, and the proof starts over with the
//! weaker hypothesis. To assume the classes, each signal is replaced by its leader (Mishchenko,
//! Case, Brayton and Jang, 2008).
//!
//! Only the constraints of the *earlier* step are assumed. The classes then hold whether or not
//! the present step is legal, so signals inside a constraint may be merged too.

use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

use drupe_aig::{Aig, Answer, Classes, Edge, Prover};
use drupe_solver::{Budget, Stop};

use super::merge::merged;
use super::salvage::Round;
use super::walk::{Walk, step_ticks};
use crate::Model;

/// A signal whose proof needs too many conflicts leaves its class. Hard pairs come in crowds, so
/// each such failure lowers the limit.
const FIRST_CONFLICTS: u32 = 500;
const FEWEST_CONFLICTS: u32 = 20;
/// The steps without a split after which a walk ends: from reset, and from a counterexample.
const FIRST_PATIENCE: u32 = 32;
const PATIENCE: u32 = 2;

/// The signals that may be merged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Candidates {
    Latches,
    All,
}

/// Equal signals of a restricted model, which together are inductive.
pub(super) struct Correspondence {
    /// By node.
    pub leaders: Vec<Edge>,
    /// Whether no proof was too hard, or else why the search has ended early.
    pub is_complete: Result<bool, Stop>,
}

/// Each proof may take `effort` times the usual conflicts.
pub(super) fn equal_signals(
    model: &Model,
    candidates: Candidates,
    effort: u32,
    budget: &mut Budget,
) -> Result<Correspondence, Stop> {
    let mut walk = Walk::new(model);
    let is_candidate = |edge| candidates == Candidates::All || model.aig.fanins(edge).is_none();
    let mut classes = Classes::new(&model.aig, walk.simulation(), is_candidate);
    walk.refine(&mut classes, u64::MAX, FIRST_PATIENCE, budget)?;

    let mut induction = Induction::new(model, classes, walk, effort);
    // Classes that hold at reset still do once they are split.
    while !induction.holds_after(&Before::reset(model), budget)? {}
    let mut last: Option<Round> = None;
    loop {
        let hypothesis = induction.classes.clone();
        match induction.holds_after(&Before::step(model, &hypothesis), budget) {
            Ok(true) => {
                let nodes = (0..model.aig.node_count()).map(Edge::from_node);
                let leaders = nodes.map(|node| hypothesis.leader(node)).collect();
                return Ok(Correspondence { leaders, is_complete: Ok(!induction.gave_up) });
            }
            Ok(false) => last = Some(induction.round(hypothesis)),
            Err(stop) => {
                let leaders = last.ok_or(stop.clone())?.proved_leaders(model);
                return Ok(Correspondence { leaders, is_complete: Err(stop) });
            }
        }
    }
}

/// What leads to the step in which the classes are checked.
struct Before {
    /// It has the inputs of the model's circuit.
    aig: Aig,
    /// The value that each latch gets, provided that `legal` is true.
    state: Vec<Edge>,
    legal: Edge,
}

impl Before {
    fn reset(model: &Model) -> Self {
        let latches = model.latches.iter();
        let state = latches.map(|latch| latch.reset.value().map_or(latch.state, Edge::constant));
        Before { aig: model.aig.with_same_inputs(), state: state.collect(), legal: Edge::TRUE }
    }

    fn step(model: &Model, classes: &Classes) -> Self {
        let Model { mut aig, latches, constraints, .. } =
            merged(model, |edge| classes.leader(edge));
        let legal = aig.and_all(constraints.iter().map(|constraint| constraint.edge));
        Before { aig, state: latches.iter().map(|latch| latch.next).collect(), legal }
    }
}

struct Induction<'m> {
    model: &'m Model,
    classes: Classes,
    walk: Walk<'m>,
    /// Both steps, of all rounds. Its inputs are the earlier step's variables, then the later one's
    /// inputs. A cone that a round leaves unchanged gets the same edge, and needs no new proof.
    steps: Aig,
    prover: Prover,
    conflicts: u32,
    fewest_conflicts: u32,
    gave_up: bool,
    /// The nodes of this round whose proof has failed, and those whose proof needed the constraints.
    failed: Vec<Edge>,
    constrained: Vec<Edge>,
    /// Two edges of `steps` that are equal whenever the third is true.
    proved: HashSet<[Edge; 3], FxBuildHasher>,
    /// The counterexamples that are not simulated yet.
    pending: Vec<Vec<Edge>>,
}

impl<'m> Induction<'m> {
    fn new(model: &'m Model, classes: Classes, walk: Walk<'m>, effort: u32) -> Self {
        let mut steps = model.aig.with_same_inputs();
        model.inputs.iter().for_each(|_| _ = steps.input());
        let (prover, proved) = (Prover::new(), HashSet::default());
        Induction {
            model,
            classes,
            walk,
            steps,
            prover,
            conflicts: FIRST_CONFLICTS.saturating_mul(effort),
            fewest_conflicts: FEWEST_CONFLICTS.saturating_mul(effort),
            gave_up: false,
            failed: Vec::new(),
            constrained: Vec::new(),
            proved,
            pending: Vec::new(),
        }
    }

    /// Checks every class from the inputs up, and splits those that fail. Returns whether none did.
    fn holds_after(&mut self, before: &Before, budget: &mut Budget) -> Result<bool, Stop> {
        let Some(&last) = self.classes.followers().last() else { return Ok(true) };
        budget.spend(3 * (before.aig.node_count() + last.node()) as u64)?;
        budget.check_memory(self.steps.bytes() + self.prover.bytes())?;
        let (mut images, legal) = self.add_earlier_step(before);
        let mut simulated_at = budget.spent();
        self.failed.clear();
        self.constrained.clear();
        for node in (1..=last.node()).map(Edge::from_node) {
            if let Some([left, right]) = self.model.aig.fanins(node) {
                images.push(self.steps.and(left.through(&images), right.through(&images)));
            }
            let pair = [node, self.classes.leader(node)].map(|edge| edge.through(&images));
            if pair[0] == pair[1] || self.prove(node, pair, legal, budget)? {
                images[node.node()] = pair[1];
                continue;
            }
            self.failed.push(node);
            // Simulation waits until proving has cost as much.
            if self.pending.len() == 64 || budget.spent() - simulated_at > step_ticks(self.model) {
                self.simulate(before, budget)?;
                simulated_at = budget.spent();
            }
        }
        self.simulate(before, budget)?;
        Ok(self.failed.is_empty())
    }

    /// The round that has just ended. Simulation has split some nodes off before their proof.
    fn round(&mut self, hypothesis: Classes) -> Round {
        let moved = |&node: &Edge| self.classes.leader(node) != hypothesis.leader(node);
        let mut failed = std::mem::take(&mut self.failed);
        failed.extend(hypothesis.followers().iter().copied().filter(moved));
        Round { hypothesis, failed, constrained: std::mem::take(&mut self.constrained) }
    }

    /// Returns the later step's edge for the constant and each variable, and the copy of `legal`.
    fn add_earlier_step(&mut self, before: &Before) -> (Vec<Edge>, Edge) {
        let variables = before.aig.input_count();
        let mut copies: Vec<Edge> = (0..=variables).map(Edge::from_node).collect();
        for (_, [left, right]) in before.aig.gates() {
            copies.push(self.steps.and(left.through(&copies), right.through(&copies)));
        }
        let mut images = vec![Edge::FALSE];
        images.extend(&self.steps.inputs()[variables..]);
        images.extend(before.state.iter().map(|next| next.through(&copies)));
        (images, before.legal.through(&copies))
    }

    /// Tries without the constraints first: that is cheaper, and the proof outlasts the round.
    fn prove(
        &mut self,
        node: Edge,
        pair @ [a, b]: [Edge; 2],
        legal: Edge,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        let is_proved = |&given: &Edge| self.proved.contains(&[a, b, given]);
        if let Some(given) = [Edge::TRUE, legal].into_iter().find(is_proved) {
            self.constrained.extend((given != Edge::TRUE).then_some(node));
            return Ok(true);
        }
        let mut given = Edge::TRUE;
        loop {
            match self.prover.distinguish(&self.steps, pair, &[given], self.conflicts, budget)? {
                Answer::Impossible => {
                    self.proved.insert([a, b, given]);
                    self.constrained.extend((given != Edge::TRUE).then_some(node));
                    return Ok(true);
                }
                Answer::Possible(_) if given != legal => {
                    given = legal;
                    continue;
                }
                Answer::Possible(inputs) => self.pending.push(inputs.to_vec()),
                Answer::Unknown => {
                    self.classes.separate(node);
                    self.gave_up = true;
                    self.conflicts = self.fewest_conflicts.max(self.conflicts - self.conflicts / 8);
                }
            }
            return Ok(false);
        }
    }

    /// Gives the counterexamples the lanes in turn, and walks on from the states that they reach.
    fn simulate(&mut self, before: &Before, budget: &mut Budget) -> Result<(), Stop> {
        if self.pending.is_empty() {
            return Ok(());
        }
        budget.spend(step_ticks(self.model))?;
        let inputs = self.steps.inputs().iter();
        let mut words: Vec<u64> = inputs.map(|_| self.walk.random_word()).collect();
        let count = self.pending.len();
        for (first, inputs) in self.pending.drain(..).enumerate() {
            let lanes = (first..64).step_by(count).fold(0, |lanes, lane| lanes | 1 << lane);
            for input in inputs {
                let word = &mut words[input.node() - 1];
                *word = if input.is_negated() { *word & !lanes } else { *word | lanes };
            }
        }
        let earlier = before.aig.simulate(|index| words[index]);
        let later_inputs = words[before.aig.input_count()..].iter().copied();
        self.walk.jump(later_inputs.chain(before.state.iter().map(|&next| earlier.word(next))));
        self.walk.refine(&mut self.classes, earlier.word(before.legal), PATIENCE, budget)
    }
}
