//! An incremental solver under [`Settings`], which can also interpolate or write a proof.

mod propagating;
mod steering;

use std::fmt::{self, Display};

use super::proof::{Drat, OwedProof};
use super::{Answer, Context, Error, Inputs, ProofRequest, Query, Settings};
use crate::formats::proof::{Format, Notation};
use crate::itp::{self, Core};
use crate::solver::{self, Outcome, Statistics};
use crate::{Budget, Colour, Interpolants, Interpolator, Lit, Solver, Stop};

/// A solver that is asked one query after another. It is `Send`, and its results borrow nothing.
///
/// The [module's documentation](super) has an example.
pub struct Session {
    engine: Engine,
    /// The solver's options before the settings change them.
    defaults: solver::Options,
    settings: Settings,
    proof: Option<OwedProof>,
}

enum Engine {
    Plain(Box<Solver<Option<Drat>>>),
    Interpolating(Box<Interpolator>),
}

impl Engine {
    fn outcome(&self) -> Option<Outcome<'_>> {
        match self {
            Engine::Plain(solver) => solver.outcome(),
            Engine::Interpolating(solver) => solver.solver().outcome(),
        }
    }
}

impl Session {
    /// A session that only solves.
    pub fn new(settings: Settings) -> Session {
        Session::traced(settings, None)
    }

    /// A session that keeps its proof, so that it can interpolate.
    pub fn interpolating(settings: Settings) -> Session {
        let mut session = Session::mirrored(settings, itp::engine_options());
        if let Engine::Interpolating(solver) = &mut session.engine {
            solver.allow_definitions();
        }
        session
    }

    /// A session that writes a proof of its last answer. Call [`Session::finish_proof`] at the end.
    pub fn proving(settings: Settings, request: ProofRequest) -> Session {
        let ProofRequest { format: Format { notation, encoding }, out, has_one_query } = request;
        let (session, lrat) = match notation {
            Notation::Drat => {
                let writer = if has_one_query { Drat::new } else { Drat::incremental };
                (Session::traced(settings, Some(writer(out, encoding))), None)
            }
            Notation::Lrat => {
                (Session::mirrored(settings, solver::Options::default()), Some((out, encoding)))
            }
        };
        let proof =
            OwedProof { lrat, has_one_query, conclusion: None, clause_follows: false, clauses: 0 };
        Session { proof: Some(proof), ..session }
    }

    fn traced(settings: Settings, tracer: Option<Drat>) -> Session {
        let defaults = solver::Options::default();
        let solver = Solver::with_tracer(settings.solving(defaults.clone()), tracer);
        Session { engine: Engine::Plain(Box::new(solver)), defaults, settings, proof: None }
    }

    fn mirrored(settings: Settings, defaults: solver::Options) -> Session {
        let solver = Interpolator::with_options(settings.solving(defaults.clone()));
        Session { engine: Engine::Interpolating(Box::new(solver)), defaults, settings, proof: None }
    }

    /// The settings in force.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Changes a setting from now on.
    ///
    /// # Errors
    /// As for [`Settings::set`].
    pub fn set(&mut self, name: &str, value: impl Display) -> Result<(), Error> {
        self.settings.set(name, value)?;
        self.apply_settings();
        Ok(())
    }

    /// Replaces all settings from now on.
    pub fn configure(&mut self, settings: Settings) {
        self.settings = settings;
        self.apply_settings();
    }

    fn apply_settings(&mut self) {
        let options = self.settings.solving(self.defaults.clone());
        match &mut self.engine {
            Engine::Plain(solver) => solver.set_options(options),
            Engine::Interpolating(solver) => solver.set_options(options),
        }
    }

    /// Adds a clause to a group. A session that does not interpolate ignores the group.
    ///
    /// # Errors
    /// The group or the formula is too large, or the proof could not be written.
    pub fn add(&mut self, colour: Colour, lits: &[Lit]) -> Result<(), Error> {
        self.admit_colour(colour)?;
        match &mut self.engine {
            Engine::Plain(solver) => drop(solver.add_lits(lits)?),
            Engine::Interpolating(solver) => solver.add_lits(colour, lits)?,
        }
        if let Some(proof) = &mut self.proof {
            proof.clauses += 1;
            proof.clause_follows = true;
        }
        Ok(())
    }

