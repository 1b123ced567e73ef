//! The solver as its users see it: a thin shell that lends its tracer to the engine.

use super::{Outcome, Propagation};
use crate::engine::Engine;
use crate::{Budget, ClauseId, Error, IntoLit, Lit, Options, Propagator, Query};
use crate::{Statistics, Stop, Tracer, Var};

/// An incremental SAT solver. See the [crate's documentation](crate) for an example.
///
/// Variables need no declaring or freezing, and their numbers may be sparse. Clauses may be added
/// at any time. The same calls with the same options always give the same run.
///
/// If a callback or the tracer panics, the solver takes no more clauses, and every later solve
/// stops with [`Stop::Tracer`].
#[derive(Clone)]
pub struct Solver<T: Tracer = ()> {
    pub(super) engine: Box<Engine>,
    tracer: T,
    converted: Vec<Lit>,
}

impl Solver {
    /// A solver with the default options and no clauses.
    pub fn new() -> Solver {
        Solver::with_options(Options::default())
    }

    /// A solver with these options and no clauses.
    pub fn with_options(options: Options) -> Solver {
        Solver::with_tracer(options, ())
    }
}

impl<T: Tracer + Default> Default for Solver<T> {
    fn default() -> Self {
        Solver::with_tracer(Options::default(), T::default())
    }
}

impl<T: Tracer> std::fmt::Debug for Solver<T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Solver")
            .field("variables", &self.variables())
            .finish_non_exhaustive()
    }
}

fn convert(lits: impl IntoIterator<Item: IntoLit>, into: &mut Vec<Lit>) -> Result<(), Error> {
    into.clear();
    lits.into_iter().try_for_each(|lit| lit.into_lit().map(|lit| into.push(lit)))
}

fn answer<'e>(
    engine: &'e mut Engine,
    query: &Query<'_>,
    budget: &mut Budget<'_>,
    tracer: &mut dyn Tracer,
) -> Outcome<'e> {
    engine.guarded(|engine| engine.solve(query, budget, tracer));
    Outcome::of(engine).expect("a solve leaves its answer")
}

impl<T: Tracer> Solver<T> {
    /// A solver that reports all that it does to `tracer`.
    pub fn with_tracer(options: Options, tracer: T) -> Solver<T> {
        Solver { engine: Box::new(Engine::new(options, &tracer)), tracer, converted: Vec::new() }
    }

    /// The tracer. It has had every event so far.
    pub fn tracer(&self) -> &T {
        &self.tracer
    }

    /// The tracer, to change.
    pub fn tracer_mut(&mut self) -> &mut T {
        &mut self.tracer
    }

    /// Frees the solver, and keeps the tracer.
    pub fn into_tracer(self) -> T {
        self.tracer
    }

    /// The options in force.
    pub fn options(&self) -> &Options {
        self.engine.cdcl.options()
    }

    /// The options, to change with their typed setters.
    pub fn options_mut(&mut self) -> &mut Options {
        self.engine.cdcl.options_mut()
    }

    /// Replaces all options.
    pub fn set_options(&mut self, options: Options) {
        *self.options_mut() = options;
    }

    /// Sets one option of [`Options::TABLE`].
    ///
    /// # Errors
    /// There is no such option, or the value is out of its range.
    pub fn set_option(&mut self, name: &str, value: u32) -> Result<(), Error> {
        self.options_mut().set(name, value)
    }

    /// A variable above all so far. If [`Var::MAX`] is taken, it is the highest that no clause or
    /// query has named and that this has not returned before.
    ///
    /// It has a value in every model, even if it is in no clause.
    pub fn new_var(&mut self) -> Var {
        self.engine.variables.new_name()
    }

    /// The positive literal of a [new variable](Solver::new_var).
    pub fn new_lit(&mut self) -> Lit {
        self.new_var().positive()
    }

    /// Makes new variables keep above the first `count`. This takes no memory.
    pub fn reserve_vars(&mut self, count: u32) {
        self.engine.variables.reserve_names(count);
    }

    /// The highest DIMACS number of a variable that has been used or reserved.
    pub fn variables(&self) -> usize {
        self.engine.variables.names_taken()
    }

