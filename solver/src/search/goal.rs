//! What one query asks for beyond the clauses: its assumptions and its constraint.
//!
//! Assumption `i` is the decision of level `i + 1`, and one literal of the constraint is the
//! decision of the level after the last assumption.

use super::{Answer, Cdcl, Reason};
use crate::Lit;

/// Up to this many assumptions are cheap to make again after each learned unit,
const FEW_ASSUMPTIONS: u32 = 1000;
/// and so is any number after this many units.
const FEW_UNITS: u32 = 100;

#[derive(Clone, Debug, Default)]
pub(crate) struct Goal {
    pub(super) assumptions: Vec<Lit>,
    constraint: Vec<Lit>,
    is_constrained: bool,
    /// After a failure, the indices of the assumptions to blame, in rising order.
    failed: Vec<u32>,
    /// The learned units that have undone many assumptions.
    costly_units: u32,
    stack: Vec<Lit>,
}

impl Goal {
    /// The number of levels before the first free choice.
    #[inline]
    pub fn levels(&self) -> u32 {
        self.assumptions.len() as u32 + u32::from(self.is_constrained)
    }

    pub fn failed(&self) -> &[u32] {
        &self.failed
    }

    pub fn lits(&self) -> impl Iterator<Item = Lit> {
        self.assumptions.iter().chain(&self.constraint).copied()
    }
}

impl Cdcl {
    pub fn set_goal(
        &mut self,
        assumptions: impl IntoIterator<Item = Lit>,
        constraint: Option<impl IntoIterator<Item = Lit>>,
    ) {
        let goal = &mut self.goal;
        goal.costly_units = 0;
        goal.assumptions.clear();
        goal.assumptions.extend(assumptions);
        goal.is_constrained = constraint.is_some();
        goal.constraint.clear();
        goal.constraint.extend(constraint.into_iter().flatten());
    }

    /// Backtracks to the last level whose decision the new assumptions would make again.
    pub fn keep_shared_assumptions(&mut self) {
        let levels = 1..=if self.options.reuse_assumptions { self.trail.level() } else { 0 };
        let still_holds = |&(level, &lit): &(u32, &Lit)| match self.trail.decision(level) {
            super::TRUE => self.trail.is_true(lit) && self.trail.of(lit).level < level,
            decision => decision == lit,
        };
        let shared = levels.zip(&self.goal.assumptions).take_while(still_holds).count();
        self.stats.reused_assumptions += shared as u64;
        self.backtrack(shared as u32);
    }

    /// Whether the present assignment makes the assumptions and the constraint true.
    pub fn meets_goal(&self) -> bool {
        let is_true = |&lit: &Lit| self.trail.is_true(lit);
        self.goal.assumptions.iter().all(is_true)
            && (!self.goal.is_constrained || self.goal.constraint.iter().any(is_true))
    }

    /// A false literal to add to a learned unit, so that the jump keeps the assumptions.
    ///
    /// A unit belongs at the root, and going there undoes them all. With many units and many
    /// assumptions that is quadratic, and the weaker clause serves this query as well.
    pub(super) fn anchor_for_unit(&mut self) -> Option<Lit> {
        let kept = (self.trail.level() - 1).min(self.goal.assumptions.len() as u32);
        if kept <= FEW_ASSUMPTIONS {
            return None;
        }
        self.goal.costly_units += 1;
        let last = self.trail.lits()[self.trail.end_of(kept) - 1];
        (self.goal.costly_units > FEW_UNITS && self.trail.of(last).level > 0).then_some(!last)
    }

    /// The next assumption or the constraint, if that is false. Else no literal.
    pub(super) fn failing_goal(&self) -> &[Lit] {
        let next = self.goal.assumptions.get(self.trail.level() as usize);
        let lits = next.map_or(&self.goal.constraint[..], std::slice::from_ref);
        if lits.iter().all(|&lit| self.trail.is_false(lit)) { lits } else { &[] }
    }

    pub(super) fn decide_goal(&mut self) -> Option<Answer> {
        self.stats.ticks += 1;
        let index = self.trail.level();
        let Some(&assumption) = self.goal.assumptions.get(index as usize) else {
            return self.decide_constraint();
        };
        if !self.trail.is_false(assumption) {
            self.trail.decide(assumption);
            return None;
        }
        self.goal.stack.push(assumption);
        self.blame_assumptions();
        self.goal.failed.push(index);
        Some(Answer::AssumptionsFail)
    }

    fn decide_constraint(&mut self) -> Option<Answer> {
        let open = self.goal.constraint.iter().filter(|&&lit| !self.trail.is_false(lit));
        let best = open.min_by_key(|&&lit| (!self.trail.is_true(lit), self.queue.age(lit.var())));
        if let Some(&lit) = best {
            self.trail.decide(lit);
            return None;
        }
        self.goal.stack.extend_from_slice(&self.goal.constraint);
        self.blame_assumptions();
        Some(Answer::ConstraintFails)
    }

    /// Follows the reasons of the false literals on the stack back to assumptions.
    fn blame_assumptions(&mut self) {
        let Cdcl { goal: Goal { stack, failed, .. }, trail, arena, .. } = self;
        failed.clear();
        let mut next = 0;
        while let Some(&lit) = stack.get(next) {
            next += 1;
            let assigned = trail.of_mut(lit);
            if assigned.level == 0 || std::mem::replace(&mut assigned.marks, 1) == 1 {
                continue;
            }
            match assigned.reason {
                Reason::NONE => failed.push(assigned.level - 1),
                reason => reason.for_each(arena, !lit, |other| stack.push(other)),
            }
        }
        failed.sort_unstable();
        self.stats.ticks += stack.len() as u64;
        stack.drain(..).for_each(|lit| trail.of_mut(lit).marks = 0);
    }
}
