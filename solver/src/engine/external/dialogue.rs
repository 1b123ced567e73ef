//! CDCL with a propagator: [`Cdcl::search`], with a question before each decision and each answer.

use super::news::News;
use super::reasons::Reasons;
use super::{CALLBACK_TICKS, Halt, breach, intake};
use crate::job::Job;
use crate::propagator::Requests;
use crate::search::{Answer, Cdcl, Pause};
use crate::{ClauseId, Lit, Propagator, Search, Stop};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Question {
    Propagate,
    Decide,
    CheckModel,
}

/// What a callback's requests have done, from least to most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    Nothing,
    /// There is another observed variable, and it is unassigned.
    Observed,
    /// The assignment is no longer the one that the propagator has seen.
    Moved,
}

pub(super) struct Dialogue<'p> {
    propagator: &'p mut dyn Propagator,
    is_lazy: bool,
    news: News,
    reasons: Reasons,
    requests: Requests,
    /// The ids of the requested clauses.
    ids: Vec<ClauseId>,
    lits: Vec<Lit>,
    /// The conflict count when restarts and reductions were last considered.
    reacted_at: u64,
}

/// Without a decision in between, these differ if the assignment does.
fn progress(cdcl: &Cdcl) -> (u32, usize, bool) {
    (cdcl.trail().level(), cdcl.trail().lits().len(), cdcl.is_refuted())
}

