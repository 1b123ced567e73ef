//! The values that decisions prefer to the saved phase: the caller's, and the longest trail's.
//!
//! After Biere and Fleury, "Chasing Target Phases".

use crate::store::{ByVar, Renumbering};
use crate::{Lit, Var};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Hints {
    /// Set by the caller.
    pub forced: Option<bool>,
    /// From the longest trail without a conflict since the last rephasing.
    pub target: Option<bool>,
    /// From the longest such trail since the best phases were last used.
    pub best: Option<bool>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Phases {
    hints: ByVar<Hints>,
    target_length: usize,
    best_length: usize,
}

impl Phases {
    pub(super) fn add_variable(&mut self) {
        self.hints.push(Hints::default());
    }

    #[inline]
    pub fn of(&self, var: Var) -> Hints {
        self.hints[var]
    }

    pub fn of_mut(&mut self, var: Var) -> &mut Hints {
        &mut self.hints[var]
    }

    /// Takes note of a trail that has no conflict.
    #[inline]
    pub(super) fn record(&mut self, trail: &[Lit]) {
        if trail.len() > self.target_length {
            self.target_length = trail.len();
            trail.iter().for_each(|lit| self.hints[lit.var()].target = Some(!lit.is_negative()));
        }
        if trail.len() > self.best_length {
            self.best_length = trail.len();
            trail.iter().for_each(|lit| self.hints[lit.var()].best = Some(!lit.is_negative()));
        }
    }

    /// Lets the next trail, however short, set the target phases.
    pub fn reset_target(&mut self) {
        self.target_length = 0;
    }

    pub fn reset_best(&mut self) {
        self.best_length = 0;
    }

    pub(super) fn renumber(&mut self, renumbering: &Renumbering) {
        let dropped = self.hints.len() - renumbering.len();
        self.hints.renumber(renumbering);
        self.target_length = self.target_length.saturating_sub(dropped);
        self.best_length = self.best_length.saturating_sub(dropped);
    }
}
