//! The stack of reductions between a model and the one that the engines see.

use std::sync::Arc;

use super::influence;
use crate::certificate::Invariant;
use crate::{Model, Witness};

/// The way back from a model to its *source*, which is safe just if that model is.
///
/// An abstraction is none, since its traces can be spurious.
pub(super) trait Transform: Send {
    /// The trace of the source that this one stands for. It names no property.
    fn lift_witness(&self, witness: Witness) -> Witness;

    /// The invariant of the source that this one stands for.
    fn lift_invariant(&self, invariant: Invariant) -> Invariant;
}

/// A reduced model, and the way back to the original.
pub(crate) struct Reduction {
    /// It has no outputs, and one bad signal unless the properties are kept apart.
    /// Its circuit's inputs are its inputs, then its
    /// latches, and come before all gates. Such a model is called *restricted*.
    model: Arc<Model>,
    /// The first leads to the original.
    transforms: Vec<Box<dyn Transform>>,
}

pub(super) struct Mark {
    model: Arc<Model>,
    transforms: usize,
}

impl Reduction {
    /// Joins the properties, and keeps their cone of influence.
    pub(super) fn new(original: &Model) -> Self {
        let (mut model, restriction) = influence::restrict(original);
        let bad: Vec<_> = model.bad_edges().collect();
        model.bad = vec![model.aig.or_all(bad).into()];
        Reduction { model: Arc::new(model), transforms: vec![Box::new(restriction)] }
    }

    /// Keeps the cone of influence of the properties, and each one's own bad signal.
    pub(super) fn keeping_properties(original: &Model) -> Self {
        let (model, restriction) = influence::restrict(original);
        Reduction { model: Arc::new(model), transforms: vec![Box::new(restriction)] }
    }

    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    /// Goes on with `successor`, from which `transform` leads back to the present model.
    pub(super) fn push(&mut self, successor: &Model, transform: impl Transform + 'static) {
        self.transforms.push(Box::new(transform));
        self.restrict(successor);
    }

    /// Goes on with the cone of influence of a model that has the same evidence as the present one.
    pub(super) fn restrict(&mut self, successor: &Model) {
        let (model, restriction) = influence::restrict(successor);
        self.transforms.push(Box::new(restriction));
        self.model = Arc::new(model);
    }

    /// The present state, to go back to.
    pub(super) fn mark(&self) -> Mark {
        Mark { model: self.model.clone(), transforms: self.transforms.len() }
    }

    /// Undoes all steps since the mark, unless they have removed one node in so many.
    pub(super) fn keep_if_shrunk(&mut self, mark: Mark, one_in: usize) {
        let before = mark.model.aig.node_count();
        if self.model.aig.node_count() >= before - before / one_in {
            self.transforms.truncate(mark.transforms);
            self.model = mark.model;
        }
    }

    /// The trace of the original. A latch that resets to a function may start wrongly, if it is
    /// outside the cone of influence.
    pub fn lift_witness(&self, witness: Witness) -> Witness {
        self.transforms.iter().rev().fold(witness, |witness, step| step.lift_witness(witness))
    }

    /// The invariant of the original. It is inductive in as many steps as the given one.
    pub fn lift_invariant(&self, invariant: Invariant) -> Invariant {
        self.transforms.iter().rev().fold(invariant, |found, step| step.lift_invariant(found))
    }
}
