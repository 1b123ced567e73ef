//! Every engine gives the verdict of explicit-state search, with evidence that holds.

use drupe_itp::System;
use drupe_mc::{Engine, Model, Options, Verdict, check_certificate, check_witness};
use drupe_solver::{Budget, Stop};

use crate::explicit::first_bad_step;
use crate::{circuits, options, run};

const MODELS: u64 = 400;
const PLENTY: u64 = 2_000_000_000;
/// Small models leave the engines little to do once they are preprocessed.
const RAW: (&str, u32) = ("reduce_model", 0);

#[derive(Default)]
struct Tally {
    safe: u64,
    unsafe_: u64,
    missed_proofs: u64,
    missed_traces: u64,
    deepest: usize,
}

impl Tally {
    fn judge(&mut self, name: u64, model: &Model, options: &Options, ticks: u64) {
        let (expected, report) = (first_bad_step(model), run(model, options, ticks));
        let safe_steps = report.progress.safe_steps;
        assert!(expected.is_none_or(|step| safe_steps <= step), "model {name}: {safe_steps} steps");
        match (report.verdict, expected) {
            (Verdict::Safe(certificate), None) => {
                check_certificate(model, &certificate, &mut Budget::unlimited()).unwrap();
                self.safe += 1;
            }
            (Verdict::Unsafe(witness), Some(first)) => {
                let last = check_witness(model, &witness).unwrap();
                assert_eq!(witness.inputs.len(), last + 1, "model {name}");
                let may_be_longer = !matches!(
                    options.engine,
                    Engine::Bmc | Engine::Kind | Engine::Imc | Engine::Bdd
                );
                assert!(may_be_longer || last == first, "model {name}");
                self.unsafe_ += 1;
                self.deepest = self.deepest.max(first);
            }
            (Verdict::Unknown(Stop::Ticks), None) => self.missed_proofs += 1,
            (Verdict::Unknown(Stop::Ticks), Some(_)) => self.missed_traces += 1,
            (verdict, _) => panic!("model {name}: {verdict:?}, but bad at {expected:?}"),
        }
    }
}

fn tally(options: &Options, ticks: u64) -> Tally {
    let mut tally = Tally::default();
    (0..MODELS).for_each(|seed| tally.judge(seed, &circuits::random(seed), options, ticks));
    assert!(tally.unsafe_ > MODELS / 5 && tally.deepest >= 10, "the models are too easy");
    tally
}

fn decides_all(options: &Options) {
    let tally = tally(options, PLENTY);
    assert_eq!((tally.missed_proofs, tally.missed_traces), (0, 0));
    assert!(tally.safe > MODELS / 5);
}

#[test]
fn pdr() {
    decides_all(&options(Engine::Pdr, &[]));
    decides_all(&options(Engine::Pdr, &[RAW]));
    decides_all(&options(Engine::Pdr, &[RAW, ("ctg", 0)]));
    decides_all(&options(Engine::Pdr, &[RAW, ("ctg", 5), ("ctg_queries", 15)]));
    decides_all(&options(Engine::Pdr, &[RAW, ("dynamic_ctg", 1)]));
    decides_all(&options(Engine::Pdr, &[RAW, ("abstraction", 1)]));
    decides_all(&options(Engine::Pdr, &[RAW, ("internal_signals", 1)]));
    decides_all(&options(Engine::Pdr, &[("internal_signals", 1), ("abstraction", 1)]));
}

#[test]
fn bdd() {
    decides_all(&options(Engine::Bdd, &[]));
    decides_all(&options(Engine::Bdd, &[RAW]));
    decides_all(&options(Engine::Bdd, &[RAW, ("abstraction", 1)]));
}

#[test]
fn engines_go_on_or_start_over_after_each_pass_of_preprocessing() {
    decides_all(&options(Engine::Pdr, &[("reduce_ticks", 1)]));
    let mut options = options(Engine::Portfolio, &[("reduce_ticks", 1)]);
    (options.threads, options.shortest) = (2, true);
    decides_all(&options);
}

