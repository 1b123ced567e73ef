//! A solve with a [`Propagator`]. It has a search loop of its own, so that others pay nothing.
//!
//! `dialogue` is that loop, `news` tells the propagator what has changed, `reasons` fetches its
//! reasons, and `intake` checks and takes in its clauses and variables.
//!
//! The solver no longer sees the whole formula. Simplification stays sound, since it keeps every
//! value of the observed variables that the clauses allow. What does not is off: breaking
//! symmetries, lucky phases and domains. So are threads, which would each need the propagator.

mod dialogue;
mod intake;
mod news;
mod reasons;

use dialogue::Dialogue;

use super::{Engine, load_goal, run};
use crate::job::{Caller, Job, Outlet};
use crate::search::Answer;
use crate::{Budget, Error, Propagator, Query, Stop, Tracer, Var};

/// What a callback costs the budget. A limit of time is looked at only as ticks pass.
const CALLBACK_TICKS: u64 = 25;

/// Why a solve with a propagator ends without an answer.
enum Halt {
    Stop(Stop),
    /// The propagator has broken the rule that the message names.
    Breach(String),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Halt {
        Halt::Stop(stop)
    }
}

#[cold]
fn breach<T>(message: std::fmt::Arguments<'_>) -> Result<T, Halt> {
    Err(Halt::Breach(message.to_string()))
}

impl Engine {
    pub fn observe(&mut self, var: Var, tracer: &mut dyn Tracer) -> Result<(), Error> {
        self.check_open()?;
        if self.variables.belongs_to_proof(var.positive()) {
            return Err(Error::Misuse("the proof has defined this variable: use `new_var`"));
        }
        let lit = self.activate(var.positive(), tracer);
        self.check_sound()?;
        lit.ok_or(Error::TooLarge)?;
        self.variables.set_observed(var.positive(), true);
        Ok(())
    }

    pub fn solve_with_propagator(
        &mut self,
        query: &Query<'_>,
        propagator: &mut dyn Propagator,
        budget: &mut Budget<'_>,
        tracer: &mut dyn Tracer,
    ) -> Result<(), Error> {
        self.check_open()?;
        let query = &Query { has_propagator: true, is_last: false, domain: None, ..*query };
        let mut result = Ok(());
        self.answer_by(query, tracer, |engine, _, tracer| {
            engine.converse(query, propagator, budget, tracer).map_err(|halt| match halt {
                Halt::Stop(stop) => stop,
                Halt::Breach(message) => {
                    result = Err(Error::Propagator(message));
                    Stop::Interrupted
                }
            })
        });
        result
    }

    fn check_open(&self) -> Result<(), Error> {
        let refusal = "a propagator comes after a query that promised to be the last";
        if self.variables.is_closed() { Err(Error::Misuse(refusal)) } else { Ok(()) }
    }

    fn converse(
        &mut self,
        query: &Query<'_>,
        propagator: &mut dyn Propagator,
        budget: &mut Budget<'_>,
        tracer: &mut dyn Tracer,
    ) -> Result<Answer, Halt> {
        self.cdcl.backtrack(0);
        self.import_query(query, tracer)?;
        self.extended.take();
        self.may_lack_reasons = true;
        let outlet = Outlet { tracer, failure: &mut self.failure };
        let mut caller = Caller::new(outlet, budget, query);
        let mut job = Job::new(&mut self.cdcl, &mut self.variables, &mut caller);
        load_goal(&mut job, &self.schedule, &mut self.domain);
        let mut dialogue = Dialogue::new(propagator, job.cdcl);
        let answer =
            run(&mut job, &mut self.schedule, &mut self.domain, |job, pause, has_worked| {
                dialogue.search(job, pause, has_worked)
            });
        dialogue.end();
        let _ = job.settle();
        answer
    }
}
