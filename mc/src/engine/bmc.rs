//! Bounded model checking (Biere, Cimatti, Clarke and Zhu, 1999): can step 0 be bad? Can step 1?

use drupe_solver::Budget;

use super::unrolling::Unrolling;
use super::{Answer, Search, Status};
use crate::error::Halt;
use crate::{Model, Options};

pub(super) struct Bmc<'m> {
    unrolling: Unrolling<'m>,
    /// The step in question. All before it are safe.
    bound: usize,
}

impl<'m> Bmc<'m> {
    pub fn new(model: &'m Model, options: &Options) -> Self {
        Bmc { unrolling: Unrolling::new(model, options, true), bound: 0 }
    }
}

impl Search for Bmc<'_> {
    fn step(&mut self, safe_steps: usize, budget: &mut Budget) -> Result<Option<Answer>, Halt> {
        if self.unrolling.steps() == self.bound {
            self.unrolling.extend(budget)?;
        }
        if self.bound >= safe_steps
            && let Some(witness) = self.unrolling.find_bad_trace(budget)?
        {
            return Ok(Some(Answer::Unsafe(witness)));
        }
        self.bound += 1;
        Ok(None)
    }

    fn status(&self) -> Status {
        let bytes = self.unrolling.bytes();
        Status { bound: self.bound, lemmas: 0, safe_steps: self.bound, bytes }
    }
}
