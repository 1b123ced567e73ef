//! Why a call was refused, or stopped before its answer.

use std::sync::Arc;

/// A call that the solver refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The number names no literal.
    #[error("{0} is not a literal: use a non-zero number of magnitude at most 2147483647")]
    InvalidLiteral(i32),
    /// No option has this name.
    #[error("there is no option `{0}`")]
    UnknownOption(String),
    /// The option does not take this value.
    #[error("option `{name}` takes {min} to {max}, not {value}")]
    OutOfRange {
        /// The option.
        name: &'static str,
        /// The refused value.
        value: u32,
        /// The lowest value allowed.
        min: u32,
        /// The highest value allowed.
        max: u32,
    },
    /// The formula has outgrown the solver's 32-bit references.
    #[error("the formula is too large: the solver holds 2^28 variables and 6 GiB of clauses")]
    TooLarge,
    /// The call breaks a rule of the API, which the message names.
    #[error("{0}")]
    Misuse(&'static str),
    /// The tracer failed, now or earlier.
    #[error(transparent)]
    Tracer(#[from] TraceError),
    /// A [`Propagator`](crate::Propagator) broke the rule that the message names. The solver keeps
    /// the clauses that it gave before, and can go on.
    #[error("the propagator {0}")]
    Propagator(String),
}

/// A tracer's reason to stop the solver, such as a full disk.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct TraceError(Arc<str>);

impl TraceError {
    /// An error with this message.
    pub fn new(message: impl std::fmt::Display) -> TraceError {
        TraceError(message.to_string().into())
    }
}

/// Why a job ended without an answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Stop {
    /// The budget's terminator asked for it, or its time is up.
    #[error("interrupted")]
    Interrupted,
    /// The budget's ticks are spent.
    #[error("the tick limit was reached")]
    Ticks,
    /// The query's conflicts are spent.
    #[error("the conflict limit was reached")]
    Conflicts,
    /// The query's decisions are spent.
    #[error("the decision limit was reached")]
    Decisions,
    /// The job needs more memory than the budget allows, or than it can address.
    #[error("the memory limit was reached")]
    Memory,
    /// The tracer failed. It has missed events, so every later solve stops in the same way.
    #[error(transparent)]
    Tracer(#[from] TraceError),
    /// A bounded model check has looked at all of its steps.
    #[error("the depth limit was reached")]
    Depth,
}
