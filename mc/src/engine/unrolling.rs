//! Copies of a model, one for each step, joined into one combinational circuit.
//!
//! The circuit is hashed, so reset values spread through it and equal gates of different steps
//! merge. Only the cones that a query needs are ever given to a solver.

use drupe_aig::{Aig, Edge, Encoder};
use drupe_solver::{Budget, Outcome, Query, Solver, Stop};

use crate::error::full;
use crate::{Model, Options, Witness};

/// The signals of one step.
pub(super) struct Step {
    pub inputs: Vec<Edge>,
    pub bad: Edge,
    /// All the constraints.
    pub legal: Edge,
    pub next_state: Vec<Edge>,
}

impl Step {
    /// Copies the model into `aig`, with this state and new inputs.
    pub fn new(model: &Model, state: &[Edge], aig: &mut Aig) -> Step {
        let inputs: Vec<Edge> = model.inputs.iter().map(|_| aig.input()).collect();
        let mut image = vec![Edge::FALSE; model.aig.node_count()];
        for (variable, &copy) in model.variables().zip(inputs.iter().chain(state)) {
            image[variable.node()] = copy;
        }
        for (gate, [left, right]) in model.aig.gates() {
            image[gate.node()] = aig.and(left.through(&image), right.through(&image));
        }
        Step {
            inputs,
            bad: model.bad[0].edge.through(&image),
            legal: aig.and_all(model.constraint_edges().map(|edge| edge.through(&image))),
            next_state: model.latches.iter().map(|latch| latch.next.through(&image)).collect(),
        }
    }

    /// The ticks that one copy of the model costs.
    pub fn ticks(model: &Model) -> u64 {
        20 + 4 * model.aig.node_count() as u64
    }
}

/// A growing unrolling in an incremental solver. It asks whether its last step can be bad, given
/// that none before is.
pub(super) struct Unrolling<'m> {
    model: &'m Model,
    aig: Aig,
    first_state: Vec<Edge>,
    inputs: Vec<Vec<Edge>>,
    /// The state after the last step, and whether that step is bad.
    state: Vec<Edge>,
    bad: Edge,
    encoder: Encoder,
    solver: Solver,
}

impl<'m> Unrolling<'m> {
    /// No steps yet. The first will be a reset state if `from_reset`, else any state.
    pub fn new(model: &'m Model, options: &Options, from_reset: bool) -> Self {
        let mut aig = Aig::new();
        let resets = model.latches.iter().map(|latch| latch.reset.value().filter(|_| from_reset));
        let state: Vec<Edge> =
            resets.map(|value| value.map_or_else(|| aig.input(), Edge::constant)).collect();
        Unrolling {
            model,
            aig,
            first_state: state.clone(),
            inputs: Vec::new(),
            state,
            bad: Edge::FALSE,
            encoder: Encoder::new(),
            solver: Solver::with_options(options.solver.clone()),
        }
    }

    pub fn steps(&self) -> usize {
        self.inputs.len()
    }

    /// Takes the last step to be good, and adds another.
    pub fn extend(&mut self, budget: &mut Budget) -> Result<(), Stop> {
        let step = Step::new(self.model, &self.state, &mut self.aig);
        let known = self.aig.and(!self.bad, step.legal);
        self.encoder.assert(&self.aig, known, &mut self.solver).map_err(full)?;
        self.inputs.push(step.inputs);
        (self.state, self.bad) = (step.next_state, step.bad);
        budget.spend(Step::ticks(self.model))
    }

    /// A trace whose last step is bad, if there is one.
    pub fn find_bad_trace(&mut self, budget: &mut Budget) -> Result<Option<Witness>, Stop> {
        let bad = self.encoder.encode(&self.aig, self.bad, &mut self.solver).map_err(full)?;
        let values = match self.solver.solve_with(&Query::new().assume(&[bad]), budget) {
            Outcome::Sat(values) => values,
            Outcome::Unsat(_) => return Ok(None),
            Outcome::Unknown(stop) => return Err(stop),
        };
        let value = |&edge: &Edge| {
            edge == Edge::TRUE || self.encoder.lit(edge).is_some_and(|lit| values.is_true(lit))
        };
        Ok(Some(Witness {
            properties: Vec::new(),
            initial: self.first_state.iter().map(value).collect(),
            inputs: self.inputs.iter().map(|row| row.iter().map(value).collect()).collect(),
        }))
    }

    pub fn bytes(&self) -> usize {
        let row = size_of::<Vec<Edge>>() + self.model.inputs.len() * size_of::<Edge>();
        self.aig.bytes() + self.encoder.bytes() + self.solver.bytes() + self.steps() * row
    }
}
