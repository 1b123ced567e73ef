//! What the caller holds: the solver, its answers, and the jobs that take several solves.

mod assignment;
mod minimal_core;
mod models;
mod outcome;
mod solver;

pub use assignment::Assignment;
pub use models::Models;
pub use outcome::{Failed, Model, Outcome, Propagation};
pub use solver::Solver;
