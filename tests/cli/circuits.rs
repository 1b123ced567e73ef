//! `drupe itp` and `drupe check` on circuits.

use crate::support::Folder;

/// `a & b & c`, and `!b & d` with its inputs in another order.
const ON: &str = "aag 5 3 0 1 2\n2\n4\n6\n10\n8 2 4\n10 8 6\ni0 a\ni1 b\ni2 c\no0 y\n";
const OFF: &str = "aag 4 3 0 1 1\n2\n4\n6\n8\n8 2 7\ni0 d\ni1 c\ni2 b\no0 y\n";

fn folder() -> Folder {
    Folder::with(&[("on.aag", ON), ("off.aag", OFF)])
}

#[test]
fn inputs_are_matched_by_name_and_keep_it() {
    let folder = folder();
    folder.drupe("itp on.aag off.aag --verify", 0).prints("s UNSATISFIABLE\ny = b\n");
    folder.drupe("itp on.aag off.aag -o i.aag", 0);
    assert_eq!(folder.text("i.aag"), "aag 2 2 0 1 0\n2\n4\n2\ni0 b\ni1 c\no0 y\n");
    for (name, text) in [
        ("i.smt2", "(define-fun |y| () Bool |b|)"),
        ("i.v", "assign \\y  = \\b ;"),
        ("i.blif", ".names b y\n1 1\n"),
        ("i.dot", "\"b\" -> \"y\";"),
        ("i.cnf", "c interpolant y is literal 2\nc variable 2 is b\n"),
    ] {
        folder.drupe(&format!("itp on.aag off.aag -o {name}"), 0);
        assert!(folder.text(name).contains(text), "{}", folder.text(name));
    }
}

#[test]
fn circuits_that_overlap_give_an_input() {
    let folder = folder();
    folder.write("off.aag", OFF.replace("8 2 7", "8 3 6"));
    folder.drupe("itp on.aag off.aag -o i.aag", 10).prints("a = 1\nb = 1\nc = 1\nd = 0\n");
    assert_eq!(folder.drupe("itp on.aag off.aag --json", 10).json()["inputs"]["d"], false);
    assert_eq!(folder.names(), ["off.aag", "on.aag"]);
}

#[test]
fn check_holds_a_circuit_to_both_sides_and_to_the_shared_inputs() {
    let folder = folder();
    let check = |circuit: &str, status| {
        folder.write("i.aag", circuit);
        folder.drupe("check on.aag off.aag i.aag", status)
    };
    check("aag 3 2 0 1 1\n2\n4\n6\n6 2 4\ni0 c\ni1 b\n", 0);
    check("aag 1 1 0 1 0\n2\n2\ni0 c\n", 1).prints("can be satisfied").prints("b = 0");
    check("aag 1 1 0 1 0\n2\n3\ni0 b\n", 1).prints("does not follow");
    check("aag 3 2 0 1 1\n2\n4\n6\n6 2 4\ni0 a\ni1 b\n", 1).prints("input a is not shared");
    check("aag 1 1 0 1 0\n2\n2\ni0 z\n", 1).prints("the name of no input");
}

#[test]
fn several_outputs_are_paired_by_name_and_several_files_are_a_sequence() {
    let folder = folder();
    folder.write("two.aag", "aag 2 2 0 2 0\n2\n4\n2\n4\ni0 p\ni1 q\no0 first\no1 second\n");
    folder.write("not.aag", "aag 2 2 0 2 0\n2\n4\n5\n3\ni0 p\ni1 q\no0 second\no1 first\n");
    folder.drupe("itp two.aag not.aag --verify", 0).prints("first = p\nsecond = q\n");
    folder.drupe("itp two.aag not.aag -o i.aig", 0);
    folder.drupe("check not.aag two.aag i.aig", 1).prints("for output 0");
    folder.drupe("check two.aag not.aag i.aig", 0);

    folder.write("step.aag", "aag 3 2 0 1 1\n2\n4\n7\n6 2 5\ni0 b\ni1 e\n");
    folder.write("end.aag", "aag 1 1 0 1 0\n2\n3\ni0 e\n");
    folder.drupe("itp on.aag step.aag end.aag --verify", 0).prints("I1 = b\nI2 = e\n");
}

#[test]
fn circuits_that_cannot_be_matched_are_refused() {
    let folder = folder();
    for (text, cause) in [
        ("aag 1 1 0 1 0\n2\n2\n", "write both with their names"),
        ("aag 2 2 0 1 0\n2\n4\n2\ni0 b\n", "input 1 has no name"),
        ("aag 2 2 0 1 0\n2\n4\n2\ni0 b\ni1 b\n", "both called `b`"),
        ("aag 1 1 0 2 0\n2\n2\n3\ni0 b\n", "it has 2 outputs, and on.aag has 1"),
        ("aag 1 0 1 1 0\n2 3\n2\n", "it has latches"),
        ("p cnf 1 1\n1 0\n", "expected an AIGER circuit"),
    ] {
        folder.write("other", text);
        folder.drupe("itp on.aag other", 1).complains(cause);
    }
    folder.write("x.aag", "aag 1 1 0 1 0\n2\n2\n");
    folder.write("not.aag", "aag 1 1 0 1 0\n2\n3\n");
    folder.drupe("itp x.aag not.aag", 0).complains("matched by position").prints("I1 = x1");
}
