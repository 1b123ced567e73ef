//! Tells a tracer that follows the search of each decision, propagation and conflict.
//!
//! Search itself only calls [`Cdcl::narrate`] after propagating. What happened is then read off the
//! difference between the trail and what was told before.

use super::{Cdcl, Conflict, Reason, Step};

impl Cdcl {
    pub fn is_narrating(&self) -> bool {
        self.narrated.is_some()
    }

    pub fn start_narrating(&mut self) {
        self.narrated = Some(Vec::new());
    }

    #[cold]
    pub(super) fn narrate(&mut self, conflict: Option<Conflict>) {
        let Cdcl { trail, arena, proof, narrated, .. } = self;
        let Some(told) = narrated else { return };
        let lits = &trail.lits()[trail.end_of(0)..];
        let reasons = lits.iter().map(|&lit| (lit, trail.of(lit).reason));
        let kept = told.iter().zip(reasons.clone()).take_while(|&(&old, new)| old == new).count();
        if kept < told.len() {
            told.truncate(kept);
            proof.narrate(Step::Backtracked, &lits[..kept]);
        }
        for (lit, reason) in reasons.skip(kept) {
            told.push((lit, reason));
            if reason == Reason::NONE {
                proof.narrate(Step::Decided, &[lit]);
            } else {
                let mut clause = vec![lit];
                reason.for_each(arena, lit, |other| clause.push(other));
                proof.narrate(Step::Implied, &clause);
            }
        }
        if let Some(conflict) = conflict {
            proof.narrate(Step::Conflict, conflict.lits(arena));
        }
    }
}
