//! A partial assignment with the reason of each literal, and the analysis of its conflicts.
//!
//! There are two levels. At the *root* every literal has a unit clause as its reason, so analysis
//! never walks down the root trail. Above it lie the negation of one lemma and what that implies.

use drupe_solver::Lit;

use super::log::{ClauseRef, Log};

#[derive(Clone, Copy, Debug, Default)]
struct Assignment {
    reason: ClauseRef,
    place: u32,
}

/// What a clause says under the assignment.
pub(super) enum Verdict {
    Conflict,
    /// All literals but this one are false. It may be true already.
    Unit(Lit),
    Open,
}

/// A chain of resolution steps.
#[derive(Clone, Debug, Default)]
pub(super) struct Derivation {
    /// The clauses in the order in which they propagate; the conflict is last.
    pub(super) antecedents: Vec<ClauseRef>,
    pub(super) resolvent: Vec<Lit>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Trail {
    /// By literal: 1 if true, -1 if false, else 0.
    values: Vec<i8>,
    assignments: Vec<Assignment>,
    lits: Vec<Lit>,
    seen: Vec<bool>,
    places: Vec<u32>,
}

impl Trail {
    /// Makes room for all variables of the log.
    pub(super) fn cover(&mut self, log: &Log) {
        self.cover_variables(log.variables.len());
    }

    pub(super) fn cover_variables(&mut self, variables: usize) {
        self.values.resize(2 * variables, 0);
        self.assignments.resize(variables, Assignment::default());
        self.seen.resize(variables, false);
    }

    #[inline]
    pub(super) fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.index()] > 0
    }

    #[inline]
    pub(super) fn is_false(&self, lit: Lit) -> bool {
        self.values[lit.index()] < 0
    }

    /// The true literals, oldest first.
    #[inline]
    pub(super) fn lits(&self) -> &[Lit] {
        &self.lits
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.lits.len()
    }

    /// The reason of an assigned literal of either sign. An assumed one has `ClauseRef::NONE`.
    #[inline]
    pub(super) fn reason(&self, lit: Lit) -> ClauseRef {
        self.assignments[lit.var().index()].reason
    }

    pub(super) fn set_reason(&mut self, lit: Lit, reason: ClauseRef) {
        self.assignments[lit.var().index()].reason = reason;
    }

    /// How good a watch the literal is: it should be the last of its clause to become false.
    #[inline]
    pub(super) fn lifetime(&self, lit: Lit) -> u32 {
        if self.is_false(lit) { self.assignments[lit.var().index()].place } else { u32::MAX }
    }

    /// Makes a literal true, unless it is already. Returns whether it is false instead.
    #[inline]
    pub(super) fn imply(&mut self, lit: Lit, reason: ClauseRef) -> bool {
        let value = self.values[lit.index()];
        if value == 0 {
            self.values[lit.index()] = 1;
            self.values[(!lit).index()] = -1;
            self.assignments[lit.var().index()] = Assignment { reason, place: self.len() as u32 };
            self.lits.push(lit);
        }
        value < 0
    }

    /// Assumes that the literals are false. Stops at one that is true, and returns it.
    pub(super) fn deny(&mut self, lits: impl IntoIterator<Item = Lit>) -> Option<Lit> {
        lits.into_iter().find(|&lit| self.imply(!lit, ClauseRef::NONE))
    }

    pub(super) fn backtrack(&mut self, len: usize) {
        for lit in self.lits.drain(len..) {
            self.values[lit.index()] = 0;
            self.values[(!lit).index()] = 0;
        }
    }

    #[inline]
    pub(super) fn judge(&self, lits: &[Lit]) -> Verdict {
        let mut open = lits.iter().filter(|&&lit| !self.is_false(lit));
        match (open.next(), open.next()) {
            (None, _) => Verdict::Conflict,
            (Some(&lit), None) => Verdict::Unit(lit),
            _ => Verdict::Open,
        }
    }

    /// Resolves away from `start` each false literal that has a reason which `expand` accepts.
    pub(super) fn analyze(
        &mut self,
        log: &Log,
        start: ClauseRef,
        expand: impl Fn(ClauseRef) -> bool,
        derivation: &mut Derivation,
    ) {
        let Derivation { antecedents, resolvent } = derivation;
        resolvent.clear();
        self.places.clear();
        let (mut clause, mut next) = (start, 0);
        loop {
            for &lit in log.lits(clause) {
                if !std::mem::replace(&mut self.seen[lit.var().index()], true) {
                    let Assignment { reason, place } = self.assignments[lit.var().index()];
                    if self.is_false(lit) && reason != ClauseRef::NONE && expand(reason) {
                        self.places.push(place);
                    } else {
                        resolvent.push(lit);
                    }
                }
            }
            let Some(&place) = self.places.get(next) else { break };
            (clause, next) = (self.reason(self.lits[place as usize]), next + 1);
        }
        self.places.sort_unstable();
        let pivots = self.places.iter().map(|&place| self.lits[place as usize]);
        antecedents.clear();
        antecedents.extend(pivots.clone().map(|pivot| self.reason(pivot)).chain([start]));
        pivots
            .chain(resolvent.iter().copied())
            .for_each(|lit| self.seen[lit.var().index()] = false);
    }

    /// The literals that the last analysis resolved away, as they are true, oldest first.
    pub(super) fn pivots(&self) -> impl Iterator<Item = Lit> {
        self.places.iter().map(|&place| self.lits[place as usize])
    }

    pub(super) fn bytes(&self) -> usize {
        self.seen.len() * (3 + size_of::<Assignment>() + size_of::<Lit>())
    }
}
