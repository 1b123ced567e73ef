//! The two ways in which a command ends without an answer.

use std::convert::Infallible;

use drupe::{Stop, formats, itp, mc, solver};

/// What a command returns. With an answer it ends the process from where it stands, since freeing
/// a large solver piece by piece would only waste time.
pub type Ending = Result<Infallible, Failure>;

pub enum Failure {
    /// A limit was reached, and the answer is "unknown".
    Stopped(Stop),
    /// Something is wrong. This is the whole message.
    Error(String),
}

impl Failure {
    /// An error that no one file is to blame for.
    pub fn new(cause: impl std::fmt::Display) -> Self {
        Self::at("drupe", cause)
    }

    pub fn at(place: impl std::fmt::Display, cause: impl std::fmt::Display) -> Self {
        Self::Error(format!("{place}: {cause}"))
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Tracer(cause) => Self::new(format_args!("cannot record the proof: {cause}")),
            limit => Self::Stopped(limit),
        }
    }
}

impl From<formats::Error> for Failure {
    fn from(error: formats::Error) -> Self {
        Self::Error(error.to_string())
    }
}

impl From<solver::Error> for Failure {
    fn from(error: solver::Error) -> Self {
        match error {
            solver::Error::Tracer(cause) => Stop::Tracer(cause).into(),
            error => Self::new(error),
        }
    }
}

impl From<itp::Error> for Failure {
    fn from(error: itp::Error) -> Self {
        match error {
            itp::Error::Stopped(stop) => stop.into(),
            error => Self::new(error),
        }
    }
}

impl From<mc::Error> for Failure {
    fn from(error: mc::Error) -> Self {
        Self::new(error)
    }
}
