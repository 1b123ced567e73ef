//! A thread that watches the clock, the signals and the memory, and keeps the progress line moving.
//!
//! It asks the command to stop. If the command cannot hear, because it waits on a pipe for example,
//! the watchdog ends the process with "unknown" in its place.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::thread;
use std::time::{Duration, Instant};

use drupe::Stop;

use super::Session;
use crate::runtime::{allocator, system};

const BEAT: Duration = Duration::from_millis(50);
const SHORTEST_BEAT: Duration = Duration::from_millis(1);
/// Bytes a second: more than threads can fill, so that a ceiling is not passed within one beat.
const FASTEST_GROWTH: f64 = 8e9;
/// How long a command may take to stop by itself.
const GRACE: Duration = Duration::from_millis(400);
/// The same for one that still has verdicts and their evidence to write.
const LONG_GRACE: Duration = Duration::from_secs(15);
/// How long an answer may take to print after a signal.
const PATIENCE: Duration = Duration::from_secs(2);
const STACK_BYTES: usize = 256 << 10;

/// Starts to watch. `asked` is the user's limit on memory, in bytes.
pub fn start(session: Arc<Session>, asked: Option<usize>) {
    // Where no thread can be had, the budget still stops the command.
    let _ = thread::Builder::new().stack_size(STACK_BYTES).spawn(move || watch(&session, asked));
}

/// The most bytes that the process may hold. A budget counts only the large tables, and this
/// catches the rest, and a machine or control group that fills up.
fn ceiling(asked: Option<usize>) -> usize {
    let asked = asked.map(|bytes| bytes.saturating_mul(3).saturating_add(64 << 20));
    let available = system::available_bytes().map(|bytes| bytes / 10 * 9);
    asked.into_iter().chain(available).min().unwrap_or(usize::MAX)
}

fn watch(session: &Session, asked: Option<usize>) {
    allocator::keep_reserve();
    let ceiling = ceiling(asked);
    let mut told_to_stop = None;
    let mut beat = SHORTEST_BEAT;
    let stop = loop {
        thread::sleep(beat);
        let room = ceiling.saturating_sub(system::resident_bytes().unwrap_or(0));
        if room == 0 || allocator::has_failed() {
            break Stop::Memory;
        }
        let grace = if session.lingers.load(SeqCst) { LONG_GRACE } else { GRACE };
        if session.is_over() && told_to_stop.get_or_insert_with(Instant::now).elapsed() >= grace {
            break Stop::Interrupted;
        }
        beat = Duration::from_secs_f64(room as f64 / FASTEST_GROWTH).clamp(SHORTEST_BEAT, BEAT);
        session.redraw();
    };
    session.abandon(stop);
    // The command is printing its answer, perhaps into a pipe that nobody reads.
    while session.signal().is_none() {
        thread::sleep(BEAT);
    }
    thread::sleep(PATIENCE);
    session.leave(1);
}