#[test]
fn diagrams_prove_a_sum_that_needs_exponentially_many_lemmas() {
    let report = run(&circuits::allocator(12), &options(Engine::Bdd, &[RAW]), PLENTY);
    assert!(matches!(report.verdict, Verdict::Safe(_)));
}

#[test]
fn abstraction_hides_what_is_too_large_for_diagrams() {
    let mut model = circuits::delay_line(3000);
    let (stuck, bad) = (model.add_latch(drupe_mc::Reset::Zero), model.bad[0].edge);
    model.bad[0].edge = model.aig.and(stuck, bad);
    let verdict = |abstraction| {
        run(&model, &options(Engine::Bdd, &[RAW, ("abstraction", abstraction)]), PLENTY).verdict
    };
    assert!(matches!(verdict(0), Verdict::Unknown(Stop::Memory)));
    assert!(matches!(verdict(1), Verdict::Safe(_)));
}

#[test]
fn avy() {
    decides_all(&options(Engine::Avy, &[]));
    decides_all(&options(Engine::Avy, &[RAW, ("k_avy", 1)]));
    for (&system, minimize) in System::ALL.iter().zip([0, 1].into_iter().cycle()) {
        let mut options = options(Engine::Avy, &[RAW]);
        (options.interpolation.system, options.interpolation.minimize) = (Some(system), minimize);
        decides_all(&options);
    }
}

#[test]
fn imc() {
    decides_all(&options(Engine::Imc, &[]));
    decides_all(&options(Engine::Imc, &[RAW]));
}

#[test]
fn portfolio() {
    let mut options = options(Engine::Portfolio, &[RAW]);
    for threads in [1, 2, 8] {
        options.threads = threads;
        decides_all(&options);
    }
}

#[test]
fn bmc_finds_every_trace_and_no_proof() {
    let tally = tally(&options(Engine::Bmc, &[RAW]), 200_000);
    assert_eq!((tally.safe, tally.missed_traces), (0, 0));
}

#[test]
fn sim_finds_nearly_every_trace_and_no_proof() {
    let tally = tally(&options(Engine::Sim, &[RAW]), 50_000);
    assert!(tally.safe == 0 && tally.missed_traces <= MODELS / 100);
}

/// The first question that hashing leaves open is large, so it gets a solver of its own. Whether it
/// has a solution or not, the shortest trace must be found.
#[test]
fn bmc_goes_on_after_a_huge_first_question() {
    for first_is_possible in [true, false] {
        let mut model = circuits::delay_line(3);
        model.constraints.clear();
        let (late, [x, y, z]) = (model.bad[0].edge, [(); 3].map(|()| model.add_input()));
        let later = model.add_latch(drupe_mc::Reset::Zero);
        model.latches[3].next = late;
        let inputs: Vec<_> = (0..110_000).map(|_| model.add_input()).collect();
        let aig = &mut model.aig;
        let odd = [aig.xor(x, y), aig.xor(y, z), aig.xor(x, z) ^ first_is_possible];
        let (wide, odd) = (aig.and_all(inputs), aig.and_all(odd));
        let first = aig.and_all([late, wide, odd]);
        model.bad[0].edge = aig.or(first, later);
        let report = run(&model, &options(Engine::Bmc, &[RAW]), PLENTY);
        let Verdict::Unsafe(witness) = report.verdict else { panic!("{:?}", report.verdict) };
        assert_eq!(check_witness(&model, &witness).unwrap(), if first_is_possible { 3 } else { 4 });
    }
}

/// Blind simulation would need some four billion traces.
#[test]
fn sim_follows_the_traces_that_get_further() {
    let model = circuits::jamming_lock(0x9e37_79b9);
    let report = run(&model, &options(Engine::Sim, &[RAW]), 2_000_000);
    let Verdict::Unsafe(witness) = report.verdict else { panic!("{:?}", report.verdict) };
    assert_eq!(check_witness(&model, &witness).unwrap(), 256);
}

