//! The model checker and the writers, with models and evidence whose parts do not fit together.

use std::io::sink;

use anyhow::{Result, ensure};
use drupe::Budget;
use drupe::aig::Edge;
use drupe::formats::{Encoding, aiger, vcd};
use drupe::mc::{self, Certificate, Engine, Model, Reset, Verdict, Witness};
use fastrand::Rng;

use crate::brute::circuit::{Circuit, Literal};
use crate::brute::{bit, pick};
use crate::campaign::Counts;

/// Enough for any engine that can decide a tiny model. The others run until they are spent.
const TICKS: u64 = 20_000;

/// Each number is the code of an edge, which need not be in the model's graph.
#[derive(Clone, Debug)]
pub enum Call {
    Build(Circuit),
    Break(Breach, u32),
    Check(Engine),
    CheckWitness(Witness),
    /// The model as its own certificate, with these edges shared.
    CheckCertificate(Vec<(u32, u32)>),
    Write,
}

#[derive(Clone, Copy, Debug)]
pub enum Breach {
    Bad,
    Constraint,
    Output,
    Input,
    State,
    Next,
    Reset,
    UnlistedInput,
    NoProperty,
}

pub fn calls(random: &mut Rng) -> Vec<Call> {
    use Breach::*;
    let circuit = Circuit::random(random);
    let (latches, inputs, end) =
        (circuit.latches.len(), circuit.inputs, circuit.gate(circuit.gates.len()));
    let code = |random: &mut Rng| pick(&[random.u32(..end), random.u32(..8), u32::MAX], random);
    let row = |width: usize, random: &mut Rng| -> Vec<bool> {
        (0..pick(&[width, width, width, 0, width + 1], random)).map(|_| random.bool()).collect()
    };
    let call = |_| match random.u32(..8) {
        0 | 1 => {
            let all =
                [Bad, Constraint, Output, Input, State, Next, Reset, UnlistedInput, NoProperty];
            Call::Break(pick(&all, random), code(random))
        }
        2..5 => Call::Check(pick(Engine::ALL, random)),
        5 => Call::CheckWitness(Witness {
            properties: (0..random.usize(..3)).map(|_| random.usize(..3)).collect(),
            initial: row(latches, random),
            inputs: (0..random.usize(..4)).map(|_| row(inputs, random)).collect(),
        }),
        6 => {
            let pairs = (0..random.usize(..4)).map(|_| (code(random), code(random)));
            Call::CheckCertificate(pairs.collect())
        }
        _ => Call::Write,
    };
    [Call::Build(circuit)].into_iter().chain((0..5).map(call)).collect()
}

pub fn run(calls: &[Call], counts: &mut Counts) -> Result<()> {
    // Whether the model is safe is known until it is broken.
    let (mut model, mut is_safe) = (Model::new(), None);
    let budget = || Budget::unlimited().with_ticks(TICKS);
    for call in calls {
        match call {
            Call::Build(circuit) => (model, is_safe) = (build(circuit), Some(circuit.is_safe())),
            Call::Break(breach, code) => {
                commit(*breach, Edge::from_code(*code), &mut model);
                is_safe = None;
            }
            Call::Check(engine) => {
                let mut options = mc::Options::default();
                options.engine = *engine;
                let verdict = mc::check(&model, &options, &mut budget()).map(|it| it.verdict);
                let (name, is_right) = match &verdict {
                    Ok(Verdict::Safe(_)) => ("safe", is_safe != Some(false)),
                    Ok(Verdict::Unsafe(_)) => ("unsafe", is_safe != Some(true)),
                    Ok(Verdict::Unknown(_)) => ("stopped", true),
                    Err(_) => ("refused", model.validate().is_err() || model.bad.is_empty()),
                };
                ensure!(is_right && (is_safe.is_none() || verdict.is_ok()), "it gives {verdict:?}");
                counts.note(name);
            }
            Call::CheckWitness(witness) => {
                let is_accepted = mc::check_witness(&model, witness).is_ok();
                ensure!(!is_accepted || is_safe != Some(true), "a safe model has a witness");
                _ = (aiger::write_witness(sink(), witness), vcd::write(sink(), &model, witness));
            }
            Call::CheckCertificate(pairs) => {
                let edges = |&(own, theirs)| (Edge::from_code(own), Edge::from_code(theirs));
                let shared = pairs.iter().map(edges).collect();
                let certificate = Certificate { circuit: model.clone(), shared };
                let is_accepted =
                    mc::check_certificate(&model, &certificate, &mut budget()).is_ok();
                ensure!(
                    !is_accepted || is_safe != Some(false),
                    "an unsafe model has a certificate"
                );
                let subject = (&model, &aiger::Numbering::of(&model));
                _ = aiger::write_certificate(sink(), &certificate, subject, Encoding::Text);
            }
            Call::Write => _ = aiger::write(sink(), &model, Encoding::Binary),
        }
    }
    Ok(())
}

fn build(circuit: &Circuit) -> Model {
    let edge = |edges: &[Edge], literal: Literal| edges[literal as usize / 2] ^ bit(literal, 0);
    let (mut model, mut edges) = (Model::new(), vec![Edge::FALSE]);
    edges.extend((0..circuit.inputs).map(|_| model.add_input()));
    for (index, latch) in circuit.latches.iter().enumerate() {
        edges.push(model.add_latch(match latch.reset {
            0 => Reset::Zero,
            1 => Reset::One,
            own if own == circuit.latch(index) => Reset::Free,
            earlier => Reset::Function(edge(&edges, earlier)),
        }));
    }
    for &[left, right] in &circuit.gates {
        edges.push(model.aig.and(edge(&edges, left), edge(&edges, right)));
    }
    for (latch, given) in model.latches.iter_mut().zip(&circuit.latches) {
        latch.next = edge(&edges, given.next);
    }
    circuit.bad.iter().for_each(|&bad| model.add_bad(edge(&edges, bad)));
    circuit.constraints.iter().for_each(|&it| model.add_constraint(edge(&edges, it)));
    model
}

fn commit(breach: Breach, edge: Edge, model: &mut Model) {
    match (breach, model.latches.first_mut()) {
        (Breach::Bad, _) => model.add_bad(edge),
        (Breach::Constraint, _) => model.add_constraint(edge),
        (Breach::Output, _) => model.outputs.push(edge.into()),
        (Breach::Input, _) => model.inputs.push(edge.into()),
        (Breach::State, Some(latch)) => latch.state = edge,
        (Breach::Next, Some(latch)) => latch.next = edge,
        (Breach::Reset, Some(latch)) => latch.reset = Reset::Function(edge),
        (Breach::NoProperty, _) => model.bad.clear(),
        _ => _ = model.aig.input(),
    }
}
