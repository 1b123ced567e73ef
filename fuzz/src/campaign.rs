//! Runs cases until the count or the time is reached, and shrinks and saves the first that fails.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail};
use cpu_time::{ProcessTime, ThreadTime};

use crate::peer::Opponent;
use crate::trace::{Kind, Trace};
use crate::{calls, generate, interpolants};

/// A case that takes this much CPU time hangs.
const PATIENCE: Duration = Duration::from_secs(30);

/// How often each thing has happened, to show that the cases reach it.
pub type Counts = BTreeMap<&'static str, u64>;

pub struct Campaign {
    seeds: Range<u64>,
    seconds: f64,
    folder: PathBuf,
    /// The case in work, and the process's CPU time when the watchdog first saw it.
    running: Arc<Mutex<(u64, Option<ProcessTime>)>>,
}

thread_local!(static LAST_PANIC: RefCell<String> = const { RefCell::new(String::new()) });

/// Shrinking repeats a panic many times, so its message goes into the error instead.
pub fn quieten_panics() {
    std::panic::set_hook(Box::new(|panic| LAST_PANIC.set(panic.to_string())));
}

pub fn without_panic<T>(job: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(job)).unwrap_or_else(|_| Err(anyhow!(LAST_PANIC.take())))
}

pub fn check(trace: &Trace, opponent: &Opponent, counts: &mut Counts) -> Result<()> {
    without_panic(|| match trace.kind {
        Kind::Calls => calls::check(&trace.calls, opponent, counts),
        Kind::Interpolants => interpolants::check(&trace.calls, opponent, counts),
    })
}

impl Campaign {
    pub fn new(seeds: Range<u64>, seconds: f64, folder: PathBuf) -> Campaign {
        let running = Arc::new(Mutex::new((seeds.start, None)));
        let watched = running.clone();
        std::thread::spawn(move || {
            loop {
                std::thread::sleep(Duration::from_secs(1));
                let (seed, since) = &mut *watched.lock().expect("nothing panics under this lock");
                if since.get_or_insert_with(ProcessTime::now).elapsed() > PATIENCE {
                    eprintln!("the case with seed {seed} hangs");
                    std::process::exit(1);
                }
            }
        });
        Campaign { seeds, seconds, folder, running }
    }

    /// Runs `case` on each seed in turn, and prints how far that went.
    pub fn run(&self, name: &str, mut case: impl FnMut(u64) -> Result<()>) -> Result<()> {
        let (start, mut cases, mut looked) = (ThreadTime::now(), 0, Instant::now());
        for seed in self.seeds.clone() {
            self.announce(seed);
            case(seed).with_context(|| {
                format!("{name}, seed {seed}, after {:.1} s", start.elapsed().as_secs_f64())
            })?;
            cases += 1;
            // Reading the CPU clock costs more than the shortest cases do.
            if looked.elapsed().as_millis() >= 10 {
                looked = Instant::now();
                if start.elapsed().as_secs_f64() >= self.seconds {
                    break;
                }
            }
        }
        println!("{name}: {cases} cases in {:.0} s, no fault", start.elapsed().as_secs_f64());
        Ok(())
    }

    pub fn announce(&self, seed: u64) {
        *self.running.lock().expect("nothing panics under this lock") = (seed, None);
    }

    pub fn fuzz(&self, kind: Kind, opponent: &Opponent) -> Result<()> {
        let mut counts = Counts::new();
        self.run(kind.name(), |seed| {
            let trace = generate::trace(kind, seed);
            let Err(fault) = check(&trace, opponent, &mut counts) else { return Ok(()) };
            let small = trace.shrunk(|smaller| {
                self.announce(seed);
                check(smaller, opponent, &mut Counts::new()).is_err()
            });
            let name = format!("{}-{seed}", kind.name());
            if let Some(dimacs) = small.to_dimacs() {
                self.save(&format!("{name}.cnf"), dimacs.as_bytes())?;
            }
            let path = self.save(&format!("{name}.trace"), small.to_string().as_bytes())?;
            bail!("{fault:#}\nsaved {} calls; run them with --replay {path}", small.calls.len())
        })?;
        let listed: Vec<_> = counts.iter().map(|(name, count)| format!("{name}={count}")).collect();
        listed.chunks(5).for_each(|line| println!("  {}", line.join(" ")));
        Ok(())
    }

    /// Returns the file's path.
    pub fn save(&self, name: &str, bytes: &[u8]) -> Result<String> {
        let path = self.folder.join(name);
        let written =
            std::fs::create_dir_all(&self.folder).and_then(|()| std::fs::write(&path, bytes));
        written.with_context(|| path.display().to_string())?;
        Ok(path.display().to_string())
    }
}

/// Drops runs of items, halving their length, for as long as the rest still fails.
pub fn without_needless<T: Clone>(items: &[T], mut fails: impl FnMut(&[T]) -> bool) -> Vec<T> {
    let mut items = items.to_vec();
    let widths = std::iter::successors(Some(items.len().div_ceil(2)), |width| Some(width / 2));
    for width in widths.take_while(|&width| width > 0).chain([1]) {
        let mut end = items.len();
        while end > 0 {
            let start = end.saturating_sub(width);
            let rest = [&items[..start], &items[end..]].concat();
            if fails(&rest) {
                items = rest;
            }
            end = start;
        }
    }
    items
}
