//! The way into a running search: a caller's own constraints, which need not be clauses.
//!
//! This is IPASIR-UP (Fazekas, Niemetz, Preiner, Kirchweger, Szeider and Biere, "IPASIR-UP: User
//! Propagators for CDCL"). A callback changes nothing itself. It leaves [`Requests`], which the
//! engine checks and carries out once it has returned.

use crate::search::Trail;
use crate::variables::Variables;
use crate::{Lit, Rows, Var};

/// A constraint that follows the search, and gives its clauses only when they are needed. See
/// [`Solver::solve_with_propagator`](crate::Solver::solve_with_propagator).
///
/// Every literal that it hears or says is of an [observed](crate::Solver::observe) variable. Before
/// each question but [`explain`](Propagator::explain) it is told all that has changed. Each solve
/// starts and ends at level 0, and tells the literals of that level afresh.
///
/// ```
/// use drupe_solver::{Budget, Lit, Outcome, Propagator, Query, Search, Solver};
///
/// struct AtMostOne;
///
/// impl Propagator for AtMostOne {
///     fn check_model(&mut self, model: &[Lit], search: &mut Search<'_>) -> bool {
///         let chosen: Vec<Lit> = model.iter().copied().filter(|lit| !lit.is_negative()).collect();
///         if let [first, second, ..] = chosen[..] {
///             search.add_clause(&[!first, !second]);
///         }
///         chosen.len() <= 1
///     }
/// }
///
/// let mut solver = Solver::new();
/// let [x, y, z] = [(); 3].map(|()| solver.new_var());
/// solver.add_clauses([[x, y], [y, z]])?;
/// [x, y, z].into_iter().try_for_each(|var| solver.observe(var))?;
/// let mut budget = Budget::unlimited();
/// let outcome = solver.solve_with_propagator(&Query::new(), &mut AtMostOne, &mut budget)?;
/// let Outcome::Sat(model) = outcome else { panic!("y alone satisfies both clauses") };
/// assert_eq!(model.lits().collect::<Vec<_>>(), [x.negative(), y.positive(), z.negative()]);
/// # Ok::<(), drupe_solver::Error>(())
/// ```
#[allow(unused_variables)]
pub trait Propagator {
    /// Whether only [`check_model`](Propagator::check_model) is to be called. Each solve asks once.
    fn is_lazy(&self) -> bool {
        false
    }

