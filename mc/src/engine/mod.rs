//! The engines, behind one interface. Each takes a model with exactly one property.

mod avy;
mod bmc;
mod imc;
mod kind;
mod pdr;
mod sim;
mod unrolling;

use drupe_solver::{Budget, Stop};

use crate::certificate::Invariant;
use crate::error::Halt;
use crate::{Engine, Model, Options, Witness};

/// What an engine has found, for the model that it was given.
pub(crate) enum Answer {
    Safe(Invariant),
    /// Its `properties` are not filled in.
    Unsafe(Witness),
}

/// How far an engine has come.
#[derive(Default)]
pub(crate) struct Status {
    pub bound: usize,
    pub lemmas: usize,
    pub safe_steps: usize,
    pub bytes: usize,
}

/// An engine at work.
pub(crate) trait Search {
    /// Does a small piece of work. Steps `0..safe_steps` are known not to be bad.
    ///
    /// When the ticks run out, the next call takes the same piece up again.
    fn step(&mut self, safe_steps: usize, budget: &mut Budget) -> Result<Option<Answer>, Halt>;

    /// It is asked after every step, so it must be cheap.
    fn status(&self) -> Status;
}

/// Sets up the engine that the options name.
pub(crate) fn start<'m>(
    model: &'m Model,
    options: &'m Options,
    budget: &mut Budget,
) -> Result<Box<dyn Search + 'm>, Stop> {
    Ok(match options.engine {
        Engine::Avy => Box::new(avy::Avy::new(model, options, budget)?),
        Engine::Imc => Box::new(imc::Imc::new(model, options)),
        Engine::Pdr => Box::new(pdr::Pdr::new(model, options, budget)?),
        Engine::Bmc => Box::new(bmc::Bmc::new(model, options)),
        Engine::Kind => Box::new(kind::Induction::new(model, options)),
        Engine::Sim => Box::new(sim::Swarm::new(model, options)),
        Engine::Portfolio => unreachable!("a roster lists single engines"),
    })
}
