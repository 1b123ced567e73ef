//! One question to a session, and its answer as a value of its own.

use crate::solver::{self, Statistics, Status};
use crate::{Colour, Lit, Stop, itp};

type OnLearn<'a> = &'a dyn Fn(&[Lit]);

/// What holds for one call of [`Session::solve`](super::Session::solve). A session that does not
/// interpolate ignores the colours.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct Query<'a> {
    /// Literals that are true in every group. Their variables stay out of the interpolants.
    pub assumptions: &'a [Lit],
    /// Literals that are true, each as a unit clause of its group.
    pub coloured_assumptions: &'a [(Colour, Lit)],
    /// One more clause.
    pub constraint: Option<(Colour, &'a [Lit])>,
    /// Promises that no clause or other query follows, as [`solver::Query::last`] does.
    pub is_last: bool,
    /// The most conflicts.
    pub conflicts: Option<u64>,
    /// The most decisions.
    pub decisions: Option<u64>,
    /// Gets each learned clause of at most this many literals.
    pub on_learn: Option<(usize, OnLearn<'a>)>,
    /// Gets the statistics about every millisecond.
    pub on_progress: Option<&'a dyn Fn(&Statistics)>,
}

/// Copies the limits and callbacks, which both kinds of query spell alike.
macro_rules! with_controls {
    ($from:expr, $query:expr) => {{
        let query = $from.conflicts.map_or($query, |limit| $query.conflicts(limit));
        let query = if $from.is_last { query.last() } else { query };
        let query = $from.decisions.map_or(query, |limit| query.decisions(limit));
        let query = $from.on_learn.map_or(query, |(length, hear)| query.on_learn(length, hear));
        $from.on_progress.map_or(query, |hear| query.on_progress(hear))
    }};
}

impl<'a> Query<'a> {
    /// A query with only these assumptions.
    pub fn assuming(assumptions: &'a [Lit]) -> Query<'a> {
        Query { assumptions, ..Query::default() }
    }

    pub(super) fn colours(&self) -> impl Iterator<Item = Colour> {
        let assumed = self.coloured_assumptions.iter().map(|&(colour, _)| colour);
        assumed.chain(self.constraint.map(|(colour, _)| colour))
    }

    pub(super) fn all_assumptions(&self) -> Vec<Lit> {
        let coloured = self.coloured_assumptions.iter().map(|&(_, lit)| lit);
        self.assumptions.iter().copied().chain(coloured).collect()
    }

    /// The query for a solver, still without its assumptions.
    pub(super) fn plain(&self) -> solver::Query<'a> {
        let query = solver::Query::new();
        let query = self.constraint.map_or(query, |(_, clause)| query.constrain(clause));
        with_controls!(self, query)
    }

    pub(super) fn coloured(&self) -> itp::Query<'a> {
        let query = itp::Query::new().select(self.assumptions).assume(self.coloured_assumptions);
        let query = self.constraint.map_or(query, |(colour, lits)| query.constrain(colour, lits));
        with_controls!(self, query)
    }
}

/// An answer that outlives its session.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The true literals of a model, by rising variable.
    Sat(Vec<Lit>),
    /// The assumptions that the clauses contradict, in the order given.
    Unsat(Vec<Lit>),
    /// A limit was reached. Asking again goes on with all that was learned.
    Unknown(Stop),
}

impl Answer {
    /// The answer without its evidence.
    pub fn status(&self) -> Status {
        match self {
            Answer::Sat(_) => Status::Sat,
            Answer::Unsat(_) => Status::Unsat,
            Answer::Unknown(_) => Status::Unknown,
        }
    }
}

impl From<solver::Outcome<'_>> for Answer {
    fn from(outcome: solver::Outcome<'_>) -> Answer {
        match outcome {
            solver::Outcome::Sat(model) => Answer::Sat(model.lits().collect()),
            solver::Outcome::Unsat(failed) => Answer::Unsat(failed.lits().to_vec()),
            solver::Outcome::Unknown(stop) => Answer::Unknown(stop),
        }
    }
}
