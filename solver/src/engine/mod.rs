//! The engine: search and simplification in turns, behind the caller's variable names.
//!
//! It is not generic. Each call borrows the tracer as a trait object, so this compiles once.

mod answer;
mod consequences;
mod external;
mod import;
mod lucky;
mod reorder;
mod rephase;
mod schedule;
mod team;
mod walk;

use std::sync::OnceLock;

pub(crate) use answer::Verdict;
use schedule::Schedule;

use crate::job::{Caller, Job, Outlet};
use crate::search::{Answer, Cdcl, Pause};
use crate::variables::Variables;
use crate::{Budget, Lit, Options, Query, Statistics, Stop, TraceError, Tracer, Var};

#[derive(Clone)]
pub(crate) struct Engine {
    pub cdcl: Cdcl,
    pub variables: Variables,
    schedule: Schedule,
    /// The tracer's first error. It has missed events since, so no answer is given any more.
    failure: Option<TraceError>,
    /// The last answer, until the next change.
    answer: Option<Result<Answer, Stop>>,
    failed: Vec<Lit>,
    /// The model's values of the removed variables, worked out when one is first read.
    extended: OnceLock<Vec<bool>>,
    /// The names of the present domain, to tell whether the next query's is the same.
    domain: Vec<Var>,
    /// Whether the trail is that of a solve with a propagator, which alone could explain it.
    may_lack_reasons: bool,
    scratch: Vec<Lit>,
}

impl Engine {
    pub fn new(options: Options, tracer: &dyn Tracer) -> Engine {
        let mut cdcl = Cdcl::new(options, tracer.listens());
        if tracer.listens() && tracer.follows_search() {
            cdcl.start_narrating();
        }
        Engine {
            cdcl,
            variables: Variables::new(),
            schedule: Schedule::new(!tracer.needs_rup()),
            failure: None,
            answer: None,
            failed: Vec::new(),
            extended: OnceLock::new(),
            domain: Vec::new(),
            may_lack_reasons: false,
            scratch: Vec::new(),
        }
    }

    /// Runs a call that may reach the caller's code. If that panics, the tables may be half changed,
    /// and propagation must never see them. So the engine fails for good, as after a tracer's error.
    #[inline]
    pub fn guarded<R>(&mut self, call: impl FnOnce(&mut Engine) -> R) -> R {
        struct Fuse<'a>(&'a mut Engine);
        impl Drop for Fuse<'_> {
            fn drop(&mut self) {
                let cut_short = || TraceError::new("a panic has cut an earlier call short");
                self.0.failure.get_or_insert_with(cut_short);
                self.0.answer = None;
            }
        }
        let fuse = Fuse(self);
        let result = call(fuse.0);
        std::mem::forget(fuse);
        result
    }

    /// Every call that changes the solver asks this first.
    fn check_sound(&self) -> Result<(), TraceError> {
        self.failure.clone().map_or(Ok(()), Err)
    }

    pub fn statistics(&self) -> Statistics {
        self.cdcl.statistics()
    }

    pub fn solve(&mut self, query: &Query<'_>, budget: &mut Budget<'_>, tracer: &mut dyn Tracer) {
        if std::mem::take(&mut self.may_lack_reasons) {
            self.cdcl.backtrack(0);
        }
        self.answer_by(query, tracer, |engine, has_model, tracer| match engine.wants_team(query) {
            true => engine.find_answer_as_team(query, has_model, budget, tracer),
            false => engine.find_answer(query, has_model, budget, tracer),
        });
    }

    /// What every solve does around `find`, which learns whether the last answer was a model.
    #[inline]
    fn answer_by(
        &mut self,
        query: &Query<'_>,
        tracer: &mut dyn Tracer,
        find: impl FnOnce(&mut Engine, bool, &mut dyn Tracer) -> Result<Answer, Stop>,
    ) {
        if let Err(failure) = self.check_sound() {
            self.answer = Some(Err(failure.into()));
            return;
        }
        let has_model = self.answer == Some(Ok(Answer::Sat));
        self.forget_answer(tracer);
        self.cdcl.stats_mut().solves += 1;
        let traced = self.cdcl.proof().listens();
        if traced {
            self.announce(query, tracer);
        }
        let mut answer = find(self, has_model, tracer);
        if let Ok(Answer::AssumptionsFail | Answer::ConstraintFails) = answer {
            self.name_failed_assumptions(query);
        }
        if traced {
            self.conclude(&answer, query, tracer);
        }
        if let Some(failure) = &self.failure {
            answer = Err(failure.clone().into());
        }
        self.answer = Some(answer);
    }

    pub fn simplify(
        &mut self,
        rounds: u32,
        budget: &mut Budget<'_>,
        tracer: &mut dyn Tracer,
    ) -> Result<(), Stop> {
        self.check_sound()?;
        self.forget_answer(tracer);
        let query = Query::new();
        let outlet = Outlet { tracer, failure: &mut self.failure };
        let mut caller = Caller::new(outlet, budget, &query);
        let mut job = Job::new(&mut self.cdcl, &mut self.variables, &mut caller);
        for _ in 0..rounds {
            self.schedule.simplify_now(&mut job);
            // Even a round with nothing to do must bring the end of the budget nearer.
            job.cdcl.spend(1);
            job.poll()?;
            if job.cdcl.is_refuted() {
                break;
            }
        }
        Ok(())
    }

    #[inline]
    fn import_query(&mut self, query: &Query<'_>, tracer: &mut dyn Tracer) -> Result<(), Stop> {
        if !self.has_room_for(query.lits().size_hint().0) {
            return Err(Stop::Memory);
        }
        let mut importer = self.importer(tracer);
        for name in query.lits() {
            let restored = importer.cdcl.stats().restored;
            importer.import(name);
            if importer.cdcl.stats().restored > restored {
                importer.variables.pin(name);
            }
        }
        Ok(self.check_sound()?)
    }

    fn find_answer(
        &mut self,
        query: &Query<'_>,
        has_model: bool,
        budget: &mut Budget<'_>,
        tracer: &mut dyn Tracer,
    ) -> Result<Answer, Stop> {
        self.import_query(query, tracer)?;
        let outlet = Outlet { tracer, failure: &mut self.failure };
        let mut caller = Caller::new(outlet, budget, query);
        let mut job = Job::new(&mut self.cdcl, &mut self.variables, &mut caller);
        load_goal(&mut job, &self.schedule, &mut self.domain);
        let trail = job.cdcl.trail();
        let is_whole = has_model && trail.level() > 0 && trail.lits().len() == trail.variables();
        if is_whole && job.cdcl.meets_goal() {
            return Ok(Answer::Sat);
        }
        self.extended.take();
        job.cdcl.keep_shared_assumptions();
        let answer = run(&mut job, &mut self.schedule, &mut self.domain, search_alone);
        // An answer that was found stands, even if it took the last of the budget.
        let _ = job.settle();
        answer
    }
}