#[test]
fn kind_finds_every_trace_and_most_proofs() {
    for settings in [&[RAW][..], &[]] {
        let tally = tally(&options(Engine::Kind, settings), 1_000_000);
        assert!(tally.missed_traces == 0 && tally.safe > tally.missed_proofs);
    }
}

#[test]
fn kind_certifies_with_older_copies_of_the_state() {
    let model = circuits::delay_line(5);
    let report = run(&model, &options(Engine::Kind, &[RAW]), PLENTY);
    let Verdict::Safe(certificate) = report.verdict else { panic!("{report:?}") };
    // Four older steps, each with the input, the latches and a bit that says it exists.
    assert_eq!(certificate.circuit.latches.len(), 5 + 4 * 7);
}

#[test]
fn models_without_parts_get_verdicts() {
    let mut always_bad = Model::new();
    always_bad.add_bad(drupe_aig::Edge::TRUE);
    let mut no_trace = always_bad.clone();
    no_trace.add_constraint(drupe_aig::Edge::FALSE);
    for engine in
        [Engine::Avy, Engine::Imc, Engine::Pdr, Engine::Kind, Engine::Bdd, Engine::Portfolio]
    {
        let mut tally = Tally::default();
        for (name, model) in (0..).zip([&Model::new(), &always_bad, &no_trace]) {
            tally.judge(name, model, &options(engine, &[]), PLENTY);
            tally.judge(name, model, &options(engine, &[RAW]), PLENTY);
        }
        assert_eq!((tally.safe, tally.unsafe_), (4, 2), "{engine}");
    }
}

#[test]
fn deep_counters_are_decided() {
    for engine in [Engine::Avy, Engine::Imc, Engine::Pdr, Engine::Bdd, Engine::Portfolio] {
        let mut tally = Tally::default();
        tally.judge(0, &circuits::counter(5, 31, 23), &options(engine, &[]), PLENTY);
        tally.judge(1, &circuits::counter(5, 20, 23), &options(engine, &[]), PLENTY);
        assert_eq!((tally.safe, tally.unsafe_, tally.deepest), (1, 1, 23), "{engine}");
    }
}

#[test]
fn every_engine_copes_with_reset_functions() {
    for &engine in Engine::ALL {
        let is_complete = !matches!(engine, Engine::Bmc | Engine::Kind | Engine::Sim);
        let mut tally = Tally::default();
        for seed in 0..MODELS {
            let settings = if seed % 2 == 0 { &[RAW][..] } else { &[("verify", 1)] };
            let ticks = match engine {
                Engine::Sim | Engine::Bmc => 20_000,
                // Its first turn goes to the base case.
                Engine::Kind => 400_000,
                _ => PLENTY,
            };
            let model = circuits::with_reset_functions(seed);
            tally.judge(seed, &model, &options(engine, settings), ticks);
        }
        assert!(tally.unsafe_ > MODELS / 5, "{engine}");
        assert!(
            tally.safe > MODELS / 10 || matches!(engine, Engine::Bmc | Engine::Sim),
            "{engine}"
        );
        assert!(!is_complete || tally.missed_proofs + tally.missed_traces == 0, "{engine}");
    }
}

#[test]
fn constraints_that_end_every_run_are_reported() {
    let dead_end = |model: &Model| {
        let report = run(model, &options(Engine::Pdr, &[]), PLENTY);
        assert!(matches!(report.verdict, Verdict::Safe(_)));
        assert_eq!(
            report.warning().is_some_and(|w| w.contains("vacuous")),
            report.dead_end.is_some()
        );
        report.dead_end
    };
    let mut line = circuits::delay_line(3);
    assert_eq!(dead_end(&line), None);
    line.add_constraint(line.latches[0].state);
    assert_eq!(dead_end(&line), Some(0));

    let mut counter = circuits::counter(3, 7, 6);
    counter.add_constraint(counter.inputs[0].edge);
    counter.add_constraint(!counter.latches[2].state);
    assert_eq!(dead_end(&counter), Some(4));
}
