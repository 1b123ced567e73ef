//! What can go wrong with terms.

use drupe_solver::{Budget, Stop};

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
    /// The SAT solver refused a clause.
    #[error(transparent)]
    Solver(#[from] drupe_solver::Error),
    /// The proof pipeline refused its options.
    #[error(transparent)]
    Pipeline(drupe_itp::Error),
}

impl From<drupe_itp::Error> for Error {
    fn from(error: drupe_itp::Error) -> Error {
        match error {
            drupe_itp::Error::Stopped(stop) => Error::Stopped(stop),
            error => Error::Pipeline(error),
        }
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Error {
        Error::Stopped(stop)
    }
}

/// The result of a job that may take this many of the budget's ticks, if they suffice.
pub(crate) fn attempt<T>(
    budget: &mut Budget<'_>,
    ticks: u64,
    job: impl FnOnce(&mut Budget<'_>) -> Result<T, Error>,
) -> Result<Option<T>, Error> {
    match budget.share(ticks, job) {
        Err(Error::Stopped(Stop::Ticks)) => Ok(None),
        result => result.map(Some),
    }
}
