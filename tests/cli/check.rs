//! `drupe check`, on evidence that is right and evidence that is wrong.

use std::io::Write;
use std::path::Path;

use drupe::formats::{Compression, Compressor};

use crate::support::{DRUPE, Folder, cnf, finish, pigeons};

const FOUR: &str = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";
const GROUPS: &str = "p gcnf 1 2 2\n{1} 1 0\n{2} -1 0\n";
const INTERPOLANT: &str = "aag 1 1 0 1 0\n2\n2\ni0 1\n";

#[test]
fn what_the_first_release_wrote_still_opens() {
    let folder = Folder::with(&[]);
    let released = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/check/released");
    for entry in std::fs::read_dir(released).unwrap().map(Result::unwrap) {
        folder.write(entry.file_name().to_str().unwrap(), std::fs::read(entry.path()).unwrap());
    }
    for files in [
        "pigeons.gcnf pigeons.drat",
        "pigeons.gcnf pigeons.drat-text",
        "pigeons.gcnf pigeons.lrat",
        "pigeons.gcnf pigeons.lrat-text",
        "pigeons.gcnf sequence.aig",
        "pigeons.gcnf cut.aag --cut 1",
        "pigeons.gcnf tree.aag --tree pigeons.tree",
        "easy.cnf easy.solution",
        "shift.aag shift.witness",
        "shift.aag shift.certificate.aag --property 1",
        "ring.aag ring.certificate.aig",
        "counter.btor2 counter.witness",
        "counter.btor2 counter.certificate.aig --property 1",
    ] {
        let run = folder.drupe(&format!("check {files}"), 0).prints("s VERIFIED");
        assert_eq!(run.err, "", "{files}");
    }
    folder.drupe("solve core.gcnf", 20);
    folder.drupe("explain lawn.named", 0).prints("wet");
}

#[test]
fn a_solution_is_checked() {
    let folder = Folder::with(&[("f", "p cnf 3 2\n1 2 0\n-1 0\n")]);
    folder.write("s", folder.drupe("solve f", 10).out);
    folder.drupe("check f s", 0).prints("satisfies all 2 clauses");
    for right in ["SAT\n-1 2 0\n", "sat\n2 -1 0", "v -1\nv 2\nv 0\n"] {
        folder.write("s", right);
        folder.drupe("check f s", 0);
    }
    for (wrong, reason) in [
        ("s SATISFIABLE\nv 1 2 0\n", "clause 2 is false: `-1 0`"),
        ("SAT\n-1 0\n", "variable 2 has no value"),
        ("-1 2 0\n", "start it with a line `SAT`"),
        ("SAT\n", "printed no model"),
        ("SAT\n-1 2\n", "--lenient"),
        ("UNSAT\n", "takes a DRAT or LRAT proof"),
        ("c a log\ns UNSATISFIABLE\n", "takes a DRAT or LRAT proof"),
    ] {
        folder.write("s", wrong);
        folder.drupe("check f s", 1).prints("s NOT VERIFIED").prints(reason);
    }
    folder.write("s", "v -1 2 9\n");
    folder.drupe("check f s --lenient", 0).complains("final 0").complains("variable 9");
}

#[test]
fn a_proof_may_be_as_lax_as_drat_trim_allows() {
    for proof in ["o proof DRUP\n1 0\n0\n", "s UNSATISFIABLE\no proof DRUP\n1 0\n0\n", "1 0\n"] {
        let folder = Folder::with(&[("f", FOUR), ("p", proof)]);
        assert_eq!(folder.drupe("check f p", 0).err, "");
    }
    for (proof, warning) in [
        ("d 1 3 0\n1 0\n0\n", "were not there"),
        ("5 1 0 1 2 0\n5 d 1 0\n5 d 1 0\n6 0 5 3 4 0\n", "were not there"),
        ("1 0\n0\n2 0\nrubbish\n", "p:4: ignored after the empty clause"),
    ] {
        Folder::with(&[("f", FOUR), ("p", proof)]).drupe("check f p", 0).complains(warning);
    }
    for proof in ["", "1 2 0\n", "1 0\n2"] {
        Folder::with(&[("f", FOUR), ("p", proof)]).drupe("check f p", 1).prints("s NOT VERIFIED");
    }
}

#[test]
fn a_wrong_step_is_named_with_its_line_on_a_pipe_too() {
    let folder = Folder::with(&[("f", FOUR)]);
    let proof = b"c one\n5 1 0 1 2 0\nc two\n\n5 d 1 0\n6 0 5 1 0\n";
    finish(folder.command(DRUPE, "check f -"), proof).expect(1).prints("<stdin>:6: step 3");
}

