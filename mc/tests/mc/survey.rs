//! Many properties, bounded runs and shortest traces, against explicit-state search.

use drupe_aig::{Edge, Encoder};
use drupe_mc::{
    Checker, Engine, Model, Reset, Unrolling, Verdict, check_certificate, check_witness,
};
use drupe_solver::{Budget, Outcome, Query, Solver, Stop};
use fastrand::Rng;

use crate::explicit::first_bad_step;
use crate::{circuits, options, run};

/// A random model with further properties, each a few latch values at once.
fn with_many_properties(seed: u64) -> Model {
    let (mut model, mut random) = (circuits::with_reset_functions(seed), Rng::with_seed(seed));
    for _ in 0..random.usize(2..8) {
        let states = model.latches.iter().map(|latch| latch.state);
        let mut lits: Vec<Edge> = states.map(|state| state ^ random.bool()).collect();
        lits.retain(|_| random.u32(..3) > 0);
        let bad = model.aig.and_all(lits);
        model.add_bad(bad);
    }
    model
}

/// Checks the certificate of the properties that hold so far, and returns how many they are.
fn check_proof(checker: &Checker) -> usize {
    let (mut holding, mut proof) = (checker.model().clone(), None);
    holding.bad.clear();
    for (index, bad) in checker.model().bad.iter().enumerate() {
        if let Some(Verdict::Safe(certificate)) = checker.verdict(index) {
            holding.bad.push(bad.clone());
            proof = Some(certificate);
        }
    }
    if let Some(certificate) = proof {
        check_certificate(&holding, certificate, &mut Budget::unlimited()).unwrap();
    }
    holding.bad.len()
}

#[test]
fn each_property_obeys_the_depth_and_gets_a_shortest_trace() {
    let mut beyond = 0;
    for seed in 0..210 {
        let model = with_many_properties(seed);
        let engines = [Engine::Pdr, Engine::Portfolio, Engine::Avy, Engine::Sim, Engine::Kind];
        let mut options =
            options(engines[seed as usize % 5], &[("reduce_model", seed as u32 / 5 % 2)]);
        // In short rounds the properties are proved one by one, and lean on each other.
        options.tuning.first_round(30 << (seed % 11)).unwrap();
        let may_never_end = matches!(options.engine, Engine::Sim | Engine::Kind);
        options.depth = (may_never_end || seed % 3 == 0).then_some(seed as usize / 3 % 4);
        (options.shortest, options.threads) = (seed % 2 == 0, 1 + usize::from(seed % 7 == 0));
        let mut checker = Checker::new(model.clone(), options.clone()).unwrap();
        let stop = checker.run_all(&mut Budget::unlimited(), &mut |_| {}).unwrap();
        assert_eq!(stop, checker.open().next().map(|_| Stop::Depth), "model {seed}");
        for index in 0..model.bad.len() {
            let first = first_bad_step(&model.with_property(index).unwrap());
            assert!(first.is_none_or(|step| checker.safe_steps(index) <= step), "model {seed}");
            match checker.verdict(index) {
                Some(Verdict::Unsafe(witness)) => {
                    let (mut own, step) = (witness.clone(), checker.failing_step(index).unwrap());
                    own.properties.retain(|&named| named == index);
                    assert_eq!(check_witness(&model, &own).unwrap(), step, "model {seed}");
                    assert!(options.depth.is_none_or(|depth| step <= depth), "model {seed}");
                    assert!(!options.shortest || Some(step) == first, "model {seed}");
                }
                Some(_) => assert_eq!(first, None, "model {seed}"),
                None => {
                    assert!(checker.safe_steps(index) > options.depth.unwrap(), "model {seed}");
                    beyond += usize::from(first.is_some());
                }
            }
        }
        check_proof(&checker);
    }
    assert!(beyond > 20, "{beyond} failures lie beyond the depth");
}

#[test]
fn a_single_check_obeys_the_depth_and_shortens_a_simulated_trace() {
    let model = circuits::counter(4, 15, 11);
    for engine in Engine::ALL.iter().copied() {
        let mut options = options(engine, &[]);
        options.shortest = true;
        let verdict = run(&model, &options, u64::MAX).verdict;
        assert!(matches!(verdict, Verdict::Unsafe(trace) if trace.inputs.len() == 12), "{engine}");
        (options.shortest, options.depth) = (false, Some(11));
        let verdict = run(&model, &options, u64::MAX).verdict;
        assert!(matches!(verdict, Verdict::Unsafe(trace) if trace.inputs.len() == 12), "{engine}");
        options.depth = Some(10);
        let report = run(&model, &options, u64::MAX);
        assert!(matches!(report.verdict, Verdict::Unknown(Stop::Depth)), "{engine}");
        assert_eq!(report.progress.safe_steps, 11, "{engine}");
    }
}

