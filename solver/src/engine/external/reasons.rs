//! Fetches a propagator's reasons, as late as can be, and checks that they force their literals.

use super::{CALLBACK_TICKS, Halt, breach, intake};
use crate::job::Job;
use crate::propagator::Requests;
use crate::search::{Cone, Conflict};
use crate::{ClauseId, Lit, Propagator, Search, Stop};

#[derive(Default)]
pub(super) struct Reasons {
    /// Whether any literal has been left unexplained in this solve.
    are_owed: bool,
    cone: Cone,
    requests: Requests,
    /// The last reason, stripped.
    lits: Vec<Lit>,
}

impl Reasons {
    /// Makes an implied literal true, or learns from its being false.
    #[inline]
    pub fn imply(
        &mut self,
        job: &mut Job,
        propagator: &mut dyn Propagator,
        name: Lit,
        lit: Lit,
    ) -> Result<(), Halt> {
        let trail = job.cdcl.trail();
        if trail.is_true(lit) {
            return Ok(());
        }
        // The proof of a unit cannot wait, and nor can a tracer that follows the search.
        if !trail.is_false(lit) && trail.level() > 0 && !job.cdcl.is_narrating() {
            self.are_owed = true;
            job.cdcl.assign_unexplained(lit);
            return Ok(());
        }
        let Some((id, forgettable)) = self.fetch(job, propagator, name, lit)? else {
            return Ok(());
        };
        match job.cdcl.insert_anywhere(&mut self.lits, id, forgettable) {
            Some(conflict) => self.learn_from(job, propagator, conflict),
            None => Ok(()),
        }
    }

    /// Backtracks so that the conflict is gone, unless it fails.
    pub fn learn_from(
        &mut self,
        job: &mut Job,
        propagator: &mut dyn Propagator,
        conflict: Conflict,
    ) -> Result<(), Halt> {
        if self.are_owed {
            self.cone.of_conflict(job.cdcl, conflict);
            if !self.explain_cone(job, propagator)? {
                return Ok(());
            }
        }
        job.cdcl.learn_from(conflict);
        Ok(())
    }

    /// Gets ready for blaming assumptions, if the next one fails. Returns whether the trail stands.
    pub fn explain_goal(
        &mut self,
        job: &mut Job,
        propagator: &mut dyn Propagator,
    ) -> Result<bool, Halt> {
        self.cone.of_failing_goal(job.cdcl);
        self.explain_cone(job, propagator)
    }

    /// Returns whether the trail stands. A reason that is a unit sends search back to the root.
    fn explain_cone(
        &mut self,
        job: &mut Job,
        propagator: &mut dyn Propagator,
    ) -> Result<bool, Halt> {
        while let Some(lit) = self.cone.next_unexplained(job.cdcl) {
            let reason = self.fetch(job, propagator, job.variables.name(lit), lit)?;
            let (id, forgettable) = reason.expect("no literal of the reason is true at the root");
            if self.lits.len() == 1 {
                job.cdcl.insert_anywhere(&mut self.lits, id, forgettable);
                return Ok(false);
            }
            job.cdcl.insert_reason(&mut self.lits, id, forgettable);
        }
        Ok(true)
    }

    /// Asks for a literal's reason. Returns its id and whether it may be forgotten.
    fn fetch(
        &mut self,
        job: &mut Job,
        propagator: &mut dyn Propagator,
        name: Lit,
        lit: Lit,
    ) -> Result<Option<(ClauseId, bool)>, Halt> {
        job.cdcl.spend(CALLBACK_TICKS);
        let trail = job.cdcl.trail();
        propagator.explain(name, &mut Search::new(trail, job.variables, &mut self.requests));
        if self.requests.stops {
            return Err(Stop::Interrupted.into());
        }
        let mut clauses = self.requests.clauses();
        let (Some((names, lemma)), None, false) =
            (clauses.next(), clauses.next(), self.requests.has_more_than_clauses())
        else {
            return breach(format_args!("must explain {name} by one clause, and do nothing else"));
        };
        if !names.contains(&name) {
            return breach(format_args!("explained {name} by {names:?}, which lacks it"));
        }
        let implied_at = if trail.is_true(lit) { trail.of(lit).position } else { u32::MAX };
        for &other_name in names.iter().filter(|&&other| other != name) {
            let other = intake::find(job, other_name, "gave a reason with")?;
            if !trail.is_false(other) || trail.of(other).position >= implied_at {
                return breach(format_args!(
                    "explained {name} by {names:?}, but {other_name} was not false before it"
                ));
            }
        }
        let id = intake::announce(job, names, lemma)?;
        let kept = intake::strip(job, (names, lemma), id, &mut self.lits);
        Ok(kept.map(|id| (id, lemma.forgettable)))
    }
}
