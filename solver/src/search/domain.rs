//! A query's domain: the only variables that its search decides or propagates.
//!
//! IC3 asks about one small cone of a large circuit at a time. Changing the domain costs the size
//! of the old and the new one, never that of the formula. After Su and others, "Deeply Optimizing
//! the SAT Solver for the IC3 Algorithm".

use super::trail::OUTSIDE;
use super::{Cdcl, Queue, TRUE};
use crate::{Lit, Var};

#[derive(Clone, Debug, Default)]
pub(crate) struct Domain {
    limited: bool,
    vars: Vec<Var>,
    /// The queue has yet to be told of the domain. Many queries end before they need it.
    unlinked: bool,
    /// A variable was made since the domain was set. It starts outside, whatever its name.
    outgrown: bool,
}

impl Domain {
    pub fn is_limited(&self) -> bool {
        self.limited
    }

    pub(super) fn outgrow(&mut self) {
        (self.outgrown, self.unlinked) = (true, true);
    }

    #[inline]
    pub(super) fn link(&mut self, queue: &mut Queue) {
        if self.unlinked {
            self.unlinked = false;
            queue.hold_only(&self.vars);
        }
    }

    pub(super) fn unlink(&mut self) {
        self.unlinked = true;
    }
}

impl Cdcl {
    /// Whether there is a domain, and asking for the same names again would give the same one.
    pub fn has_intact_domain(&self) -> bool {
        self.domain.limited && !self.domain.outgrown
    }

    /// Limits search to these variables, which may repeat.
    pub fn limit_domain(&mut self, vars: impl Iterator<Item = Var>) {
        self.backtrack(0);
        if !self.domain.limited {
            self.domain.limited = true;
            self.domain.vars = self.vars().collect();
            self.set_mode(false);
        }
        for var in self.domain.vars.drain(..) {
            self.trail.set_outside(var, true);
        }
        for var in vars {
            if self.is_outside(var.positive()) {
                self.trail.set_outside(var, false);
                self.domain.vars.push(var);
            }
        }
        (self.domain.outgrown, self.domain.unlinked) = (false, true);
    }

    /// Lets search use every variable again.
    pub fn lift_domain(&mut self) {
        if self.domain.limited {
            self.backtrack(0);
            let all: Vec<Var> = self.vars().filter(|&var| var != TRUE.var()).collect();
            all.iter().for_each(|&var| self.trail.set_outside(var, false));
            self.queue.hold_only(&all);
            self.domain = Domain::default();
        }
    }

    pub fn is_outside(&self, lit: Lit) -> bool {
        self.trail.value(lit) == OUTSIDE
    }
}
