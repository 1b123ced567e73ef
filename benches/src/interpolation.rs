//! `drupe-bench interpolation`: does a call get slower or larger as an incremental run goes on?

use std::time::{Duration, Instant};

use anyhow::Result;
use cpu_time::ThreadTime;
use drupe::itp::{self, Query, Refutation};
use drupe::mc::Model;
use drupe::solver::Status;
use drupe::{Budget, Colour, Interpolator, Options, Outcome};
use fastrand::Rng;

use crate::plot;
use crate::report::{Table, decimal, mean, publish};
use crate::setup::{MODELS, Setup, name, read_model};
use crate::unroll::{Unrolling, random_cube};

/// A run is summed up in this many stretches.
const STRETCHES: usize = 5;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    setup: Setup,
    /// How deep each model is unrolled, with a sequence interpolant at each bound
    #[arg(long, value_name = "N", default_value_t = 200)]
    bounds: usize,
    /// How many small queries about two steps of each model are interpolated
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    queries: usize,
}

/// One refuted query, and what was made of it.
pub struct Call<T> {
    pub solve_seconds: f64,
    pub work_seconds: f64,
    pub work: T,
    /// The solver and its proof, after the call.
    pub bytes: usize,
}

/// What is done with each refutation.
pub type Work<'a, T> = &'a dyn Fn(&mut Refutation, &mut Budget) -> Result<T, itp::Error>;

/// One solver that is asked again and again, until its time is over.
pub struct Series<'a, T> {
    solver: Interpolator,
    deadline: Instant,
    work: Work<'a, T>,
    calls: Vec<Call<T>>,
}

impl<'a, T> Series<'a, T> {
    pub fn new(solver: Interpolator, seconds: u32, work: Work<'a, T>) -> Self {
        let deadline = Instant::now() + Duration::from_secs(seconds.into());
        Self { solver, deadline, work, calls: Vec::new() }
    }

    fn ask(&mut self, query: &Query) -> Result<Status> {
        let is_late = || Instant::now() >= self.deadline;
        let mut budget = Budget::unlimited().with_terminator(&is_late);
        let start = ThreadTime::now();
        let mut refutation = match self.solver.solve_with(query, &mut budget) {
            Outcome::Unsat(refutation) if !is_late() => refutation,
            Outcome::Sat(_) if !is_late() => return Ok(Status::Sat),
            _ => return Ok(Status::Unknown),
        };
        let solve_seconds = start.elapsed().as_secs_f64();
        let work = (self.work)(&mut refutation, &mut budget);
        let work_seconds = start.elapsed().as_secs_f64() - solve_seconds;
        // Shrinking stops early without an error, so a late result is no fair measure either.
        if is_late() {
            return Ok(Status::Unknown);
        }
        self.calls.push(Call {
            solve_seconds,
            work_seconds,
            work: work?,
            bytes: self.solver.bytes(),
        });
        Ok(Status::Unsat)
    }

    /// Bounded model checking with one group for each step, up to the first counterexample.
    pub fn deepen(mut self, model: &Model, bounds: usize) -> Result<Vec<Call<T>>> {
        let mut unrolling = Unrolling::from_reset(model);
        let mut step = unrolling.step()?;
        self.solver.add_clauses(Colour::A, &step.clauses)?;
        for colour in (2..).map(Colour).take(bounds) {
            self.solver.add_clause(Colour(colour.0 - 1), [!step.bad])?;
            step = unrolling.step()?;
            self.solver.add_clauses(colour, &step.clauses)?;
            if self.ask(&Query::new().assume(&[(colour, step.bad)]))? != Status::Unsat {
                break;
            }
        }
        Ok(self.calls)
    }

    /// Can two steps lead from this random cube of states to that one?
    fn query(mut self, model: &Model, refutations: usize) -> Result<Vec<Call<T>>> {
        let (mut unrolling, mut random) = (Unrolling::new(model), Rng::with_seed(1));
        let (first, second) = (unrolling.step()?, unrolling.step()?);
        self.solver.add_clauses(Colour::A, &first.clauses)?;
        self.solver.add_clauses(Colour::B, &second.clauses)?;
        while self.calls.len() < refutations {
            let mut cubes = Vec::new();
            for (colour, lits) in [(Colour::A, &first.state), (Colour::B, &second.next_state)] {
                cubes.extend(random_cube(lits, &mut random).into_iter().map(|lit| (colour, lit)));
            }
            if self.ask(&Query::new().assume(&cubes))? == Status::Unknown {
                break;
            }
        }
        Ok(self.calls)
    }
}

pub fn run(args: &Args) -> Result<()> {
    let options = Options::default();
    let work: Work<usize> =
        &|refutation, budget| Ok(refutation.interpolants_with(&options, budget)?.gates());
    let mut tables = Vec::new();
    for (unit, count) in [("bounds", args.bounds), ("queries", args.queries)] {
        let mut table =
            Table::new(["model", unit, "ms to solve", "ms to interpolate", "gates", "MB held"]);
        let (mut times, mut sizes) = (Vec::new(), Vec::new());
        for file in args.setup.files(MODELS)? {
            eprintln!("{unit} of {}", name(&file));
            let workload = if unit == "bounds" { Series::deepen } else { Series::query };
            let series = Series::new(Interpolator::new(), args.setup.seconds, work);
            let calls = workload(series, &read_model(&file)?, count)?;
            add_stretches(&mut table, &name(&file), &calls);
            times.push((name(&file), curve(&calls, |call| 1e3 * call.work_seconds)));
            sizes.push((name(&file), curve(&calls, |call| call.bytes as f64 / 1e6)));
        }
        let path = |what| args.setup.output(&format!("interpolation-{unit}-{what}.svg"));
        plot::lines(&path("time"), [unit, "milliseconds to interpolate"], &times)?;
        plot::lines(&path("memory"), [unit, "megabytes held"], &sizes)?;
        tables.push(table);
    }
    publish(&args.setup.output("interpolation.md"), &tables)
}

fn add_stretches(table: &mut Table, name: &str, calls: &[Call<usize>]) {
    let length = calls.len().div_ceil(STRETCHES).max(1);
    for (start, stretch) in (0..).step_by(length).zip(calls.chunks(length)) {
        let average = |measure: fn(&Call<usize>) -> f64| mean(stretch.iter().map(measure));
        let cells = [
            format!("{} to {}", start + 1, start + stretch.len()),
            format!("{:.3}", average(|call| 1e3 * call.solve_seconds)),
            format!("{:.3}", average(|call| 1e3 * call.work_seconds)),
            format!("{:.0}", average(|call| call.work as f64)),
            decimal(average(|call| call.bytes as f64 / 1e6)),
        ];
        table.row(name, cells);
    }
}

/// About a hundred points, each the mean of some neighbouring calls.
fn curve(calls: &[Call<usize>], measure: fn(&Call<usize>) -> f64) -> Vec<plot::Point> {
    let length = calls.len().div_ceil(100).max(1);
    let places = (1..).map(|chunk| (chunk * length).min(calls.len()) as f64);
    places.zip(calls.chunks(length).map(|chunk| mean(chunk.iter().map(measure)))).collect()
}
