//! One query on several threads: copying the engine, running the copies, and keeping one of them.
//!
//! The caller's thread is the first of the team, so the tracer and the callbacks never leave it. The
//! others live for one query. `parallel` has the rules by which they work together.

use std::panic::resume_unwind;
use std::thread::{self, ScopedJoinHandle};

use super::{Engine, run, search_alone};
use crate::job::{Caller, Job, Outlet};
use crate::parallel::{Board, Member, Merger, Rules, diversify};
use crate::search::Answer;
use crate::{Budget, Query, Stop, Tracer, Var};

/// A query runs alone for this many rounds, so that an easy one starts no thread,
const ROUNDS_ALONE: u64 = 20;
/// and for one more for each of this many clauses, since those must be copied.
const CLAUSES_PER_ROUND_ALONE: u64 = 5000;
/// A thread is started only if the memory limit lets its copy grow to this many times its size.
const ROOM_TO_GROW: usize = 2;

type Found = Result<Answer, Stop>;

impl Engine {
    /// A search that is narrated, or confined to a domain, stays on one thread.
    pub(super) fn wants_team(&self, query: &Query<'_>) -> bool {
        crate::HAS_THREADS
            && self.cdcl.options().threads > 1
            && !(query.domain.is_some() && self.schedule.keeps_clauses(&self.cdcl))
            && !self.cdcl.is_narrating()
    }

    /// [`Engine::find_answer`], which takes more threads once the query has proved hard.
    pub(super) fn find_answer_as_team(
        &mut self,
        query: &Query<'_>,
        has_model: bool,
        budget: &mut Budget<'_>,
        tracer: &mut dyn Tracer,
    ) -> Found {
        let before = self.cdcl.stats().clone();
        let rounds = ROUNDS_ALONE + self.cdcl.clause_estimate() / CLAUSES_PER_ROUND_ALONE;
        let ticks = rounds * u64::from(self.cdcl.options().round_ticks);
        match budget.share(ticks, |budget| self.find_answer(query, has_model, budget, tracer)) {
            Err(Stop::Ticks) => budget.check()?,
            found => return found,
        }
        let now = self.cdcl.stats();
        let less = |limit: Option<u64>, spent| limit.map(|limit| limit.saturating_sub(spent));
        let rest = Query {
            conflicts: less(query.conflicts, now.conflicts - before.conflicts),
            decisions: less(query.decisions, now.decisions - before.decisions),
            ..*query
        };
        let copy = ROOM_TO_GROW * (self.cdcl.bytes() + self.variables.bytes());
        let room = budget.memory().saturating_sub(tracer.bytes()) / copy;
        match room.min(self.cdcl.options().threads as usize) {
            0 | 1 => self.find_answer(&rest, false, budget, tracer),
            threads => self.lead(threads, &rest, budget, tracer),
        }
    }

    fn lead(
        &mut self,
        threads: usize,
        query: &Query<'_>,
        budget: &mut Budget<'_>,
        tracer: &mut dyn Tracer,
    ) -> Found {
        self.cdcl.backtrack(0);
        let mut helpers = Vec::new();
        for _ in 1..threads {
            budget.check()?;
            helpers.push(self.clone());
        }
        let options = self.cdcl.options().clone();
        // If names run short they are taken from gaps, of which a helper that wins would not know.
        if self.variables.names_taken() >= Var::MAX.index() / 2 {
            self.cdcl.options_mut().factor(false);
        }
        let board = Board::new(threads);
        let shared_variables = self.variables.len();
        let rules = Rules { board: &board, threads, shared_variables, on_round: query.on_round };
        let mut merger = Merger::new(tracer, threads, self.cdcl.proof().last_id());
        let mut found = self.race(&mut helpers, rules, query, budget, &mut merger);

        let winner = best(&found);
        if let Some(helper) = winner.checked_sub(1).map(|index| &mut helpers[index]) {
            // The proof has the first thread's new variables for good.
            let defined = self.variables.names_taken() - helper.variables.names_taken();
            if defined > 0 {
                helper.variables.give_names_to_proof(defined as u32);
            }
            helper.failure = self.failure.take();
            std::mem::swap(self, helper);
        }
        *self.cdcl.options_mut() = options;
        if self.cdcl.proof().listens() {
            merger.clear_board(&board);
            for mut loser in helpers {
                merger.dismiss(&mut loser.cdcl, &loser.variables);
            }
            merger.hand_over(&mut self.cdcl);
            self.failure = self.failure.take().or(merger.failure);
        }
        found.swap_remove(winner)
    }

    /// Runs all engines until one ends, and returns how each has ended.
    fn race(
        &mut self,
        helpers: &mut [Engine],
        rules: Rules<'_>,
        query: &Query<'_>,
        budget: &mut Budget<'_>,
        merger: &mut Merger<'_>,
    ) -> Vec<Found> {
        let Query { assumptions, constraint, .. } = *query;
        let mut all_started = true;
        let mut found: Vec<Found> = thread::scope(|scope| {
            rules.board.attend(|| {
                let start = |(engine, thread): (_, usize)| {
                    let help = move || {
                        let query = Query { assumptions, constraint, ..Query::new() };
                        Engine::take_part(
                            engine,
                            rules,
                            thread,
                            None,
                            &query,
                            &mut Budget::unlimited(),
                        )
                    };
                    let builder = thread::Builder::new().name(format!("drupe-{thread}"));
                    builder.spawn_scoped(scope, move || rules.board.attend(help)).ok()
                };
                let running: Vec<_> = helpers.iter_mut().zip(1..).map_while(start).collect();
                all_started = running.len() + 1 == rules.threads;
                (running.len() + 1..rules.threads).for_each(|thread| rules.board.excuse(thread));
                let own = self.take_part(rules, 0, Some(merger), query, budget);
                std::iter::once(own).chain(running.into_iter().map(outcome)).collect()
            })
        });
        if !all_started {
            found[0] = found[0].clone().or(Err(Stop::Memory));
        }
        found
    }

    fn take_part<'a>(
        &mut self,
        rules: Rules<'a>,
        thread: usize,
        merger: Option<&'a mut Merger<'_>>,
        query: &Query<'_>,
        budget: &mut Budget<'_>,
    ) -> Found {
        if thread > 0 {
            diversify(&mut self.cdcl, thread);
            self.schedule.start(&mut self.cdcl);
        }
        let member = Member::join(rules, thread, merger, &mut self.cdcl);
        let outlet = Outlet { tracer: &mut &member, failure: &mut self.failure };
        let mut caller = Caller::new(outlet, budget, query).in_team(&member);
        let mut job = Job::new(&mut self.cdcl, &mut self.variables, &mut caller);
        let found = run(&mut job, &mut self.schedule, &mut self.domain, search_alone);
        let _ = job.settle();
        member.leave(&mut self.cdcl);
        found
    }
}

/// A helper's panic goes on in the caller's thread.
fn outcome(helper: ScopedJoinHandle<'_, Found>) -> Found {
    helper.join().unwrap_or_else(|panic| resume_unwind(panic))
}

/// The thread whose ending counts. Once the proof has the empty clause, that must be the answer. And
/// "interrupted" may only mean that another thread has ended.
fn best(found: &[Found]) -> usize {
    let rank = |&thread: &usize| match found[thread] {
        Ok(Answer::Refuted) => 0,
        Ok(_) => 1,
        Err(Stop::Interrupted) => 3,
        Err(_) => 2,
    };
    (0..found.len()).min_by_key(rank).unwrap_or(0)
}