#[test]
fn a_second_reading_is_named_with_its_flag() {
    let folder = Folder::with(&[("f", FOUR), ("p", "1 2 0 1 0 0\n")]);
    folder.drupe("check f p", 1).prints("--proof-format drat-text");
    folder.drupe("check f p --proof-format drat-text", 0);
}

#[test]
fn a_stream_that_breaks_after_the_empty_clause_is_refused() {
    let mut proof = Compressor::new(Vec::new(), Some(Compression::Gzip)).unwrap();
    write!(proof, "1 0\n0\n{}", "d 1 2 0\n".repeat(50_000)).unwrap();
    let proof = proof.finish().unwrap();
    let folder = Folder::with(&[("f", FOUR)]);
    folder.write("whole", &proof);
    folder.write("cut", &proof[..proof.len() - 1]);
    folder.drupe("check f whole", 0);
    folder.drupe("check f cut", 1).prints("cut off");
}

#[test]
fn a_verified_proof_is_written_as_lrat() {
    // The second proof needs its RAT step, which defines variable 3.
    let with_rat = "3 0\n-3 1 0\n0\n";
    let folder = Folder::with(&[("f", &cnf(&pigeons(5, 4))), ("g", FOUR), ("q", with_rat)]);
    folder.drupe("solve f --proof p", 20);
    for (formula, proof) in [("f", "p"), ("g", "q")] {
        for (flag, format) in [("", "lrat-text"), ("--binary", "lrat")] {
            folder.drupe(&format!("check {formula} {proof} --lrat out {flag}"), 0);
            folder.drupe(&format!("check {formula} out --proof-format {format}"), 0);
            folder.drupe(&format!("check {formula} out"), 0);
        }
    }
    folder.drupe("check f q --lrat none", 1);
    assert!(!folder.path("none").exists());
    folder.drupe("check g q --lrat q", 1).complains("it is an input");
    folder.drupe("check g q --lrat f", 1).complains("it holds a formula");
}

#[test]
fn a_circuit_with_more_than_outputs_is_not_verified_in_part() {
    let folder = Folder::with(&[("f", GROUPS), ("i", INTERPOLANT)]);
    folder.drupe("check f i", 0);
    for circuit in [
        "aag 1 1 0 1 0 1\n2\n3\n2\ni0 1\n",
        "aag 1 1 0 1 0 0 1\n2\n2\n3\ni0 1\n",
        "aag 2 1 1 1 0\n2\n4 2\n2\ni0 1\n",
    ] {
        folder.write("i", circuit);
        folder.drupe("check f i", 1).prints("interpolants have none");
    }
}

#[test]
fn a_usage_error_is_not_reported_as_bad_evidence() {
    let folder = Folder::with(&[
        ("f", GROUPS),
        ("i", INTERPOLANT),
        ("p", "0\n"),
        ("s", "SAT\n1 0\n"),
        ("t", "1 2\n"),
        ("m", "aag 1 1 0 0 0 1\n2\n2\n"),
        ("w", "1\nb0\n\n1\n.\n"),
        ("frat", "o 1 1 0\n"),
        ("yw", "{\n  \"format\": \"Yosys Witness Trace\"\n}\n"),
    ]);
    for (words, cause) in [
        ("f i --cut 7", "7"),
        ("f i --proof-format drat", "--proof-format is for a proof"),
        ("f s --lrat out", "--lrat is for a proof"),
        ("f p --cut 1", "--cut is for interpolants"),
        ("m w --tree t", "--tree is for interpolants"),
        ("f p --property 0", "--property is for a model"),
        ("m w --property 3", "3"),
        ("m m w", "one file of evidence"),
        ("p f", "the evidence is the last file"),
        ("f frat", "FRAT"),
        ("m yw", "Yosys's `sim -r` replays"),
    ] {
        assert_eq!(folder.drupe(&format!("check {words}"), 1).complains(cause).out, "", "{words}");
    }
}

#[test]
fn long_comments_do_not_hide_what_a_file_is() {
    let comments = "c a licence, say\n".repeat(9000);
    let folder = Folder::with(&[("i", INTERPOLANT)]);
    for (name, text) in [("f", GROUPS), ("p", "3 0 1 2 0\n"), ("s", "s SATISFIABLE\nv 1 0\n")] {
        folder.write(name, comments.clone() + text);
    }
    folder.drupe("check f i", 0);
    folder.drupe("check f p", 0);
    folder.drupe("check f s", 1).prints("clause 2 is false");
}
