//! Runs one engine or several: in turns on one thread, and in a race between threads.
//!
//! The engines share one fact: how many steps are known to be free of counterexamples.

mod race;
mod roster;
mod turns;

use std::sync::Arc;

use drupe_solver::Budget;

use crate::engine::Answer;
use crate::error::Halt;
use crate::{Model, Options, Progress, memory};
use turns::{Contest, Team};

/// The engines at work on a model that has one property.
pub(crate) struct Portfolio {
    contest: Contest,
    teams: Vec<Team>,
}

impl Portfolio {
    /// Steps `0..safe_steps` are known not to be bad.
    pub fn new(
        model: Arc<Model>,
        options: &Options,
        safe_steps: usize,
        budget: &Budget,
    ) -> Portfolio {
        let room = budget.memory() / memory::as_clauses(model.aig.node_count());
        let teams = roster::teams(options, room);
        let contest = Contest::new(model, teams.iter().map(Vec::len).sum(), safe_steps);
        Portfolio { contest, teams: teams.into_iter().map(Team::new).collect() }
    }

    pub fn works_on(&self, model: &Arc<Model>) -> bool {
        Arc::ptr_eq(self.contest.model(), model)
    }

    /// Goes on until an engine answers. It stops for memory only when all have dropped out.
    pub fn run(
        &mut self,
        budget: &mut Budget,
        observer: &mut dyn FnMut(Progress),
    ) -> Result<Answer, Halt> {
        self.contest.set_memory(budget.memory());
        match &mut self.teams[..] {
            [team] => self.contest.take_turns(team, budget, observer),
            _ if cfg!(target_family = "wasm") => unreachable!("without threads there is one team"),
            teams => race::race(&self.contest, teams, budget, observer),
        }
    }
}
