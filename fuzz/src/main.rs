//! The fuzzer's command line.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Mutex;
use std::time::Duration;

use anyhow::{Result, ensure};
use clap::{Parser, ValueEnum};
use cpu_time::ProcessTime;
use drupe_fuzz::{
    Api, Evidence, Format, Fuzzer, Program, Report, Subject, has_propagator, ipasir,
    is_interpolation,
};
#[cfg(not(feature = "cadical"))]
use drupe_fuzz::{plain_prover as prover, plain_solver as default_opponent};
use peak_alloc::PeakAlloc;

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

/// A case that takes this much CPU time hangs.
const PATIENCE: Duration = Duration::from_secs(30);
const DEFAULT_SECONDS: f64 = 10.0;

/// The seed of the case in work, and the process's CPU time when the watchdog first saw it.
static RUNNING: Mutex<(u64, Option<ProcessTime>)> = Mutex::new((0, None));

/// Compares drupe with CaDiCaL or any other solver, and fuzzes its checkers, readers and API.
///
/// A failure is shrunk and saved, and the exit status is 1.
#[derive(Parser)]
#[command(name = "drupe-fuzz")]
struct Args {
    /// What to fuzz [default: all]
    targets: Vec<Target>,
    /// Stop each target after this many cases
    #[arg(long, value_name = "N")]
    count: Option<u64>,
    /// Stop each target, or each of its parts, after this much CPU time [default: 10, without --count]
    #[arg(long)]
    seconds: Option<f64>,
    /// The seed of the first case; the others count up from it
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Compare with this solver in place of CaDiCaL: a program, or an IPASIR shared library
    #[arg(long, value_name = "FILE")]
    against: Option<PathBuf>,
    /// Fuzz only these readers
    #[arg(long, value_name = "FORMAT")]
    reader: Vec<Format>,
    /// Damage only these kinds of evidence
    #[arg(long, value_name = "KIND")]
    evidence: Vec<Evidence>,
    /// Have this build of drupe check the evidence, in place of the library
    #[arg(long, value_name = "PROGRAM")]
    checker: Option<PathBuf>,
    /// Misuse only these parts of the API
    #[arg(long, value_name = "PART")]
    api: Vec<Api>,
    /// Run a saved failure again, or any CNF, GCNF or incremental CNF file
    #[arg(long, value_name = "FILE", conflicts_with = "targets")]
    replay: Option<PathBuf>,
    /// Where failures are saved
    #[arg(long, value_name = "FOLDER", default_value = "fuzz-failures")]
    out: PathBuf,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    /// Incremental calls: verdicts, models, failed assumptions and proofs
    Calls,
    /// Interpolants, from drupe's proofs and from CaDiCaL's
    Interpolants,
    /// A random propagator that holds back part of the formula, and breaks its contract
    Propagators,
    /// The readers of every file format
    Parsers,
    /// True and damaged evidence, which `drupe check` must tell apart
    Evidence,
    /// Careless calls to the API
    Misuse,
}

enum Opponent {
    Default,
    Library(ipasir::Library),
    Program(PathBuf),
}

#[cfg(feature = "cadical")]
fn default_opponent() -> impl Subject {
    drupe_fuzz::Cadical::default()
}

#[cfg(feature = "cadical")]
fn prover(reporter: drupe_fuzz::Reporter) -> impl Subject {
    drupe_fuzz::Cadical::reporting_to(reporter)
}

impl Opponent {
    fn new(path: Option<&Path>) -> Result<Opponent> {
        let Some(path) = path else { return Ok(Opponent::Default) };
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if !name.split('.').skip(1).any(|part| ["so", "dylib", "dll"].contains(&part)) {
            return Ok(Opponent::Program(path.to_owned()));
        }
        // SAFETY: the user vouches that the library implements IPASIR.
        Ok(Opponent::Library(unsafe { ipasir::Library::open(path) }?))
    }

    fn start(&self) -> Box<dyn Subject + '_> {
        match self {
            Opponent::Default => Box::new(default_opponent()),
            Opponent::Library(library) => Box::new(library.subject()),
            Opponent::Program(path) => Box::new(Program::new(path)),
        }
    }
}

/// Ends the process if a case hangs. Returns what must be told of each new case.
fn start_watchdog() -> impl Fn(u64) {
    let running = || RUNNING.lock().expect("nothing panics under this lock");
    std::thread::spawn(move || {
        loop {
            std::thread::sleep(Duration::from_secs(1));
            let (seed, since) = &mut *running();
            if since.get_or_insert_with(ProcessTime::now).elapsed() > PATIENCE {
                eprintln!("the case with seed {seed} hangs");
                std::process::exit(1);
            }
        }
    });
    move |seed| *running() = (seed, None)
}

fn replay(path: &Path, opponent: &Opponent) -> Result<()> {
    let fuzzer = Fuzzer::new().replay(path);
    match Format::of_saved(path) {
        Some(format) => fuzzer.reader(format)?,
        None if is_interpolation(path)? => fuzzer.interpolants(prover, || opponent.start())?,
        None if has_propagator(path)? => fuzzer.propagators(|| opponent.start())?,
        None => fuzzer.solver(|| opponent.start())?,
    };
    println!("{}: no fault", path.display());
    Ok(())
}

/// Runs the chosen parts of a target, or all if none is chosen.
fn each<T: ValueEnum + Copy>(chosen: &[T], part: impl Fn(T) -> Result<()>) -> Result<()> {
    let parts = if chosen.is_empty() { T::value_variants() } else { chosen };
    parts.iter().copied().try_for_each(part)
}

fn show(report: Report) {
    println!("{report}");
}

fn run(args: Args) -> Result<()> {
    let opponent = Opponent::new(args.against.as_deref())?;
    if let Some(path) = &args.replay {
        return replay(path, &opponent);
    }
    let usual_seconds = if args.count.is_some() { f64::INFINITY } else { DEFAULT_SECONDS };
    let seconds = args.seconds.unwrap_or(usual_seconds);
    ensure!(seconds > 0.0, "--seconds must be above 0");
    let fuzzer = Fuzzer::new().seed(args.seed).cases(args.count.unwrap_or(u64::MAX));
    let fuzzer = fuzzer.seconds(seconds).save_in(&args.out).on_case(start_watchdog());
    each(&args.targets, |target| match target {
        Target::Calls => fuzzer.solver(|| opponent.start()).map(show),
        Target::Interpolants => fuzzer.interpolants(prover, || opponent.start()).map(show),
        Target::Propagators => fuzzer.propagators(|| opponent.start()).map(show),
        Target::Parsers => each(&args.reader, |format| fuzzer.reader(format).map(show)),
        Target::Misuse => each(&args.api, |api| fuzzer.misuse(api).map(show)),
        Target::Evidence => each(&args.evidence, |kind| match &args.checker {
            Some(program) => fuzzer.evidence_by(kind, program).map(show),
            None => fuzzer.evidence(kind).map(show),
        }),
    })
}

fn main() -> ExitCode {
    drupe_fuzz::quieten_panics();
    match run(Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error:#}");
            ExitCode::FAILURE
        }
    }
}
