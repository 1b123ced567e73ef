//! Makes a model smaller and plainer before the engines see it, and carries their evidence back.
//!
//! Each reduction is exact, and leaves a [`Transform`](stack::Transform) on one stack.

mod correspondence;
mod influence;
mod merge;
mod resets;
mod stack;
#[cfg(test)]
mod tests;
mod twins;
mod walk;

use drupe_aig::simplify;
use drupe_solver::{Budget, Stop};

use crate::{Model, Tuning, memory};
use correspondence::{Candidates, equal_signals};
pub(crate) use influence::cone_of_constraints;
pub(crate) use stack::Reduction;

/// A reduction that the engines can do without.
#[derive(Clone, Copy, Debug)]
enum Step {
    MergeTwins,
    Merge(Candidates),
    Simplify,
}

impl Step {
    /// The steps to take, in order, and the ticks that each may spend.
    fn plan(tuning: &Tuning) -> Vec<(Step, u64)> {
        let mut steps = Vec::new();
        if tuning.reduce_model {
            steps.push((Step::MergeTwins, 100_000_000));
            steps.push((Step::Merge(Candidates::Latches), 30_000_000));
        }
        if tuning.reduce_model && tuning.reduce_logic {
            steps.push((Step::Merge(Candidates::All), 50_000_000));
            steps.push((Step::Simplify, 30_000_000));
        }
        steps
    }

    /// A step that runs out of its budget leaves a model that is just as exact.
    fn take(self, reduction: &mut Reduction, budget: &mut Budget) -> Result<(), Stop> {
        let model = reduction.model().clone();
        budget.check_memory(memory::in_preprocessing(model.aig.node_count()))?;
        match self {
            Step::MergeTwins => {
                let leaders = twins::leaders(&model, budget)?;
                merge::push(reduction, |edge| edge.through(&leaders));
            }
            Step::Merge(candidates) => {
                let classes = equal_signals(&model, candidates, budget)?;
                merge::push(reduction, |edge| classes.leader(edge));
            }
            Step::Simplify => {
                let (aig, roots) = simplify(&model.aig, &influence::roots(&model), budget);
                reduction.restrict(&influence::with_logic(&model, aig, &roots));
            }
        }
        Ok(())
    }
}

/// A reduction in the making.
pub(crate) struct Preprocessor {
    reduction: Reduction,
    /// The steps to come, the next one last, and the ticks that each has left.
    steps: Vec<(Step, u64)>,
}

impl Preprocessor {
    /// Takes the steps that the engines rely on, for a valid model.
    pub fn new(model: &Model, tuning: &Tuning, budget: &Budget) -> Result<Self, Stop> {
        budget.check_memory(memory::as_graph(model.aig.node_count()))?;
        Ok(Self::after(Reduction::new(model), tuning))
    }

    /// As [`Preprocessor::new`], but each property keeps its own bad signal.
    pub fn keeping_properties(
        model: &Model,
        tuning: &Tuning,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        budget.check_memory(memory::as_graph(model.aig.node_count()))?;
        Ok(Self::after(Reduction::keeping_properties(model), tuning))
    }

    fn after(mut reduction: Reduction, tuning: &Tuning) -> Self {
        resets::push(&mut reduction);
        Preprocessor { reduction, steps: Step::plan(tuning).into_iter().rev().collect() }
    }

    /// The reduction as far as it has come.
    pub fn reduction(&self) -> &Reduction {
        &self.reduction
    }

    /// Takes the steps that are left. One that the caller has cut short is tried again by the next
    /// call, with the ticks that it has not used.
    pub fn run(&mut self, budget: &mut Budget) -> Result<&Reduction, Stop> {
        while let Some((step, ticks)) = self.steps.last_mut() {
            let before = budget.spent();
            let result = budget.share(*ticks, |part| step.take(&mut self.reduction, part));
            *ticks = ticks.saturating_sub(budget.spent() - before);
            let within_budget = budget.check();
            if result.is_ok() || within_budget.is_ok() || *ticks == 0 {
                self.steps.pop();
            }
            within_budget?;
        }
        budget.check()?;
        Ok(&self.reduction)
    }
}
