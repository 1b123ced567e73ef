//! The engines, behind one interface. Each takes a model with exactly one property, whose latches
//! reset to constants or are free.

mod avy;
mod bdd;
mod bmc;
mod bounded;
mod imc;
mod kind;
mod pdr;
mod sim;

use std::sync::Arc;

use drupe_solver::{Budget, Stop};

use crate::certificate::Invariant;
use crate::error::Halt;
use crate::frames::Frames;
use crate::{Engine, Model, Options, Witness};
pub(crate) use bounded::Traces;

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

impl Status {
    /// That of an engine which keeps frames, and so many bytes beside them.
    fn of_frames(frames: &Frames, other_bytes: usize) -> Status {
        let (bound, lemmas) = (frames.top(), frames.lemma_count());
        Status { bound, lemmas, safe_steps: bound, bytes: frames.bytes() + other_bytes }
    }
}

/// An engine at work.
pub(crate) trait Search: Send {
    /// Does a small piece of work. Steps `0..safe_steps` are known not to be bad.
    ///
    /// When the ticks run out, the next call takes the same piece up again.
    fn step(&mut self, safe_steps: usize, budget: &mut Budget) -> Result<Option<Answer>, Halt>;

    /// It is asked after every step, so it must be cheap.
    fn status(&self) -> Status;
}

/// Sets up the engine that the options name.
pub(crate) fn start(
    model: &Arc<Model>,
    options: &Options,
    budget: &mut Budget,
) -> Result<Box<dyn Search>, Stop> {
    Ok(match options.engine {
        Engine::Avy => Box::new(avy::Avy::new(model, options, budget)?),
        Engine::Imc => Box::new(imc::Imc::new(model, options, budget)?),
        Engine::Pdr => Box::new(pdr::Pdr::new(model, options, budget)?),
        Engine::Bmc => Box::new(bmc::Bmc::new(model, options)),
        Engine::Kind => Box::new(kind::Induction::new(model, options)),
        Engine::Sim => Box::new(sim::Swarm::new(model, options, budget)?),
        Engine::Bdd => Box::new(bdd::Reachability::new(model, options, budget)?),
        Engine::Portfolio => unreachable!("a roster lists single engines"),
    })
}