    /// These literals have become true, and belong to the present level.
    fn assign(&mut self, lits: &[Lit], search: &Search<'_>) {}

    /// A level opens, for an assumption or a decision. It may stay empty.
    fn new_level(&mut self) {}

    /// All that was told on the levels above this one is undone. What the solver keeps of it is
    /// told again.
    fn backtrack(&mut self, level: u32) {}

    /// The clauses force nothing more. It may [imply](Search::imply) literals and add clauses, and
    /// is asked again if that changes the assignment.
    fn propagate(&mut self, search: &mut Search<'_>) {}

    /// Asks why it has implied this literal. It must [add](Search::add_clause) one clause, of the
    /// literal and others that were false before it was implied.
    fn explain(&mut self, lit: Lit, search: &mut Search<'_>) {}

    /// The next decision after the assumptions: an unassigned literal, or `None` to let the solver
    /// choose. It is dropped if something else that this call asks for changes the assignment.
    fn decide(&mut self, search: &mut Search<'_>) -> Option<Lit> {
        None
    }

    /// Whether it accepts a model, given as the true observed literals by rising variable. To reject
    /// it, this call must also add a clause that it falsifies, observe a new variable or backtrack.
    fn check_model(&mut self, model: &[Lit], search: &mut Search<'_>) -> bool;
}

/// How the solver is to treat a clause from [`Search::add_clause`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Lemma {
    pub(crate) forgettable: bool,
    pub(crate) group: Option<u32>,
}

impl Lemma {
    /// Whether the solver may forget the clause as it does learned ones, since the propagator would
    /// give it again. At first it may not.
    pub fn forgettable(&mut self, forgettable: bool) -> &mut Lemma {
        self.forgettable = forgettable;
        self
    }

    /// The clause's colour, for a tracer that interpolates.
    pub fn group(&mut self, group: u32) -> &mut Lemma {
        self.group = Some(group);
        self
    }
}

/// What one callback has asked for, in the caller's names. None of it is checked yet.
#[derive(Debug, Default)]
pub(crate) struct Requests {
    pub implied: Vec<Lit>,
    pub observed: Vec<Var>,
    pub backtracks: Vec<u32>,
    pub stops: bool,
    clauses: Rows<Lit>,
    lemmas: Vec<Lemma>,
}

impl Requests {
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = (&[Lit], Lemma)> {
        self.clauses.iter().zip(self.lemmas.iter().copied())
    }

    /// Whether there is anything but clauses and the wish to stop.
    pub fn has_more_than_clauses(&self) -> bool {
        !(self.implied.is_empty() && self.observed.is_empty() && self.backtracks.is_empty())
    }

    pub fn is_empty(&self) -> bool {
        !self.has_more_than_clauses() && self.lemmas.is_empty() && !self.stops
    }

    fn clear(&mut self) {
        self.implied.clear();
        self.observed.clear();
        self.backtracks.clear();
        self.clauses.clear();
        self.lemmas.clear();
        self.stops = false;
    }
}

/// The running search, as one callback of a [`Propagator`] sees it.
///
/// What the callback asks for happens when it returns. If that breaks a rule, the solve ends with
/// [`Error::Propagator`](crate::Error::Propagator).
pub struct Search<'s> {
    trail: &'s Trail,
    variables: &'s mut Variables,
    requests: &'s mut Requests,
}

impl<'s> Search<'s> {
    pub(crate) fn new(
        trail: &'s Trail,
        variables: &'s mut Variables,
        requests: &'s mut Requests,
    ) -> Search<'s> {
        requests.clear();
        Search { trail, variables, requests }
    }

    /// The number of open levels. A literal that is told at level 0 is true for good.
    pub fn level(&self) -> u32 {
        self.trail.level()
    }

    /// The value of a literal, if its variable is observed and assigned.
    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.trail.truth(self.variables.find_observed(lit)?)
    }

    /// Whether the literal's variable is observed, and has its value by a decision or an assumption.
    pub fn is_decision(&self, lit: Lit) -> bool {
        self.variables.find_observed(lit).is_some_and(|lit| self.trail.is_decision(lit.var()))
    }

    /// In [`Propagator::propagate`]: makes a literal true, and owes its reason. A true literal is
    /// ignored. A false one is a conflict, and the literals after it are dropped.
    #[inline]
    pub fn imply(&mut self, lit: Lit) {
        self.requests.implied.push(lit);
    }

    /// Adds any clause over observed variables. It stays when the solve has ended.
    pub fn add_clause(&mut self, lits: &[Lit]) -> &mut Lemma {
        let index = self.requests.clauses.push(lits.iter().copied());
        self.requests.lemmas.push(Lemma::default());
        &mut self.requests.lemmas[index]
    }

    /// Observes a variable, which this callback may use at once. If it is assigned or eliminated
    /// the solver backtracks, and drops the implied literals. Not in [`Propagator::explain`].
    pub fn observe(&mut self, var: Var) {
        self.requests.observed.push(var);
    }

    /// Observes a [new variable](crate::Solver::new_var), and returns it.
    pub fn new_var(&mut self) -> Var {
        let var = self.variables.new_name();
        self.observe(var);
        var
    }

    /// In [`Propagator::decide`] and [`Propagator::check_model`]: goes back to a lower level.
    pub fn backtrack(&mut self, level: u32) {
        self.requests.backtracks.push(level);
    }

    /// Ends the solve with [`Stop::Interrupted`](crate::Stop::Interrupted), and drops all else that
    /// this callback asks for.
    pub fn stop(&mut self) {
        self.requests.stops = true;
    }
}

impl std::fmt::Debug for Search<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Search").field("level", &self.level()).finish_non_exhaustive()
    }
}
