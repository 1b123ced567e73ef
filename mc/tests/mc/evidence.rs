//! The checkers refuse wrong evidence, and say what is wrong with it.

use drupe_aig::Edge;
use drupe_mc::{Certificate, Condition, Engine, Flaw, Model, Reset, Verdict, Witness};
use drupe_mc::{check_certificate, check_certificate_by_proof, check_witness};
use drupe_solver::{Budget, Stop};
use fastrand::Rng;

use crate::explicit::first_bad_step;
use crate::{circuits, options, run};

fn judge(model: &Model, certificate: &Certificate) -> Result<(), Flaw> {
    let plain = check_certificate(model, certificate, &mut Budget::unlimited());
    let by_proof = check_certificate_by_proof(model, certificate, &mut Budget::unlimited());
    assert_eq!(format!("{plain:?}"), format!("{by_proof:?}"));
    plain
}

/// A delay line, and its certificate "no latch is set" after an edit.
fn edited(edit: impl FnOnce(&mut Model)) -> (Model, Certificate) {
    let model = circuits::delay_line(3);
    let mut circuit = model.clone();
    circuit.bad[0].edge = circuit.aig.or_all(model.latches.iter().map(|latch| latch.state));
    edit(&mut circuit);
    let certificate = Certificate::by_position(circuit, &model);
    (model, certificate)
}

fn failed_condition(edit: impl FnOnce(&mut Model)) -> Option<Condition> {
    let (model, certificate) = edited(edit);
    match judge(&model, &certificate) {
        Ok(()) => None,
        Err(Flaw::Fails(condition)) => Some(condition),
        Err(flaw) => panic!("{flaw}"),
    }
}

#[test]
fn each_condition_can_fail() {
    use Condition::*;
    assert_eq!(failed_condition(|_| {}), None);
    assert_eq!(failed_condition(|c| c.latches[1].reset = drupe_mc::Reset::One), Some(Reset));
    assert_eq!(failed_condition(|c| c.add_constraint(Edge::FALSE)), Some(Reset));
    assert_eq!(failed_condition(|c| c.latches[1].next = Edge::FALSE), Some(Transition));
    assert_eq!(failed_condition(|c| c.add_constraint(!c.latches[2].state)), Some(Transition));
    assert_eq!(failed_condition(|c| c.bad[0].edge = c.latches[0].state), Some(Safety));
    assert_eq!(failed_condition(|c| c.add_bad(Edge::TRUE)), Some(Base));
    assert_eq!(failed_condition(|c| c.bad[0].edge = c.latches[2].state), Some(Step));
    assert_eq!(failed_condition(|c| c.constraints.clear()), Some(Step));
}

#[test]
fn resets_may_be_functions_without_a_cycle() {
    let starts_as = |source: fn(&Model, Edge) -> Edge| {
        let (model, certificate) = edited(|circuit| {
            let extra = circuit.add_latch(Reset::Free);
            circuit.latches[3].reset = Reset::Function(source(circuit, extra));
            circuit.add_bad(extra);
        });
        judge(&model, &certificate)
    };
    assert!(starts_as(|circuit, _| circuit.latches[0].state).is_ok());
    assert!(matches!(starts_as(|c, _| !c.latches[0].state), Err(Flaw::Fails(Condition::Base))));
    assert!(matches!(starts_as(|_, itself| !itself), Err(Flaw::Shape(_))));
}

#[test]
fn a_malformed_mapping_is_refused() {
    let (model, certificate) = edited(|_| {});
    let (first, beyond) = (certificate.shared[0].0, Edge::from_node(1000));
    for pair in [(first, first), (beyond, first), (first, beyond)] {
        let mut broken = certificate.clone();
        broken.shared.push(pair);
        assert!(matches!(judge(&model, &broken), Err(Flaw::Shape(_))), "{pair:?}");
    }
}

