use drupe_aig::Edge;
use drupe_formats::{Encoding, Error, Source, aiger};
use drupe_mc::{Certificate, Model, Reset, Witness};

use crate::{assert_refused, file, holds, resaved, trickle};

/// Gaps, gates out of order, all three resets, a constraint, symbols and a comment.
pub const MODEL: &str = "aag 12 2 3 1 2 1 1\n8\n2\n4 24\n6 7 1\n10 10 10\n4\n20\n9\n24 20 2\n20 7 10\n\
                         i0 8\nl2 10\nc0 9\nc\nanything\n";
pub const WITNESS: &str = "1\nb0\n011\n00\n01\n.\n";

fn read(source: Source) -> Result<Model, Error> {
    aiger::read(source).map(|(model, _)| model)
}

pub fn bytes(model: &Model, encoding: Encoding) -> Vec<u8> {
    let mut bytes = Vec::new();
    aiger::write(&mut bytes, model, encoding).unwrap();
    bytes
}

#[test]
fn a_loose_file_is_renumbered() {
    let text = bytes(&read(file(MODEL)).unwrap(), Encoding::Text);
    let expected = "aag 7 2 3 1 2 1 1\n2\n4\n6 14\n8 9 1\n10 10 10\n6\n12\n3\n12 10 9\n14 12 4\n\
                    i0 8\nl2 10\nc0 9\n";
    assert_eq!(String::from_utf8(text).unwrap(), expected);
}

#[test]
fn what_is_written_behaves_the_same_when_read_back() {
    fn property(gates: Vec<(u8, u8)>, rows: Vec<(bool, bool)>) {
        let mut model = Model::new();
        let mut edges = vec![Edge::TRUE, model.add_input(), model.add_input()];
        edges.extend([Reset::Zero, Reset::One, Reset::Free].map(|reset| model.add_latch(reset)));
        for (left, right) in gates {
            let pick = |code: u8| edges[usize::from(code / 2) % edges.len()] ^ (code % 2 == 1);
            edges.push(model.aig.xor(pick(left), pick(right)));
        }
        for (latch, &edge) in model.latches.iter_mut().zip(edges.iter().rev()) {
            latch.next = !edge;
        }
        edges.iter().step_by(2).for_each(|&edge| model.add_bad(edge));
        let inputs = rows.into_iter().map(|(a, b)| vec![a, b]).collect();
        let witness = Witness { properties: vec![0], initial: vec![false, true, true], inputs };
        let trace = |model: &Model| -> Vec<Vec<bool>> {
            let steps = model.simulate(&witness).unwrap();
            steps.map(|step| model.bad.iter().map(|bad| step.value(bad.edge)).collect()).collect()
        };
        for encoding in [Encoding::Binary, Encoding::Text] {
            let copy = read(trickle(&bytes(&model, encoding))).unwrap();
            assert_eq!(trace(&copy), trace(&model));
            assert!(copy.latches.iter().zip(&model.latches).all(|(a, b)| a.reset == b.reset));
        }
    }
    holds(property as fn(_, _));
}

#[test]
fn outputs_are_properties_only_without_a_bad_section() {
    let counts = |text| read(file(text)).map(|model| (model.bad.len(), model.outputs.len()));
    assert_eq!(counts("aag 0 0 0 2 0\n0\n1\n"), Ok((2, 0)));
    assert_eq!(counts("aag 0 0 0 2 0 1\n0\n1\n0\n"), Ok((1, 2)));
}

#[test]
fn the_way_a_file_was_saved_does_not_matter() {
    let model = read(file(MODEL)).unwrap();
    for other in resaved(MODEL) {
        let copy = read(file(&other)).unwrap();
        assert_eq!(bytes(&copy, Encoding::Text), bytes(&model, Encoding::Text), "{other:?}");
    }
    for other in resaved(WITNESS) {
        assert_eq!(
            aiger::read_witness(file(&other), &model),
            aiger::read_witness(file(WITNESS), &model)
        );
    }
}

#[test]
fn a_fault_is_named_with_its_line() {
    for (text, place, cause) in [
        ("aag 1 1\n", "f:1", "expected the header"),
        ("aag 1 1 0 0 0 0 0 1\n2\n2\n2\n", "f:5", "expected a justice signal"),
        ("aig 2000000000 2000000000 0 0 0\n", "f:1", "the limit is"),
        ("aig 2000000000 0 0 0 2000000000\n", "f", "cut off at gate 1"),
        ("aag 2000000000 0 2000000000 0 0\n", "f:2", "cut off"),
        ("aag 2 2 0 0 0\n2\n2\n", "f:3", "defined twice"),
        ("aag 2 1 0 1 0\n2\n4\n", "f:3", "never defined"),
        ("aag 1 1 0 1 0\n2\n4\n", "f:3", "beyond the header's M"),
        ("aag 2 0 0 0 2\n2 4 1\n4 2 1\n", "f:3", "cycle"),
        ("aag 1 0 1 0 0\n2 2 3\n", "f:2", "cycle of resets"),
        ("aag 3 0 2 0 1\n2 2 4\n4 4 6\n6 2 4\n", "f:3", "cycle of resets"),
        ("aig2 1 1 0 1 0\n\x02", "f:1", "compact"),
        ("aag 1 1 0 0 0\n2\n2\n", "f:3", "are the header's counts right"),
        ("aig 1 0 0 0 1\n\x00\x00", "f", "damaged"),
        ("p cnf 0 0\n", "f:1", "drupe solve"),
    ] {
        assert_refused(read(file(text)), place, cause);
    }
}

