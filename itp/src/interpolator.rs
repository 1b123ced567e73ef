//! The front door: an incremental solver over coloured clauses, whose refutations can be interpolated.

use drupe_aig::ClauseSink;
use drupe_solver::{Budget, Failed, IntoLit, Lit, Model, Propagator, Solver};
use drupe_solver::{Statistics, Status, Stop, Var};

use crate::{Colour, Core, Error, Interpolants, Mirror, Options, engine_options, interpolate};

/// An incremental SAT solver that interpolates. The [crate's documentation](crate) has an example.
///
/// Clauses of any colour may be added at any time, and no variable needs declaring or freezing.
#[derive(Clone, Debug)]
pub struct Interpolator {
    solver: Solver<Mirror>,
}

/// What holds for one call to [`Interpolator::solve_with`].
///
/// ```
/// use drupe_itp::{Colour, Interpolator, Options, Outcome, Query};
/// use drupe_solver::{Budget, Lit};
///
/// let mut solver = Interpolator::new();
/// solver.add_clause(Colour::A, [-9, 1])?;
/// solver.add_clause(Colour::B, [-9, -1, 2])?;
/// let (selectors, assumptions) = ([Lit::from_dimacs(9)?], [(Colour::B, Lit::from_dimacs(-2)?)]);
/// let query = Query::new().select(&selectors).assume(&assumptions);
/// let Outcome::Unsat(mut refutation) = solver.solve_with(&query, &mut Budget::unlimited()) else {
///     panic!("9 implies 2")
/// };
/// assert_eq!(refutation.interpolants(&Options::default())?.to_string(), "I1 = x1");
/// # Ok::<(), drupe_itp::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct Query<'a> {
    selectors: &'a [Lit],
    assumptions: &'a [(Colour, Lit)],
    constraint_colour: Option<Colour>,
    search: drupe_solver::Query<'a>,
}