#[inline]
fn search_alone(job: &mut Job, pause: Pause, _has_worked: bool) -> Result<Option<Answer>, Stop> {
    Ok(job.cdcl.search(pause))
}

/// Searches, with a break whenever the budget or the schedule needs a look. `search` learns whether
/// the schedule has worked in the break.
fn run<E: From<Stop>>(
    job: &mut Job,
    schedule: &mut Schedule,
    domain: &mut Vec<Var>,
    mut search: impl FnMut(&mut Job, Pause, bool) -> Result<Option<Answer>, E>,
) -> Result<Answer, E> {
    let limit = |start: u64, more: Option<u64>| start.saturating_add(more.unwrap_or(u64::MAX));
    let conflicts = limit(job.cdcl.stats().conflicts, job.query().conflicts);
    let decisions = limit(job.cdcl.stats().decisions, job.query().decisions);
    loop {
        if job.cdcl.is_refuted() {
            return Ok(Answer::Refuted);
        }
        let has_work = schedule.is_due(job.cdcl);
        if has_work {
            if schedule.work(job) == Some(Answer::Sat) {
                return Ok(Answer::Sat);
            }
            load_goal(job, schedule, domain);
        }
        if job.cdcl.trail().level() == 0 && !job.cdcl.attach() {
            return Ok(Answer::Refuted);
        }
        job.import();
        let next_break = conflicts.min(schedule.next_break(job.cdcl));
        let pause = Pause { conflicts: next_break, decisions, ticks: job.next_poll() };
        if let Some(answer) = search(job, pause, has_work)? {
            return Ok(answer);
        }
        job.poll()?;
        if job.cdcl.stats().conflicts >= conflicts {
            return Err(Stop::Conflicts.into());
        } else if job.cdcl.has_spent_decisions(decisions) {
            return Err(Stop::Decisions.into());
        }
    }
}

/// Gives search the query in internal literals. None of its variables is removed.
fn load_goal(job: &mut Job, schedule: &Schedule, loaded_domain: &mut Vec<Var>) {
    let query = job.query();
    let (cdcl, variables) = (&mut *job.cdcl, &*job.variables);
    let find = |&name: &Lit| variables.find(name);
    let constraint = query.constraint.map(|names| names.iter().filter_map(find));
    cdcl.set_goal(query.assumptions.iter().filter_map(find), constraint);
    debug_assert_eq!(cdcl.goal().lits().count(), query.lits().count());

    let Some(domain) = query.domain.filter(|_| schedule.keeps_clauses(cdcl)) else {
        return cdcl.lift_domain();
    };
    let is_loaded = cdcl.has_intact_domain() && loaded_domain == domain;
    if !is_loaded || cdcl.goal().lits().any(|lit| cdcl.is_outside(lit)) {
        let names = domain.iter().map(|var| var.positive()).chain(query.lits());
        cdcl.limit_domain(names.filter_map(|name| variables.find(name)).map(Lit::var));
        domain.clone_into(loaded_domain);
    }
}
