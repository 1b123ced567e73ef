//! Bounded model checking (Biere, Cimatti, Clarke and Zhu, 1999): can step 0 be bad? Can step 1?
//!
//! One incremental solver gets all these questions. But where hashing has answered hundreds of them,
//! the first that it cannot answer is huge, and has no earlier work to build on. That one is asked as
//! a formula of its own, which the solver can simplify much further.

use std::sync::Arc;

use drupe_solver::{Budget, Stop};

use super::{Answer, Search, Status, Traces};
use crate::error::Halt;
use crate::unrolling::Origin;
use crate::{Model, Options, Witness, memory};

/// A first question with fewer gates is not worth a solver of its own.
const HUGE: usize = 100_000;

pub(super) struct Bmc {
    model: Arc<Model>,
    options: Options,
    traces: Traces,
    /// The step in question. All before it are safe.
    bound: usize,
    solver: Use,
}

/// What the solver has been used for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Nothing,
    OneQuestion,
    ManyQuestions,
}

impl Bmc {
    pub fn new(model: &Arc<Model>, options: &Options) -> Self {
        let traces = Traces::new(model, options, Origin::Reset);
        Bmc {
            model: model.clone(),
            options: options.clone(),
            traces,
            bound: 0,
            solver: Use::Nothing,
        }
    }

    /// A trace whose step `bound` is bad.
    fn find_bad(&mut self, budget: &mut Budget) -> Result<Option<Witness>, Stop> {
        if self.solver == Use::Nothing {
            self.solver = match self.traces.gates_of_bad() {
                0 => Use::Nothing,
                1..HUGE => Use::ManyQuestions,
                gates => {
                    budget.check_memory(memory::as_clauses(gates))?;
                    self.traces.commit_to_bad()?;
                    Use::OneQuestion
                }
            };
        }
        self.traces.find_bad(budget)
    }
}

impl Search for Bmc {
    fn step(&mut self, safe_steps: usize, budget: &mut Budget) -> Result<Option<Answer>, Halt> {
        while self.traces.steps() <= self.bound {
            self.traces.extend(budget)?;
        }
        if self.bound >= safe_steps
            && let Some(witness) = self.find_bad(budget)?
        {
            return Ok(Some(Answer::Unsafe(witness)));
        }
        if self.solver == Use::OneQuestion {
            self.traces = Traces::new(&self.model, &self.options, Origin::Reset);
            self.solver = Use::ManyQuestions;
        }
        self.bound += 1;
        Ok(None)
    }

    fn status(&self) -> Status {
        let bytes = self.traces.bytes();
        Status { bound: self.bound, lemmas: 0, safe_steps: self.bound, bytes }
    }
}
