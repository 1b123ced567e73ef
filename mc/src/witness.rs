//! Counterexamples, and their replay by simulation.

use drupe_aig::{Edge, Simulation};

use crate::{Derivation, Flaw, Latch, Model};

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

impl Witness {
    /// The trace of a model, from that of one which was derived from it. It names no property.
    pub(crate) fn cut_to(&self, model: &Model) -> Witness {
        Witness {
            properties: Vec::new(),
            initial: self.initial[..model.latches.len()].to_vec(),
            inputs: self.inputs.iter().map(|row| row[..model.inputs.len()].to_vec()).collect(),
        }
    }

    /// Sets the first values of some latches. Each definition is a latch's state, and the signal
    /// that it is to equal at step 0. For drupe's other crates.
    #[doc(hidden)]
    pub fn derive_start(
        &mut self,
        model: &Model,
        definitions: &[(Edge, Edge)],
    ) -> Result<(), Flaw> {
        if definitions.is_empty() {
            return Ok(());
        }
        model.validate()?;
        check_widths(model, self)?;
        let fits = |&(state, edge): &(Edge, Edge)| model.aig.contains(state.max(edge));
        let derivation =
            definitions.iter().all(fits).then(|| Derivation::new(&model.aig, definitions).ok());
        let misfit = || Flaw::Shape("the first values do not fit the model".into());
        let mut values = vec![false; model.aig.node_count()];
        for (input, &value) in model.inputs.iter().zip(self.inputs.first().into_iter().flatten()) {
            values[input.edge.node()] = value;
        }
        for (latch, &value) in model.latches.iter().zip(&self.initial) {
            values[latch.state.node()] = value;
        }
        derivation.flatten().ok_or_else(misfit)?.evaluate(&mut values);
        self.initial = model.latches.iter().map(|latch| values[latch.state.node()]).collect();
        Ok(())
    }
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

    /// The properties that fail at the first bad step of a trace, whichever ones it names. If it
    /// has no bad step, there are none.
    pub fn first_failures(&self, witness: &Witness) -> Result<Vec<usize>, Flaw> {
        let failures = |step: Step| -> Vec<usize> {
            (0..self.bad.len()).filter(|&index| step.value(self.bad[index].edge)).collect()
        };
        let first = self.simulate(witness)?.map(failures).find(|failures| !failures.is_empty());
        Ok(first.unwrap_or_default())
    }

    /// Holds one step of a trace to the constraints, and the first to the resets too.
    pub(crate) fn check_step(&self, step: usize, values: &Step) -> Result<(), Flaw> {
        let starts_wrongly =
            |latch: &Latch| values.value(latch.state) != values.value(latch.start());
        if step == 0
            && let Some(latch) = self.latches.iter().position(starts_wrongly)
        {
            return Err(Flaw::Reset { latch });
        }
        match self.constraints.iter().position(|constraint| !values.value(constraint.edge)) {
            Some(constraint) => Err(Flaw::Constraint { constraint, step }),
            None => Ok(()),
        }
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
    for (step, values) in steps.enumerate() {
        model.check_step(step, &values)?;
        unreached.retain(|&index| !values.value(model.bad[index].edge));
        if unreached.is_empty() {
            if !model.memories.is_empty() {
                let inputs = witness.inputs[..=step].to_vec();
                model.contents(&Witness { inputs, ..witness.clone() })?;
            }
            return Ok(step);
        }
    }
    Err(Flaw::Unreached { property: unreached[0] })
}
