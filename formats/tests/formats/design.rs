use drupe_formats::design::{Design, PropertyId, Rejection, Scrutiny};
use drupe_formats::{Encoding, aiger};
use drupe_mc::{Options, Verdict, check};
use drupe_solver::Budget;

use crate::{file, resaved};

/// Property 0 never fails, and property 1 does when the input is set.
const TWO: &str = "aag 1 1 0 0 0 2\n2\n0\n2\n";
/// The latch takes the input's value, and is bad.
const DELAY: &str = "aag 2 1 1 0 0 1\n2\n4 2\n4\n";
const TOGGLE: &str = "1 sort bitvec 1\n2 zero 1\n3 state 1 s\n4 init 1 3 2\n5 next 1 3 -3\n\
                      6 bad 3\n7 bad 2\n8 input 1\n";

fn judge_for(property: Option<usize>, model: &str, evidence: &str) -> Result<String, Rejection> {
    let mut scrutiny = Scrutiny::default();
    scrutiny.properties.extend(property.map(PropertyId::Bad));
    scrutiny.verify = true;
    let finding =
        Design::read(file(model))?.judge(file(evidence), &scrutiny, &mut Budget::unlimited());
    finding.map(|finding| finding.to_string())
}

#[track_caller]
fn assert_accepted(model: &str, evidence: &str, words: &str) {
    let finding = judge_for(None, model, evidence).unwrap();
    assert!(finding.contains(words), "{finding}");
}

#[track_caller]
fn assert_rejected(model: &str, evidence: &str, words: &str) {
    match judge_for(None, model, evidence) {
        Err(Rejection::Evidence(error)) => assert!(error.to_string().contains(words), "{error}"),
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_file_of_aiger_witnesses_is_checked_to_its_end() {
    let good = "1\nb1\n\n1\n.\n";
    assert_accepted(TWO, &format!("{good}u3\n2\nb0\n.\n{good}c done\n"), "all 2");
    assert_accepted(TWO, &format!("u0\n0\nb0\n.\n{good}"), "safe for b0 has no evidence");
    for (rest, words) in [
        ("1\nb0\n\n1\n.\n", "f:6: the trace never reaches"),
        ("1\nb1\n\n1\n", "cut off"),
        ("junk\n", "f:6: expected"),
        ("1\n", "cut off"),
        ("0\nb1\n.\n", "f:6: property 1 is called safe"),
        ("2\nb2\n.\n", "names property 2"),
        ("0\nb0\n\n1\n.\n", "the `.`"),
    ] {
        assert_rejected(TWO, &format!("{good}{rest}"), words);
    }
    for nothing in ["", "u1\n", "0\nb0\n.\n", "2\nb0b1\n.\n"] {
        assert_rejected(TWO, nothing, "no counterexample");
    }
}

#[test]
fn a_trace_of_abc_is_for_any_property_or_for_the_wanted_one() {
    for trace in resaved("0\n1\n0# DONE\n") {
        assert_accepted(DELAY, &trace, "at step 1");
    }
    assert_accepted(DELAY, "0\n1\n0\n# DONE\n", "at step 1");
    assert_rejected(DELAY, "0\n0\n1# DONE\n", "never reaches");
    assert_rejected(DELAY, "1\n0# DONE\n", "reset value");
    assert_rejected(DELAY, "0\n1\n0\n", "cut off");
    assert!(judge_for(Some(1), TWO, "\n1# DONE\n").is_ok());
    assert!(matches!(judge_for(Some(0), TWO, "\n1# DONE\n"), Err(Rejection::Evidence(_))));
    assert!(matches!(judge_for(Some(2), TWO, "\n1# DONE\n"), Err(Rejection::Usage(_))));
}

#[test]
fn a_witness_must_obey_a_reset_function() {
    let model = "aag 2 1 1 0 0 1\n2\n4 4 3\n4\n";
    assert_accepted(model, "1\nb0\n1\n0\n.\n", "at step 0");
    assert_accepted(model, "1\nb0\nx\n0\n.\n", "at step 0");
    assert_rejected(model, "1\nb0\n1\n1\n.\n", "reset value");
}

#[test]
fn every_value_in_a_btor2_witness_must_be_true() {
    let good = "sat\nb0\n@0\n#1\n0 1\n@1\n.\n";
    for text in resaved(&format!("unsat\nb1\n{good}unknown\n{good}")) {
        assert_accepted(TOGGLE, &text, "all 2");
    }
    assert_accepted(TOGGLE, "sat\nb0\n#0\n0 x\n@0\n#1\n0 x\n@1\n.\n", "at step 1");
    for (text, words) in [
        ("sat\nb0\n@0\n#1\n0 0\n@1\n.\n", "f:5: `s` does not have this value at step 1"),
        ("sat\nb0\n@0\n@1\n#2\n0 1\n@2\n.\n", "at step 2"),
        ("sat\nb0\n#0\n0 1\n@0\n.\n", "reset value"),
        ("sat\nb0\n@0\n0 1\n0 0\n@1\n.\n", "f:4:"),
        (&format!("{good}sat\nb1\n@0\n.\n"), "f:8: the trace never reaches"),
        (&format!("{good}junk\n"), "f:8: expected"),
        (&format!("{good}unsat\nb0\n"), "called safe"),
    ] {
        assert_rejected(TOGGLE, text, words);
    }
}

#[test]
fn a_certificate_fits_the_file_and_the_derived_model() {
    let loose = "aag 3 1 1 0 1 1\n4\n2 6\n2\n6 4 2\n";
    let resets_to_function = "aag 3 0 2 0 1 1\n4 4 4\n2 2 4\n6\n6 2 5\n";
    for text in [loose, resets_to_function] {
        let subject = Design::read(file(text)).unwrap().subject(None).unwrap();
        let report = check(&subject.model, &Options::default(), &mut Budget::unlimited()).unwrap();
        let Verdict::Safe(certificate) = report.verdict else { panic!("{report:?}") };
        let (mut proof, mut derived) = (Vec::new(), Vec::new());
        subject.write_certificate(&mut proof, &certificate, Encoding::Text).unwrap();
        aiger::write(&mut derived, &subject.model, Encoding::Text).unwrap();
        for model in [text, str::from_utf8(&derived).unwrap()] {
            assert_accepted(model, str::from_utf8(&proof).unwrap(), "proves");
        }
    }
}

#[test]
fn a_certificate_may_map_a_gate_but_not_falsely() {
    let certificate = "aag 3 0 2 0 1 1\n2 2\n4 4\n6\n6 4 2\nc\nMAPPING 1\n6 2\n";
    assert_accepted("aag 1 0 1 0 0 1\n2 2\n2\n", certificate, "proves");
    assert_rejected("aag 1 0 1 0 0 1\n2 1\n2\n", certificate, "transition");
}

#[test]
fn what_is_beyond_drupe_is_refused_by_name() {
    let product = "1 sort bitvec 1000\n2 input 1\n3 mul 1 2 2\n";
    for (text, name) in [
        ("aig2 1 1 0 1 0\n\x02", "compact"),
        ("1 var 4 a\n2 zero 4\n", "first BTOR"),
        ("; old\n1 zero 4\n", "first BTOR"),
        (product, "memory limit of 100 MB"),
    ] {
        let error = Design::read_within(file(text), 100 << 20).unwrap_err();
        assert!(error.is_unsupported() && error.cause().contains(name), "{error}");
    }
}
