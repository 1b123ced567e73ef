//! Runs each team on a thread of its own, while the caller's watches the budget and reports.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError, mpsc};
use std::thread;
use std::time::Duration;

use drupe_solver::{Budget, Stop};

use super::turns::{Contest, Team};
use crate::engine::Answer;
use crate::error::Halt;
use crate::{Error, Progress};

/// How often a race asks the caller's terminator and reports progress.
const POLL_INTERVAL: Duration = Duration::from_millis(10);

/// How a team's run has ended.
struct Finisher {
    result: Result<Answer, Halt>,
    progress: Option<Progress>,
    ticks: u64,
}

pub(super) fn race(
    contest: &Contest,
    teams: &mut [Team],
    budget: &mut Budget,
    observer: &mut dyn FnMut(Progress),
) -> Result<Answer, Halt> {
    let ticks = budget.remaining() / teams.len() as u64;
    let (over, shown) = (&AtomicBool::new(false), &Mutex::new(None));
    let show = || shown.lock().unwrap_or_else(PoisonError::into_inner);
    let mut report = |progress: Option<Progress>| {
        let safe_steps = contest.safe_steps();
        progress.into_iter().for_each(|last| observer(Progress { safe_steps, ..last }));
    };
    let (sender, finishers) = mpsc::channel();
    let result = thread::scope(|scope| {
        let _ends_the_race = Finish(over);
        for (index, team) in teams.iter_mut().enumerate() {
            let sender = sender.clone();
            let job = move || {
                let is_over = || over.load(Relaxed);
                let mut budget = Budget::unlimited().with_ticks(ticks).with_terminator(&is_over);
                let mut progress = None;
                let result = contest.take_turns(team, &mut budget, &mut |new| {
                    progress = Some(new);
                    if index == 0 {
                        *show() = progress;
                    }
                });
                let finisher = Finisher { result, progress, ticks: budget.spent() };
                sender.send(finisher).expect("the receiver outlives the threads");
            };
            let started = thread::Builder::new().spawn_scoped(scope, job);
            started.map_err(|cause| Halt::Failed(Error::Thread(cause.to_string())))?;
        }
        drop(sender);
        // Memory is the reason only if no team is left.
        let mut reason = Stop::Memory;
        loop {
            match finishers.recv_timeout(POLL_INTERVAL) {
                Ok(Finisher { result, progress, ticks }) => {
                    report(progress);
                    // The next poll finds out whether that was the last of the budget.
                    drop(budget.spend(ticks));
                    match result {
                        Err(Halt::Stopped(Stop::Memory)) => {}
                        Err(Halt::Stopped(stop)) if stop != Stop::Depth => reason = stop,
                        result => return result,
                    }
                }
                Err(mpsc::RecvTimeoutError::Timeout) => {
                    let latest = *show();
                    report(latest);
                    budget.check()?;
                }
                Err(mpsc::RecvTimeoutError::Disconnected) => return Err(reason.into()),
            }
        }
    });
    // An engine may have answered just as the race was stopped. It would not do so again.
    match finishers.try_iter().find(|finisher| finisher.result.is_ok()) {
        Some(late) if result.is_err() => {
            report(late.progress);
            late.result
        }
        _ => result,
    }
}

/// Stops the other threads however the race ends, even by a panic in the caller's callback.
struct Finish<'a>(&'a AtomicBool);

impl Drop for Finish<'_> {
    fn drop(&mut self) {
        self.0.store(true, Relaxed);
    }
}
