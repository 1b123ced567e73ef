//! Makes a model smaller before the engines see it, and carries their evidence back.
//!
//! Every step only drops inputs and latches, or replaces a signal by one that equals it in all
//! reachable states. So each variable of the reduced model is one of the original, a trace needs
//! only values for the dropped ones, and an invariant needs only the equalities beside it.

mod correspondence;
mod influence;
#[cfg(test)]
mod tests;
mod walk;

use drupe_aig::{Aig, Classes, Edge, simplify};
use drupe_solver::{Budget, Stop};

use crate::{Model, Tuning, Witness};
use correspondence::{Candidates, equal_signals, merge};

/// The ticks that each step may spend. One that needs more leaves the model as it was.
const LATCH_TICKS: u64 = 30_000_000;
const SIGNAL_TICKS: u64 = 50_000_000;
const SIMPLIFY_TICKS: u64 = 30_000_000;
/// An estimate of the memory that a step needs for each node of the model.
const BYTES_PER_NODE: usize = 400;

/// A model that is safe just if the original is, and the way back to the original.
pub(crate) struct Reduction {
    /// It has one bad signal and no outputs. Its circuit's inputs are its inputs, then its
    /// latches, and come before all gates.
    pub model: Model,
    /// For each input of the reduced circuit, its edge in the original.
    origins: Vec<Edge>,
    /// An extension of the original circuit, and in it the equalities that the steps rely on.
    /// Together these are inductive under the constraints.
    extended: Aig,
    equalities: Vec<Edge>,
}

/// Reduces a valid model to its cone of influence, and further as `tuning` allows.
pub(crate) fn preprocess(
    model: &Model,
    tuning: &Tuning,
    budget: &mut Budget,
) -> Result<Reduction, Stop> {
    let mut reduction = Reduction::new(model);
    if budget.check_memory(BYTES_PER_NODE * reduction.model.aig.node_count()).is_ok() {
        if tuning.reduce_model {
            budget.share(LATCH_TICKS, |part| reduction.merge_equal(Candidates::Latches, part));
        }
        if tuning.reduce_model && tuning.reduce_logic {
            budget.share(SIGNAL_TICKS, |part| reduction.merge_equal(Candidates::All, part));
            budget.share(SIMPLIFY_TICKS, |part| reduction.simplify(part));
        }
    }
    budget.check()?;
    Ok(reduction)
}

impl Reduction {
    /// Joins the properties, and keeps their cone of influence.
    fn new(original: &Model) -> Self {
        let mut joined = original.clone();
        let bad = joined.aig.or_all(original.bad_edges());
        joined.bad = vec![bad.into()];
        let (model, kept) = influence::restrict(&joined);
        let origins = kept.iter().map(|&index| original.aig.inputs()[index]).collect();
        Reduction { model, origins, extended: original.aig.clone(), equalities: Vec::new() }
    }

    /// Goes on with a model whose circuit has the inputs of the present one.
    fn replace(&mut self, successor: &Model) {
        let (model, kept) = influence::restrict(successor);
        self.origins = kept.iter().map(|&index| self.origins[index]).collect();
        self.model = model;
    }

    fn merge_equal(&mut self, candidates: Candidates, budget: &mut Budget) {
        if let Ok(classes) = equal_signals(&self.model, candidates, budget) {
            self.record(&classes);
            self.replace(&merge(&self.model, &classes));
        }
    }

    fn record(&mut self, classes: &Classes) {
        let pairs = classes.followers().iter().flat_map(|&node| [node, classes.leader(node)]);
        let pairs: Vec<Edge> = pairs.collect();
        let copies = self.extended.import(&self.model.aig, &pairs, |_, index| self.origins[index]);
        self.equalities.extend(copies.chunks(2).map(|pair| self.extended.iff(pair[0], pair[1])));
    }

    fn simplify(&mut self, budget: &mut Budget) {
        let (aig, roots) = simplify(&self.model.aig, &influence::roots(&self.model), budget);
        self.replace(&influence::with_logic(&self.model, aig, &roots));
    }

    /// The trace of the original that a trace of the reduced model stands for. It names no property.
    pub fn lift_witness(&self, original: &Model, witness: &Witness) -> Witness {
        let (inputs, latches) = self.origins.split_at(self.model.inputs.len());
        let mut values = vec![false; original.aig.node_count()];
        let assign = |values: &mut [bool], variables: &[Edge], row: &[bool]| {
            variables.iter().zip(row).for_each(|(edge, &value)| values[edge.node()] = value);
        };
        assign(&mut values, latches, &witness.initial);
        let starts = original.latches.iter();
        let initial = starts.map(|l| l.reset.value().unwrap_or(values[l.state.node()])).collect();
        let rows = witness.inputs.iter().map(|row| {
            assign(&mut values, inputs, row);
            original.inputs.iter().map(|input| values[input.edge.node()]).collect()
        });
        Witness { properties: Vec::new(), initial, inputs: rows.collect() }
    }

    /// Carries back an invariant whose inputs are those of the reduced circuit, by index.
    ///
    /// The result extends the original circuit, and is inductive in as many steps as `holds` is.
    pub fn lift_invariant(&self, aig: &Aig, holds: Edge) -> (Aig, Edge) {
        let mut extended = self.extended.clone();
        let copy = extended.import(aig, &[holds], |_, index| self.origins[index]);
        let lifted = extended.and_all(self.equalities.iter().copied().chain(copy));
        (extended, lifted)
    }
}
