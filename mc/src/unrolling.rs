//! Copies of a model, one for each step, joined into one combinational circuit.

use std::sync::Arc;

use drupe_aig::{Aig, Edge};

use crate::{Error, Model, Witness};

/// The first steps of all traces of a model, as one circuit.
///
/// The circuit is hashed, so reset values spread through it and equal gates of different steps
/// merge. An [`Encoder`](drupe_aig::Encoder) gives a solver just the cones that a query needs.
///
/// ```
/// use drupe_aig::Edge;
/// use drupe_mc::{Model, Reset, Unrolling};
///
/// // A bit that takes the input's value, and must never be true.
/// let mut model = Model::new();
/// let (input, bit) = (model.add_input(), model.add_latch(Reset::Zero));
/// model.latches[0].next = input;
/// model.add_bad(bit);
///
/// let mut unrolling = Unrolling::from_reset(model)?;
/// let first = unrolling.extend().clone();
/// assert_eq!(first.bad, [Edge::FALSE]);
/// assert_eq!(unrolling.extend().bad, first.inputs);
/// # Ok::<(), drupe_mc::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Unrolling {
    model: Arc<Model>,
    origin: Origin,
    aig: Aig,
    first_state: Vec<Edge>,
    state: Vec<Edge>,
    steps: Vec<UnrolledStep>,
}

/// The signals of one step, as edges of [`Unrolling::aig`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct UnrolledStep {
    /// The model's inputs.
    pub inputs: Vec<Edge>,
    /// The bad signal of each property.
    pub bad: Vec<Edge>,
    /// Whether the step meets all constraints and, if it starts a trace, all reset functions.
    pub legal: Edge,
}

/// Where the traces of an unrolling start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Reset,
    AnyState,
}

impl Unrolling {
    /// No steps yet. The first will be in a reset state.
    ///
    /// # Errors
    /// The model is malformed.
    pub fn from_reset(model: impl Into<Arc<Model>>) -> Result<Self, Error> {
        let model = model.into();
        model.validate().map(|()| Self::new(model, Origin::Reset))
    }

    /// No steps yet. The first will be in any state, as induction needs it.
    ///
    /// # Errors
    /// The model is malformed.
    pub fn from_any_state(model: impl Into<Arc<Model>>) -> Result<Self, Error> {
        let model = model.into();
        model.validate().map(|()| Self::new(model, Origin::AnyState))
    }

    /// For a model that is known to be valid.
    pub(crate) fn new(model: Arc<Model>, origin: Origin) -> Self {
        let mut aig = Aig::new();
        let resets = model.latches.iter().map(|latch| latch.reset.value());
        let values = resets.map(|value| value.filter(|_| origin == Origin::Reset));
        let state: Vec<Edge> =
            values.map(|value| value.map_or_else(|| aig.input(), Edge::constant)).collect();
        Unrolling { model, origin, aig, first_state: state.clone(), state, steps: Vec::new() }
    }

    /// Adds a step, with new inputs.
    pub fn extend(&mut self) -> &UnrolledStep {
        let (model, aig) = (&*self.model, &mut self.aig);
        let inputs: Vec<Edge> = model.inputs.iter().map(|_| aig.input()).collect();
        let mut images = vec![Edge::FALSE; model.aig.node_count()];
        for (variable, &copy) in model.variables().zip(inputs.iter().chain(&self.state)) {
            images[variable.node()] = copy;
        }
        for (gate, [left, right]) in model.aig.gates() {
            images[gate.node()] = aig.and(left.through(&images), right.through(&images));
        }
        let copy = |edge: Edge| edge.through(&images);
        let mut conditions: Vec<Edge> = model.constraint_edges().map(copy).collect();
        if self.origin == Origin::Reset && self.steps.is_empty() {
            let resets = model.reset_functions();
            conditions.extend(resets.map(|(state, start)| aig.iff(copy(state), copy(start))));
        }
        self.state = model.latches.iter().map(|latch| copy(latch.next)).collect();
        let (bad, legal) = (model.bad_edges().map(copy).collect(), aig.and_all(conditions));
        self.steps.push(UnrolledStep { inputs, bad, legal });
        &self.steps[self.steps.len() - 1]
    }

    /// The circuit. Its inputs are those of the steps, and the latches that are free at first.
    pub fn aig(&self) -> &Aig {
        &self.aig
    }

    /// The circuit, to add gates to.
    pub(crate) fn aig_mut(&mut self) -> &mut Aig {
        &mut self.aig
    }

    /// The steps so far.
    pub fn steps(&self) -> &[UnrolledStep] {
        &self.steps
    }

    /// The value of each latch in the first step.
    pub fn first_state(&self) -> &[Edge] {
        &self.first_state
    }

    /// The value of each latch after the last step.
    pub fn state(&self) -> &[Edge] {
        &self.state
    }

    /// The trace in which each input of the circuit has this value. It names no property.
    pub fn witness(&self, value: impl Fn(Edge) -> bool) -> Witness {
        let value =
            |&edge: &Edge| if edge.is_constant() { edge == Edge::TRUE } else { value(edge) };
        Witness {
            properties: Vec::new(),
            initial: self.first_state.iter().map(value).collect(),
            inputs: self.steps.iter().map(|step| step.inputs.iter().map(value).collect()).collect(),
        }
    }

    /// The heap memory in use, beside the model's.
    pub fn bytes(&self) -> usize {
        let edges = self.model.inputs.len() + self.model.bad.len();
        self.aig.bytes()
            + self.steps.len() * (size_of::<UnrolledStep>() + edges * size_of::<Edge>())
    }

    /// The ticks that one step costs.
    pub(crate) fn step_ticks(&self) -> u64 {
        20 + 4 * self.model.aig.node_count() as u64
    }

    /// The most memory that one step takes once it is in a solver.
    pub(crate) fn step_bytes(&self) -> usize {
        crate::memory::as_clauses(self.model.aig.node_count())
    }
}
