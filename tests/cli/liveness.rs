//! `mc` and `check` on justice properties.

use crate::support::Folder;

pub const LIFT: &str = include_str!("../../examples/lift.btor2");
/// A bit toggles. It is set again and again (j0), but is never set with its own next value (j1).
const TOGGLE: &str = "aag 2 0 1 1 1 0 0 2 1\n2 3\n2\n1\n1\n2\n4\n3\n4 2 3\nj0 blinks\nf0 rests\n";

#[test]
fn a_lasso_is_written_and_checked() {
    let folder = Folder::with(&[("in.aag", TOGGLE)]);
    let run = folder.drupe("mc in.aag --witness w", 10).prints("1\nj0\n0\n\n\n.\n");
    run.complains("property j0 (blinks) fails in a loop of steps 0 to 1");
    folder.drupe("check in.aag w", 0).prints("a fair loop from step 0");
    for (witness, words) in [
        ("1\nj0\n0\n\n.\n", "no loop"),
        ("1\nj1\n0\n\n\n.\n", "never holds in the loop"),
        ("1\nj0\n1\n\n\n.\n", "reset value"),
        ("1\nj2\n0\n\n\n.\n", "names j2"),
        ("1\nb0j0\n0\n\n\n.\n", "names property 0"),
        ("1\nj0\n0\n\n\n.\n0\nj0\n.\n", "property j0 is called safe"),
    ] {
        folder.write("wrong", witness);
        folder.drupe("check in.aag wrong", 1).prints(words);
    }
    folder.drupe("check in.aag w --property j1", 1).prints("does not name property j1");
}

#[test]
fn every_property_gets_its_verdict() {
    let folder = Folder::with(&[("in.btor2", LIFT)]);
    let words = "mc in.btor2 --keep-going --shortest --json --witness w --certificate c.aig";
    let results = &folder.drupe(words, 10).json()["results"];
    let fields = |field: &str| [0, 1, 2].map(|index| results[index][field].to_string()).join(" ");
    assert_eq!(fields("id"), r#""b0" "j0" "j1""#);
    assert_eq!(fields("status"), r#""safe" "safe" "unsafe""#);
    assert_eq!((&*fields("loop_start"), &*fields("step")), ("null null 3", "null null 4"));
    folder.drupe("check in.btor2 w", 0).prints("a fair loop from step 3");
    folder.drupe("check in.btor2 c.aig --property b0", 0);
    folder.drupe("check in.btor2 c.aig", 1).prints("says nothing of j0");
}

#[test]
fn a_proof_is_for_a_derived_model() {
    let without = |line: &str| LIFT.replace(line, "");
    let (safe, unfair) = (without("14 justice 1 -3 hesitates"), without("12 fair 3"));
    let folder =
        Folder::with(&[("in.btor2", LIFT), ("safe.btor2", &safe), ("unfair.btor2", &unfair)]);
    let outputs = "--certificate c.aag --derived-model m.aag";
    for (model, choice) in [("safe.btor2", ""), ("in.btor2", "--property j0")] {
        folder.drupe(&format!("mc {model} {outputs} {choice}"), 20);
        folder.drupe(&format!("check {model} c.aag --verify {choice}"), 0);
        folder.drupe("check m.aag c.aag", 0);
    }
    folder.drupe("check unfair.btor2 c.aag --property j0", 1).prints("s NOT VERIFIED");
    folder.drupe("check in.btor2 c.aag --property j1", 1).prints("says nothing of j1");
    let certificate = folder.text("c.aag");
    let other = certificate.replace("loop 0", "loop 1").replace("rounds 0", "rounds 1");
    folder.write("forged.aag", other);
    folder.drupe("check in.btor2 forged.aag --property j1", 1).prints("s NOT VERIFIED");
}

#[test]
fn a_btor2_loop_closes_in_the_states_of_the_file() {
    // `wild` has no `next`, and `copy` starts as a function of it.
    let model = "1 sort bitvec 1\n2 state 1 wild\n3 one 1\n4 init 1 2 3\n5 state 1 copy\n\
                 6 init 1 5 2\n7 next 1 5 5\n8 justice 2 2 -2\n";
    let folder = Folder::with(&[("in.btor2", model), ("short", "sat\nj0\n@0\n#1\n0 0\n@1\n.\n")]);
    folder.drupe("mc in.btor2 --witness w", 10);
    folder.drupe("check in.btor2 w", 0);
    folder.drupe("check in.btor2 short", 0);
    folder.write("stuck", "sat\nj0\n@0\n#1\n0 1\n@1\n.\n");
    folder.drupe("check in.btor2 stuck", 1).prints("never holds");
}

#[test]
fn liveness_with_a_huge_memory_is_unsupported() {
    let model = format!("{}19 justice 1 14\n", crate::memories::RAM);
    let folder = Folder::with(&[("in.btor2", &model)]);
    folder.drupe("mc in.btor2 --property odd", 20);
    let error = folder.drupe("mc in.btor2 --property j0 --json", 1).json();
    assert_eq!(error["unsupported"], true, "{error}");
}
