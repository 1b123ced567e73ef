//! `drupe-bench incremental`: the same calls to drupe and to another solver, in one process.
//!
//! Each solver goes as far as it can in its time, and the two are compared where both arrived.

use std::hint::black_box;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use cpu_time::ThreadTime;
use drupe::mc::Model;
use drupe::solver::{Outcome, Query, Status};
use drupe::{Budget, Lit, Solver};
use drupe_fuzz::ipasir::{Library, Session};
use fastrand::Rng;

use crate::report::{Table, decimal, geometric_mean, publish, time_ratio};
use crate::setup::{MODELS, Setup, name, read_model};
use crate::unroll::{Step, Unrolling, random_cube};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    setup: Setup,
    /// The other solver, as a shared library such as libcadical.so
    #[arg(long, value_name = "FILE")]
    ipasir: PathBuf,
    /// How deep each model is unrolled
    #[arg(long, value_name = "N", default_value_t = 200)]
    bounds: usize,
    /// How many tiny queries are asked about each model
    #[arg(long, value_name = "N", default_value_t = 100_000)]
    queries: usize,
}

/// Whether the query is satisfiable, and a count of the evidence, which only has to be read.
type Answer = (bool, usize);

trait Incremental {
    fn add(&mut self, clause: &[Lit]) -> Result<()>;

    /// Solves, and reads either the values of `watched` or the failed assumptions. `None` means
    /// that the time is over.
    fn ask(&mut self, assumptions: &[Lit], watched: &[Lit]) -> Option<Answer>;
}

struct Drupe {
    solver: Solver,
    deadline: Instant,
}

impl Incremental for Drupe {
    fn add(&mut self, clause: &[Lit]) -> Result<()> {
        Ok(self.solver.add_lits(clause).map(drop)?)
    }

    fn ask(&mut self, assumptions: &[Lit], watched: &[Lit]) -> Option<Answer> {
        let is_late = || Instant::now() >= self.deadline;
        let mut budget = Budget::unlimited().with_terminator(&is_late);
        match self.solver.solve_with(&Query::new().assume(assumptions), &mut budget) {
            Outcome::Sat(model) => {
                Some((true, watched.iter().filter(|&&lit| model.is_true(lit)).count()))
            }
            Outcome::Unsat(failed) => Some((false, failed.lits().len())),
            Outcome::Unknown(_) => None,
        }
    }
}

impl Incremental for Session<'_> {
    fn add(&mut self, clause: &[Lit]) -> Result<()> {
        Session::add(self, clause);
        Ok(())
    }

    fn ask(&mut self, assumptions: &[Lit], watched: &[Lit]) -> Option<Answer> {
        let count = |lits: &[Lit], holds: &dyn Fn(Lit) -> Option<bool>| {
            lits.iter().filter(|&&lit| holds(lit) == Some(true)).count()
        };
        match self.solve(assumptions) {
            Status::Sat => Some((true, count(watched, &|lit| self.is_true(lit)))),
            Status::Unsat => Some((false, count(assumptions, &|lit| self.has_failed(lit)))),
            Status::Unknown => None,
        }
    }
}

/// A solver with a stopwatch that runs only inside its calls.
struct Timed<'a> {
    solver: &'a mut dyn Incremental,
    deadline: Instant,
    seconds: f64,
    /// Each answer, and the seconds up to it.
    log: Vec<(bool, f64)>,
}

impl Timed<'_> {
    /// Adds the clauses, and returns whether the query is then satisfiable.
    fn call(
        &mut self,
        clauses: &[Vec<Lit>],
        assumptions: &[Lit],
        watched: &[Lit],
    ) -> Result<Option<bool>> {
        let start = ThreadTime::now();
        clauses.iter().try_for_each(|clause| self.solver.add(clause))?;
        let answer = black_box(self.solver.ask(assumptions, watched));
        self.seconds += start.elapsed().as_secs_f64();
        let answer =
            answer.map(|(satisfiable, _)| satisfiable).filter(|_| Instant::now() < self.deadline);
        self.log.extend(answer.map(|answer| (answer, self.seconds)));
        Ok(answer)
    }
}

