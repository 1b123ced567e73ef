//! A sequential circuit with its properties, as AIGER 1.9 describes one.

use bit_set::BitSet;
use drupe_aig::{Aig, Edge, Node};

use crate::{Addition, Derivation, Error, Memories};

/// An edge of a model's circuit, with the name that the design gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signal {
    /// The signal in [`Model::aig`].
    pub edge: Edge,
    /// Its name, if it has one.
    pub name: Option<String>,
}

impl From<Edge> for Signal {
    fn from(edge: Edge) -> Self {
        Signal { edge, name: None }
    }
}

/// A liveness property: no endless run may set each of these signals again and again, if it does
/// the same for those of [`Model::fairness`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Justice {
    /// The signals, in [`Model::aig`].
    pub signals: Vec<Edge>,
    /// Its name, if it has one.
    pub name: Option<String>,
}

/// The value of a latch at step 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reset {
    /// It starts false.
    Zero,
    /// It starts true.
    One,
    /// It starts with either value.
    Free,
    /// It starts equal to this signal's value at step 0. Such resets must form no cycle.
    Function(Edge),
}

impl Reset {
    /// The value, if it is a constant.
    pub fn value(self) -> Option<bool> {
        match self {
            Reset::Zero => Some(false),
            Reset::One => Some(true),
            Reset::Free | Reset::Function(_) => None,
        }
    }
}

/// One bit of state.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Latch {
    /// The input of [`Model::aig`] that holds its present value.
    pub state: Edge,
    /// Its value in the next step.
    pub next: Edge,
    /// Its value at step 0.
    pub reset: Reset,
    /// Its name, if it has one.
    pub name: Option<String>,
}

impl Latch {
    /// The signal that it equals at step 0. For a free latch that is its own state.
    pub fn start(&self) -> Edge {
        match self.reset {
            Reset::Zero => Edge::FALSE,
            Reset::One => Edge::TRUE,
            Reset::Free => self.state,
            Reset::Function(edge) => edge,
        }
    }
}

/// A sequential circuit with safety properties.
///
/// It is *unsafe* if some trace from a reset state sets a bad signal, and meets every constraint
/// at each step up to and including that one.
///
/// ```
/// use drupe_mc::{Model, Reset};
///
/// // A bit that toggles whenever the input is set, and must never be true.
/// let mut model = Model::new();
/// let (enable, bit) = (model.add_input(), model.add_latch(Reset::Zero));
/// model.latches[0].next = model.aig.xor(bit, enable);
/// model.add_bad(bit);
/// assert!(model.validate().is_ok());
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Model {
    /// The logic of one step. Each of its inputs is one input or one latch of the model.
    pub aig: Aig,
    /// The signals that are free at every step.
    pub inputs: Vec<Signal>,
    /// The state.
    pub latches: Vec<Latch>,
    /// The properties: signals that must never be true.
    pub bad: Vec<Signal>,
    /// The signals that are assumed to be true.
    pub constraints: Vec<Signal>,
    /// Further signals, to show in waveforms. They are not checked.
    pub outputs: Vec<Signal>,
    /// The liveness properties. Only a [`LiveChecker`](crate::LiveChecker) looks at them.
    pub justice: Vec<Justice>,
    /// The signals that an endless run is assumed to set again and again.
    pub fairness: Vec<Signal>,
    /// The memories that have no latches.
    pub memories: Memories,
    /// In the circuit of a certificate: it is for the model that [`Model::derive`] makes of this.
    pub recipe: Vec<Addition>,
    /// Cubes over the latches that no legal step of any run is in, as the proofs of other properties
    /// have shown. An engine may lean on them without proving them again, or ignore them.
    pub(crate) unreachable: Vec<Vec<Edge>>,
}

impl Model {
    /// A model with nothing in it.
    pub fn new() -> Self {
        Self::default()
    }

    /// A model over this circuit, whose inputs are yet to be listed as inputs and latches.
    pub fn with_aig(aig: Aig) -> Self {
        Model { aig, ..Self::default() }
    }

    /// Adds an input.
    pub fn add_input(&mut self) -> Edge {
        let edge = self.aig.input();
        self.inputs.push(edge.into());
        edge
    }

