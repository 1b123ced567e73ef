//! Bounded search for lassos, for many justice properties at once.
//!
//! Most of its work is to show that no loop of some length closes, and the properties share that.
//! A lasso gives one of every greater length, by entering its loop later. So the bound can leap, and
//! the hard bounds just below the shortest lasso are mostly never tried.

use std::fmt;

use drupe_aig::{Edge, Encoder};
use drupe_solver::{Budget, Outcome, Query, Solver, Stop};

use super::{Lasso, lasso};
use crate::derived::{add_loop, goals};
use crate::error::{Halt, full};
use crate::{Error, Model, Options, Unrolling};

/// Each bound is greater than the last by this fraction of it.
const LEAP_DIVISOR: usize = 3;

/// Finds counterexamples to justice properties, and proves nothing. They need not be the shortest.
/// For drupe's other crates.
#[doc(hidden)]
pub struct LassoSearch {
    model: Model,
    /// Its bad signals are those of a loop, one for each justice property.
    unrolling: Unrolling,
    encoder: Encoder,
    solver: Solver,
    /// The steps of the lassos in question, and the most that they may have.
    length: usize,
    longest: usize,
}

impl LassoSearch {
    /// A search that has done no work yet.
    ///
    /// # Errors
    /// The model is malformed.
    pub fn new(model: Model, options: &Options) -> Result<Self, Error> {
        let mut derived = Model { bad: Vec::new(), ..model.derive(&[])? };
        let latches: Vec<Edge> = model.latches.iter().map(|latch| latch.state).collect();
        let goals: Vec<_> = (0..model.justice.len()).map(|index| goals(&model, index)).collect();
        add_loop(&mut derived, &goals, &latches);
        Ok(LassoSearch {
            model,
            unrolling: Unrolling::from_reset(derived)?,
            encoder: Encoder::new(),
            solver: Solver::with_options(options.solver.clone()),
            length: 1,
            longest: options.depth.unwrap_or(usize::MAX).saturating_add(1),
        })
    }

    /// A lasso for one of these properties, or why the search has stopped. They must be among those
    /// of the last call.
    ///
    /// # Errors
    /// A fault of drupe's own.
    pub fn find(
        &mut self,
        open: &[usize],
        budget: &mut Budget,
    ) -> Result<Result<Lasso, Stop>, Error> {
        match self.deepen(open, budget) {
            Ok(lasso) => Ok(Ok(lasso)),
            Err(Halt::Stopped(stop)) => Ok(Err(stop)),
            Err(Halt::Failed(error)) => Err(error),
        }
    }

    /// The steps of the lassos that it now looks for.
    pub fn length(&self) -> usize {
        self.length
    }

    fn deepen(&mut self, open: &[usize], budget: &mut Budget) -> Result<Lasso, Halt> {
        loop {
            while self.unrolling.steps().len() <= self.length {
                let bytes = self.unrolling.bytes() + self.encoder.bytes() + self.solver.bytes();
                budget.check_memory(bytes.saturating_add(self.unrolling.step_bytes()))?;
                let legal = self.unrolling.extend().legal;
                self.encoder.assert(self.unrolling.aig(), legal, &mut self.solver).map_err(full)?;
                budget.spend(self.unrolling.step_ticks())?;
            }
            if let Some(lasso) = self.solve(open, budget)? {
                return Ok(lasso);
            }
            if self.length == self.longest {
                return Err(Stop::Depth.into());
            }
            self.length = self.longest.min(self.length + 1 + self.length / LEAP_DIVISOR);
        }
    }

    fn solve(&mut self, open: &[usize], budget: &mut Budget) -> Result<Option<Lasso>, Halt> {
        let bad = &self.unrolling.steps()[self.length].bad;
        let closes: Vec<Edge> = open.iter().map(|&index| bad[index]).collect();
        let any = self.unrolling.aig_mut().or_all(closes);
        let any = self.encoder.encode(self.unrolling.aig(), any, &mut self.solver).map_err(full)?;
        let trace = match self.solver.solve_with(&Query::new().assume(&[any]), budget) {
            Outcome::Sat(values) => {
                let value = |edge| self.encoder.lit(edge).is_some_and(|lit| values.is_true(lit));
                self.unrolling.witness(value).cut_to(&self.model)
            }
            Outcome::Unsat(_) => return Ok(None),
            Outcome::Unknown(stop) => return Err(stop.into()),
        };
        for &index in open {
            let lasso = lasso::within(&self.model, index, trace.clone())?;
            if let Some(lasso) = lasso.filter(|lasso| lasso.trace().inputs.len() <= self.length) {
                return Ok(Some(lasso));
            }
        }
        Err(Error::Internal("a loop that was found does not close".into()).into())
    }
}

impl fmt::Debug for LassoSearch {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "LassoSearch(at {} steps)", self.length)
    }
}
