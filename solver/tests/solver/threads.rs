//! Several threads: one proof, the same run every time, and clean ends.
//!
//! `model_based` has them too, on random calls.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;

use drupe_solver::{
    Budget, Event, Lit, Options, Outcome, Query, Solver, Statistics, Status, Stop, TraceError,
    Tracer,
};

use crate::checker::Checker;
use crate::{add_pigeons, lit, stop_of};

/// Short rounds and frequent passes, so that small formulas see all that large ones do.
fn options(threads: u32) -> Options {
    let mut options = Options::default();
    options.threads(threads).unwrap().round_ticks(100).unwrap().least_ticks(5000).unwrap();
    options.probe_interval(15).unwrap().eliminate_interval(25).unwrap();
    options.reduce_interval(20).unwrap().mode_interval(10).unwrap();
    options
}

fn random_clauses(seed: u64, variables: i32, count: usize) -> Vec<[i32; 3]> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut lit = move || random.i32(1..=variables) * if random.bool() { 1 } else { -1 };
    (0..count).map(|_| [lit(), lit(), lit()]).collect()
}

fn hard<T: Tracer>(threads: u32, tracer: T) -> Solver<T> {
    let mut solver = Solver::with_tracer(options(threads), tracer);
    add_pigeons(&mut solver, 7);
    solver
}

/// Writes down every event, and fails or panics at one of them.
#[derive(Default)]
struct Transcript {
    events: Vec<String>,
    fails_at: Option<usize>,
    panics: bool,
}

impl Tracer for Transcript {
    fn event(&mut self, event: Event<'_>) -> Result<(), TraceError> {
        if self.fails_at == Some(self.events.len()) {
            assert!(!self.panics, "the tracer panics");
            return Err(TraceError::new("the disk is full"));
        }
        self.events.push(format!("{event:?}"));
        Ok(())
    }
}

#[test]
fn the_merged_proof_holds_over_many_queries_whichever_thread_answers() {
    let (mut answers, mut imported) = (BTreeSet::new(), 0);
    for seed in 0..24 {
        let checker = if seed % 2 == 0 { Checker::default() } else { Checker::allowing_rat() };
        let mut solver = Solver::with_tracer(options(2 + seed as u32 % 3), checker);
        solver.options_mut().factor(true).declared(true);
        solver.reserve_vars(50);
        let (clauses, mut alone) = (random_clauses(seed, 50, 240), Solver::new());
        for end in (180..=240).step_by(20) {
            let new = &clauses[if end == 180 { 0 } else { end - 20 }..end];
            solver.add_clauses(new.iter().copied()).unwrap();
            alone.add_clauses(new.iter().copied()).unwrap();
            let assumed = &clauses[end - 1][..end / 20 % 3];
            let outcome = solver.solve_assuming(assumed).unwrap();
            assert_eq!(outcome.status(), alone.solve_assuming(assumed).unwrap().status());
            if let Outcome::Sat(model) = &outcome {
                let holds = |clause: &[i32; 3]| clause.iter().any(|&it| model.is_true(lit(it)));
                assert!(clauses[..end].iter().all(holds), "seed {seed}");
            }
            answers.insert((outcome.status() == Status::Sat, assumed.is_empty()));
        }
        imported += solver.statistics().imported;
        assert_eq!(solver.options().get("seed"), Some(0), "a helper's options must not stay");
    }
    assert!(answers.len() == 4 && imported > 100, "{answers:?} {imported}");
}

#[test]
fn the_run_does_not_depend_on_which_thread_is_slow() {
    let run = |slow: usize| {
        let mut solver = hard(3, Transcript::default());
        let dawdle = |thread, round, _: &Statistics| {
            if thread == slow && round % 64 == 0 {
                std::thread::sleep(std::time::Duration::from_millis(1));
            }
        };
        let query = Query::new().conflicts(400).on_round(&dawdle);
        assert_eq!(
            stop_of(solver.solve_with(&query, &mut Budget::unlimited())),
            Some(Stop::Conflicts)
        );
        assert!(solver.statistics().imported > 0);
        (solver.statistics(), solver.into_tracer().events)
    };
    let first = run(0);
    assert!(first == run(1) && first == run(2));
}

