//! What can go wrong: a model that makes no sense, and evidence that does not hold.

use drupe_solver::Stop;

use crate::Condition;

/// Why a model cannot be checked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model's parts do not fit together.
    #[error("malformed model: {0}")]
    Malformed(String),
    /// A property was asked for that the model does not have.
    #[error("there is no property {index}: the model has {count}, counted from 0")]
    NoSuchProperty {
        /// The index asked for.
        index: usize,
        /// The number of properties.
        count: usize,
    },
    /// A model cannot be derived as asked.
    #[error("cannot derive the model: {0}")]
    Recipe(String),
    /// A name that is no engine's.
    #[error("unknown engine `{0}`: choose avy, imc, pdr, bmc, kind, sim or portfolio")]
    UnknownEngine(String),
    /// The system refused to start a thread.
    #[error("cannot start a thread, so ask for only one: {0}")]
    Thread(String),
    /// An engine failed one of its own checks. No verdict is given. This is a bug in drupe.
    #[error("internal error, please report it: {0}")]
    Internal(String),
}

/// Why a witness or a certificate is not accepted.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Flaw {
    /// The model itself is at fault.
    #[error(transparent)]
    Model(#[from] Error),
    /// The evidence does not have the shape that the model calls for.
    #[error("{0}")]
    Shape(String),
    /// The witness starts a latch at a value other than its reset.
    #[error("the first state contradicts the reset value of latch {latch}")]
    Reset {
        /// The index of the latch.
        latch: usize,
    },
    /// The witness breaks a constraint before it has reached its properties.
    #[error("constraint {constraint} fails at step {step}")]
    Constraint {
        /// The index of the constraint.
        constraint: usize,
        /// The step, counted from 0.
        step: usize,
    },
    /// The witness ends without setting a bad signal that it names.
    #[error("the trace never reaches the bad state of property {property}")]
    Unreached {
        /// The index of the property.
        property: usize,
    },
    /// The certificate does not meet this condition.
    #[error("the certificate fails the {} check: {}", .0.name(), .0.failure())]
    Fails(Condition),
    /// The budget ended first. The certificate may be right or wrong.
    #[error("the check did not finish: {0}")]
    Stopped(#[from] Stop),
}

/// A solver without a failing tracer refuses a clause only when it is full.
pub(crate) fn full(_: drupe_solver::Error) -> Stop {
    Stop::Memory
}

/// Why a check ends without a verdict.
pub(crate) enum Halt {
    Stopped(Stop),
    Failed(Error),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Halt {
        Halt::Stopped(stop)
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Halt {
        Halt::Failed(error)
    }
}

/// A flaw in an engine's own evidence is a bug.
impl From<Flaw> for Halt {
    fn from(flaw: Flaw) -> Halt {
        match flaw {
            Flaw::Stopped(stop) => Halt::Stopped(stop),
            _ => Halt::Failed(Error::Internal(flaw.to_string())),
        }
    }
}

impl From<drupe_itp::Error> for Halt {
    fn from(error: drupe_itp::Error) -> Halt {
        match error {
            drupe_itp::Error::Stopped(stop) => Halt::Stopped(stop),
            drupe_itp::Error::Solver(cause) => Halt::Stopped(full(cause)),
            _ => Halt::Failed(Error::Internal(error.to_string())),
        }
    }
}