#[test]
fn a_mapped_gate_must_be_shown_to_equal_its_signal() {
    let mut circuit = Model::new();
    let [a, b] = [(); 2].map(|()| circuit.add_latch(Reset::Zero));
    let both = circuit.aig.and(a, b);
    circuit.add_bad(both);
    let verdict = |reset, toggles: bool| {
        let mut model = Model::new();
        let state = model.add_latch(reset);
        model.latches[0].next = state ^ toggles;
        model.add_bad(state);
        judge(&model, &Certificate { circuit: circuit.clone(), shared: vec![(both, state)] })
    };
    verdict(Reset::Zero, false).unwrap();
    assert!(matches!(verdict(Reset::Free, false), Err(Flaw::Fails(Condition::Reset))));
    assert!(matches!(verdict(Reset::Zero, true), Err(Flaw::Fails(Condition::Transition))));
}

#[test]
fn no_mapping_lets_a_certificate_pass_for_an_unsafe_model() {
    let mut refused = 0;
    for seed in 0..600 {
        let (mut model, mut random) = (circuits::with_reset_functions(seed), Rng::with_seed(seed));
        let report = run(&model, &options(Engine::Pdr, &[]), 700_000);
        let Verdict::Safe(certificate) = report.verdict else { continue };
        let mut certificate = certificate.around(&model).unwrap();
        judge(&model, &certificate).unwrap();
        let mut any_edge =
            |of: &Model| Edge::from_node(random.usize(..of.aig.node_count())) ^ random.bool();
        model.bad[0].edge = any_edge(&model);
        if first_bad_step(&model).is_some() {
            // The boldest claim: the model's bad signal is the certificate's.
            certificate.shared.push((certificate.circuit.bad[0].edge, model.bad[0].edge));
            for _ in 0..4 {
                assert!(judge(&model, &certificate).is_err(), "model {seed}");
                certificate.shared[0] = (any_edge(&certificate.circuit), any_edge(&model));
            }
            refused += 1;
        }
    }
    assert!(refused > 50);
}

#[test]
fn a_check_without_budget_decides_nothing() {
    let (model, certificate) = edited(|_| {});
    let result = check_certificate(&model, &certificate, &mut Budget::unlimited().with_ticks(1));
    assert!(matches!(result, Err(Flaw::Stopped(Stop::Ticks))));
}

#[test]
fn no_certificate_passes_once_its_model_is_unsafe() {
    let mut refused = 0;
    for seed in 0..600 {
        let (mut model, mut random) = (circuits::random(seed), Rng::with_seed(seed));
        let engine = [Engine::Pdr, Engine::Kind][seed as usize % 2];
        let report = run(&model, &options(engine, &[]), 700_000);
        let Verdict::Safe(certificate) = report.verdict else { continue };
        for _ in 0..4 {
            let latch = random.usize(..model.latches.len());
            match random.u32(..4) {
                0 => model.latches[latch].reset = Reset::Free,
                1 => model.latches[latch].next = !model.latches[latch].next,
                2 => model.bad[0].edge = Edge::from_node(random.usize(..model.aig.node_count())),
                _ => drop(model.constraints.pop()),
            }
            if first_bad_step(&model).is_some() {
                assert!(matches!(judge(&model, &certificate), Err(Flaw::Fails(_))), "model {seed}");
                refused += 1;
            }
        }
    }
    assert!(refused > 100);
}

#[test]
fn a_witness_is_replayed() {
    let mut model = circuits::counter(2, 3, 2);
    let rows = |values: &[bool]| values.iter().map(|&value| vec![value]).collect();
    let inputs = rows(&[true, false, true, false, true]);
    let good = Witness { properties: vec![0], initial: vec![false; 2], inputs };
    assert_eq!(check_witness(&model, &good).unwrap(), 3);

    let flaw = |model: &Model, witness| check_witness(model, &witness).unwrap_err();
    let short = Witness { inputs: rows(&[true, true]), ..good.clone() };
    assert!(matches!(flaw(&model, short), Flaw::Unreached { property: 0 }));
    let head_start = Witness { initial: vec![false, true], ..good.clone() };
    assert!(matches!(flaw(&model, head_start), Flaw::Reset { latch: 1 }));
    let narrow = Witness { initial: vec![false], ..good.clone() };
    assert!(matches!(flaw(&model, narrow), Flaw::Shape(_)));
    let misnamed = Witness { properties: vec![1], ..good.clone() };
    assert!(matches!(flaw(&model, misnamed), Flaw::Shape(_)));
    model.add_constraint(model.inputs[0].edge);
    assert!(matches!(flaw(&model, good), Flaw::Constraint { constraint: 0, step: 1 }));
}
