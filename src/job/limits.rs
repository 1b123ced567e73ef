//! Limits of time and memory, and the wish to stop, as one value that gives budgets.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use crate::{Budget, Stop};

type Condition = Arc<dyn Fn() -> bool + Send + Sync>;

/// When a job must end without an answer. Unlike a [`Budget`], it borrows nothing, and threads can
/// share it.
///
/// ```
/// use std::time::Duration;
/// use drupe::job::Limits;
///
/// let limits = Limits::default().with_time(Duration::ZERO).with_megabytes(100);
/// let stop = limits.budget().check().unwrap_err();
/// assert_eq!(limits.reason(&stop), "the time limit was reached");
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Limits {
    bytes: Option<usize>,
    is_late: Option<Condition>,
    /// True once the time is up or any interruption has come.
    is_over: Option<Condition>,
}

impl Limits {
    /// Ends the job after this much wall-clock time from now.
    #[cfg(not(target_family = "wasm"))]
    pub fn with_time(self, limit: Duration) -> Limits {
        let start = std::time::Instant::now();
        self.with_time_by(limit, move || start.elapsed())
    }

    /// Ends the job when `clock` has gone this much further. It serves where the standard library
    /// has no clock, and for limits of processor time.
    pub fn with_time_by(
        self,
        limit: Duration,
        clock: impl Fn() -> Duration + Send + Sync + 'static,
    ) -> Limits {
        let deadline = clock().saturating_add(limit);
        let is_late: Condition = Arc::new(move || clock() >= deadline);
        Limits { is_late: Some(is_late.clone()), ..self.with_interruption(move || is_late()) }
    }

    /// Ends the job when its clauses, proofs and circuits need more than this.
    pub fn with_megabytes(self, megabytes: usize) -> Limits {
        Limits { bytes: Some(megabytes.saturating_mul(1 << 20)), ..self }
    }

    /// Also ends the job once `has_come` returns true. It is asked about every millisecond.
    pub fn with_interruption(self, has_come: impl Fn() -> bool + Send + Sync + 'static) -> Limits {
        let earlier = self.is_over;
        let is_over = move || has_come() || earlier.as_ref().is_some_and(|is_over| is_over());
        Limits { is_over: Some(Arc::new(is_over)), ..self }
    }

    /// A budget that ends with these limits.
    pub fn budget(&self) -> Budget<'_> {
        let budget = Budget::unlimited().with_memory(self.bytes.unwrap_or(usize::MAX));
        match &self.is_over {
            Some(is_over) => budget.with_terminator(&**is_over),
            None => budget,
        }
    }

    /// Why a job under these limits has stopped, in words. To a budget, a deadline is just an
    /// interruption.
    pub fn reason(&self, stop: &Stop) -> String {
        if *stop == Stop::Interrupted && self.is_late.as_ref().is_some_and(|is_late| is_late()) {
            return "the time limit was reached".to_owned();
        }
        stop.to_string()
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Limits").field("bytes", &self.bytes).finish_non_exhaustive()
    }
}
