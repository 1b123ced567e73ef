//! A thread that watches the clock, the signals and the memory, and keeps the progress line moving.
//!
//! It asks the command to stop. If the command cannot hear, because it waits on a pipe for example,
//! the watchdog ends the process with "unknown" in its place.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};

use super::{Session, system};

const BEAT: Duration = Duration::from_millis(50);
/// How long a command may take to stop by itself.
const GRACE: Duration = Duration::from_millis(400);
/// How long an answer may take to print after a signal.
const PATIENCE: Duration = Duration::from_secs(2);

/// The reasons to stop.
#[derive(Clone)]
pub struct Alarm {
    signalled: Arc<AtomicBool>,
    deadline: Option<Instant>,
    /// The most bytes that the process may hold, and whether it has been seen to hold more.
    ceiling: Option<usize>,
    outgrown: Arc<AtomicBool>,
}

impl Alarm {
    pub fn new(time_limit: Option<Duration>, memory_limit: Option<usize>) -> Self {
        let signalled = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            // Without a handler the signal kills the process, which is the next best thing.
            let _ = signal_hook::flag::register(signal, signalled.clone());
        }
        let deadline = time_limit.and_then(|limit| Instant::now().checked_add(limit));
        // A budget counts only the large tables. This catches the rest, and a machine that fills up.
        let ceiling = memory_limit.map(|bytes| bytes.saturating_mul(3).saturating_add(64 << 20));
        Self {
            signalled,
            deadline,
            ceiling: ceiling.or_else(|| system::available_bytes().map(|bytes| bytes / 10 * 9)),
            outgrown: Arc::default(),
        }
    }

    fn weigh(&self) {
        let sizes = system::peak_kilobytes().zip(self.ceiling);
        if sizes.is_some_and(|(kilobytes, ceiling)| kilobytes > ceiling as u64 / 1024) {
            self.outgrown.store(true, Relaxed);
        }
    }

    /// Why the command should stop, if it should.
    pub fn reason(&self) -> Option<&'static str> {
        if self.signalled.load(Relaxed) {
            return Some("interrupted");
        }
        if self.outgrown.load(Relaxed) {
            return Some("the memory limit was reached");
        }
        let late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        late.then_some("the time limit was reached")
    }
}

pub fn watch(session: &Session, alarm: &Alarm) {
    while alarm.reason().is_none() {
        thread::sleep(BEAT);
        alarm.weigh();
        session.redraw();
    }
    if !alarm.outgrown.load(Relaxed) {
        thread::sleep(GRACE);
    }
    session.abandon();
    // The command is printing its answer, perhaps into a pipe that nobody reads.
    while !alarm.signalled.load(Relaxed) {
        thread::sleep(BEAT);
    }
    thread::sleep(PATIENCE);
    std::process::exit(1);
}
