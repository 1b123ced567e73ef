//! A differential fuzzer for drupe's solver and interpolator, and a fuzzer for its readers.

mod calls;
mod campaign;
mod generate;
mod interpolants;
mod parsers;
mod peer;
mod rup;
mod structure;
mod trace;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use clap::{Parser, ValueEnum};

use campaign::Campaign;
use parsers::Format;
use peer::Opponent;
use trace::{Kind, Trace};

/// Compares drupe with CaDiCaL or any other solver, and fuzzes its readers.
///
/// A failure is shrunk and saved, and the exit status is 1.
#[derive(Parser)]
#[command(name = "drupe-fuzz")]
struct Args {
    /// What to fuzz [default: all three]
    targets: Vec<Target>,
    /// Stop each target after this many cases
    #[arg(long, value_name = "N")]
    count: Option<u64>,
    /// Stop each target, and each reader, after this much CPU time [default: 10, without --count]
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
    /// The readers of every file format
    Parsers,
}

fn run(args: Args) -> Result<()> {
    let opponent = Opponent::new(args.against)?;
    if let Some(path) = &args.replay {
        match Format::of_saved(path) {
            Some(format) => parsers::replay(format, path)?,
            None => campaign::check(&Trace::open(path)?, &opponent, &mut Default::default())?,
        }
        println!("{}: no fault", path.display());
        return Ok(());
    }
    let seconds = args.seconds.unwrap_or(if args.count.is_some() { f64::INFINITY } else { 10.0 });
    ensure!(seconds > 0.0, "--seconds must be above 0");
    let seeds = args.seed..args.seed.saturating_add(args.count.unwrap_or(u64::MAX));
    let campaign = Campaign::new(seeds, seconds, args.out);
    let targets = if args.targets.is_empty() { Target::value_variants() } else { &args.targets };
    let readers = if args.reader.is_empty() { Format::value_variants() } else { &args.reader };
    targets.iter().try_for_each(|target| match target {
        Target::Calls => campaign.fuzz(Kind::Calls, &opponent),
        Target::Interpolants => campaign.fuzz(Kind::Interpolants, &opponent),
        Target::Parsers => readers.iter().try_for_each(|&format| parsers::fuzz(format, &campaign)),
    })
}

fn main() -> ExitCode {
    campaign::quieten_panics();
    let outcome = run(Args::parse());
    outcome.map_or_else(
        |error| {
            eprintln!("{error:#}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
