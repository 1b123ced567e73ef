//! Counterexamples, and their replay by simulation.

use drupe_aig::{Edge, Simulation};

use crate::{Flaw, Model};

/// A counterexample: a first state, and the inputs of each step up to the bad one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Witness {
    /// The indices of the properties that the trace breaks.
    pub properties: Vec<usize>,
    /// The value of each latch at step 0.
    pub initial: Vec<bool>,
    /// For each step, the value of each input.
    pub inputs: Vec<Vec<bool>>,
}

/// The values of all signals at one step of a trace. See [`Model::simulate`].
#[derive(Clone, Debug)]
pub struct Step {
    simulation: Simulation,
    nodes: usize,
}

impl Step {
    /// The value of an edge of the model's circuit. An edge beyond that circuit is false.
    pub fn value(&self, edge: Edge) -> bool {
        edge.node() < self.nodes && self.simulation.value(edge)
    }
}

impl Model {
    /// Runs the model along the witness, one step for each row of inputs.
    ///
    /// Only the lengths of the rows are checked. [`check_witness`] judges the trace.
    pub fn simulate<'a>(
        &'a self,
        witness: &'a Witness,
    ) -> Result<impl Iterator<Item = Step> + 'a, Flaw> {
        self.validate()?;
        check_widths(self, witness)?;
        let nodes = self.aig.node_count();
        let mut state = witness.initial.clone();
        let mut given = vec![false; nodes];
        Ok(witness.inputs.iter().map(move |row| {
            for (edge, &value) in self.variables().zip(row.iter().chain(&state)) {
                given[edge.node()] = value;
            }
            let word = |index: usize| u64::from(given[self.aig.inputs()[index].node()]);
            let simulation = self.aig.simulate(word);
            for (value, latch) in state.iter_mut().zip(&self.latches) {
                *value = simulation.value(latch.next);
            }
            Step { simulation, nodes }
        }))
    }
}

fn check_widths(model: &Model, witness: &Witness) -> Result<(), Flaw> {
    let (latches, inputs) = (model.latches.len(), model.inputs.len());
    if witness.initial.len() != latches {
        let given = witness.initial.len();
        let cause = format!("the first state has {given} values, but the model {latches} latches");
        return Err(Flaw::Shape(cause));
    }
    match witness.inputs.iter().map(Vec::len).enumerate().find(|&(_, given)| given != inputs) {
        Some((step, given)) => Err(Flaw::Shape(format!(
            "step {step} has {given} values, but the model {inputs} inputs"
        ))),
        None => Ok(()),
    }
}

/// Replays anyone's witness, and returns the step by which it has broken every property it names.
///
/// Steps after that one do not matter.
pub fn check_witness(model: &Model, witness: &Witness) -> Result<usize, Flaw> {
    let steps = model.simulate(witness)?;
    let mut unreached = witness.properties.clone();
    if unreached.is_empty() {
        return Err(Flaw::Shape("the witness names no property".into()));
    }
    if let Some(index) = unreached.iter().find(|&&index| index >= model.bad.len()) {
        let count = model.bad.len();
        let cause = format!("the witness names property {index}, but the model has {count}");
        return Err(Flaw::Shape(cause));
    }
    let mut starts = model.latches.iter().zip(&witness.initial);
    if let Some(latch) = starts.position(|(latch, &value)| latch.reset.value() == Some(!value)) {
        return Err(Flaw::Reset { latch });
    }
    for (step, values) in steps.enumerate() {
        if let Some(constraint) = model.constraints.iter().position(|c| !values.value(c.edge)) {
            return Err(Flaw::Constraint { constraint, step });
        }
        unreached.retain(|&index| !values.value(model.bad[index].edge));
        if unreached.is_empty() {
            return Ok(step);
        }
    }
    Err(Flaw::Unreached { property: unreached[0] })
}
