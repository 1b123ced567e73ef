//! Localisation: most latches are *hidden*, and obligations treat them as inputs.
//!
//! A property of the control logic seldom depends on the data, but a lifted state names whatever
//! data happened to matter once. Here a cube keeps only its *visible* latches, at first none, and
//! the values of the others are guesses. A chain of obligations that arrives at a reset state is
//! run on the model, and the latches whose guess is the first to be wrong become visible. Lemmas
//! hold in the model itself, so they stay (Ho, Mishchenko and Brayton, "Enhancing PDR/IC3 with
//! Localization Abstraction", 2017).

use drupe_aig::Simulation;
use drupe_solver::{Budget, Lit, Stop};

use super::Frames;
use crate::Witness;

impl Frames {
    pub(super) fn is_visible(&self, lit: Lit) -> bool {
        !self.hidden[lit.var().index()]
    }

    /// Whether a trace bears out the guesses of each of its steps. If not, more is visible now.
    pub(super) fn confirm<'c>(
        &mut self,
        trace: &Witness,
        guesses: impl Iterator<Item = &'c [Lit]>,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        let (model, mapping) = (self.system.model(), self.system.mapping());
        let (mut state, mut values) = (trace.initial.clone(), Simulation::default());
        let mut given = vec![false; model.aig.node_count()];
        for (inputs, guesses) in trace.inputs.iter().zip(guesses) {
            budget.spend(model.aig.node_count() as u64 / 8)?;
            for (variable, &value) in model.variables().zip(inputs.iter().chain(&state)) {
                given[variable.node()] = value;
            }
            values.run(&model.aig, |index| given[model.aig.inputs()[index].node()].into());
            let is_wrong = |lit: &&Lit| values.value(mapping.edge(lit.var())) == lit.is_negative();
            let mut wrong = guesses.iter().filter(is_wrong).peekable();
            if wrong.peek().is_some() {
                wrong.for_each(|lit| self.hidden[lit.var().index()] = false);
                return Ok(false);
            }
            state = model.latches.iter().map(|latch| values.value(latch.next)).collect();
        }
        Ok(true)
    }
}
