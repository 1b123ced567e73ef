//! Decisions, and the backtracking that returns variables to the decision order.

use super::{Answer, Cdcl};
use crate::{Lit, Var};

impl Cdcl {
    /// Opens the next level: an assumption, the constraint, or a free choice.
    #[inline(always)]
    pub fn decide(&mut self) -> Option<Answer> {
        if self.trail.level() < self.goal.levels() {
            return self.decide_goal();
        }
        if let Some(lit) = self.next_on_path() {
            self.trail.decide(lit);
            return None;
        }
        let Some(mut var) = self.next_variable() else { return Some(Answer::Sat) };
        if self.decides_at_random() {
            var = self.random_variable().unwrap_or(var);
        }
        self.stats.decisions += 1;
        self.trail.decide(self.preferred_lit(var));
        None
    }

    /// An open variable of the domain, if a few draws find one.
    #[cold]
    fn random_variable(&mut self) -> Option<Var> {
        const DRAWS: usize = 8;
        let seed = self.stats.decisions ^ u64::from(self.options.seed) << 32;
        let (mut random, count) = (fastrand::Rng::with_seed(seed), self.trail.variables() as u32);
        let mut draws = (0..DRAWS).map(|_| Var::from_index(random.u32(..count)));
        let found = draws.find(|var| self.trail.value(var.positive()) == 0);
        self.stats.random_decisions += u64::from(found.is_some());
        found
    }

    /// The variable that the next free choice would take, unless all are assigned.
    pub fn next_variable(&mut self) -> Option<Var> {
        if self.trail.lits().len() == self.trail.variables() {
            None
        } else if self.mode.is_stable() {
            self.heap.next(&self.trail)
        } else {
            self.domain.link(&mut self.queue);
            self.queue.next(&self.trail)
        }
    }

    pub fn preferred_lit(&self, var: Var) -> Lit {
        let hints = self.phases.of(var);
        let target = hints.target.filter(|_| self.follows_target());
        var.lit(hints.forced.or(target).unwrap_or(self.trail.of(var.positive()).saved_phase))
    }

    /// Makes this literal the saved phase of its variable.
    #[inline]
    pub fn save_phase(&mut self, lit: Lit) {
        self.trail.of_mut(lit).saved_phase = !lit.is_negative();
    }

    /// Makes this unassigned literal the saved and the target phase of its variable.
    pub fn overwrite_phase(&mut self, lit: Lit) {
        self.save_phase(lit);
        self.phases.of_mut(lit.var()).target = Some(!lit.is_negative());
    }

    pub(super) fn follows_target(&self) -> bool {
        let (in_stable_mode, always) = (self.options.target == 1, self.options.target == 2);
        always || (in_stable_mode && self.mode.is_stable())
    }

    /// A number that is higher for the variable that would be decided earlier.
    pub fn rank(&self, var: Var) -> u64 {
        if self.mode.is_stable() { self.heap.rank(var) } else { self.queue.stamp(var).into() }
    }

    /// Makes decisions favour these variables, which must be in the domain.
    pub(super) fn bump(&mut self, lits: &[Lit]) {
        if self.mode.is_stable() {
            self.heap.bump(lits, self.options.decay);
        } else {
            self.domain.link(&mut self.queue);
            self.queue.bump(lits, &self.trail);
        }
    }

    /// Makes decisions favour any one variable.
    pub fn prefer(&mut self, var: Var) {
        if self.domain.is_limited() {
            self.queue.touch(var);
            self.domain.unlink();
        } else if var != super::TRUE.var() {
            self.bump(&[var.positive()]);
        }
    }

    /// Changes the order of focused mode. It is given with the first to be decided last.
    pub fn reorder_decisions(&mut self, reorder: impl FnOnce(&mut [Var])) {
        let mut order = self.queue.oldest_first();
        reorder(&mut order);
        self.queue.relink(order);
    }

    /// Undoes the search above a level, and saves the phases.
    pub fn backtrack(&mut self, level: u32) {
        if level >= self.trail.level() {
            return;
        }
        let Cdcl { trail, heap, queue, .. } = self;
        if self.mode.is_stable() {
            trail.backtrack(level, |lit, assigned| {
                assigned.saved_phase = !lit.is_negative();
                heap.insert(lit.var());
            });
        } else {
            trail.backtrack(level, |lit, assigned| {
                assigned.saved_phase = !lit.is_negative();
                queue.unassigned(lit.var());
            });
        }
    }

    /// Opens a level with a trial assignment, of a literal that is not false.
    #[inline]
    pub fn probe(&mut self, lit: Lit) {
        self.trail.decide(lit);
    }

    /// Undoes trial assignments above a level. They leave no trace in phases or decision order.
    pub fn undo_probes(&mut self, level: u32) {
        self.trail.backtrack(level, |_, _| {});
    }
}
