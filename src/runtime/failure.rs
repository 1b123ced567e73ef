//! The ways in which a command ends without an answer.

use std::convert::Infallible;
use std::fmt::Display;

use drupe::{Stop, formats, itp, job, mc, solver};

/// What a command returns. With an answer it ends the process from where it stands, since freeing
/// a large solver piece by piece would only waste time.
pub type Ending = Result<Infallible, Failure>;

pub enum Failure {
    /// A limit was reached, and the answer is "unknown".
    Stopped(Stop),
    /// Something is wrong. This is the whole message.
    Error(String),
    /// The input is sound, but drupe cannot handle it. This is the whole message.
    Unsupported(String),
}

impl Failure {
    /// An error that no one file is to blame for.
    pub fn new(cause: impl Display) -> Self {
        Self::at("drupe", cause)
    }

    pub fn at(place: impl Display, cause: impl Display) -> Self {
        Self::Error(format!("{place}: {cause}"))
    }
}

impl From<job::Error> for Failure {
    fn from(error: job::Error) -> Self {
        let message = match error {
            job::Error::Stopped(stop) => return Self::Stopped(stop),
            job::Error::Input(_) | job::Error::Misplaced { .. } => error.to_string(),
            _ => format!("drupe: {error}"),
        };
        if error.is_unsupported() { Self::Unsupported(message) } else { Self::Error(message) }
    }
}

macro_rules! from_job_errors {
    ($($error:ty),*) => {$(
        impl From<$error> for Failure {
            fn from(error: $error) -> Self {
                job::Error::from(error).into()
            }
        }
    )*};
}

from_job_errors!(Stop, formats::Error, solver::Error, itp::Error, mc::Error);
