//! What the commands share: flags, inputs, outputs, limits and the final report.

pub mod allocator;
pub mod clauses;
mod failure;
mod flags;
mod output;
pub mod proofs;
mod report;
mod session;
mod signals;
mod system;

pub use failure::{Ending, Failure};
pub use flags::{Common, Threads, one_of};
pub use output::Output;
pub use report::{Convention, Report, Status};
pub use session::Session;

/// A run must be able to tidy up after a panic, so a poisoned lock is taken like any other.
fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
