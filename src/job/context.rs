//! What every long job is given: its settings, its budget, and someone to tell.

use std::fmt::Display;

use super::Settings;
use crate::Budget;
use crate::solver::Statistics;

/// Hears what a job has to say on the way. `()` hears nothing.
pub trait Observer {
    /// A phase begins, such as `solve` or `trim`.
    fn phase(&self, _name: &'static str) {}

    /// How far a search has come. This is told about every millisecond, and at its end.
    fn search(&self, _statistics: &Statistics) {}

    /// Something is doubtful, but the job goes on.
    fn warning(&self, _text: &dyn Display) {}

    /// Something is worth knowing, and nothing is wrong.
    fn remark(&self, _text: &dyn Display) {}
}

impl Observer for () {}

/// The settings, the budget and the observer of a job. The default has no limit, and hears nothing.
#[non_exhaustive]
pub struct Context<'a> {
    /// What the user has asked for.
    pub settings: Settings,
    /// What the job may spend.
    pub budget: Budget<'a>,
    /// Who hears of phases and warnings.
    pub observer: &'a dyn Observer,
}

impl<'a> Context<'a> {
    /// A context that nobody observes.
    pub fn new(settings: Settings, budget: Budget<'a>) -> Context<'a> {
        Context { settings, budget, observer: &() }
    }
}

impl Default for Context<'_> {
    fn default() -> Self {
        Context::new(Settings::default(), Budget::unlimited())
    }
}
