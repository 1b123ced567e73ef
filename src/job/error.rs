//! Why a job has no result.

use crate::{Stop, formats, itp, mc, solver};

/// A job that was refused, or that ended early.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A limit was reached. Nothing is wrong, and the answer is "unknown".
    #[error(transparent)]
    Stopped(Stop),
    /// An input is malformed, or of a kind that drupe cannot handle.
    #[error(transparent)]
    Input(#[from] formats::Error),
    /// No setting has this name.
    #[error("there is no option `{0}`")]
    UnknownSetting(String),
    /// A setting does not take a value.
    #[error("option `{name}` takes {takes}, not `{value}`")]
    BadValue {
        /// The setting.
        name: &'static str,
        /// The refused value.
        value: String,
        /// The values that it takes.
        takes: String,
    },
    /// No preset has this name.
    #[error("there is no preset `{0}`")]
    UnknownPreset(String),
    /// The model has no property of this id or name.
    #[error("the model has no property `{}`", .0.escape_debug())]
    UnknownProperty(String),
    /// The call does not suit the session or the input.
    #[error("{0}")]
    Misuse(&'static str),
    /// A file is not of the kind that its place or the question calls for.
    #[error("{file}: {cause}")]
    Misplaced {
        /// The file's name.
        file: String,
        /// What was expected of it.
        cause: String,
    },
    /// A fault of drupe's own, such as a result that fails its verification.
    #[error("internal error, please report it: {0}")]
    Internal(String),
    /// A proof could not be written or kept.
    #[error("cannot record the proof: {0}")]
    Proof(String),
    /// The solver refused a clause.
    #[error(transparent)]
    Solver(solver::Error),
    /// The proof pipeline refused its input or its options.
    #[error(transparent)]
    Pipeline(itp::Error),
    /// The model checker refused its model or its options.
    #[error(transparent)]
    ModelChecker(#[from] mc::Error),
}

impl Error {
    /// Whether the input is sound, but drupe cannot handle it.
    pub fn is_unsupported(&self) -> bool {
        match self {
            Error::Input(error) => error.is_unsupported(),
            Error::Solver(solver::Error::TooLarge) | Error::ModelChecker(mc::Error::Recipe(_)) => {
                true
            }
            _ => false,
        }
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Error {
        match stop {
            Stop::Tracer(cause) => Error::Proof(cause.to_string()),
            limit => Error::Stopped(limit),
        }
    }
}

impl From<solver::Error> for Error {
    fn from(error: solver::Error) -> Error {
        match error {
            solver::Error::Tracer(cause) => Stop::Tracer(cause).into(),
            error => Error::Solver(error),
        }
    }
}

impl From<itp::Error> for Error {
    fn from(error: itp::Error) -> Error {
        match error {
            itp::Error::Stopped(stop) => stop.into(),
            itp::Error::Solver(error) => error.into(),
            error => Error::Pipeline(error),
        }
    }
}