impl<'a> Query<'a> {
    /// Asks whether the clauses are satisfiable, without limits.
    pub fn new() -> Query<'a> {
        Query::default()
    }

    /// Takes each literal as a unit clause of its colour.
    pub fn assume(self, assumptions: &'a [(Colour, Lit)]) -> Query<'a> {
        Query { assumptions, ..self }
    }

    /// Takes these literals to be true in every group. Their variables stay out of the interpolants.
    pub fn select(self, selectors: &'a [Lit]) -> Query<'a> {
        Query { selectors, ..self }
    }

    /// Adds one coloured clause for this call only.
    pub fn constrain(self, colour: Colour, clause: &'a [Lit]) -> Query<'a> {
        Query { constraint_colour: Some(colour), search: self.search.constrain(clause), ..self }
    }

    /// Promises that no clause or other query follows, as [`drupe_solver::Query::last`] does.
    pub fn last(self) -> Query<'a> {
        Query { search: self.search.last(), ..self }
    }

    /// Gives up after this many conflicts.
    pub fn conflicts(self, limit: u64) -> Query<'a> {
        Query { search: self.search.conflicts(limit), ..self }
    }

    /// Gives up after this many decisions.
    pub fn decisions(self, limit: u64) -> Query<'a> {
        Query { search: self.search.decisions(limit), ..self }
    }

    /// Reports each learned clause of at most `max_len` literals.
    pub fn on_learn(self, max_len: usize, callback: &'a dyn Fn(&[Lit])) -> Query<'a> {
        Query { search: self.search.on_learn(max_len, callback), ..self }
    }

    /// Reports the solver's statistics about every millisecond.
    pub fn on_progress(self, callback: &'a dyn Fn(&Statistics)) -> Query<'a> {
        Query { search: self.search.on_progress(callback), ..self }
    }

    /// The selectors, which have no colour, and then the assumptions.
    fn coloured(&self) -> impl Iterator<Item = (Lit, Option<Colour>)> {
        let selectors = self.selectors.iter().map(|&lit| (lit, None));
        selectors.chain(self.assumptions.iter().map(|&(colour, lit)| (lit, Some(colour))))
    }
}

/// An answer, with its evidence.
#[derive(Debug)]
pub enum Outcome<'s> {
    /// The query is satisfiable, so it has no interpolant.
    Sat(Model<'s>),
    /// The query is unsatisfiable.
    Unsat(Refutation<'s>),
    /// The solver stopped early. Asking again goes on with all that it has learned.
    Unknown(Stop),
}

/// The proof that a query is unsatisfiable. It can be interpolated any number of times.
#[derive(Debug)]
pub struct Refutation<'s> {
    solver: &'s mut Solver<Mirror>,
}

impl Refutation<'_> {
    /// The interpolants between the groups.
    ///
    /// # Errors
    /// The options do not [suit the groups](Options::check).
    pub fn interpolants(&mut self, options: &Options) -> Result<Interpolants, Error> {
        self.interpolants_with(options, &mut Budget::unlimited())
    }

    /// [`Refutation::interpolants`] under a budget.
    ///
    /// # Errors
    /// The options do not suit the groups, or the budget ended.
    pub fn interpolants_with(
        &mut self,
        options: &Options,
        budget: &mut Budget<'_>,
    ) -> Result<Interpolants, Error> {
        interpolate(self.core(options, budget)?, options, budget, &mut |_| {})
    }

    /// The trimmed proof, before any minimizing. If the options ask for a minimizer, it may be a smaller
    /// proof from the clauses around the assumptions, with other selectors than the failed ones.
    ///
    /// # Errors
    /// The budget ended. A later call goes on where this one stopped.
    pub fn core(&mut self, options: &Options, budget: &mut Budget<'_>) -> Result<Core, Error> {
        let (mirror, tuning) = (self.solver.tracer_mut(), &options.tuning);
        match options.minimize > 0 && tuning.nearby {
            true => mirror.trim_or_nearby(tuning, budget),
            false => mirror.trim(tuning, budget),
        }
    }

    /// The selectors, the assumptions and the constraint that the clauses contradict.
    pub fn failed(&self) -> Failed<'_> {
        match self.solver.outcome() {
            Some(drupe_solver::Outcome::Unsat(failed)) => failed,
            _ => unreachable!("a refutation borrows its solver, so the answer stands"),
        }
    }
}

impl Default for Interpolator {
    fn default() -> Interpolator {
        Interpolator::new()
    }
}

impl Interpolator {
    /// An interpolator with no clauses, and the [options that suit it](engine_options).
    pub fn new() -> Interpolator {
        Interpolator::with_options(engine_options())
    }

    /// An interpolator whose solver has these options.
    pub fn with_options(options: drupe_solver::Options) -> Interpolator {
        Interpolator { solver: Solver::with_tracer(options, Mirror::new()) }
    }

    /// As [`Mirror::allow_definitions`]. The solver then factors in a [last query](Query::last), or
    /// in any with the option `declared`.
    pub fn allow_definitions(&mut self) {
        self.solver.tracer_mut().allow_definitions();
    }

    /// Adds a clause of [`Lit`]s or DIMACS numbers to a group.
    ///
    /// # Errors
    /// A number is no literal, or the formula is too large.
    pub fn add_clause(
        &mut self,
        colour: Colour,
        lits: impl IntoIterator<Item: IntoLit>,
    ) -> Result<(), drupe_solver::Error> {
        self.solver.tracer_mut().set_colour(colour);
        self.solver.add_clause(lits).map(drop)
    }

    /// Adds clauses to a group.
    ///
    /// # Errors
    /// As for [`Interpolator::add_clause`]. The clauses before the refused one stay.
    pub fn add_clauses(
        &mut self,
        colour: Colour,
        clauses: impl IntoIterator<Item: IntoIterator<Item: IntoLit>>,
    ) -> Result<(), drupe_solver::Error> {
        self.reserve_groups(colour.0);
        clauses.into_iter().try_for_each(|lits| self.add_clause(colour, lits))
    }