    /// Adds all clauses of the files to their own groups, or else to `colour`. It adds nothing unless
    /// all files are sound.
    ///
    /// # Errors
    /// As for [`Inputs::into_formula`] and [`Session::add`].
    pub fn load<'a>(
        &mut self,
        inputs: impl Into<Inputs<'a>>,
        colour: Option<Colour>,
        context: &Context<'_>,
    ) -> Result<(), Error> {
        let (formula, header) = inputs.into().into_formula(context)?;
        if matches!(self.engine, Engine::Interpolating(_)) {
            self.reserve_groups(colour.map_or(header.groups, |colour| colour.0))?;
        }
        formula.iter().try_for_each(|(own, lits)| self.add(colour.unwrap_or(own), lits))
    }

    /// Keeps the solver's own new variables above the first `count`.
    pub fn reserve_vars(&mut self, count: u32) {
        match &mut self.engine {
            Engine::Plain(solver) => solver.reserve_vars(count),
            Engine::Interpolating(solver) => solver.reserve_vars(count),
        }
    }

    /// Declares that there are at least this many groups, even if the last ones are empty.
    ///
    /// # Errors
    /// The session does not interpolate, or that is more than [`itp::MAX_GROUPS`].
    pub fn reserve_groups(&mut self, groups: u32) -> Result<(), Error> {
        self.admit_colour(Colour(groups))?;
        self.interpolator().map(|solver| solver.reserve_groups(groups))
    }

    /// Answers a query.
    ///
    /// # Errors
    /// A group is too large, or no proof can be written of this query.
    pub fn solve(&mut self, query: &Query<'_>, budget: &mut Budget<'_>) -> Result<Answer, Error> {
        self.search(query, budget).map(Answer::from)
    }

    /// [`Session::solve`] without the copy of the model, which can cost more than a small query.
    ///
    /// # Errors
    /// A group is too large, or no proof can be written of this query.
    pub fn search(
        &mut self,
        query: &Query<'_>,
        budget: &mut Budget<'_>,
    ) -> Result<Outcome<'_>, Error> {
        self.admit(query)?;
        match &mut self.engine {
            Engine::Plain(solver) => {
                solver.solve_with(&query.plain().assume(&query.all_assumptions()), budget);
            }
            Engine::Interpolating(solver) => _ = solver.solve_with(&query.coloured(), budget),
        }
        self.conclude()
    }

    /// The answer of the solve that has just ended.
    fn conclude(&mut self) -> Result<Outcome<'_>, Error> {
        let outcome = self.engine.outcome().expect("a solve leaves its answer");
        if let Some(proof) = &mut self.proof {
            proof.record(&outcome);
        }
        match outcome {
            Outcome::Unknown(stop @ Stop::Tracer(_)) => Err(stop.into()),
            outcome => Ok(outcome),
        }
    }

    /// [`Session::search`] that tells the observer how far it has come.
    pub(super) fn solve_observed(
        &mut self,
        query: Query<'_>,
        context: &mut Context<'_>,
    ) -> Result<Outcome<'_>, Error> {
        let observer = context.observer;
        observer.phase("solve");
        let tell = |statistics: &_| {
            observer.search(statistics);
            query.on_progress.inspect(|hear| hear(statistics));
        };
        self.search(&Query { on_progress: Some(&tell), ..query }, &mut context.budget)?;
        observer.search(&self.statistics());
        Ok(self.outcome().expect("a solve leaves its answer"))
    }

    /// One stray group would keep the session from ever interpolating again.
    fn admit_colour(&self, colour: Colour) -> Result<(), Error> {
        if colour.0 > itp::MAX_GROUPS && matches!(self.engine, Engine::Interpolating(_)) {
            let cause = format!("group {} is above the limit, {}", colour.0, itp::MAX_GROUPS);
            return Err(itp::Error::Shape(cause).into());
        }
        Ok(())
    }

    fn admit(&self, query: &Query<'_>) -> Result<(), Error> {
        query.colours().try_for_each(|colour| self.admit_colour(colour))?;
        match &self.proof {
            Some(_) if query.constraint.is_some() => {
                Err(Error::Misuse("a proof cannot end in a failed constraint: use an assumption"))
            }
            Some(proof) if proof.has_one_query && self.statistics().solves > 0 => {
                Err(Error::Misuse("this session's proof is for one query, and that was asked"))
            }
            _ => Ok(()),
        }
    }

    /// Ends the proof of the last answer, and returns whether there is one: that answer must have been
    /// "unsatisfiable". Under assumptions the proof ends in the clause of the negated failed ones.
    ///
    /// # Errors
    /// The session is not [a proving one](Session::proving), writing failed, or the budget ended.
    pub fn finish_proof(self, context: &mut Context<'_>) -> Result<bool, Error> {
        let proof = self.proof.ok_or(Error::Misuse("this session was not asked for a proof"))?;
        if proof.conclusion.is_none() {
            return Ok(false);
        }
        match self.engine {
            Engine::Plain(mut solver) => {
                proof.finish_drat(solver.tracer_mut().as_mut().expect("DRAT has its tracer"))?;
            }
            Engine::Interpolating(solver) => {
                context.observer.phase("trim");
                let options = self.settings.interpolating(itp::Options::default());
                let core = solver.into_last_core(&options, &mut context.budget)?;
                context.observer.phase("write");
                proof.finish_lrat(&core)?;
            }
        }
        Ok(true)
    }

    /// The last answer again, unless a clause has been added since.
    pub fn outcome(&self) -> Option<Outcome<'_>> {
        self.engine.outcome()
    }

    /// The interpolants of the last query, under the settings of `context`.
    ///
    /// # Errors
    /// The session does not interpolate, the query was not unsatisfiable, the settings do not suit
    /// the groups, or the budget ended.
    pub fn interpolants(&mut self, context: &mut Context<'_>) -> Result<Interpolants, Error> {
        let options = context.settings.interpolating(itp::Options::default());
        let mut refutation = self.interpolator()?.refutation().ok_or(itp::Error::NoRefutation)?;
        context.observer.phase("trim");
        let core = refutation.core(&options, &mut context.budget)?;
        interpolate(core, context)
    }

    /// Frees the solver, and then trims its last refutation.
    pub(super) fn into_core(self, context: &mut Context<'_>) -> Result<Core, Error> {
        let Engine::Interpolating(solver) = self.engine else { return Err(KEEPS_NO_PROOF) };
        let options = context.settings.interpolating(itp::Options::default());
        context.observer.phase("trim");
        Ok(solver.into_core(&options, &mut context.budget)?)
    }

    /// What the solver has done so far.
    pub fn statistics(&self) -> Statistics {
        match &self.engine {
            Engine::Plain(solver) => solver.statistics(),
            Engine::Interpolating(solver) => solver.solver().statistics(),
        }
    }

    /// The memory of the solver and its proof.
    pub fn bytes(&self) -> usize {
        match &self.engine {
            Engine::Plain(solver) => solver.bytes(),
            Engine::Interpolating(solver) => solver.bytes(),
        }
    }

    fn interpolator(&mut self) -> Result<&mut Interpolator, Error> {
        match &mut self.engine {
            Engine::Plain(_) => Err(KEEPS_NO_PROOF),
            Engine::Interpolating(solver) => Ok(solver),
        }
    }
}

const KEEPS_NO_PROOF: Error =
    Error::Misuse("this solver keeps no proof: make an interpolating one");

pub(super) fn interpolate(core: Core, context: &mut Context<'_>) -> Result<Interpolants, Error> {
    let Context { settings, budget, observer } = context;
    let options = settings.interpolating(itp::Options::default());
    Ok(itp::interpolate(core, &options, budget, &mut |phase| observer.phase(phase.name()))?)
}

impl fmt::Debug for Session {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Session").field("settings", &self.settings).finish_non_exhaustive()
    }
}
