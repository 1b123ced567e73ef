//! Drupe under a propagator, as a solver with a checked proof or as an interpolator.

use anyhow::Result;
use drupe::solver::{self, Event, Propagator, TraceError, Tracer};
use drupe::{Budget, Colour, Interpolator, Lit, Solver, Var, itp};

use crate::interpolants::Pending;
use crate::rup::Checker;
use crate::trace::{Call, highest_variable, setting};

/// A tracer that follows the search, which makes the solver fetch each reason at once.
#[derive(Clone)]
pub struct Follower;

impl Tracer for Follower {
    fn event(&mut self, _: Event<'_>) -> Result<(), TraceError> {
        Ok(())
    }

    fn follows_search(&self) -> bool {
        true
    }
}

type Traced = Solver<(Option<Checker>, Option<Follower>)>;

#[derive(Clone)]
pub enum Engine {
    Solving(Box<Traced>),
    Interpolating(Box<Interpolator>),
}

/// Makes a call that both kinds of engine spell alike.
macro_rules! either {
    ($engine:expr, $it:ident => $call:expr) => {
        match $engine {
            Engine::Solving($it) => $call,
            Engine::Interpolating($it) => $call,
        }
    };
}

impl Engine {
    /// The fuzzer's own options `interpolating`, `tracer` and `follow` choose the kind.
    pub fn new(calls: &[Call]) -> Engine {
        let options = crate::interpolants::options(calls).engine;
        let mut engine = if setting(calls, "interpolating") == Some(1) {
            let mut interpolator = Interpolator::with_options(options);
            interpolator.allow_definitions();
            Engine::Interpolating(Box::new(interpolator))
        } else {
            let kind = setting(calls, "tracer").filter(|&kind| kind > 0);
            let follower = (setting(calls, "follow") == Some(1)).then_some(Follower);
            let tracer = (kind.map(|kind| Checker::new(kind == 2)), follower);
            Engine::Solving(Box::new(Solver::with_tracer(options, tracer)))
        };
        either!(&mut engine, it => it.reserve_vars(highest_variable(calls) as u32));
        engine
    }

    pub fn add(&mut self, colour: Colour, lits: &[Lit]) -> Result<(), solver::Error> {
        match self {
            Engine::Solving(solver) => solver.add_lits(lits).map(drop),
            Engine::Interpolating(solver) => solver.add_lits(colour, lits),
        }
    }

    pub fn set_observed(&mut self, var: Var, is_observed: bool) -> Result<(), solver::Error> {
        if is_observed {
            return either!(self, it => it.observe(var));
        }
        either!(self, it => it.unobserve(var));
        Ok(())
    }

    /// Makes one of the calls that change no answer.
    pub fn steer(&mut self, call: &Call) -> Result<()> {
        let lit = crate::numbers::lit;
        match (call, &mut *self) {
            (Call::Simplify, Engine::Solving(it)) => it.simplify(1, &mut Budget::unlimited())?,
            (Call::Freeze(number), _) => either!(self, it => it.freeze(lit(*number).var())),
            (Call::Melt(number), _) => either!(self, it => it.melt(lit(*number).var())),
            (Call::Phase(number), _) => either!(self, it => it.set_phase(lit(*number))),
            (Call::Clone, _) => *self = self.clone(),
            _ => {}
        }
        Ok(())
    }

    /// With a propagator, the query claims to be the last and has an empty domain, to be ignored.
    pub fn solve(
        &mut self,
        pending: &Pending,
        propagator: Option<&mut dyn Propagator>,
        budget: &mut Budget<'_>,
    ) -> Result<(), solver::Error> {
        let constraint = pending.constraint.as_ref();
        match self {
            Engine::Solving(solver) => {
                let assumptions = pending.all_assumptions();
                let query = solver::Query::new().assume(&assumptions);
                let query = constraint.map_or(query, |(_, clause)| query.constrain(clause));
                match propagator {
                    Some(it) => {
                        _ = solver.solve_with_propagator(&query.last().within(&[]), it, budget)?
                    }
                    None => _ = solver.solve_with(&query, budget),
                }
            }
            Engine::Interpolating(solver) => {
                let query =
                    itp::Query::new().assume(&pending.assumptions).select(&pending.selectors);
                let query = constraint.map_or(query, |(colour, it)| query.constrain(*colour, it));
                match propagator {
                    Some(it) => _ = solver.solve_with_propagator(&query.last(), it, budget)?,
                    None => _ = solver.solve_with(&query, budget),
                }
            }
        }
        Ok(())
    }

    pub fn outcome(&self) -> Option<solver::Outcome<'_>> {
        match self {
            Engine::Solving(solver) => solver.outcome(),
            Engine::Interpolating(solver) => solver.solver().outcome(),
        }
    }

    pub fn statistics(&self) -> solver::Statistics {
        match self {
            Engine::Solving(solver) => solver.statistics(),
            Engine::Interpolating(solver) => solver.solver().statistics(),
        }
    }
}