#[test]
fn every_thread_obeys_a_forced_phase() {
    let mut imported = 0;
    for seed in 0..12 {
        let mut solver = Solver::with_options(options(4));
        solver.add_clauses(random_clauses(seed, 60, 235)).unwrap();
        (1..=60).for_each(|number| solver.set_phase(lit(number)));
        let Outcome::Sat(model) = solver.solve() else { continue };
        // Each false variable was implied by true ones, so no model has more of those.
        let (trues, falses): (Vec<i32>, Vec<i32>) =
            (1..=60).partition(|&it| model.is_true(lit(it)));
        imported += solver.statistics().imported;
        solver.add_clause(falses).unwrap();
        assert_eq!(solver.solve_assuming(trues).unwrap().status(), Status::Unsat, "seed {seed}");
    }
    assert!(imported > 0);
}

#[test]
fn an_easy_query_starts_no_thread() {
    let mut solver = Solver::new();
    solver.options_mut().threads(4).unwrap();
    solver.add_clauses(random_clauses(0, 30, 100)).unwrap();
    let complain = |_, _, _: &Statistics| panic!("a team has started");
    solver.solve_with(&Query::new().on_round(&complain), &mut Budget::unlimited());
}

#[test]
fn each_limit_ends_the_team_and_the_proof_goes_on() {
    let mut solver = Solver::with_tracer(options(3), Checker::default());
    add_pigeons(&mut solver, 6);
    let polls = Cell::new(0);
    let count = |_: &Statistics| polls.set(polls.get() + 1);
    let has_had_enough = || polls.get() > 100;
    let (any, all) = (Query::new(), Budget::unlimited);
    for (query, mut budget, stop) in [
        (any.on_progress(&count), all().with_terminator(&has_had_enough), Stop::Interrupted),
        (any, all().with_ticks(10_000), Stop::Ticks),
        (any.conflicts(80), all(), Stop::Conflicts),
        (any.decisions(80), all(), Stop::Decisions),
    ] {
        let mut solver = solver.clone();
        if stop == Stop::Interrupted {
            // The terminator is asked less often than this small formula needs.
            solver = Solver::with_tracer(options(3), Checker::default());
            add_pigeons(&mut solver, 7);
        }
        assert_eq!(stop_of(solver.solve_with(&query, &mut budget)), Some(stop.clone()));
        assert!(solver.statistics().imported > 0, "{stop}");
        // The holes fill up, which makes the rest quick.
        solver.add_clauses([[1], [9]]).unwrap();
        assert_eq!(solver.solve().status(), Status::Unsat);
    }
}

#[test]
fn a_memory_limit_allows_fewer_threads_and_counts_them_all() {
    let mut solver = hard(8, ());
    let seen = Mutex::new(BTreeSet::new());
    let note = |thread, _, _: &Statistics| _ = seen.lock().unwrap().insert(thread);
    solver.solve_with(&Query::new().conflicts(1), &mut Budget::unlimited());
    let mut budget = Budget::unlimited().with_memory(8 * solver.bytes());
    solver.options_mut().reduce_interval(1_000_000).unwrap();
    assert_eq!(
        stop_of(solver.solve_with(&Query::new().on_round(&note), &mut budget)),
        Some(Stop::Memory)
    );
    assert!((2..8).contains(&seen.lock().unwrap().len()), "{seen:?}");
    assert!(solver.bytes() < budget.memory() * 3 / 4, "the other threads were not counted");
}

#[test]
fn a_failing_tracer_stops_all_threads_for_good() {
    let mut solver = hard(3, Transcript { fails_at: Some(1500), ..Transcript::default() });
    let full = Some(Stop::Tracer(TraceError::new("the disk is full")));
    assert_eq!(stop_of(solver.solve()), full);
    assert!(solver.statistics().imported > 0);
    assert_eq!(stop_of(solver.solve()), full);
}

#[test]
fn a_panic_on_any_thread_reaches_the_caller() {
    for culprit in [Some(0), Some(2), None] {
        let fails_at = culprit.is_none().then_some(1500);
        let mut solver = hard(3, Transcript { fails_at, panics: true, ..Transcript::default() });
        let explode = |thread, round, _: &Statistics| {
            assert!(Some(thread) != culprit || round < 10, "the thread panics");
        };
        let query = Query::new().on_round(&explode);
        let solve = || solver.solve_with(&query, &mut Budget::unlimited()).status();
        let panic = catch_unwind(AssertUnwindSafe(solve)).unwrap_err();
        let expected = if culprit.is_some() { "the thread panics" } else { "the tracer panics" };
        assert_eq!(panic.downcast_ref::<&str>(), Some(&expected));
        assert!(matches!(solver.solve(), Outcome::Unknown(Stop::Tracer(_))));
        assert!(solver.add_lits(&[Lit::from_dimacs(1).unwrap()]).is_err());
    }
}