    /// [`Interpolator::add_clause`] for literals that need no converting.
    ///
    /// # Errors
    /// The formula is too large.
    pub fn add_lits(&mut self, colour: Colour, lits: &[Lit]) -> Result<(), drupe_solver::Error> {
        self.solver.tracer_mut().set_colour(colour);
        self.solver.add_lits(lits).map(drop)
    }

    /// One group, as a place to encode circuits into.
    pub fn sink(&mut self, colour: Colour) -> impl ClauseSink + '_ {
        self.solver.tracer_mut().set_colour(colour);
        Group(&mut self.solver)
    }

    /// Declares that there are at least this many groups, even if the last ones are empty.
    pub fn reserve_groups(&mut self, groups: u32) {
        self.solver.tracer_mut().reserve_groups(groups);
    }

    /// As [`Solver::new_var`].
    pub fn new_var(&mut self) -> Var {
        self.solver.new_var()
    }

    /// As [`Solver::reserve_vars`].
    pub fn reserve_vars(&mut self, count: u32) {
        self.solver.reserve_vars(count);
    }

    /// As [`Solver::freeze`]. It can save time, and changes no answer.
    pub fn freeze(&mut self, var: Var) {
        self.solver.freeze(var);
    }

    /// As [`Solver::melt`].
    pub fn melt(&mut self, var: Var) {
        self.solver.melt(var);
    }

    /// As [`Solver::set_phase`].
    pub fn set_phase(&mut self, lit: Lit) {
        self.solver.set_phase(lit);
    }

    /// As [`Solver::clear_phase`].
    pub fn clear_phase(&mut self, var: Var) {
        self.solver.clear_phase(var);
    }

    /// As [`Solver::propagate`].
    ///
    /// # Errors
    /// The formula is too large.
    pub fn propagate(
        &mut self,
        assumptions: &[Lit],
        save_phases: bool,
    ) -> Result<drupe_solver::Propagation, drupe_solver::Error> {
        self.solver.propagate(assumptions.iter().copied(), save_phases)
    }

    /// As [`Solver::set_options`].
    pub fn set_options(&mut self, options: drupe_solver::Options) {
        self.solver.set_options(options);
    }

    /// Finds out whether the clauses are satisfiable with these literals true. Each counts as a unit
    /// clause of its colour.
    ///
    /// ```
    /// use drupe_itp::{Colour, Interpolator, Options, Outcome};
    ///
    /// let mut solver = Interpolator::new();
    /// solver.add_clause(Colour::A, [-1, 2])?;
    /// let answer = solver.solve_assuming([(Colour::A, 1), (Colour::B, -2)])?;
    /// let Outcome::Unsat(mut refutation) = answer else { panic!("1 implies 2") };
    /// assert_eq!(refutation.interpolants(&Options::default())?.to_string(), "I1 = x2");
    /// # Ok::<(), drupe_itp::Error>(())
    /// ```
    ///
    /// # Errors
    /// A number is no literal.
    pub fn solve_assuming(
        &mut self,
        assumptions: impl IntoIterator<Item = (Colour, impl IntoLit)>,
    ) -> Result<Outcome<'_>, drupe_solver::Error> {
        let converted = assumptions.into_iter().map(|(colour, lit)| Ok((colour, lit.into_lit()?)));
        let assumptions = converted.collect::<Result<Vec<_>, drupe_solver::Error>>()?;
        Ok(self.solve_with(&Query::new().assume(&assumptions), &mut Budget::unlimited()))
    }

    /// Finds out whether the clauses are satisfiable.
    pub fn solve(&mut self) -> Outcome<'_> {
        self.solve_with(&Query::new(), &mut Budget::unlimited())
    }

    /// Answers a query, or stops when its limit or the budget is spent.
    pub fn solve_with(&mut self, query: &Query<'_>, budget: &mut Budget<'_>) -> Outcome<'_> {
        let lits = self.prepare(query);
        self.solver.solve_with(&query.search.assume(&lits), budget);
        self.conclude(query)
    }

    /// As [`Solver::solve_with_propagator`]. Interpolants are then those of the groups together with
    /// the propagator's clauses.
    ///
    /// Such a clause joins [the group that it names](drupe_solver::Lemma::group), or else the first
    /// that it may join. It may join a group whose clauses, assumptions or constraint have all of its
    /// variables, apart from those that no group has. To give a group `x`, add `x ∨ ¬x` to it.
    ///
    /// # Errors
    /// As for the solver. A clause that would make a local variable shared breaks the contract.
    pub fn solve_with_propagator(
        &mut self,
        query: &Query<'_>,
        propagator: &mut dyn Propagator,
        budget: &mut Budget<'_>,
    ) -> Result<Outcome<'_>, drupe_solver::Error> {
        let lits = self.prepare(query);
        self.solver.tracer_mut().foretell_assumptions(Some(query.coloured().collect()));
        let search = query.search.assume(&lits);
        let result = self.solver.solve_with_propagator(&search, propagator, budget).map(drop);
        // A refused query has not used them.
        self.solver.tracer_mut().foretell_assumptions(None);
        result.map(|()| self.conclude(query))
    }

    /// As [`Solver::observe`].
    ///
    /// # Errors
    /// As for the solver.
    pub fn observe(&mut self, var: Var) -> Result<(), drupe_solver::Error> {
        self.solver.observe(var)
    }

    /// As [`Solver::unobserve`].
    pub fn unobserve(&mut self, var: Var) {
        self.solver.unobserve(var);
    }

    /// Returns the solver's assumptions.
    fn prepare(&mut self, query: &Query<'_>) -> Vec<Lit> {
        if let Some(colour) = query.constraint_colour {
            self.solver.tracer_mut().set_colour(colour);
        }
        query.coloured().map(|(lit, _)| lit).collect()
    }

    fn conclude(&mut self, query: &Query<'_>) -> Outcome<'_> {
        let status = match self.solver.outcome().expect("a solve leaves its answer") {
            drupe_solver::Outcome::Unknown(stop) => return Outcome::Unknown(stop),
            answer => answer.status(),
        };
        self.solver.tracer_mut().colour_assumptions(query.coloured());
        if status == Status::Unsat {
            return Outcome::Unsat(Refutation { solver: &mut self.solver });
        }
        match self.solver.outcome() {
            Some(drupe_solver::Outcome::Sat(model)) => Outcome::Sat(model),
            _ => unreachable!("colouring assumptions leaves the solver's answer alone"),
        }
    }

    /// The last refutation again, unless the last query had another answer or a call has changed
    /// the solver since.
    pub fn refutation(&mut self) -> Option<Refutation<'_>> {
        let is_refuted = self.solver.outcome()?.status() == Status::Unsat;
        is_refuted.then_some(Refutation { solver: &mut self.solver })
    }

    /// Frees the solver, and then trims its last refutation. This needs less memory than
    /// [`Refutation::core`].
    ///
    /// # Errors
    /// The last query was not unsatisfiable, or the budget ended.
    pub fn into_core(self, options: &Options, budget: &mut Budget<'_>) -> Result<Core, Error> {
        self.solver.into_tracer().into_core(&options.tuning, budget)
    }

    /// [`Interpolator::into_core`] for the last query that was answered, even if clauses have been
    /// added since.
    ///
    /// # Errors
    /// That query was not unsatisfiable, or the budget ended.
    pub fn into_last_core(self, options: &Options, budget: &mut Budget<'_>) -> Result<Core, Error> {
        self.solver.into_tracer().into_last_core(&options.tuning, budget)
    }

    /// The solver inside, for its statistics and its last answer.
    pub fn solver(&self) -> &Solver<Mirror> {
        &self.solver
    }

    /// The memory of the solver and its proof.
    pub fn bytes(&self) -> usize {
        self.solver.bytes()
    }
}

struct Group<'s>(&'s mut Solver<Mirror>);

impl ClauseSink for Group<'_> {
    fn new_var(&mut self) -> Var {
        self.0.new_var()
    }

    fn add_clause(&mut self, lits: &[Lit]) -> Result<(), drupe_solver::Error> {
        self.0.add_lits(lits).map(drop)
    }

    fn group(&self) -> Option<u32> {
        self.0.group()
    }
}
