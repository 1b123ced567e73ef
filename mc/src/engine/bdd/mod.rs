//! Reachability on binary decision diagrams, for a model or for growing abstractions of it.
//!
//! Counters, sums and comparisons have small diagrams but need exponentially many clauses, so this
//! proves what frames cannot. Diagrams cope with a few hundred latches at most. With the setting
//! `abstraction`, the search starts without any, and each spurious trace adds those that rule it
//! out (Clarke and others, "Counterexample-Guided Abstraction Refinement", 2000).

mod backward;
mod order;
mod refine;
mod workbench;

use std::sync::Arc;

use drupe_solver::{Budget, Stop};

use super::{Answer, Search, Status};
use crate::error::Halt;
use crate::{Model, Options, memory};
use backward::{Backward, Round};
use refine::{Finding, Refiner};

pub(super) struct Reachability {
    refiner: Refiner,
    task: Task,
    /// The steps before this are safe. An abstraction has all the model's traces.
    depth: usize,
}

enum Task {
    Abstract,
    Search(Box<Backward>),
    /// The abstraction can be bad at step `depth`.
    Examine,
}

impl Reachability {
    pub fn new(model: &Arc<Model>, options: &Options, budget: &Budget) -> Result<Self, Stop> {
        budget.check_memory(memory::as_graph(4 * model.aig.node_count()))?;
        let refiner = Refiner::new(model, options, !options.tuning.abstraction);
        Ok(Reachability { refiner, task: Task::Abstract, depth: 0 })
    }
}

impl Search for Reachability {
    fn step(&mut self, _: usize, budget: &mut Budget) -> Result<Option<Answer>, Halt> {
        match &mut self.task {
            Task::Abstract => {
                let model = self.refiner.abstraction();
                let ticks = model.aig.node_count() as u64;
                self.task = Task::Search(Box::new(Backward::new(model)?));
                budget.spend(ticks)?;
            }
            Task::Search(search) => {
                let round = search.step(budget)?;
                self.depth = self.depth.max(search.depth());
                match round {
                    Round::Grown => {}
                    Round::Closed(invariant) => return Ok(Some(Answer::Safe(invariant))),
                    Round::MetReset => self.task = Task::Examine,
                }
            }
            Task::Examine => match self.refiner.examine(self.depth, budget)? {
                Finding::Real(witness) => return Ok(Some(Answer::Unsafe(witness))),
                Finding::Refined => self.task = Task::Abstract,
            },
        }
        Ok(None)
    }

    fn status(&self) -> Status {
        let diagrams = if let Task::Search(search) = &self.task { search.bytes() } else { 0 };
        let bytes = diagrams + self.refiner.bytes();
        Status { bound: self.depth, lemmas: 0, safe_steps: self.depth, bytes }
    }
}
