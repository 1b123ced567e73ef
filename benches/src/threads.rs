//! `drupe-bench threads`: what threads gain, and how long they wait, as if each had a core of its own.
//!
//! A team's run does not depend on its timing. So each thread notes what each round has cost it, in
//! ticks and in its own CPU time, and the rounds are then laid out on as many cores as there are
//! threads. That needs neither a quiet machine nor a large one. It leaves out that threads compete
//! for caches and for memory.

use std::path::Path;
use std::sync::Mutex;
use std::time::Duration;

use anyhow::{Result, ensure};
use cpu_time::ThreadTime;
use drupe::formats::Source;
use drupe::itp::Formula;
use drupe::job::{Context, Inputs};
use drupe::solver::{Options, Query, Statistics};
use drupe::{Budget, Solver, Status};

use crate::report::{Table, decimal, geometric_mean, mean, publish};
use crate::setup::{CLAUSES, Setup, name};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    setup: Setup,
    /// The numbers of threads to compare with one
    #[arg(long, value_name = "N,...", value_delimiter = ',', default_value = "2,8,64")]
    threads: Vec<u32>,
}

/// What one thread has spent by the end of a round.
#[derive(Clone, Copy)]
struct Round {
    ticks: f64,
    seconds: f64,
    /// It goes on once all threads have ended this many rounds.
    awaits: usize,
}

/// A run on enough cores.
struct Simulation {
    status: Status,
    ticks: f64,
    seconds: f64,
    /// The percentage of all threads' time.
    waiting: f64,
}

pub fn run(args: &Args) -> Result<()> {
    let titles = |count| ["ticks", "time", "% waiting"].map(|what| format!("{count}: {what}"));
    let first = ["file", "1: seconds"].map(str::to_owned);
    let mut table = Table::new(first.into_iter().chain(args.threads.iter().flat_map(titles)));
    let mut rows: Vec<Vec<f64>> = Vec::new();
    for file in args.setup.files(CLAUSES)? {
        eprintln!("{}", name(&file));
        let formula = read(&file)?;
        let alone = simulate(&formula, 1, args.setup.seconds)?;
        if alone.status == Status::Unknown {
            continue;
        }
        let mut row = Vec::new();
        for &threads in &args.threads {
            let team = simulate(&formula, threads, args.setup.seconds)?;
            let agrees = [alone.status, Status::Unknown].contains(&team.status);
            ensure!(agrees, "{}: {threads} threads give another answer", name(&file));
            // As elsewhere, a run that reaches its limit counts double.
            let factor = if team.status == Status::Unknown { 2. } else { 1. };
            let ratios = [team.ticks / alone.ticks, team.seconds / alone.seconds];
            eprintln!("  {threads} threads: {:.2} of the ticks", ratios[0]);
            row.extend(ratios.map(|ratio| factor * ratio).into_iter().chain([team.waiting]));
        }
        table.row(&name(&file), [alone.seconds].iter().chain(&row).copied().map(decimal));
        rows.push(row);
    }
    let summary = (0..3 * args.threads.len()).map(|column| {
        let values = rows.iter().map(|row| row[column]);
        if column % 3 == 2 { mean(values) } else { geometric_mean(values) }
    });
    table.row("mean", [f64::NAN].into_iter().chain(summary).map(decimal));
    publish(&args.setup.output("threads.md"), &[table])
}

fn read(file: &Path) -> Result<Formula> {
    Ok(Inputs::from(Source::open(file)?).into_formula(&Context::default())?.0)
}

/// `seconds` limits the CPU time of the first thread.
fn simulate(formula: &Formula, threads: u32, seconds: u32) -> Result<Simulation> {
    let mut options = Options::default();
    options.threads(threads)?;
    let mut solver = Solver::with_options(options);
    formula.iter().try_for_each(|(_, lits)| solver.add_lits(lits).map(drop))?;

    let logs: Vec<Mutex<Vec<Round>>> = (0..threads).map(|_| Mutex::default()).collect();
    let start = ThreadTime::now().as_duration();
    let note = |thread: usize, awaits: u64, statistics: &Statistics| {
        let origin = if thread == 0 { start } else { Duration::ZERO };
        let seconds = (ThreadTime::now().as_duration() - origin).as_secs_f64();
        let round = Round { ticks: statistics.ticks as f64, seconds, awaits: awaits as usize };
        logs[thread].lock().expect("no thread has panicked").push(round);
    };
    let spent = || (ThreadTime::now().as_duration() - start).as_secs_f64();
    let is_late = || spent() > seconds.into();
    let mut budget = Budget::unlimited().with_terminator(&is_late);
    let status = solver.solve_with(&Query::new().on_round(&note), &mut budget).status();
    let (seconds, ticks) = (spent(), solver.statistics().ticks as f64);

    let logs: Vec<_> = logs.into_iter().map(|log| log.into_inner().unwrap_or_default()).collect();
    let (Some(first), Some(last)) = (logs[0].first(), logs[0].last()) else {
        return Ok(Simulation { status, ticks, seconds, waiting: 0. });
    };
    // A copy has the ticks of its original, but its thread's time starts at nothing.
    let (ticks, _) = lay_out(&logs, 0., |round| round.ticks);
    let (together, waited) = lay_out(&logs, first.seconds, |round| round.seconds);
    let seconds = together + (seconds - last.seconds);
    Ok(Simulation { status, ticks, seconds, waiting: 100. * waited / seconds / f64::from(threads) })
}

/// When the last thread ends, and how long all have waited. All but the first begin at `delay`.
fn lay_out(logs: &[Vec<Round>], delay: f64, spent: fn(&Round) -> f64) -> (f64, f64) {
    // For each thread, the time in which it has not worked.
    let mut idle = vec![delay; logs.len()];
    idle[0] = 0.;
    // When all threads had ended no round, one round, and so on.
    let mut ended = vec![0_f64];
    for index in 0..logs.iter().map(Vec::len).max().unwrap_or(0) {
        let now = || logs.iter().enumerate().filter_map(|(at, log)| Some((at, log.get(index)?)));
        let ends = now().map(|(thread, round)| idle[thread] + spent(round));
        ended.push(ends.fold(ended[index], f64::max));
        for (thread, round) in now().filter(|&(thread, _)| index + 1 < logs[thread].len()) {
            idle[thread] = idle[thread].max(ended[round.awaits] - spent(round));
        }
    }
    (ended[ended.len() - 1], idle.iter().sum())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_thread_waits_only_for_the_rounds_that_it_must_read() {
        let log = |ends: [f64; 3], lag: usize| -> Vec<Round> {
            let round = |(posted, ticks): (usize, _)| Round {
                ticks,
                seconds: 0.,
                awaits: posted.saturating_sub(lag),
            };
            (1..).zip(ends).map(round).collect()
        };
        // The threads are slow in turns.
        let run =
            |lag| lay_out(&[log([3., 4., 5.], lag), log([1., 4., 5.], lag)], 0., |it| it.ticks);
        assert_eq!(run(0), (7., 4.));
        assert_eq!(run(1), (5., 0.));
    }
}
