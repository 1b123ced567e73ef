//! Calls drupe's API as a careless user would. Each call must give an error or the right answer,
//! which brute force knows, and none may panic.

mod cores;
mod encoder;
mod interpolator;
mod limit;
mod mirror;
mod model;
mod solver;

use std::fmt::Debug;

use anyhow::{Result, bail};
use clap::ValueEnum;
use fastrand::Rng;

use crate::campaign::{Counts, Fuzzer, Report, without_panic};
use crate::shrink::without_needless;

/// A part of drupe's API.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Api {
    /// The solver, with numbers that are no literals, spent budgets and callbacks that panic
    Solver,
    /// The mirror, fed events that break its contract
    Mirror,
    /// The mirror, fed by a solver that deletes the reasons of root literals, as MiniSat does
    Minisat,
    /// Cores that are built from wrong lemmas and antecedents
    Core,
    /// One encoder for several groups, with bound variables that its sink has not seen
    Encoder,
    /// The interpolator, with odd colours and shapes, and refutations that are out of date
    Interpolator,
    /// The model checker and the writers, with models and evidence whose parts do not fit
    Model,
}

impl Api {
    /// Every part.
    pub fn all() -> &'static [Api] {
        Api::value_variants()
    }
}

impl Fuzzer {
    /// Misuses one part of drupe's API. Each call must give an error or the right answer.
    pub fn misuse(&self, api: Api) -> Result<Report> {
        let name = format!("{api:?}").to_lowercase();
        match api {
            Api::Solver => self.script(&name, solver::calls, solver::run),
            Api::Mirror => self.script(&name, mirror::damaged_events, mirror::run),
            Api::Minisat => self.script(&name, mirror::clauses, mirror::run_as_minisat),
            Api::Core => self.script(&name, cores::parts, cores::run),
            Api::Encoder => self.script(&name, encoder::calls, encoder::run),
            Api::Interpolator => self.script(&name, interpolator::calls, interpolator::run),
            Api::Model => self.script(&name, model::calls, model::run),
        }
    }

    /// Runs random lists of calls. Any part of such a list must be one that `run` can judge.
    fn script<Call: Clone + Debug>(
        &self,
        name: &str,
        generate: fn(&mut Rng) -> Vec<Call>,
        run: fn(&[Call], &mut Counts) -> Result<()>,
    ) -> Result<Report> {
        self.run(name, |seed, counts| {
            let calls = generate(&mut Rng::with_seed(seed));
            let Err(fault) = without_panic(|| run(&calls, counts)) else { return Ok(()) };
            let fault_of = |calls: &[Call]| self.retry(seed, |counts| run(calls, counts));
            let small = without_needless(&calls, |fewer| fault_of(fewer).is_some());
            let listed: String = small.iter().map(|call| format!("\n  {call:?}")).collect();
            bail!("{:#}\nafter these calls:{listed}", fault_of(&small).unwrap_or(fault))
        })
    }
}
