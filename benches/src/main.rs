//! Benchmarks and experiments. Each command prints a table, and saves it with its plots.

mod avy;
mod contest;
mod incremental;
mod interpolation;
mod minimizer;
mod plot;
mod report;
mod scaling;
mod setup;
mod solvers;
mod threads;
mod unroll;

use clap::Parser;

/// Benchmarks and experiments for drupe. All times are CPU seconds.
#[derive(Parser)]
#[command(name = "drupe-bench")]
enum Command {
    /// Race drupe against other SAT solvers on CNF files
    Solvers(solvers::Args),
    /// Race drupe against an IPASIR library on deepening unrollings and on tiny queries
    Incremental(incremental::Args),
    /// Time and memory of each interpolation call, over many bounds and many queries
    Interpolation(interpolation::Args),
    /// The paper's first experiment: Avy plain, with the minimizer, and on Glucose's settings
    Avy(avy::Args),
    /// The paper's second experiment: one proof at each bound, with and without the minimizer
    Minimizer(minimizer::Args),
    /// Time and memory of each stage and each command, on easy problems of growing size
    Scaling(scaling::Args),
    /// What threads gain and how long they wait, as if each had a core of its own
    Threads(threads::Args),
}

fn main() -> anyhow::Result<()> {
    match Command::parse() {
        Command::Solvers(args) => solvers::run(&args),
        Command::Incremental(args) => incremental::run(&args),
        Command::Interpolation(args) => interpolation::run(&args),
        Command::Avy(args) => avy::run(&args),
        Command::Minimizer(args) => minimizer::run(&args),
        Command::Scaling(args) => scaling::run(&args),
        Command::Threads(args) => threads::run(&args),
    }
}
