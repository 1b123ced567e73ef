//! The assignment: which literals are true, in what order they became so, and why.
//!
//! With chronological backtracking, a literal's level may be lower than that of the literals
//! before it. Literals of level 0, the *root*, always come first.

use super::Reason;
use crate::store::{ByLit, ByVar, Renumbering};
use crate::{Lit, Var};

/// Variable 0 is always true. It stands in for every variable fixed before the last renumbering.
pub(crate) const TRUE: Lit = Lit::from_bits(0);

/// The value of both literals of a variable outside the query's domain. Search reads any positive
/// value as "satisfies the clause", so it never assigns such a variable.
pub(super) const OUTSIDE: i8 = 2;

/// How a variable was last assigned. Conflict analysis finds all that it needs in these 16 bytes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Assigned {
    pub level: u32,
    pub position: u32,
    pub reason: Reason,
    /// Scratch flags of whoever analyses a conflict. Zero at other times.
    pub marks: u8,
    /// The value that search last gave the variable.
    pub saved_phase: bool,
}

#[derive(Clone, Copy, Debug)]
struct Level {
    /// [`TRUE`] on the level of an assumption that held already.
    decision: Lit,
    start: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Trail {
    values: ByLit<i8>,
    assigned: ByVar<Assigned>,
    lits: Vec<Lit>,
    /// Entry `i` is level `i + 1`.
    levels: Vec<Level>,
    /// The literals before this position have been propagated.
    propagated: usize,
}

impl Trail {
    pub(super) fn add_variable(&mut self, saved_phase: bool) {
        self.values.push(0);
        let reason = Reason::NONE;
        self.assigned.push(Assigned { level: 0, position: 0, reason, marks: 0, saved_phase });
    }

    pub fn variables(&self) -> usize {
        self.assigned.len()
    }

    /// Positive for true, negative for false, zero for unassigned. See also [`OUTSIDE`].
    #[inline(always)]
    pub fn value(&self, lit: Lit) -> i8 {
        self.values[lit]
    }

    /// # Safety
    /// The literal's variable is below [`Trail::variables`].
    #[allow(unsafe_code)]
    #[inline(always)]
    pub(super) unsafe fn value_unchecked(&self, lit: Lit) -> i8 {
        // SAFETY: the caller's promise.
        unsafe { self.values.get_unchecked(lit) }
    }

    #[inline(always)]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.values[lit] == 1
    }

    #[inline(always)]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.values[lit] < 0
    }

    #[inline(always)]
    pub fn is_assigned(&self, lit: Lit) -> bool {
        self.values[lit] & 1 == 1
    }

    pub fn truth(&self, lit: Lit) -> Option<bool> {
        self.is_assigned(lit).then(|| self.is_true(lit))
    }

    /// The literal's value, if it has one at the root.
    pub fn fixed(&self, lit: Lit) -> Option<bool> {
        self.truth(lit).filter(|_| self.of(lit).level == 0)
    }

    #[inline(always)]
    pub fn of(&self, lit: Lit) -> &Assigned {
        &self.assigned[lit.var()]
    }

    #[inline(always)]
    pub(super) fn of_mut(&mut self, lit: Lit) -> &mut Assigned {
        &mut self.assigned[lit.var()]
    }

    #[inline(always)]
    pub fn level(&self) -> u32 {
        self.levels.len() as u32
    }

    pub fn lits(&self) -> &[Lit] {
        &self.lits
    }

    /// The decision of a level above the root.
    pub fn decision(&self, level: u32) -> Lit {
        self.levels[level as usize - 1].decision
    }

    pub fn is_decision(&self, var: Var) -> bool {
        let level = self.assigned[var].level;
        self.is_assigned(var.positive()) && level > 0 && self.decision(level).var() == var
    }

    /// Where the level above this one starts, or would start.
    pub fn end_of(&self, level: u32) -> usize {
        self.levels.get(level as usize).map_or(self.lits.len(), |next| next.start as usize)
    }

    #[inline(always)]
    pub(super) fn next_unpropagated(&mut self) -> Option<Lit> {
        let lit = *self.lits.get(self.propagated)?;
        self.propagated += 1;
        Some(lit)
    }

    #[allow(unsafe_code)]
    #[inline(always)]
    pub(super) fn assign(&mut self, lit: Lit, level: u32, reason: Reason) {
        debug_assert!(!self.is_assigned(lit));
        let assigned = &mut self.assigned[lit.var()];
        // SAFETY: `values` is as large as `assigned`, which has just checked the variable.
        unsafe {
            self.values.set_unchecked(lit, 1);
            self.values.set_unchecked(!lit, -1);
        }
        (assigned.level, assigned.reason) = (level, reason);
        assigned.position = self.lits.len() as u32;
        self.lits.push(lit);
    }

    /// Opens a level. It stays empty if the literal is true already.
    #[inline(always)]
    pub(super) fn decide(&mut self, lit: Lit) {
        let is_new = !self.is_true(lit);
        let decision = if is_new { lit } else { TRUE };
        self.levels.push(Level { decision, start: self.lits.len() as u32 });
        if is_new {
            self.assign(lit, self.level(), Reason::NONE);
        }
    }

    /// Undoes all above `level`. Lower literals assigned out of order stay, to be propagated again.
    #[allow(unsafe_code)]
    #[inline(always)]
    pub(super) fn backtrack(&mut self, level: u32, mut unassigned: impl FnMut(Lit, &mut Assigned)) {
        let start = self.end_of(level);
        let mut kept = start;
        for position in start..self.lits.len() {
            let lit = self.lits[position];
            let assigned = &mut self.assigned[lit.var()];
            if assigned.level > level {
                // SAFETY: as in `assign`.
                unsafe {
                    self.values.set_unchecked(lit, 0);
                    self.values.set_unchecked(!lit, 0);
                }
                unassigned(lit, assigned);
            } else {
                assigned.position = kept as u32;
                self.lits[kept] = lit;
                kept += 1;
            }
        }
        self.lits.truncate(kept);
        self.levels.truncate(level as usize);
        self.propagated = self.propagated.min(start);
    }

    /// Moves an unassigned variable out of the domain, or into it.
    #[inline]
    pub(super) fn set_outside(&mut self, var: Var, outside: bool) {
        if !self.is_assigned(var.positive()) {
            let value = if outside { OUTSIDE } else { 0 };
            self.values[var.positive()] = value;
            self.values[var.negative()] = value;
        }
    }

    /// At the root only. The literals that stay assigned will be propagated again.
    pub(super) fn renumber(&mut self, renumbering: &Renumbering) {
        self.values.renumber(renumbering);
        self.assigned.renumber(renumbering);
        self.lits = self.lits.iter().filter_map(|&lit| renumbering.lit(lit)).collect();
        for (position, lit) in self.lits.iter().enumerate() {
            self.assigned[lit.var()].position = position as u32;
        }
        self.propagated = 0;
    }
}