/// Adds a counter that always counts, and returns whether it is at its highest value.
fn add_timer(model: &mut Model, bits: usize) -> Edge {
    let mut carry = Edge::TRUE;
    for _ in 0..bits {
        let bit = model.add_latch(Reset::Zero);
        model.latches.last_mut().unwrap().next = model.aig.xor(bit, carry);
        carry = model.aig.and(bit, carry);
    }
    carry
}

#[test]
fn a_hard_property_keeps_no_other_from_its_verdict() {
    let mut model = circuits::counter(4, 9, 12);
    let far_away = add_timer(&mut model, 48);
    model.bad.insert(0, far_away.into());
    model.add_bad(model.latches[3].state);
    let mut checker =
        Checker::new(model, options(Engine::Portfolio, &[("first_round", 100_000)])).unwrap();
    let stop = checker.run_all(&mut Budget::unlimited().with_ticks(1_000_000), &mut |_| {});
    assert_eq!(stop, Ok(Some(Stop::Ticks)));
    assert_eq!(checker.open().collect::<Vec<_>>(), [0]);
    assert_eq!(check_proof(&checker), 1);
    assert!(checker.failing_step(2).is_some());
}

#[test]
fn the_lemmas_of_one_proof_shorten_the_others() {
    // The count stops at 40. Many properties each rule out one higher value.
    let mut model = circuits::counter(6, 40, 63);
    let count: Vec<Edge> = model.latches.iter().map(|latch| latch.state).collect();
    for value in 41..63 {
        let bad = model.aig.and_all((0..6).map(|i| count[i] ^ (value >> i & 1 == 0)));
        model.add_bad(bad);
    }
    // This one keeps them from being proved together.
    let far_away = add_timer(&mut model, 40);
    model.add_bad(far_away);
    let ticks_until_proved = |sharing: u32| {
        let settings = [("share_lemmas", sharing), ("first_round", 2000), ("reduce_model", 0)];
        let mut checker = Checker::new(model.clone(), options(Engine::Pdr, &settings)).unwrap();
        let mut ticks = 0;
        while checker.open().count() > 1 {
            let mut budget = Budget::unlimited().with_ticks(10_000 + ticks / 8);
            checker.run_all(&mut budget, &mut |_| {}).unwrap();
            ticks += budget.spent();
        }
        assert_eq!(check_proof(&checker), 23);
        ticks
    };
    let (shared, apart) = (ticks_until_proved(1), ticks_until_proved(0));
    assert!(shared < apart, "{shared} ticks with sharing, and {apart} without");
}

#[test]
fn a_bounded_pass_tells_where_the_constraints_end_every_run() {
    let mut model = Model::new();
    let (late, never) = (add_timer(&mut model, 6), add_timer(&mut model, 20));
    model.add_constraint(!late);
    model.add_bad(never);
    let mut options = options(Engine::Bmc, &[]);
    for (depth, dead_end) in [(62, None), (63, Some(63)), (500, Some(63))] {
        options.depth = Some(depth);
        assert_eq!(run(&model, &options, u64::MAX).dead_end, dead_end);
    }
}

/// Whether no bad step follows so many good ones, from any state.
fn is_inductive(model: Model, depth: usize) -> bool {
    let mut unrolling = Unrolling::from_any_state(model).unwrap();
    let steps: Vec<_> = (0..=depth).map(|_| unrolling.extend().clone()).collect();
    let mut aig = unrolling.aig().clone();
    let mut demands = Vec::new();
    for (number, step) in steps.into_iter().enumerate() {
        demands.extend([step.legal, aig.or_all(step.bad) ^ (number < depth)]);
    }
    let (all, mut solver) = (aig.and_all(demands), Solver::new());
    Encoder::new().assert(&aig, all, &mut solver).unwrap();
    matches!(solver.solve_with(&Query::new(), &mut Budget::unlimited()), Outcome::Unsat(_))
}

#[test]
fn trimmed_lemmas_are_still_inductive() {
    let (mut dropped, mut kept) = (0, 0);
    for seed in 0..400 {
        let model = circuits::with_reset_functions(seed);
        let engine = if seed % 8 == 0 { Engine::Kind } else { Engine::Pdr };
        let report = run(&model, &options(engine, &[]), 1_000_000);
        let Some(mut strengthening) = report.strengthening else { continue };
        let before = strengthening.lemmas.len();
        strengthening.trim(&model, &mut Budget::unlimited()).unwrap();
        dropped += before - strengthening.lemmas.len();
        kept += strengthening.lemmas.len();

        let mut claims = model.clone();
        let same = |aig: &mut drupe_aig::Aig, index: usize| aig.inputs()[index];
        for lemma in claims.aig.import(&strengthening.aig, &strengthening.lemmas, same) {
            claims.add_bad(!lemma);
        }
        assert_eq!(first_bad_step(&claims), None, "model {seed}");
        assert!(is_inductive(claims, strengthening.depth), "model {seed}");
    }
    assert!(dropped > 50 && kept > 20, "{dropped} dropped and {kept} kept");
}
