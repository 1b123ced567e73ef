//! Progress, interruptions, memory limits and repeatable runs.

use std::cell::Cell;

use drupe_mc::{Engine, Error, Phase, Progress, Verdict, check, check_with_progress};
use drupe_solver::{Budget, Stop};

use crate::{circuits, options, run};

/// No engine gets to the bad state of this one.
fn endless() -> drupe_mc::Model {
    circuits::counter(40, u64::MAX, (1 << 40) - 1)
}

#[test]
fn an_interrupted_check_tells_how_far_it_came() {
    for &engine in Engine::ALL.iter().filter(|&&engine| engine != Engine::Sim) {
        for threads in [1, 3] {
            let (mut options, seen) = (options(engine, &[]), Cell::new(0));
            options.threads = threads;
            let far_enough = || seen.get() >= 5;
            let mut budget = Budget::unlimited().with_terminator(&far_enough);
            let mut observer = |progress: &Progress| {
                assert!(seen.replace(progress.safe_steps) <= progress.safe_steps);
            };
            let report = check_with_progress(&endless(), &options, &mut budget, &mut observer);
            let report = report.unwrap();
            assert!(matches!(report.verdict, Verdict::Unknown(Stop::Interrupted)), "{engine}");
            assert!(report.progress.safe_steps >= 5, "{engine}");
        }
    }
}

#[test]
fn progress_goes_through_the_phases() {
    let (model, mut seen) = (circuits::counter(5, 20, 23), Vec::new());
    let options = options(Engine::Pdr, &[("reduce_model", 0)]);
    let mut observer = |progress: &Progress| seen.push(*progress);
    let report = check_with_progress(&model, &options, &mut Budget::unlimited(), &mut observer);
    let last = report.unwrap().progress;
    assert!(last.engine == Engine::Pdr && last.bound > 1 && last.lemmas > 0);
    assert_eq!(seen.last(), Some(&last));
    seen.dedup_by_key(|progress| progress.phase);
    let phases: Vec<Phase> = seen.iter().map(|progress| progress.phase).collect();
    assert_eq!(phases, [Phase::Preprocessing, Phase::Searching, Phase::Certifying]);
}

#[test]
fn ticks_end_every_engine() {
    for &engine in Engine::ALL {
        for threads in [1, 2] {
            let mut options = options(engine, &[]);
            options.threads = threads;
            let verdict = run(&endless(), &options, 1_000_000).verdict;
            assert!(matches!(verdict, Verdict::Unknown(Stop::Ticks)), "{engine}");
        }
    }
}

#[test]
fn memory_ends_every_engine() {
    for &engine in Engine::ALL {
        let mut budget = Budget::unlimited().with_memory(1000);
        let report = check(&endless(), &options(engine, &[]), &mut budget).unwrap();
        assert!(matches!(report.verdict, Verdict::Unknown(Stop::Memory)), "{engine}");
    }
}

#[test]
fn the_portfolio_outlives_engines_that_run_out_of_memory() {
    let model = circuits::counter(11, u64::MAX, 2000);
    let within_limit = |engine| {
        let mut budget = Budget::unlimited().with_memory(200_000);
        check(&model, &options(engine, &[]), &mut budget).unwrap().verdict
    };
    for engine in [Engine::Pdr, Engine::Bmc] {
        assert!(matches!(within_limit(engine), Verdict::Unknown(Stop::Memory)));
    }
    assert!(matches!(within_limit(Engine::Portfolio), Verdict::Unsafe(_)));
}

#[test]
fn a_portfolio_with_room_for_one_engine_keeps_its_best() {
    let model = circuits::delay_line(1000);
    let mut budget = Budget::unlimited().with_memory(900_000);
    let mut engines = Vec::new();
    let mut observer = |progress: &Progress| {
        engines.extend((progress.phase == Phase::Searching).then_some(progress.engine));
    };
    let options = options(Engine::Portfolio, &[("reduce_model", 0)]);
    check_with_progress(&model, &options, &mut budget, &mut observer).unwrap();
    engines.dedup();
    assert_eq!(engines, [Engine::Portfolio, Engine::Pdr]);
}

#[test]
fn runs_on_one_thread_repeat() {
    let options = options(Engine::Portfolio, &[]);
    let [first, second] = [(); 2].map(|()| run(&endless(), &options, 5_000_000).progress);
    assert_eq!(first, second);
}

#[test]
fn engines_are_found_by_name() {
    for &engine in Engine::ALL {
        assert_eq!(engine.name().parse(), Ok(engine));
    }
    assert_eq!("ic4".parse::<Engine>(), Err(Error::UnknownEngine("ic4".into())));
}
