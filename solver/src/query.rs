//! Everything that holds for one call to the solver.

use crate::{Lit, Statistics, Var};

pub(crate) type OnLearn<'a> = &'a dyn Fn(&[Lit]);
pub(crate) type OnRound<'a> = &'a (dyn Fn(usize, u64, &Statistics) + Sync);

/// The assumptions, limits and callbacks of one call to [`Solver::solve_with`](crate::Solver::solve_with).
///
/// ```
/// use drupe_solver::{Budget, Lit, Query, Solver, Status};
///
/// let (x, y) = (Lit::from_dimacs(1)?, Lit::from_dimacs(2)?);
/// let mut solver = Solver::new();
/// solver.add_clause([!x, y])?;
/// let (assumptions, constraint) = ([x], [!x, !y]);
/// let query = Query::new().assume(&assumptions).constrain(&constraint).conflicts(1000);
/// assert_eq!(solver.solve_with(&query, &mut Budget::unlimited()).status(), Status::Unsat);
/// assert_eq!(solver.solve().status(), Status::Sat);
/// # Ok::<(), drupe_solver::Error>(())
/// ```
#[derive(Clone, Copy, Default)]
#[must_use]
pub struct Query<'a> {
    pub(crate) assumptions: &'a [Lit],
    pub(crate) constraint: Option<&'a [Lit]>,
    pub(crate) domain: Option<&'a [Var]>,
    pub(crate) is_last: bool,
    pub(crate) has_propagator: bool,
    pub(crate) conflicts: Option<u64>,
    pub(crate) decisions: Option<u64>,
    pub(crate) on_learn: Option<(usize, OnLearn<'a>)>,
    pub(crate) on_progress: Option<&'a dyn Fn(&Statistics)>,
    pub(crate) on_round: Option<OnRound<'a>>,
}

impl<'a> Query<'a> {
    /// Asks whether the clauses are satisfiable, without limits.
    pub fn new() -> Query<'a> {
        Query::default()
    }

    /// Takes these literals to be true.
    ///
    /// They are decided in order. Those that the call before began with are not propagated again,
    /// unless a clause was added in between.
    pub fn assume(self, assumptions: &'a [Lit]) -> Query<'a> {
        Query { assumptions, ..self }
    }

    /// Adds one clause for this call only. It needs no activation variable.
    pub fn constrain(self, clause: &'a [Lit]) -> Query<'a> {
        Query { constraint: Some(clause), ..self }
    }

    /// Searches only over these variables and those of the assumptions and the constraint, at a cost
    /// that does not depend on the rest of the formula.
    ///
    /// A clause with any other unfixed variable may count as satisfied. So "unsatisfiable" is always
    /// right, and "satisfiable" is right if the caller knows that the partial model extends, as that
    /// of a circuit's cone does. Simplification would break that knowledge, so the domain is ignored
    /// unless the option `inprocess` is 0, as in [`Preset::Queries`](crate::Preset::Queries), and
    /// no earlier call has simplified the formula.
    ///
    /// A variable that no clause or query has named is left out, and one may repeat.
    pub fn within(self, domain: &'a [Var]) -> Query<'a> {
        Query { domain: Some(domain), ..self }
    }

    /// Promises that no clause, assumption or constraint follows this query. The solver may then
    /// break symmetries, which keeps only some of the models, and its proof may take any unused
    /// number for a variable, as with the option `declared`.
    ///
    /// The same query may be asked again, as after a limit. Once a symmetry is broken, any call that
    /// names a literal to the formula fails with a [`TraceError`](crate::TraceError), and
    /// [`fixed`](crate::Solver::fixed) speaks only of the models that are kept.
    pub fn last(self) -> Query<'a> {
        Query { is_last: true, ..self }
    }

    /// Gives up at the first decision after this many conflicts.
    pub fn conflicts(self, limit: u64) -> Query<'a> {
        Query { conflicts: Some(limit), ..self }
    }

    /// Gives up after this many decisions. Assumptions do not count.
    pub fn decisions(self, limit: u64) -> Query<'a> {
        Query { decisions: Some(limit), ..self }
    }

    /// Reports each clause of at most `max_len` literals that conflict analysis learns.
    pub fn on_learn(self, max_len: usize, callback: &'a dyn Fn(&[Lit])) -> Query<'a> {
        Query { on_learn: Some((max_len, callback)), ..self }
    }

    /// Reports the statistics about every millisecond.
    pub fn on_progress(self, callback: &'a dyn Fn(&Statistics)) -> Query<'a> {
        Query { on_progress: Some(callback), ..self }
    }

    /// Has each thread of a team report on itself after each round: its number, how many rounds all
    /// threads must have ended before it goes on, and its statistics. It serves measurements.
    #[doc(hidden)]
    pub fn on_round(self, callback: &'a (dyn Fn(usize, u64, &Statistics) + Sync)) -> Query<'a> {
        Query { on_round: Some(callback), ..self }
    }

    /// The literals of the assumptions and the constraint.
    pub(crate) fn lits(&self) -> impl Iterator<Item = Lit> + use<'a> {
        self.assumptions.iter().chain(self.constraint.unwrap_or_default()).copied()
    }
}

impl std::fmt::Debug for Query<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Query")
            .field("assumptions", &self.assumptions)
            .field("constraint", &self.constraint)
            .finish_non_exhaustive()
    }
}
