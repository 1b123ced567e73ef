//! A whole check in one call, for a model that the caller keeps.

use drupe_solver::Budget;

use crate::inquiry::Inquiry;
use crate::{Error, MemoryChecker, Model, Options, Progress, Report};

/// Decides whether any safety property of the model can fail. A [`Checker`](crate::Checker) does the same,
/// and can go on after its budget has ended.
///
/// The engines share the budget's ticks and memory. One that outgrows its part of the memory drops
/// out, and the others go on. [`Engine::Bmc`](crate::Engine::Bmc) and the other engines that cannot
/// prove every safe model run until the budget ends.
///
/// # Errors
/// The model is malformed, or a thread cannot be started.
pub fn check(model: &Model, options: &Options, budget: &mut Budget) -> Result<Report, Error> {
    check_with_progress(model, options, budget, &mut |_| {})
}

/// As [`check`], and calls `observer` on the caller's thread whenever the progress has changed.
pub fn check_with_progress(
    model: &Model,
    options: &Options,
    budget: &mut Budget,
    observer: &mut dyn FnMut(&Progress),
) -> Result<Report, Error> {
    if !model.memories.is_empty() {
        return MemoryChecker::new(model.clone(), options.clone())?.run(budget, observer);
    }
    model.validate()?;
    Inquiry::new(options.clone(), 0).run(model, budget, observer)
}
