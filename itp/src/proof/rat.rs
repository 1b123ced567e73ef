//! What a RAT step rests on, kept so that it can be written as LRAT.

use drupe_solver::Lit;

use super::log::ClauseRef;

/// How the antecedents of a RAT lemma divide among its resolvents. `C` names a clause.
///
/// The first `shared` serve all resolvents. A section follows for each candidate that needs one.
#[derive(Clone, Debug)]
pub(super) struct RatStep<C = ClauseRef> {
    pub(super) lemma: C,
    pub(super) pivot: Lit,
    pub(super) shared: usize,
    /// Each candidate with its range of the antecedents, oldest candidate first.
    pub(super) sections: Vec<(C, std::ops::Range<usize>)>,
}

impl<C> RatStep<C> {
    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(self.sections.as_slice())
    }
}

/// The RAT steps of one proof.
#[derive(Clone, Debug, Default)]
pub(super) struct RatSteps {
    pub(super) steps: Vec<RatStep>,
    pub(super) bytes: usize,
}

impl RatSteps {
    pub(super) fn push(&mut self, step: RatStep) {
        self.bytes += step.bytes();
        self.steps.push(step);
    }
}