#[test]
fn a_long_chain_listed_backwards_needs_no_stack() {
    let length = 300_000;
    let gates = (3..length + 3)
        .rev()
        .map(|var| format!("{} {} {}\n", 2 * var, 2 * var - 1, 4 - var % 2 * 2));
    let header = format!("aag {} 2 0 1 {length}\n2\n4\n{}\n", length + 2, 2 * length + 4);
    let model = read(file(&(header + &gates.collect::<String>()))).unwrap();
    assert_eq!(model.aig.gate_count(), length);
}

#[test]
fn a_witness_keeps_its_empty_rows() {
    let model = read(file("aag 0 0 0 1 0\n1\n")).unwrap();
    let witness = Witness { properties: vec![0, 2], initial: vec![], inputs: vec![vec![]; 2] };
    let mut text = Vec::new();
    aiger::write_witness(&mut text, &witness).unwrap();
    assert_eq!(text, b"1\nb0b2\n\n\n\n.\n");
    assert_eq!(aiger::read_witness(file(&text), &model), Ok(witness));
}

#[test]
fn an_x_in_a_witness_is_the_reset_value_or_zero() {
    let model = read(file(MODEL)).unwrap();
    let witness = aiger::read_witness(file("c found\n1\nb0\nxxx\nx1\n.\n"), &model).unwrap();
    assert_eq!(
        (witness.initial, witness.inputs),
        (vec![false, true, false], vec![vec![false, true]])
    );
    assert_refused(aiger::read_witness(file("1\nb0\n011\n00\n"), &model), "f:5", "cut off");
    assert_refused(aiger::read_witness(file("0\nb0\n.\n"), &model), "f:1", "no counterexample");
}

#[test]
fn a_certificate_shares_signals_by_comment_or_symbol_or_position() {
    let (model, numbering) = aiger::read(file(MODEL)).unwrap();
    let shared = |ending: &str| {
        let text = format!("aag 1 0 1 0 0 1\n2 2\n2\n{ending}");
        let certificate = aiger::read_certificate(file(&text), &model, &numbering)?;
        Ok(certificate.shared.iter().map(|&(_, theirs)| theirs).collect::<Vec<_>>())
    };
    let state = |index: usize| model.latches[index].state;
    assert_eq!(shared(""), Ok(vec![state(0)]));
    assert_eq!(shared("l0 = 7\n"), Ok(vec![!state(1)]));
    assert_eq!(shared("l0 = 7\nc\nMAPPING 1\n2 10\n"), Ok(vec![state(2)]));
    assert_refused(shared("l0 = 12\n"), "f", "which the model lacks");
}

#[test]
fn a_certificate_keeps_its_mapping_when_written() {
    let (model, numbering) = aiger::read(file(MODEL)).unwrap();
    let mut circuit = Model::new();
    let own = circuit.add_latch(Reset::Zero);
    let other = circuit.add_latch(Reset::Zero);
    let gate = circuit.aig.and(own, other);
    circuit.add_bad(gate);
    let (of_latch, of_gate) = ((own, !model.latches[1].state), (gate, model.bad[0].edge));
    for shared in [vec![], vec![of_latch], vec![of_latch, of_gate]] {
        let (certificate, mut text) =
            (Certificate { circuit: circuit.clone(), shared }, Vec::new());
        aiger::write_certificate(&mut text, &certificate, (&model, &numbering), Encoding::Binary)
            .unwrap();
        let copy = aiger::read_certificate(file(&text), &model, &numbering).unwrap();
        assert_eq!(copy.shared, certificate.shared);
    }
}

#[test]
fn a_malformed_model_is_not_written() {
    let edits: [fn(&mut Model); 5] = [
        |model| model.inputs[1] = model.inputs[0].clone(),
        |model| model.inputs[0].edge = !model.inputs[0].edge,
        |model| model.inputs.push(model.bad[0].clone()),
        |model| model.latches[0].next = Edge::from_node(1000),
        |model| drop(model.latches.pop()),
    ];
    for edit in edits {
        let mut model = read(file(MODEL)).unwrap();
        edit(&mut model);
        assert!(aiger::write(Vec::new(), &model, Encoding::Binary).is_err(), "{model:?}");
    }
}