    /// Adds a clause of [`Lit`]s or DIMACS numbers, and returns its name in the proof.
    ///
    /// # Errors
    /// A number is no literal or the formula is too large, and nothing was added; or the tracer failed.
    pub fn add_clause(
        &mut self,
        lits: impl IntoIterator<Item: IntoLit>,
    ) -> Result<ClauseId, Error> {
        convert(lits, &mut self.converted)?;
        self.engine.guarded(|engine| engine.add_clause(&self.converted, &mut self.tracer))
    }

    /// Adds several clauses.
    ///
    /// # Errors
    /// As for [`Solver::add_clause`]. The clauses before the refused one stay.
    pub fn add_clauses(
        &mut self,
        clauses: impl IntoIterator<Item: IntoIterator<Item: IntoLit>>,
    ) -> Result<(), Error> {
        clauses.into_iter().try_for_each(|lits| self.add_clause(lits).map(drop))
    }

    /// [`Solver::add_clause`] for literals that need no converting.
    ///
    /// # Errors
    /// The formula is too large, or the tracer failed.
    pub fn add_lits(&mut self, lits: &[Lit]) -> Result<ClauseId, Error> {
        self.engine.guarded(|engine| engine.add_clause(lits, &mut self.tracer))
    }

    /// Finds out whether the clauses are satisfiable.
    pub fn solve(&mut self) -> Outcome<'_> {
        self.solve_with(&Query::new(), &mut Budget::unlimited())
    }

    /// Finds out whether the clauses are satisfiable with these literals true.
    ///
    /// # Errors
    /// A number is no literal.
    pub fn solve_assuming(
        &mut self,
        assumptions: impl IntoIterator<Item: IntoLit>,
    ) -> Result<Outcome<'_>, Error> {
        convert(assumptions, &mut self.converted)?;
        let query = Query::new().assume(&self.converted);
        Ok(answer(&mut self.engine, &query, &mut Budget::unlimited(), &mut self.tracer))
    }

    /// Answers a query, or stops when its limits or the budget are spent.
    ///
    /// A tick limit does not cut a simplification pass short; a terminator does.
    pub fn solve_with(&mut self, query: &Query<'_>, budget: &mut Budget<'_>) -> Outcome<'_> {
        answer(&mut self.engine, query, budget, &mut self.tracer)
    }

    /// Answers a query under the clauses and a propagator's constraint together.
    ///
    /// The propagator's clauses join the formula, and reach the tracer as originals. The solve runs
    /// on one thread, and ignores [`Query::last`] and [`Query::within`].
    ///
    /// # Errors
    /// The propagator broke its contract, or a last query has already broken symmetries.
    pub fn solve_with_propagator(
        &mut self,
        query: &Query<'_>,
        propagator: &mut dyn Propagator,
        budget: &mut Budget<'_>,
    ) -> Result<Outcome<'_>, Error> {
        let Solver { engine, tracer, .. } = self;
        engine.guarded(|engine| engine.solve_with_propagator(query, propagator, budget, tracer))?;
        Ok(Outcome::of(engine).expect("a solve leaves its answer"))
    }

    /// Lets a [`Propagator`] hear and speak of a variable. It is restored if it has been eliminated,
    /// and stays for as long as it is observed. Like a clause, this ends the last answer.
    ///
    /// # Errors
    /// The variable is the proof's, a last query has broken symmetries, the formula is too large,
    /// or the tracer failed.
    pub fn observe(&mut self, var: Var) -> Result<(), Error> {
        self.engine.guarded(|engine| engine.observe(var, &mut self.tracer))
    }

    /// Undoes every [`Solver::observe`] of this variable.
    pub fn unobserve(&mut self, var: Var) {
        self.engine.variables.set_observed(var.positive(), false);
    }

    /// Assumes these literals in turn and propagates each, up to the first conflict. With
    /// `save_phases`, later decisions start from the values found.
    ///
    /// It reads the simplified formula and the learned clauses. So it may find more than the
    /// clauses as given would, and it reports no variable that has been eliminated:
    /// [freeze](Solver::freeze) those that matter.
    ///
    /// # Errors
    /// A number is no literal, the formula is too large, or the tracer failed.
    pub fn propagate(
        &mut self,
        assumptions: impl IntoIterator<Item: IntoLit>,
        save_phases: bool,
    ) -> Result<Propagation, Error> {
        convert(assumptions, &mut self.converted)?;
        let Solver { engine, tracer, converted } = self;
        let found = engine.guarded(|engine| engine.propagate(converted, save_phases, tracer));
        found.map(|(lits, conflict)| Propagation { lits, conflict })
    }

    /// Runs every simplification pass that the options allow, `rounds` times, without searching.
    ///
    /// # Errors
    /// The budget is spent, or the tracer failed.
    pub fn simplify(&mut self, rounds: u32, budget: &mut Budget<'_>) -> Result<(), Stop> {
        self.engine.guarded(|engine| engine.simplify(rounds, budget, &mut self.tracer))
    }

    /// The last answer again, unless a call has changed the solver since.
    pub fn outcome(&self) -> Option<Outcome<'_>> {
        Outcome::of(&self.engine)
    }

    /// The literal's value, if the solver knows that the clauses imply it.
    pub fn fixed(&self, lit: Lit) -> Option<bool> {
        self.engine.variables.find(lit).and_then(|lit| self.engine.cdcl.trail().fixed(lit))
    }

    /// Keeps a variable from being eliminated or substituted, until it is melted as often.
    ///
    /// No answer depends on this, since a removed variable is restored when it is used again.
    /// Freezing saves that work, and keeps the variable in [`Solver::for_each_clause`].
    pub fn freeze(&mut self, var: Var) {
        if self.activate(var.positive()).is_some() {
            self.engine.variables.freeze(var);
        }
    }

    /// Undoes one [`Solver::freeze`], if there is one.
    pub fn melt(&mut self, var: Var) {
        self.engine.variables.melt(var);
    }

    /// Whether the variable has been frozen more often than melted.
    pub fn is_frozen(&self, var: Var) -> bool {
        self.engine.variables.is_frozen(var)
    }

    /// Makes every decision on this literal's variable make the literal true. The variable is not
    /// eliminated meanwhile.
    pub fn set_phase(&mut self, lit: Lit) {
        if let Some(lit) = self.activate(lit) {
            self.engine.cdcl.phases_mut().of_mut(lit.var()).forced = Some(!lit.is_negative());
        }
    }

    /// Undoes [`Solver::set_phase`].
    pub fn clear_phase(&mut self, var: Var) {
        if let Some(lit) = self.engine.variables.find(var.positive()) {
            self.engine.cdcl.phases_mut().of_mut(lit.var()).forced = None;
        }
    }

    /// Makes the next decision on this literal's variable make the literal true.
    pub fn suggest_phase(&mut self, lit: Lit) {
        if let Some(lit) = self.activate(lit) {
            self.engine.cdcl.overwrite_phase(lit);
        }
    }

    /// Has the variable decided soon, as if it had just been in a conflict.
    pub fn prefer(&mut self, var: Var) {
        if let Some(lit) = self.activate(var.positive()) {
            self.engine.cdcl.prefer(lit.var());
        }
    }

    /// Visits the simplified formula: its units and its irredundant clauses.
    ///
    /// It allows the same values of the frozen variables as the clauses that were added. Variables
    /// that factoring has defined are numbered above the caller's.
    pub fn for_each_clause(&self, mut visit: impl FnMut(&[Lit])) {
        self.engine.for_each_clause(&mut visit);
    }

    /// What the solver has done so far.
    pub fn statistics(&self) -> Statistics {
        self.engine.statistics()
    }

    /// The memory in use, with the tracer's.
    pub fn bytes(&self) -> usize {
        self.engine.cdcl.bytes() + self.engine.variables.bytes() + self.tracer.bytes()
    }

    fn activate(&mut self, lit: Lit) -> Option<Lit> {
        self.engine.guarded(|engine| engine.activate(lit, &mut self.tracer))
    }
}