    /// Adds a latch and returns its state. It keeps its value until [`Latch::next`] is set.
    pub fn add_latch(&mut self, reset: Reset) -> Edge {
        let state = self.aig.input();
        self.latches.push(Latch { state, next: state, reset, name: None });
        state
    }

    /// Adds the property that `edge` is never true.
    pub fn add_bad(&mut self, edge: Edge) {
        self.bad.push(edge.into());
    }

    /// Adds the property that no fair endless run sets each of `signals` again and again.
    pub fn add_justice(&mut self, signals: Vec<Edge>) {
        self.justice.push(Justice { signals, name: None });
    }

    /// Adds the assumption that `edge` is always true.
    pub fn add_constraint(&mut self, edge: Edge) {
        self.constraints.push(edge.into());
    }

    /// The same model with only the safety property of this index.
    pub fn with_property(&self, index: usize) -> Result<Model, Error> {
        let missing = Error::NoSuchProperty { index, count: self.bad.len() };
        let bad = vec![self.bad.get(index).ok_or(missing)?.clone()];
        Ok(Model { bad, justice: Vec::new(), fairness: Vec::new(), ..self.clone() })
    }

    /// Whether it has no justice, no fairness and no large memory.
    pub fn is_plain(&self) -> bool {
        self.justice.is_empty() && self.fairness.is_empty() && self.memories.is_empty()
    }

    /// Checks that the parts fit together. Every function that takes a model does so first.
    ///
    /// An edge is an index, so one of another circuit is noticed only if it lies beyond this one.
    pub fn validate(&self) -> Result<(), Error> {
        self.validate_edges()?;
        self.memories.fault().map_or(Ok(()), |fault| Err(Error::Malformed(fault)))?;
        let resets: Vec<(Edge, Edge)> = self.reset_functions().collect();
        Derivation::new(&self.aig, &resets).map(drop).map_err(|index| {
            let latch = self.latches.iter().take_while(|l| l.state != resets[index].0).count();
            Error::Malformed(format!("the reset of latch {latch} is on a cycle of resets"))
        })
    }

    fn validate_edges(&self) -> Result<(), Error> {
        let malformed = |cause: String| Err(Error::Malformed(cause));
        let signals = self.bad.iter().chain(&self.constraints).chain(&self.outputs);
        let resets = self.latches.iter().map(Latch::start);
        let nexts = self.latches.iter().map(|latch| latch.next);
        let justice = self.justice.iter().flat_map(|justice| justice.signals.iter().copied());
        let signals = signals.chain(&self.fairness).map(|signal| signal.edge).chain(justice);
        let mut used =
            signals.chain(resets).chain(nexts).chain(self.variables()).chain(self.memories.edges());
        if let Some(edge) = used.find(|&edge| !self.aig.contains(edge)) {
            return malformed(format!("{edge:?} is not in its circuit"));
        }
        let mut listed = BitSet::new();
        for edge in self.variables() {
            let (Node::Input(index), false) = (self.aig.node(edge), edge.is_negated()) else {
                return malformed(format!("input or latch {edge:?} is no plain circuit input"));
            };
            if !listed.insert(index) {
                return malformed(format!("{edge:?} is listed twice among inputs and latches"));
            }
        }
        match (0..self.aig.input_count()).find(|&index| !listed.contains(index)) {
            Some(index) => malformed(format!("circuit input {index} is neither input nor latch")),
            None => Ok(()),
        }
    }

    /// The inputs, then the states of the latches.
    pub(crate) fn variables(&self) -> impl Iterator<Item = Edge> + '_ {
        let inputs = self.inputs.iter().map(|input| input.edge);
        inputs.chain(self.latches.iter().map(|latch| latch.state))
    }

    /// The state and the function of each latch that resets to one.
    pub(crate) fn reset_functions(&self) -> impl Iterator<Item = (Edge, Edge)> + '_ {
        self.latches.iter().filter_map(|latch| match latch.reset {
            Reset::Function(edge) => Some((latch.state, edge)),
            _ => None,
        })
    }

    /// The edges of the constraints.
    pub(crate) fn constraint_edges(&self) -> impl Iterator<Item = Edge> + '_ {
        self.constraints.iter().map(|constraint| constraint.edge)
    }

    /// The edges of the properties.
    pub(crate) fn bad_edges(&self) -> impl Iterator<Item = Edge> + '_ {
        self.bad.iter().map(|bad| bad.edge)
    }
}
