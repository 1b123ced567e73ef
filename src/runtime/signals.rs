//! The signals that end a run. They are caught, so that the run can tidy up and say how far it came.

use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use signal_hook::consts::*;

use super::system;

/// The signals that ask for an answer now.
const REQUESTS: [c_int; 2] = [SIGINT, SIGTERM];
/// The other signals from outside that would kill the process.
#[cfg(unix)]
const FATAL: &[c_int] = &[SIGHUP, SIGQUIT, SIGALRM, SIGVTALRM, SIGUSR1, SIGUSR2, SIGXCPU];
#[cfg(not(unix))]
const FATAL: &[c_int] = &[];

#[derive(Clone, Copy)]
pub struct Signal(c_int);

impl Signal {
    /// Whether a command takes it as a limit, and exits as it does with any "unknown".
    pub fn is_request(self) -> bool {
        REQUESTS.contains(&self.0)
    }

    /// Dies as if the signal had not been caught, which is how the caller learns of it.
    pub fn obey(self) -> ! {
        let _ = signal_hook::low_level::emulate_default_handler(self.0);
        std::process::exit(128 + self.0)
    }
}

/// Holds the latest signal, or 0.
#[derive(Clone)]
pub struct Signals(Arc<AtomicUsize>);

impl Signals {
    pub fn catch() -> Self {
        let latest = Arc::new(AtomicUsize::new(0));
        // Where it is not known, a hangup may be one that `nohup` meant to be ignored.
        let ignored = system::ignored_signals().unwrap_or(u64::MAX);
        let heeded = FATAL.iter().filter(|&&signal| ignored >> (signal - 1) & 1 == 0);
        for &signal in REQUESTS.iter().chain(heeded) {
            // Without a handler the signal kills the process, which is the next best thing.
            let _ = signal_hook::flag::register_usize(signal, latest.clone(), signal as usize);
        }
        // With a handler, a write past `ulimit -f` fails like one to a full disk.
        #[cfg(unix)]
        let _ = signal_hook::flag::register(SIGXFSZ, Arc::default());
        Self(latest)
    }

    pub fn caught(&self) -> Option<Signal> {
        let signal = self.0.load(Relaxed);
        (signal != 0).then_some(Signal(signal as c_int))
    }
}