/// Bounded model checking, up to the first counterexample.
fn deepen(model: &Model, bounds: usize, solver: &mut Timed) -> Result<()> {
    let (mut unrolling, mut proved) = (Unrolling::from_reset(model), None);
    for _ in 0..bounds {
        let Step { mut clauses, bad, .. } = unrolling.step()?;
        clauses.extend(proved.replace(vec![!bad]));
        if solver.call(&clauses, &[bad], &[])? != Some(false) {
            break;
        }
    }
    Ok(())
}

/// Questions like those of PDR: can one step lead from this random cube of states to that one?
/// Every tenth refuted pair becomes a clause.
fn query(model: &Model, queries: usize, solver: &mut Timed) -> Result<()> {
    let mut step = Unrolling::new(model).step()?;
    let (mut clauses, mut random) = (std::mem::take(&mut step.clauses), Rng::with_seed(1));
    for index in 0..queries {
        let cubes =
            [&step.state, &step.next_state].map(|lits| random_cube(lits, &mut random)).concat();
        let watched = &step.state[..step.state.len().min(8)];
        match solver.call(&std::mem::take(&mut clauses), &cubes, watched)? {
            Some(false) if index % 10 == 0 => clauses.push(cubes.iter().map(|&lit| !lit).collect()),
            Some(_) => {}
            None => break,
        }
    }
    Ok(())
}

type Workload = fn(&Model, usize, &mut Timed) -> Result<()>;

pub fn run(args: &Args) -> Result<()> {
    let workloads: [(_, Workload, _); 2] =
        [("bounds", deepen, args.bounds), ("queries", query, args.queries)];
    let mut tables = Vec::new();
    for (unit, workload, calls) in workloads.into_iter().filter(|&(.., calls)| calls > 0) {
        let mut table =
            Table::new(["model", unit, "satisfiable", "drupe", "other", "drupe over other"]);
        let mut ratios = Vec::new();
        for file in args.setup.files(MODELS)? {
            eprintln!("{unit} of {}", name(&file));
            let model = read_model(&file)?;
            let [ours, theirs] = race(args, |solver| workload(&model, calls, solver))?;
            let mutual = || ours.iter().zip(&theirs);
            ensure!(
                mutual().all(|(a, b)| a.0 == b.0),
                "{}: the answers contradict each other",
                file.display()
            );
            let (ours, theirs) = mutual().next_back().map_or((0., 0.), |(a, b)| (a.1, b.1));
            let counts = [mutual().count(), mutual().filter(|(a, _)| a.0).count()]
                .map(|count| count.to_string());
            ratios.push(time_ratio(ours, theirs));
            table.row(
                &name(&file),
                counts.into_iter().chain([ours, theirs, time_ratio(ours, theirs)].map(decimal)),
            );
        }
        table.row(
            "geometric mean",
            vec![String::new(); 4].into_iter().chain([decimal(geometric_mean(ratios))]),
        );
        tables.push(table);
    }
    publish(&args.setup.output("incremental.md"), &tables)
}

/// The logs of drupe and of the other solver.
fn race(args: &Args, workload: impl Fn(&mut Timed) -> Result<()>) -> Result<[Vec<(bool, f64)>; 2]> {
    let log = |solver: &mut dyn Incremental, deadline| {
        let mut timed = Timed { solver, deadline, seconds: 0., log: Vec::new() };
        workload(&mut timed).map(|()| timed.log)
    };
    let limit = Duration::from_secs(args.setup.seconds.into());
    let deadline = Instant::now() + limit;
    let ours = log(&mut Drupe { solver: Solver::new(), deadline }, deadline)?;
    // SAFETY: the user vouches that the library implements IPASIR.
    #[allow(unsafe_code)]
    let library = unsafe { Library::open(&args.ipasir) }?;
    let (mut other, deadline) = (library.start(), Instant::now() + limit);
    other.set_deadline(deadline)?;
    Ok([ours, log(&mut other, deadline)?])
}
