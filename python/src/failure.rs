//! Which exception each of drupe's errors becomes.

use std::fmt::Display;
use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};

use drupe::{Stop, explain, formats, itp, job, mc, solver, word};
use pyo3::{PyErr, PyResult, import_exception};

import_exception!(drupe.errors, Error);
import_exception!(drupe.errors, InputError);
import_exception!(drupe.errors, LimitReached);
import_exception!(drupe.errors, PropagatorError);
import_exception!(drupe.errors, Satisfiable);
import_exception!(drupe.errors, StateError);
import_exception!(drupe.errors, Unsupported);
import_exception!(drupe.errors, UsageError);

/// An exception that `?` can make of any error, without the interpreter lock.
pub struct Failure(PyErr);

pub type Result<T> = std::result::Result<T, Failure>;

pub fn misuse(cause: impl Display) -> Failure {
    Failure(UsageError::new_err(cause.to_string()))
}

/// Ctrl-C raises an exception of its own, so the only interruption that needs words is the clock's.
pub fn reason(stop: &Stop) -> String {
    match stop {
        Stop::Interrupted => "the time limit was reached".to_owned(),
        stop => stop.to_string(),
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Failure {
        Failure(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> PyErr {
        failure.0
    }
}

impl From<job::Error> for Failure {
    fn from(error: job::Error) -> Failure {
        use job::Error as Job;
        let text = error.to_string();
        Failure(match error {
            Job::Stopped(stop) => LimitReached::new_err(reason(&stop)),
            error if error.is_unsupported() => Unsupported::new_err(text),
            Job::Input(_) | Job::Misplaced { .. } | Job::ModelChecker(mc::Error::Malformed(_)) => {
                InputError::new_err(text)
            }
            Job::Pipeline(itp::Error::NoRefutation) => StateError::new_err(text),
            Job::Solver(solver::Error::Propagator(_)) => PropagatorError::new_err(text),
            Job::Internal(_) | Job::Proof(_) | Job::ModelChecker(mc::Error::Internal(_)) => {
                Error::new_err(text)
            }
            _ => UsageError::new_err(text),
        })
    }
}

macro_rules! through_job {
    ($($error:ty),*) => {$(
        impl From<$error> for Failure {
            fn from(error: $error) -> Failure {
                job::Error::from(error).into()
            }
        }
    )*};
}

through_job!(Stop, formats::Error, itp::Error, mc::Error, solver::Error);

impl From<word::Error> for Failure {
    fn from(error: word::Error) -> Failure {
        match error {
            word::Error::Stopped(stop) => stop.into(),
            word::Error::TooLarge(_) => Failure(Unsupported::new_err(error.to_string())),
            error => misuse(error),
        }
    }
}

impl From<explain::Error> for Failure {
    fn from(error: explain::Error) -> Failure {
        match error {
            explain::Error::File(error) => error.into(),
            explain::Error::Pipeline(error) => error.into(),
            error => Failure(InputError::new_err(error.to_string())),
        }
    }
}

/// All is written into memory, so a writer only fails if its format cannot hold the content.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        misuse(error)
    }
}

/// The state of an object, for one call at a time. A second call is refused: waiting would never end
/// if it came from a callback of the first.
pub struct Exclusive<T>(Mutex<T>);

impl<T> Exclusive<T> {
    pub fn new(state: T) -> Exclusive<T> {
        Exclusive(Mutex::new(state))
    }

    pub fn enter(&self) -> PyResult<MutexGuard<'_, T>> {
        self.0.try_lock().map_err(|error| {
            StateError::new_err(match error {
                TryLockError::WouldBlock => "the solver is busy with another call",
                TryLockError::Poisoned(_) => "an internal error has cut an earlier call short",
            })
        })
    }
}

/// For plain data that no Python code runs under, and that any panic leaves whole.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
