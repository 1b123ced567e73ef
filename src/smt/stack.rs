//! The assertion stack, and the solver that follows it.

use crate::formats::smtlib::Assertion;
use crate::word::{self, Answer, Solver, Term, Terms};
use crate::{Budget, solver};

#[derive(Debug, Default)]
pub struct Stack {
    entries: Vec<Entry>,
    scopes: Vec<Scope>,
    /// The number of scopes when an assertion was lost, until that scope is popped.
    lost_at: Option<usize>,
    /// It is made by the first check, which brings the options.
    solver: Option<Solver>,
    /// How many of the entries and scopes the solver has.
    given: (usize, usize),
}

#[derive(Debug)]
pub struct Entry {
    pub assertion: Assertion,
    /// Whether it is assumed and not asserted, so that a core can leave it out.
    pub is_tracked: bool,
}

#[derive(Clone, Copy, Debug)]
struct Scope {
    entries_before: usize,
    /// The levels that are open, with this scope's.
    depth: u64,
}

impl Stack {
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn depth(&self) -> u64 {
        self.scopes.last().map_or(0, |scope| scope.depth)
    }

    pub fn assert(&mut self, assertion: Assertion, wants_cores: bool) {
        self.entries
            .push(Entry { is_tracked: wants_cores && !assertion.names.is_empty(), assertion });
    }

    pub fn mark_incomplete(&mut self) {
        self.lost_at.get_or_insert(self.scopes.len());
    }

    pub fn is_incomplete(&self) -> bool {
        self.lost_at.is_some()
    }

    /// Opens one scope that counts as this many levels.
    pub fn push(&mut self, levels: u32) {
        let depth = self.depth() + u64::from(levels);
        self.scopes.push(Scope { entries_before: self.entries.len(), depth });
    }

    /// Closes one scope.
    pub fn pop(&mut self) {
        let scope = self.scopes.pop().expect("the depth has been checked");
        self.entries.truncate(scope.entries_before);
        self.lost_at.take_if(|scopes| *scopes > self.scopes.len());
        if let Some(solver) = &mut self.solver
            && self.given.1 > self.scopes.len()
        {
            solver.pop().expect("the solver has been given this scope");
            self.given = (self.entries.len(), self.scopes.len());
        }
    }

    /// Solves under the assumptions, and after them the tracked assertions.
    pub fn check(
        &mut self,
        terms: &mut Terms,
        mut assumptions: Vec<Term>,
        options: solver::Options,
        budget: &mut Budget<'_>,
    ) -> Result<Answer, word::Error> {
        let solver = self.solver.get_or_insert_with(|| Solver::with_options(options));
        let (entries, scopes) = &mut self.given;
        loop {
            if self.scopes.get(*scopes).is_some_and(|scope| scope.entries_before == *entries) {
                solver.push();
                *scopes += 1;
            } else if let Some(entry) = self.entries.get(*entries) {
                if !entry.is_tracked {
                    solver.assert(terms, entry.assertion.formula.term)?;
                }
                *entries += 1;
            } else {
                break;
            }
        }
        let tracked = self.entries.iter().filter(|entry| entry.is_tracked);
        assumptions.extend(tracked.map(|entry| entry.assertion.formula.term));
        solver.check(terms, &assumptions, budget)
    }
}
