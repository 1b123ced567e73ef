//! `drupe define`, and the check of its result.

use serde_json::json;

use crate::support::Folder;

/// 3 is the AND of 1 and 2, 4 is the XOR of 3 and 5, and no clause has 6.
const CLAUSES: &str = "-3 1 0\n-3 2 0\n3 -1 -2 0\n-4 3 5 0\n-4 -3 -5 0\n4 -3 5 0\n4 3 -5 0\n";

fn with(prefix: &str) -> Folder {
    Folder::with(&[("f", &format!("p cnf 6 7\n{prefix}{CLAUSES}"))])
}

#[track_caller]
fn assert_defines(folder: &Folder, flags: &str, inputs: &[i32], defined: &[i32]) {
    let found = folder.drupe(&format!("define f -o d.aag --json --verify {flags}"), 0).json();
    assert_eq!((&found["inputs"], &found["defined"]), (&json!(inputs), &json!(defined)));
    folder.drupe("check f d.aag --definitions", 0);
}

#[test]
fn inputs_are_chosen_given_or_chosen_from_those_given() {
    let folder = with("");
    assert_defines(&folder, "", &[1, 2, 4, 6], &[3, 5]);
    assert!(folder.text("d.aag").ends_with("i0 1\ni1 2\ni2 4\no0 3\no1 5\n"));
    assert_defines(&folder, "--inputs 4-5", &[4, 5], &[3]);
    assert_defines(&folder, "--inputs 1", &[1], &[]);
    assert_defines(&folder, "--inputs 1-3,5 --outputs 4 --minimal", &[3, 5], &[4]);
    folder.drupe("define f --inputs 1,2", 0).prints("c p show 1 2 0\nx3 = x1 & x2\n");
}

#[test]
fn quantifiers_give_the_order() {
    assert_defines(&with("a 5 1 0\ne 2 0\nc inner\nE 4 3 0\n"), "", &[1, 2, 5], &[3, 4]);
    assert_defines(&with("e 3 0\na 1 2 5 0\ne 4 0\n"), "", &[1, 2, 3, 5], &[4]);
    let folder = with("e 3 0\na 1 2 0\n");
    folder.drupe("define f --inputs 1,2 -o d.aag", 0);
    folder.drupe("check f d.aag --definitions", 0).complains("does not keep to the quantifiers");
}

#[test]
fn a_formula_without_a_model_gets_a_warning() {
    let folder = Folder::with(&[("f", "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n")]);
    assert_defines(&folder, "", &[], &[1, 2]);
    let run = folder.drupe("define f --json", 0).complains("the formula has no model");
    assert_eq!(run.json()["unsatisfiable"], true);
}

#[test]
fn a_time_limit_keeps_the_definitions_found_so_far() {
    // Beside the gates, 15 pigeons are to fit into 14 holes if variable 6 is true.
    let sits = |pigeon: i32, hole: i32| 7 + 14 * pigeon + hole;
    let mut text = CLAUSES.to_owned();
    for pigeon in 0..15 {
        (0..14).for_each(|hole| text += &format!("{} ", sits(pigeon, hole)));
        text += "-6 0\n";
        for (other, hole) in (0..pigeon).flat_map(|it| (0..14).map(move |hole| (it, hole))) {
            text += &format!("-{} -{} -6 0\n", sits(pigeon, hole), sits(other, hole));
        }
    }
    let header = format!("p cnf {} {}\n", sits(14, 13), text.lines().count());
    let folder = Folder::with(&[("f", &(header + &text))]);
    let command = "define f --inputs 1,2 --outputs 3,6 -o d.aag --json --time-limit 1";
    let found = folder.drupe(command, 30).complains("the result is partial").json();
    assert_eq!((&found["defined"], &found["undecided"]), (&json!([3]), &json!([6])));
    assert_eq!(found["partial"], true);
    folder.drupe("check f d.aag --definitions", 0);
}

#[test]
fn a_wrong_definition_is_shown_by_a_model() {
    let folder = with("");
    folder.write("d.aag", "aag 1 1 0 1 0\n2\n2\ni0 1\no0 3\n");
    let run = folder.drupe("check f d.aag --definitions", 1).prints("variable 3 differs");
    assert_eq!(run.values()[..3], [1, -2, -3]);
    folder.write("d.aag", "aag 1 1 0 1 0\n2\n2\ni0 1\n");
    folder.drupe("check f d.aag --definitions", 1).prints("output 0 needs its DIMACS variable");
}

#[test]
fn bad_lists_and_prefixes_are_refused() {
    for (prefix, flags, cause) in [
        ("", "--inputs 1,x", "`x` is no variable"),
        ("", "--inputs 5-3", "`5-3` is no variable"),
        ("", "--inputs 1-2000000000", "at most"),
        ("", "--inputs 7", "f: it has no variable 7"),
        ("", "--inputs 1,2 --outputs 2", "both an input and an output"),
        ("a 1 0\ne 2 1 0\n", "", "f:3: variable 1 is quantified twice"),
        ("a -1 0\n", "", "f:2: a quantifier takes variables"),
    ] {
        with(prefix).drupe(&format!("define f {flags}"), 1).complains(cause);
    }
}