impl<'p> Dialogue<'p> {
    pub fn new(propagator: &'p mut dyn Propagator, cdcl: &Cdcl) -> Dialogue<'p> {
        let (mut news, reasons, requests, ids, lits): (News, _, _, _, _) = Default::default();
        news.lose_root();
        let (is_lazy, reacted_at) = (propagator.is_lazy(), cdcl.stats().conflicts);
        Dialogue { propagator, is_lazy, news, reasons, requests, ids, lits, reacted_at }
    }

    /// Leaves the propagator at level 0.
    pub fn end(mut self) {
        self.news.tell_backtrack(0, self.propagator);
    }

    /// Searches from the present trail. `has_worked` says that passes have run since the last call.
    pub fn search(
        &mut self,
        job: &mut Job,
        pause: Pause,
        has_worked: bool,
    ) -> Result<Option<Answer>, Halt> {
        if has_worked {
            self.news.lose_root();
        }
        loop {
            if let Some(conflict) = job.cdcl.find_conflict() {
                self.reasons.learn_from(job, self.propagator, conflict)?;
            } else if job.cdcl.is_refuted() {
                return Ok(Some(Answer::Refuted));
            } else if job.cdcl.ticks() >= pause.ticks {
                return Ok(None);
            } else if self.propagate(job)? != Effect::Nothing || self.react_to_conflicts(job.cdcl) {
                continue;
            } else if job.cdcl.pausing(pause) {
                return Ok(None);
            } else if let Some(answer) = self.decide(job)? {
                return Ok(Some(answer));
            }
        }
    }

    /// Returns whether it has restarted.
    fn react_to_conflicts(&mut self, cdcl: &mut Cdcl) -> bool {
        let (level, conflicts) = (cdcl.trail().level(), cdcl.stats().conflicts);
        if std::mem::replace(&mut self.reacted_at, conflicts) < conflicts {
            cdcl.react_to_conflicts();
        }
        cdcl.trail().level() < level
    }

    fn propagate(&mut self, job: &mut Job) -> Result<Effect, Halt> {
        if self.is_lazy {
            return Ok(Effect::Nothing);
        }
        self.news.tell(job, self.propagator);
        let search = &mut Search::new(job.cdcl.trail(), job.variables, &mut self.requests);
        self.propagator.propagate(search);
        self.carry_out(job, Question::Propagate)
    }

    fn decide(&mut self, job: &mut Job) -> Result<Option<Answer>, Halt> {
        if job.cdcl.trail().level() < job.cdcl.goal().levels() {
            let trail_stands = self.reasons.explain_goal(job, self.propagator)?;
            return Ok(trail_stands.then(|| job.cdcl.decide()).flatten());
        } else if job.cdcl.next_variable().is_none() {
            return self.check_model(job);
        } else if self.is_lazy {
            return Ok(job.cdcl.decide());
        }
        let search = &mut Search::new(job.cdcl.trail(), job.variables, &mut self.requests);
        let choice = self.propagator.decide(search);
        let effect = self.carry_out(job, Question::Decide)?;
        let Some(name) = choice else {
            return Ok((effect != Effect::Moved).then(|| job.cdcl.decide()).flatten());
        };
        let lit = intake::find(job, name, "decided on")?;
        if effect != Effect::Moved {
            if job.cdcl.trail().is_assigned(lit) {
                return breach(format_args!("decided on {name}, which is assigned"));
            }
            job.cdcl.decide_on(lit);
        }
        Ok(None)
    }

    fn check_model(&mut self, job: &mut Job) -> Result<Option<Answer>, Halt> {
        let trail = job.cdcl.trail();
        self.lits.clear();
        self.lits
            .extend(job.variables.all_observed().map(|(name, lit)| name ^ trail.is_false(lit)));
        let search = &mut Search::new(trail, job.variables, &mut self.requests);
        let is_accepted = self.propagator.check_model(&self.lits, search);
        job.cdcl.spend(self.lits.len() as u64 / 4);
        match self.carry_out(job, Question::CheckModel)? {
            Effect::Nothing if is_accepted => Ok(Some(Answer::Sat)),
            Effect::Nothing => breach(format_args!(
                "rejected a model without a clause that it falsifies, a new variable or a backtrack"
            )),
            // Checking a model may be a whole search of its own.
            _ => Ok(job.check_budget().map(|()| None)?),
        }
    }

    #[inline]
    fn carry_out(&mut self, job: &mut Job, question: Question) -> Result<Effect, Halt> {
        job.cdcl.spend(CALLBACK_TICKS);
        if self.requests.is_empty() {
            return Ok(Effect::Nothing);
        }
        self.check_requests(job.cdcl.trail().level(), question)?;
        let before = progress(job.cdcl);
        let effect = self.observe(job)?;
        // The tracer hears of all clauses first, so it has them in the order given.
        self.ids.clear();
        let mut result = self.requests.clauses().try_for_each(|(names, lemma)| {
            intake::announce(job, names, lemma).map(|id| self.ids.push(id))
        });
        result = result.and_then(|()| self.imply(job, effect != Effect::Moved));
        self.requests.backtracks.iter().for_each(|&level| job.cdcl.backtrack(level));
        for (clause, &id) in self.requests.clauses().zip(&self.ids) {
            // The solver must hold what the tracer has heard of. At the root that needs no reason.
            if result.is_err() {
                job.cdcl.backtrack(0);
            }
            if let Some(id) = intake::strip(job, clause, id, &mut self.lits)
                && let Some(conflict) =
                    job.cdcl.insert_anywhere(&mut self.lits, id, clause.1.forgettable)
            {
                result = self.reasons.learn_from(job, self.propagator, conflict);
            }
        }
        result.map(|()| if progress(job.cdcl) == before { effect } else { Effect::Moved })
    }

    fn check_requests(&self, level: u32, question: Question) -> Result<(), Halt> {
        let Requests { implied, backtracks, stops, .. } = &self.requests;
        if *stops {
            Err(Stop::Interrupted.into())
        } else if let Some(name) = implied.first().filter(|_| question != Question::Propagate) {
            breach(format_args!("implied {name} outside `propagate`"))
        } else if !backtracks.is_empty() && question == Question::Propagate {
            breach(format_args!("backtracked outside `decide` and the check of a model"))
        } else if let Some(target) = backtracks.iter().find(|&&target| target >= level) {
            breach(format_args!("backtracked to level {target}, which is not below {level}"))
        } else {
            Ok(())
        }
    }

    fn observe(&mut self, job: &mut Job) -> Result<Effect, Halt> {
        let mut effect = Effect::Nothing;
        for &var in &self.requests.observed {
            if job.variables.find_observed(var.positive()).is_some() {
                continue;
            }
            let before = progress(job.cdcl);
            let lit = intake::observe(job, var)?;
            let fixed = job.cdcl.trail().truth(lit).filter(|_| !self.is_lazy);
            fixed.into_iter().for_each(|value| self.news.add_fixed(var.lit(value)));
            let has_moved = fixed.is_some() || progress(job.cdcl) != before;
            effect = effect.max(if has_moved { Effect::Moved } else { Effect::Observed });
        }
        Ok(effect)
    }

    /// Assigns the implied literals, for as long as the trail that implied them stands.
    fn imply(&mut self, job: &mut Job, mut trail_stands: bool) -> Result<(), Halt> {
        let level = job.cdcl.trail().level();
        for &name in &self.requests.implied {
            let lit = intake::find(job, name, "implied")?;
            if trail_stands {
                self.reasons.imply(job, self.propagator, name, lit)?;
                trail_stands = job.cdcl.trail().level() == level && !job.cdcl.is_refuted();
            }
        }
        Ok(())
    }
}
