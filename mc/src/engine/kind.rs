//! k-induction (Sheeran, Singh and Stålmarck, 2000).
//!
//! If no k good steps in a row lead to a bad one, and the first k steps are good, all are. The
//! steps need not be distinct: that would make the method complete, but its certificates huge.

use std::sync::Arc;

use drupe_aig::Edge;
use drupe_solver::Budget;

use super::bmc::Bmc;
use super::{Answer, Search, Status, Traces};
use crate::certificate::Invariant;
use crate::error::Halt;
use crate::unrolling::Origin;
use crate::{Model, Options};

pub(super) struct Induction {
    model: Arc<Model>,
    options: Options,
    k: usize,
    task: Task,
}

enum Task {
    /// Raise k until the step holds.
    Step(Box<Traces>),
    /// It holds. Check the first k steps, unless another engine has.
    Base(Box<Bmc>),
}

impl Induction {
    pub fn new(model: &Arc<Model>, options: &Options) -> Self {
        let task = Task::Step(Box::new(Traces::new(model, options, Origin::AnyState)));
        Induction { model: model.clone(), options: options.clone(), k: 1, task }
    }
}

impl Search for Induction {
    fn step(&mut self, safe_steps: usize, budget: &mut Budget) -> Result<Option<Answer>, Halt> {
        match &mut self.task {
            Task::Step(path) if path.steps() <= self.k => path.extend(budget)?,
            Task::Step(path) => match path.find_bad(budget)? {
                Some(_) => self.k += 1,
                None => self.task = Task::Base(Box::new(Bmc::new(&self.model, &self.options))),
            },
            Task::Base(base) if safe_steps < self.k => return base.step(safe_steps, budget),
            Task::Base(_) => {
                let aig = self.model.aig.with_same_inputs();
                return Ok(Some(Answer::Safe(Invariant { aig, holds: Edge::TRUE, depth: self.k })));
            }
        }
        Ok(None)
    }

    fn status(&self) -> Status {
        match &self.task {
            Task::Step(path) => Status { bound: self.k, bytes: path.bytes(), ..Status::default() },
            Task::Base(base) => Status { bound: self.k, ..base.status() },
        }
    }
}
