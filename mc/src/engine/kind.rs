//! k-induction (Sheeran, Singh and Stålmarck, 2000).
//!
//! If no k good steps in a row lead to a bad one, and the first k steps are good, all are. The
//! steps need not be distinct: that would make the method complete, but its certificates huge.

use drupe_aig::Edge;
use drupe_solver::Budget;

use super::bmc::Bmc;
use super::unrolling::Unrolling;
use super::{Answer, Search, Status};
use crate::certificate::Invariant;
use crate::error::Halt;
use crate::{Model, Options};

pub(super) struct Induction<'m> {
    model: &'m Model,
    options: &'m Options,
    k: usize,
    task: Task<'m>,
}

enum Task<'m> {
    /// Raise k until the step holds.
    Step(Unrolling<'m>),
    /// It holds. Check the first k steps, unless another engine has.
    Base(Bmc<'m>),
}

impl<'m> Induction<'m> {
    pub fn new(model: &'m Model, options: &'m Options) -> Self {
        Induction { model, options, k: 1, task: Task::Step(Unrolling::new(model, options, false)) }
    }
}

impl Search for Induction<'_> {
    fn step(&mut self, safe_steps: usize, budget: &mut Budget) -> Result<Option<Answer>, Halt> {
        match &mut self.task {
            Task::Step(path) if path.steps() <= self.k => path.extend(budget)?,
            Task::Step(path) => match path.find_bad_trace(budget)? {
                Some(_) => self.k += 1,
                None => self.task = Task::Base(Bmc::new(self.model, self.options)),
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
