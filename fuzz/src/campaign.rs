//! Runs cases until the count or the time is reached. Each target adds its method to [`Fuzzer`].

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use cpu_time::ThreadTime;

const DEFAULT_CASES: u64 = 1000;
/// Reading the CPU clock costs more than the shortest cases do, so it is read only this often.
const CLOCK_PERIOD: Duration = Duration::from_millis(10);

/// Which cases to run, and what to do with one that fails.
///
/// Each target's method returns an error at the first fault, with the seed and the shrunk case.
/// A panic is a fault too.
#[must_use]
pub struct Fuzzer {
    first_seed: u64,
    cases: u64,
    seconds: f64,
    folder: Option<PathBuf>,
    replayed: Option<PathBuf>,
    on_case: Box<dyn Fn(u64)>,
}

/// How often each thing has happened, to show that the cases reach it.
#[derive(Clone, Debug, Default)]
pub struct Counts(BTreeMap<&'static str, u64>);

/// A run that found no fault.
#[derive(Clone, Debug)]
pub struct Report {
    target: String,
    cases: u64,
    seconds: f64,
    counts: Counts,
}

impl Default for Fuzzer {
    fn default() -> Fuzzer {
        Fuzzer::new()
    }
}

impl Fuzzer {
    /// Runs 1,000 cases from seed 0, and writes no file.
    pub fn new() -> Fuzzer {
        Fuzzer {
            first_seed: 0,
            cases: DEFAULT_CASES,
            seconds: f64::INFINITY,
            folder: None,
            replayed: None,
            on_case: Box::new(|_| {}),
        }
    }

    /// The seed of the first case. The others count up from it.
    pub fn seed(self, first_seed: u64) -> Fuzzer {
        Fuzzer { first_seed, ..self }
    }

    /// Stops after this many cases.
    pub fn cases(self, cases: u64) -> Fuzzer {
        Fuzzer { cases, ..self }
    }

    /// Stops after this much CPU time, even if cases are left.
    pub fn seconds(self, seconds: f64) -> Fuzzer {
        Fuzzer { seconds, ..self }
    }

    /// Saves a failing case in this folder, in place of quoting it in the error.
    pub fn save_in(self, folder: impl Into<PathBuf>) -> Fuzzer {
        Fuzzer { folder: Some(folder.into()), ..self }
    }

    /// Runs this one file in place of random cases: a saved trace or any clause file, or for
    /// [`Fuzzer::reader`] the file to read.
    pub fn replay(self, path: impl Into<PathBuf>) -> Fuzzer {
        Fuzzer { replayed: Some(path.into()), cases: 1, ..self }
    }

    /// Calls this with the seed before each case and each try at shrinking, as a watchdog needs.
    pub fn on_case(self, on_case: impl Fn(u64) + 'static) -> Fuzzer {
        Fuzzer { on_case: Box::new(on_case), ..self }
    }

    pub(crate) fn replayed(&self) -> Option<&Path> {
        self.replayed.as_deref()
    }

    /// Runs `case` on each seed in turn.
    pub(crate) fn run(
        &self,
        target: &str,
        mut case: impl FnMut(u64, &mut Counts) -> Result<()>,
    ) -> Result<Report> {
        let (start, mut looked) = (ThreadTime::now(), Instant::now());
        let (mut cases, mut counts) = (0, Counts::default());
        for seed in self.first_seed..self.first_seed.saturating_add(self.cases) {
            (self.on_case)(seed);
            case(seed, &mut counts).with_context(|| match self.replayed() {
                Some(path) => path.display().to_string(),
                None => format!("{target}, seed {seed}"),
            })?;
            cases += 1;
            if looked.elapsed() >= CLOCK_PERIOD {
                looked = Instant::now();
                if start.elapsed().as_secs_f64() >= self.seconds {
                    break;
                }
            }
        }
        let seconds = start.elapsed().as_secs_f64();
        Ok(Report { target: target.to_owned(), cases, seconds, counts })
    }

    /// One try at shrinking the case with this seed: the fault that the smaller case has, if any.
    pub(crate) fn retry<T>(
        &self,
        seed: u64,
        check: impl FnOnce(&mut Counts) -> Result<T>,
    ) -> Option<anyhow::Error> {
        (self.on_case)(seed);
        without_panic(|| check(&mut Counts::default())).err()
    }

    /// Keeps one file of a failing case, and returns its path or, with no folder, its text.
    pub(crate) fn keep(&self, name: &str, bytes: &[u8]) -> Result<String> {
        let Some(folder) = &self.folder else {
            return Ok(match str::from_utf8(bytes) {
                Ok(text) if !text.contains('\0') => format!("{name}:\n{text}"),
                _ => format!("{name}:\n{}", bytes.escape_ascii()),
            });
        };
        let path = folder.join(name);
        let written = std::fs::create_dir_all(folder).and_then(|()| std::fs::write(&path, bytes));
        written.with_context(|| path.display().to_string())?;
        Ok(format!("saved {}", path.display()))
    }
}

impl Counts {
    pub fn add(&mut self, name: &'static str, count: u64) {
        *self.0.entry(name).or_default() += count;
    }

    pub fn note(&mut self, name: &'static str) {
        self.add(name, 1);
    }
}

impl Report {
    /// How many cases ran.
    pub fn cases(&self) -> u64 {
        self.cases
    }

    /// One of the counters that the report prints, such as `sat` or `eliminated`.
    pub fn count(&self, name: &str) -> u64 {
        self.counts.0.get(name).copied().unwrap_or(0)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {} cases in {:.0} s, no fault", self.target, self.cases, self.seconds)?;
        let listed: Vec<_> =
            self.counts.0.iter().map(|(name, count)| format!("{name}={count}")).collect();
        listed.chunks(5).try_for_each(|line| write!(f, "\n  {}", line.join(" ")))
    }
}

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
    static LAST_PANIC: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Shrinking repeats a panic many times. This sets the process's panic hook so that a case's panic
/// is not printed, and its place in the source goes into the error. Other panics print as before.
pub fn quieten_panics() {
    let earlier = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if IS_CATCHING.get() {
            LAST_PANIC.set(Some(panic.to_string()));
        } else {
            earlier(panic);
        }
    }));
}

pub fn without_panic<T>(job: impl FnOnce() -> Result<T>) -> Result<T> {
    let was_catching = IS_CATCHING.replace(true);
    let outcome = catch_unwind(AssertUnwindSafe(job));
    IS_CATCHING.set(was_catching);
    outcome.unwrap_or_else(|payload| {
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        let message = formatted.or(payload.downcast_ref::<&str>().copied()).unwrap_or_default();
        Err(anyhow!(LAST_PANIC.take().unwrap_or_else(|| format!("panicked: {message}"))))
    })
}
