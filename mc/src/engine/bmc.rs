//! Bounded model checking (Biere, Cimatti, Clarke and Zhu, 1999): can step 0 be bad? Can step 1?

use std::sync::Arc;

use drupe_solver::Budget;

use super::{Answer, Search, Status, Traces};
use crate::error::Halt;
use crate::unrolling::Origin;
use crate::{Model, Options};

pub(super) struct Bmc {
    traces: Traces,
    /// The step in question. All before it are safe.
    bound: usize,
}

impl Bmc {
    pub fn new(model: &Arc<Model>, options: &Options) -> Self {
        Bmc { traces: Traces::new(model, options, Origin::Reset), bound: 0 }
    }
}

impl Search for Bmc {
    fn step(&mut self, safe_steps: usize, budget: &mut Budget) -> Result<Option<Answer>, Halt> {
        if self.traces.steps() == self.bound {
            self.traces.extend(budget)?;
        }
        if self.bound >= safe_steps
            && let Some(witness) = self.traces.find_bad(budget)?
        {
            return Ok(Some(Answer::Unsafe(witness)));
        }
        self.bound += 1;
        Ok(None)
    }

    fn status(&self) -> Status {
        let bytes = self.traces.bytes();
        Status { bound: self.bound, lemmas: 0, safe_steps: self.bound, bytes }
    }
}
