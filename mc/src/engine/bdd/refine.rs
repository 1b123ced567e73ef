//! Decides whether a trace of an abstraction is real, and else what the abstraction lacks.
//!
//! The *parts* of a model are its latches, then its constraints. In an unrolling each has a switch:
//! a latch that is off is an input, and a constraint that is off may fail. With all switches on, a
//! solution is a real trace. Otherwise the switches in the core are the parts that rule it out
//! (McMillan and Amla, "Automatic Abstraction without Counterexamples", 2003).

use std::sync::Arc;

use drupe_aig::Edge;
use drupe_solver::{Budget, Stop};

use super::order;
use crate::engine::Traces;
use crate::unrolling::Origin;
use crate::{Model, Options, Reset, Witness};

/// A part stays in the core if doing without takes more conflicts to prove.
const CONFLICTS: u64 = 2000;

pub(super) enum Finding {
    Real(Witness),
    /// More parts are visible now.
    Refined,
}

pub(super) struct Refiner {
    model: Arc<Model>,
    traces: Traces,
    /// By part.
    visible: Vec<bool>,
    /// All parts, those nearest to the property first.
    nearest_first: Vec<usize>,
    /// The hidden parts that together rule the trace out. Those from `untried` on are needed.
    core: Option<Vec<usize>>,
    untried: usize,
}

impl Refiner {
    pub fn new(model: &Arc<Model>, options: &Options, all_visible: bool) -> Refiner {
        let (latches, constraints) = (model.latches.len(), model.constraints.len());
        let mut distances = vec![usize::MAX; model.aig.node_count()];
        for (distance, (_, edge)) in order::search(model).into_iter().enumerate() {
            distances[edge.node()] = distance;
        }
        let mut nearest_first: Vec<usize> = (0..latches + constraints).collect();
        nearest_first[..latches].sort_by_key(|&part| distances[model.latches[part].state.node()]);
        let unrolled = if all_visible { model.clone() } else { Arc::new(with_switches(model)) };
        Refiner {
            model: model.clone(),
            traces: Traces::new(&unrolled, options, Origin::Reset),
            visible: vec![all_visible; nearest_first.len()],
            nearest_first,
            core: None,
            untried: 0,
        }
    }

    /// The model with only its visible parts. It has the same circuit, and so the same invariants.
    pub fn abstraction(&self) -> Model {
        let (mut model, mut visible) = (Model::clone(&self.model), self.visible.iter());
        let hidden = model.latches.extract_if(.., |_| visible.next() == Some(&false));
        model.inputs.extend(hidden.map(|latch| latch.state.into()));
        model.constraints.retain(|_| visible.next() == Some(&true));
        model
    }

    /// Looks into the abstraction's shortest counterexample, which is bad at step `depth`.
    pub fn examine(&mut self, depth: usize, budget: &mut Budget) -> Result<Finding, Stop> {
        while self.traces.steps() <= depth {
            self.traces.extend(budget)?;
        }
        if self.core.is_none() {
            let hidden = self.nearest_first.iter().copied().filter(|&part| !self.visible[part]);
            let core = match self.solve(&hidden.collect::<Vec<_>>(), u64::MAX, budget)? {
                Ok(witness) => return Ok(Finding::Real(self.without_switches(witness))),
                Err(core) => core,
            };
            (self.untried, self.core) = (core.len(), Some(core));
        }
        while let Some(core) = self.core.as_ref().filter(|_| self.untried > 0) {
            let (untried, needed) = core.split_at(self.untried);
            let rest = [&untried[..untried.len() - 1], needed].concat();
            match self.solve(&rest, CONFLICTS, budget) {
                Ok(Err(smaller)) => {
                    let untried = rest[..self.untried - 1].iter();
                    self.untried = untried.filter(|part| smaller.contains(part)).count();
                    self.core = Some(smaller);
                }
                Ok(Ok(_)) | Err(Stop::Conflicts) => self.untried -= 1,
                Err(stop) => return Err(stop),
            }
        }
        self.core.take().into_iter().flatten().for_each(|part| self.visible[part] = true);
        Ok(Finding::Refined)
    }

    /// A trace with the visible parts and these on, or else those of them that rule it out.
    fn solve(
        &mut self,
        parts: &[usize],
        conflicts: u64,
        budget: &mut Budget,
    ) -> Result<Result<Witness, Vec<usize>>, Stop> {
        let switches = &self.traces.first_state()[self.model.latches.len()..];
        let visible = switches.iter().zip(&self.visible).filter(|(_, visible)| **visible);
        let mut on: Vec<Edge> = visible.map(|(&switch, _)| switch).collect();
        let first = on.len();
        on.extend(parts.iter().map(|&part| switches[part]));
        Ok(self.traces.find_bad_given(&on, conflicts, budget)?.map_err(|failed| {
            parts.iter().zip(&failed[first..]).filter(|(_, f)| **f).map(|(&part, _)| part).collect()
        }))
    }

    fn without_switches(&self, mut witness: Witness) -> Witness {
        witness.initial.truncate(self.model.latches.len());
        witness.inputs.iter_mut().for_each(|row| row.truncate(self.model.inputs.len()));
        witness
    }

    pub fn bytes(&self) -> usize {
        self.traces.bytes()
    }
}

/// The model with more inputs after its own, and after its latches one for each switch.
fn with_switches(model: &Model) -> Model {
    let mut copy = Model::new();
    let mut images = vec![Edge::FALSE; model.aig.node_count()];
    model.inputs.iter().for_each(|input| images[input.edge.node()] = copy.add_input());
    let states: Vec<Edge> = model.latches.iter().map(|latch| copy.add_latch(latch.reset)).collect();
    for (latch, state) in model.latches.iter().zip(states) {
        let (switch, anything) = (copy.add_latch(Reset::Free), copy.add_input());
        images[latch.state.node()] = copy.aig.ite(switch, state, anything);
    }
    for (gate, [left, right]) in model.aig.gates() {
        images[gate.node()] = copy.aig.and(left.through(&images), right.through(&images));
    }
    for (copied, latch) in copy.latches.iter_mut().zip(&model.latches) {
        copied.next = latch.next.through(&images);
    }
    for constraint in model.constraint_edges() {
        let switch = copy.add_latch(Reset::Free);
        let holds = copy.aig.implies(switch, constraint.through(&images));
        copy.add_constraint(holds);
    }
    copy.add_bad(model.bad[0].edge.through(&images));
    copy
}
