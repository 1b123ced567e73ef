//! What can go wrong with terms.

use drupe_solver::Stop;

/// Why a term could not be built, blasted or solved.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An operand has the wrong sort, or a width is out of range.
    #[error("{0}")]
    Sort(String),
    /// The circuit would have more than [`MAX_GATES`](crate::MAX_GATES) gates.
    #[error("as bits, the terms would pass the size limit of {0} gates")]
    TooLarge(u64),
    /// The budget ended.
    #[error("stopped: {0}")]
    Stopped(Stop),
    /// A call came at the wrong time, or with arguments that do not fit together.
    #[error("{0}")]
    Misuse(String),
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Error {
        Error::Stopped(stop)
    }
}
