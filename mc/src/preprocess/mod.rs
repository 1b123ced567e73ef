//! Makes a model smaller and plainer before the engines see it, and carries their evidence back.
//!
//! Each reduction is exact, and leaves a [`Transform`](stack::Transform) on one stack.
//!
//! The first *pass* over the steps takes a few seconds at most. If that was not enough, later ones
//! follow with ever more effort, in turns with the engines, so a long run is served as well.

mod correspondence;
mod influence;
mod merge;
mod resets;
mod salvage;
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
use stack::Mark;
pub(crate) use stack::Reduction;

/// Each pass has this many times the ticks and conflicts of the one before.
const GROWTH: u32 = 4;
/// Before a later pass, the engines get this many times its ticks.
const ENGINES_SHARE: u64 = 4;
/// The engines start over after a later pass, so it must remove one node in so many.
const WORTH_A_RESTART: usize = 20;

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
        let (mut steps, unit) = (Vec::new(), u64::from(tuning.reduce_ticks));
        if tuning.reduce_model {
            steps.push((Step::MergeTwins, 10 * unit));
            steps.push((Step::Merge(Candidates::Latches), 3 * unit));
        }
        if tuning.reduce_model && tuning.reduce_logic {
            steps.push((Step::Merge(Candidates::All), 5 * unit));
            steps.push((Step::Simplify, 3 * unit));
        }
        steps
    }

    /// A step that runs out of its budget leaves a model that is just as exact. Returns
    /// whether more effort would find no more.
    fn take(
        self,
        reduction: &mut Reduction,
        effort: u32,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        let model = reduction.model().clone();
        budget.check_memory(memory::in_preprocessing(model.aig.node_count()))?;
        match self {
            Step::MergeTwins => {
                let leaders = twins::leaders(&model, budget)?;
                merge::push(reduction, |edge| edge.through(&leaders));
            }
            Step::Merge(candidates) => {
                let found = equal_signals(&model, candidates, effort, budget)?;
                merge::push(reduction, |edge| edge.through(&found.leaders));
                return found.is_complete;
            }
            Step::Simplify => {
                let (aig, roots) = simplify(&model.aig, &influence::roots(&model), budget);
                reduction.restrict(&influence::with_logic(&model, aig, &roots));
            }
        }
        Ok(budget.remaining() > 0)
    }
}

/// A reduction in the making.
pub(crate) struct Preprocessor {
    reduction: Reduction,
    /// The steps to come, the next one last, and the ticks that each has left.
    steps: Vec<(Step, u64)>,
    /// The steps of the first pass, in the same order.
    plan: Vec<(Step, u64)>,
    effort: u32,
    /// Whether each step of this pass has done all that it can.
    is_complete: bool,
    /// Where a later pass has started, while it runs.
    mark: Option<Mark>,
    /// The ticks that the engines have had since the last pass.
    waited: u64,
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
        let plan: Vec<_> = Step::plan(tuning).into_iter().rev().collect();
        let steps = plan.clone();
        Preprocessor { reduction, steps, plan, effort: 1, is_complete: true, mark: None, waited: 0 }
    }

    /// The ticks that the engines may spend before the next pass.
    pub fn pause(&self) -> u64 {
        let pass = self.plan.iter().map(|(_, ticks)| ticks).sum::<u64>();
        match self.effort.checked_mul(GROWTH) {
            Some(effort) if !self.is_complete => {
                (ENGINES_SHARE * pass).saturating_mul(effort.into()).saturating_sub(self.waited)
            }
            _ => u64::MAX,
        }
    }

    /// Notes that the engines have spent these ticks. The next [`Preprocessor::run`] may then
    /// change the model.
    pub fn wait(&mut self, ticks: u64) {
        self.waited = self.waited.saturating_add(ticks);
        if self.pause() == 0 {
            self.effort *= GROWTH;
            let more =
                |&(step, ticks): &(Step, u64)| (step, ticks.saturating_mul(self.effort.into()));
            self.steps = self.plan.iter().map(more).collect();
            (self.is_complete, self.mark, self.waited) = (true, Some(self.reduction.mark()), 0);
        }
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
            let result =
                budget.share(*ticks, |part| step.take(&mut self.reduction, self.effort, part));
            *ticks = ticks.saturating_sub(budget.spent() - before);
            let within_budget = budget.check();
            if result.is_ok() || within_budget.is_ok() || *ticks == 0 {
                self.steps.pop();
                self.is_complete &= matches!(result, Ok(true) | Err(Stop::Memory));
            }
            within_budget?;
        }
        if let Some(mark) = self.mark.take() {
            self.reduction.keep_if_shrunk(mark, WORTH_A_RESTART);
        }
        budget.check()?;
        Ok(&self.reduction)
    }
}
