//! Turns an invariant into a certificate.
//!
//! An invariant that is inductive in one step becomes the property of a copy of the model. One that
//! needs k steps gets k - 1 older copies of the inputs and latches as well, and a property that
//! says they form a good trace (Yu, Biere and Heljanko, "Progress in Certifying Hardware Model
//! Checking Results", 2021).
//!
//! A checker must prove each latch of the certificate equal to the model's, so only the latches
//! that the induction can see are kept. Those just beyond become inputs.

use drupe_aig::{Aig, Copier, Edge};
use drupe_solver::{Budget, Stop};

use crate::{Certificate, Latch, Model, Reset, memory};

/// The reason why a model is safe.
///
/// Call a step *good* if `holds` is true and no bad signal is. Under the constraints, the first
/// `depth` steps of every trace are good, and `depth` good steps in a row lead to another.
#[derive(Clone, Debug)]
pub(crate) struct Invariant {
    /// Its inputs are those of the model's circuit, by index.
    pub aig: Aig,
    pub holds: Edge,
    pub depth: usize,
}

impl Invariant {
    /// The certificate for `model`.
    pub fn certificate(&self, model: &Model, budget: &Budget) -> Result<Certificate, Stop> {
        budget.check_memory(memory::as_graph(model.aig.node_count() + self.aig.node_count()))?;
        let mut source = model.aig.clone();
        let holds = source.import(&self.aig, &[self.holds], |aig, index| aig.inputs()[index]);
        let good = source.and_all(model.bad_edges().map(|bad| !bad).chain(holds));
        let (latches, variables) = self.visible(&source, model, good);
        let circuit = Model::with_aig(Aig::without_two_level_rules());
        let mut builder = Builder { source: &source, model, good, latches, variables, circuit };

        let mut newer = builder.present();
        let shared = builder.variables.iter().map(|&edge| Some((newer.copier.image(edge)?, edge)));
        let shared = shared.flatten().collect();
        let mut claims = vec![builder.copy(&mut newer, good)];
        for _ in 1..self.depth {
            let mut older = builder.remember(&mut newer);
            claims.extend(builder.link(&mut older, &mut newer));
            newer = older;
        }
        let mut circuit = builder.circuit;
        let property = circuit.aig.and_all(claims);
        circuit.add_bad(!property);
        Ok(Certificate { circuit, shared })
    }

    /// The latches whose next value matters within `depth` steps, and all variables that do.
    fn visible<'m>(
        &self,
        source: &Aig,
        model: &'m Model,
        good: Edge,
    ) -> (Vec<&'m Latch>, Vec<Edge>) {
        let mut roots: Vec<Edge> = model.constraint_edges().chain([good]).collect();
        let mut hidden: Vec<&Latch> = model.latches.iter().collect();
        let mut latches = Vec::new();
        let mut seen = source.cone_marks(&roots);
        for _ in 0..self.depth {
            let before = latches.len();
            latches.extend(hidden.extract_if(.., |latch| seen[latch.state.node()]));
            if latches.len() == before {
                break;
            }
            roots.extend(latches[before..].iter().flat_map(|latch| [latch.next, latch.start()]));
            seen = source.cone_marks(&roots);
        }
        (latches, model.variables().filter(|edge| seen[edge.node()]).collect())
    }
}

/// One step of the trace, as the certificate holds it.
struct Moment {
    copier: Copier,
    /// Whether the trace is long enough to have this step.
    exists: Edge,
}

struct Builder<'a> {
    source: &'a Aig,
    model: &'a Model,
    good: Edge,
    latches: Vec<&'a Latch>,
    variables: Vec<Edge>,
    circuit: Model,
}

impl Builder<'_> {
    /// Adds the visible part of the model, with its constraints.
    fn present(&mut self) -> Moment {
        let mut now = Moment { copier: Copier::new(), exists: Edge::TRUE };
        for latch in &self.latches {
            now.copier.bind(latch.state, self.circuit.add_latch(latch.reset));
        }
        for &variable in &self.variables {
            if now.copier.image(variable).is_none() {
                now.copier.bind(variable, self.circuit.add_input());
            }
        }
        for index in 0..self.latches.len() {
            self.circuit.latches[index].next = self.copy(&mut now, self.latches[index].next);
            if let Reset::Function(start) = self.latches[index].reset {
                self.circuit.latches[index].reset = Reset::Function(self.copy(&mut now, start));
            }
        }
        for constraint in self.model.constraint_edges() {
            let copy = self.copy(&mut now, constraint);
            self.circuit.add_constraint(copy);
        }
        now
    }

    /// Adds latches that hold the step before `newer`.
    fn remember(&mut self, newer: &mut Moment) -> Moment {
        let mut older = Moment { copier: Copier::new(), exists: self.delayed(newer.exists) };
        for index in 0..self.variables.len() {
            let value = self.copy(newer, self.variables[index]);
            older.copier.bind(self.variables[index], self.delayed(value));
        }
        older
    }

    /// Claims that `older` is a good step that leads to `newer`, or else `newer` starts the trace.
    fn link(&mut self, older: &mut Moment, newer: &mut Moment) -> Vec<Edge> {
        let mut if_older = vec![newer.exists, self.copy(older, self.good)];
        let mut if_first = Vec::new();
        if_older.extend(self.model.constraint_edges().map(|edge| self.copy(older, edge)));
        for index in 0..self.latches.len() {
            let latch = self.latches[index];
            let (next, state) = (self.copy(older, latch.next), self.copy(newer, latch.state));
            if_older.push(self.circuit.aig.iff(next, state));
            let start = self.copy(newer, latch.start());
            if_first.push(self.circuit.aig.iff(state, start));
        }
        let aig = &mut self.circuit.aig;
        let is_first = aig.and(newer.exists, !older.exists);
        let if_older = if_older.into_iter().map(|claim| (older.exists, claim));
        let if_first = if_first.into_iter().map(|claim| (is_first, claim));
        if_older.chain(if_first).map(|(premise, claim)| aig.implies(premise, claim)).collect()
    }

    /// A new latch that holds the value that `edge` had a step ago, and false at first.
    fn delayed(&mut self, edge: Edge) -> Edge {
        let state = self.circuit.aig.input();
        self.circuit.latches.push(Latch { state, next: edge, reset: Reset::Zero, name: None });
        state
    }

    fn copy(&mut self, moment: &mut Moment, edge: Edge) -> Edge {
        let unbound = |_: &mut Aig, _| unreachable!("every visible variable is bound");
        moment.copier.copy(self.source, edge, &mut self.circuit.aig, unbound)
    }
}
