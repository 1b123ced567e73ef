//! A checker gives each property its verdict, and goes on where it was stopped.

use drupe_aig::{Edge, Encoder};
use drupe_mc::{Checker, Engine, Model, Unrolling, Verdict, check_certificate, check_witness};
use drupe_solver::{Budget, Outcome, Solver, Stop};

use crate::explicit::first_bad_step;
use crate::{circuits, options};

#[test]
fn each_property_gets_its_verdict_however_often_the_budget_ends() {
    let (mut mixed, mut pauses) = (0, 0);
    for seed in 0..300 {
        let mut model = circuits::with_reset_functions(seed);
        model.add_bad(model.latches[0].state);
        let engines = [Engine::Pdr, Engine::Avy, Engine::Imc, Engine::Portfolio];
        let mut options =
            options(engines[seed as usize % 4], &[("reduce_model", seed as u32 / 4 % 2)]);
        options.threads = if seed % 3 == 0 { 2 } else { 1 };
        let (mut checker, mut ticks) = (Checker::new(model.clone(), options).unwrap(), 1);
        while checker
            .run_all(&mut Budget::unlimited().with_ticks(ticks), &mut |_| {})
            .unwrap()
            .is_some()
        {
            (ticks, pauses) = (ticks + ticks / 4 + 1, pauses + 1);
        }
        let (mut holding, mut proof) = (model.clone(), None);
        holding.bad.clear();
        for index in 0..model.bad.len() {
            match (checker.verdict(index), first_bad_step(&model.with_property(index).unwrap())) {
                (Some(Verdict::Unsafe(witness)), Some(_)) => {
                    assert!(witness.properties.contains(&index), "model {seed}");
                    check_witness(&model, witness).unwrap();
                }
                (Some(Verdict::Safe(certificate)), None) => {
                    holding.bad.push(model.bad[index].clone());
                    proof = Some(certificate);
                }
                (verdict, step) => panic!("model {seed}: {verdict:?}, but bad at {step:?}"),
            }
        }
        if let Some(certificate) = proof {
            check_certificate(&holding, certificate, &mut Budget::unlimited()).unwrap();
            mixed += u32::from(holding.bad.len() < model.bad.len());
        }
        let overall = checker.run(&mut Budget::unlimited().with_ticks(0)).unwrap().verdict;
        assert_eq!(matches!(overall, Verdict::Unsafe(_)), first_bad_step(&model).is_some());
    }
    assert!(mixed > 50 && pauses > 3000, "{mixed} models and {pauses} pauses");
}

#[test]
fn a_paused_checker_keeps_its_work_on_another_thread() {
    let options = options(Engine::Bmc, &[]);
    let new = || Checker::new(circuits::counter(7, 127, 100), options.clone()).unwrap();
    let mut whole = Budget::unlimited();
    new().run(&mut whole).unwrap();
    // No slice would be enough by itself.
    let (mut checker, slice) = (new(), whole.spent() / 4);
    for _ in 0..12 {
        let job = || checker.run(&mut Budget::unlimited().with_ticks(slice)).unwrap();
        std::thread::scope(|scope| scope.spawn(job).join().unwrap());
    }
    assert!(
        matches!(checker.verdict(0), Some(Verdict::Unsafe(trace)) if trace.inputs.len() == 101)
    );
}

#[test]
fn more_memory_revives_the_engines() {
    let mut checker =
        Checker::new(circuits::counter(5, 31, 23), options(Engine::Bmc, &[])).unwrap();
    let cramped = checker.run(&mut Budget::unlimited().with_memory(20_000)).unwrap();
    assert!(matches!(cramped.verdict, Verdict::Unknown(Stop::Memory)));
    assert!(matches!(checker.run(&mut Budget::unlimited()).unwrap().verdict, Verdict::Unsafe(_)));
}

/// Bounded model checking, as a user of the library would write it.
fn first_bad_step_within(model: &Model, steps: usize) -> Option<usize> {
    let mut unrolling = Unrolling::from_reset(model.clone()).unwrap();
    let (mut solver, mut encoder) = (Solver::new(), Encoder::new());
    (0..steps).find(|_| {
        let step = unrolling.extend().clone();
        encoder.assert(unrolling.aig(), step.legal, &mut solver).unwrap();
        let bad = encoder.encode(unrolling.aig(), step.bad[0], &mut solver).unwrap();
        let Outcome::Sat(values) = solver.solve_assuming([bad]).unwrap() else { return false };
        let value = |edge: Edge| encoder.lit(edge).is_some_and(|lit| values.is_true(lit));
        let mut witness = unrolling.witness(value);
        witness.properties.push(0);
        check_witness(model, &witness).unwrap();
        true
    })
}

#[test]
fn an_unrolling_has_just_the_traces_of_its_model() {
    for seed in 0..200 {
        let model = circuits::with_reset_functions(seed).with_property(0).unwrap();
        let expected = first_bad_step(&model).filter(|&step| step < 8);
        assert_eq!(first_bad_step_within(&model, 8), expected, "model {seed}");
    }
}
