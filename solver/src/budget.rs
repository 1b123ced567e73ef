//! The limits of a long job: work, memory, and the caller's wish to stop.

use std::time::Instant;

use crate::Stop;

/// The terminator is asked about once in this many ticks.
const POLL_INTERVAL: u64 = 50_000;

/// How much a job may spend.
///
/// Work is counted in *ticks*, each about one cache miss, so the same input always gives the same
/// run. The clock is read only for a budget that was given a time.
///
/// ```
/// use drupe_solver::{Budget, Stop};
///
/// let mut budget = Budget::unlimited().with_ticks(100);
/// assert_eq!(budget.spend(60), Ok(()));
/// assert_eq!(budget.spend(60), Err(Stop::Ticks));
/// ```
pub struct Budget<'a> {
    spent: u64,
    ticks: u64,
    /// `spend` has nothing to check while `spent` is below this.
    next_check: u64,
    memory: usize,
    terminator: Option<&'a dyn Fn() -> bool>,
    deadline: Option<Instant>,
    interrupted: bool,
}

impl Default for Budget<'_> {
    fn default() -> Self {
        Budget::unlimited()
    }
}

/// [`Budget::with_time`], with no other limit.
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
impl From<std::time::Duration> for Budget<'_> {
    fn from(time: std::time::Duration) -> Self {
        Budget::unlimited().with_time(time)
    }
}

impl std::fmt::Debug for Budget<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Budget({} of {} ticks spent)", self.spent, self.ticks)
    }
}

impl<'a> Budget<'a> {
    /// A budget that never runs out.
    pub fn unlimited() -> Budget<'a> {
        Budget {
            spent: 0,
            ticks: u64::MAX,
            next_check: 0,
            memory: usize::MAX,
            terminator: None,
            deadline: None,
            interrupted: false,
        }
    }

    /// Allows this many more ticks.
    #[must_use]
    pub fn with_ticks(self, ticks: u64) -> Budget<'a> {
        Budget { ticks: self.spent.saturating_add(ticks), next_check: 0, ..self }
    }

    /// Allows a job to hold this many bytes.
    #[must_use]
    pub fn with_memory(self, bytes: usize) -> Budget<'a> {
        Budget { memory: bytes, ..self }
    }

    /// Ends the budget for good once `terminator` returns true. It is asked about every millisecond.
    #[must_use]
    pub fn with_terminator(self, terminator: &'a dyn Fn() -> bool) -> Budget<'a> {
        Budget { terminator: Some(terminator), next_check: 0, ..self }
    }

    /// Ends the budget for good, with [`Stop::Interrupted`], once this much time has passed from now.
    ///
    /// WebAssembly in a browser has no clock of its own, so it lacks this: give it a terminator.
    #[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
    #[must_use]
    pub fn with_time(self, time: std::time::Duration) -> Budget<'a> {
        Budget { deadline: Instant::now().checked_add(time), next_check: 0, ..self }
    }

    /// The ticks spent so far.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// The ticks left.
    pub fn remaining(&self) -> u64 {
        self.ticks.saturating_sub(self.spent)
    }

    /// The bytes that a job may hold.
    pub fn memory(&self) -> usize {
        self.memory
    }

    /// Records work. It is cheap enough for an inner loop.
    ///
    /// # Errors
    /// The ticks or the time are spent, or the terminator has fired.
    #[inline]
    pub fn spend(&mut self, ticks: u64) -> Result<(), Stop> {
        self.spent = self.spent.saturating_add(ticks);
        if self.spent < self.next_check { Ok(()) } else { self.check() }
    }

    /// Asks the terminator and the clock now.
    ///
    /// # Errors
    /// The ticks or the time are spent, or the terminator has fired.
    #[cold]
    pub fn check(&mut self) -> Result<(), Stop> {
        self.interrupted = self.interrupted
            || self.terminator.is_some_and(|fired| fired())
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        if self.interrupted {
            self.next_check = 0;
            return Err(Stop::Interrupted);
        }
        self.next_check = self.ticks.min(self.spent.saturating_add(POLL_INTERVAL));
        if self.spent < self.ticks { Ok(()) } else { Err(Stop::Ticks) }
    }

    /// Tests a job's memory against the limit.
    ///
    /// # Errors
    /// It holds too much.
    #[inline]
    pub fn check_memory(&self, bytes_in_use: usize) -> Result<(), Stop> {
        if bytes_in_use <= self.memory { Ok(()) } else { Err(Stop::Memory) }
    }

    /// Runs `job` on at most `ticks` of this budget, and charges what it spends.
    pub fn share<R>(&mut self, ticks: u64, job: impl FnOnce(&mut Budget<'a>) -> R) -> R {
        let ticks = ticks.min(self.remaining());
        let next_check = ticks.min(self.next_check.saturating_sub(self.spent));
        let mut part = Budget { spent: 0, ticks, next_check, ..*self };
        let result = job(&mut part);
        self.spent = self.spent.saturating_add(part.spent);
        if part.interrupted {
            (self.interrupted, self.next_check) = (true, 0);
        }
        result
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    #[test]
    fn a_share_is_capped_by_and_charged_to_its_parent() {
        let mut budget = Budget::unlimited().with_ticks(100);
        assert_eq!(budget.share(30, |part| part.spend(40)), Err(Stop::Ticks));
        assert_eq!(budget.share(1000, |part| part.remaining()), 60);
    }

    #[test]
    fn an_interruption_inside_a_share_lasts() {
        let fire = Cell::new(true);
        let once = || fire.replace(false);
        let mut budget = Budget::unlimited().with_terminator(&once);
        assert_eq!(budget.share(10, |part| part.spend(1)), Err(Stop::Interrupted));
        assert_eq!(budget.spend(0), Err(Stop::Interrupted));
    }
}
