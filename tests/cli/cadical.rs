//! `drupe FILE [PROOF]` behaves as CaDiCaL does.

use crate::support::{FOUR, Folder, SEARCH, cnf, pigeons};

#[test]
fn takes_its_flags() {
    let folder = Folder::with(&[("in.cnf", &cnf(&pigeons(6, 5)))]);
    for flags in [
        "-t 0",
        "-t 1e3 -c 1e6 -d 2e9",
        "--sat --unsat --default",
        "-w",
        "-O1 -P2 -L3",
        "--no-colors --strict",
        "--quiet=1 -q --verbose=2 --stats",
        "--phase=0 --chrono=2 --shrink=3 --seed=5 --reduceint=1e3 --no-vivifyinst",
        "--no-lrat --frat=0",
        "--seed 5 --set vivify=0 --memory-limit 500",
    ] {
        assert_eq!(folder.drupe(&format!("{flags} in.cnf"), 20).out, "s UNSATISFIABLE\n");
    }
    assert_eq!(folder.drupe("--plain -c 3 in.cnf", 0).out, "s UNKNOWN\n");
    folder.drupe("in.cnf proof --lrat --binary=false --quiet --unsat --shrink=0", 20);
    folder.drupe("check --proof-format lrat-text in.cnf proof", 0);
    folder.drupe("--lrat --no-lrat --no-binary in.cnf proof", 20);
    folder.drupe("check --proof-format drat-text in.cnf proof", 0);
}

#[test]
fn its_options_reach_the_engine() {
    let folder =
        Folder::with(&[("free.cnf", "1 2 0 -1 -2 3 0 -3 1 0\n"), ("in.cnf", &cnf(&pigeons(6, 5)))]);
    assert_eq!(folder.drupe("--plain --phase=true free.cnf", 10).values(), [1, 2, 3, 0]);
    assert_ne!(folder.drupe("--plain --no-phase free.cnf", 10).values(), [1, 2, 3, 0]);
    assert_eq!(folder.drupe("--witness=0 free.cnf", 10).out, "s SATISFIABLE\n");
    let eliminated = |flag: &str| {
        let run =
            folder.drupe(&format!("in.cnf {SEARCH} --json --set eliminate_interval=1 {flag}"), 20);
        run.json()["statistics"]["eliminated"] != 0
    };
    assert!(eliminated("--elim") && !eliminated("--elim=false"));
}

#[test]
fn refuses_what_it_cannot_give_and_what_is_mistyped() {
    let folder = Folder::with(&[("in.cnf", FOUR)]);
    for flags in ["--frat", "--veripb=2", "-o simple.cnf"] {
        folder.drupe(&format!("{flags} in.cnf"), 1).complains("cannot write");
    }
    for flags in ["--nonsense", "--time-limt=5", "--phase=maybe", "-c many"] {
        folder.drupe(&format!("{flags} in.cnf"), 1).complains("error:");
    }
}

#[test]
fn writes_the_result_to_a_file() {
    let folder = Folder::with(&[("in.cnf", "p cnf 1 1\n-1 0\n")]);
    for _ in 0..2 {
        assert_eq!(folder.drupe("-w result in.cnf", 10).out, "");
        assert_eq!(folder.text("result"), "s SATISFIABLE\nv -1 0\n");
    }
    folder.write("hard.cnf", cnf(&pigeons(15, 14)));
    folder.drupe(&format!("-w result -t 0.1 {SEARCH} hard.cnf"), 0);
    assert_eq!(folder.text("result"), "");
}

#[test]
fn cubes_have_one_answer() {
    let folder = Folder::with(&[
        ("some.icnf", "p inccnf\n1 2 0\na -1 -2 0\na -1 0\na -1 -2 0\n"),
        ("none.icnf", "p inccnf\n1 2 0\na -1 -2 0\na -2 -1 0\n"),
    ]);
    assert_eq!(folder.drupe("some.icnf", 10).out, "s SATISFIABLE\nv -1 2 0\n");
    assert_eq!(folder.drupe("none.icnf", 20).out, "s UNSATISFIABLE\n");
    // The first cube meets the limit, so refuting the second settles nothing.
    let hard = cnf(&pigeons(9, 8));
    folder.write(
        "open.icnf",
        format!("p inccnf\n{}a 0\na 1 9 0\n", hard.split_once('\n').unwrap().1),
    );
    assert_eq!(folder.drupe("--plain -c 5 open.icnf", 0).out, "s UNKNOWN\n");
}

#[test]
fn an_old_proof_does_not_outlive_the_next_run() {
    let folder = Folder::with(&[("in.cnf", FOUR), ("sat.cnf", "p cnf 1 1\n1 0\n")]);
    for flags in ["", "--no-binary", "--lrat", "--lrat --no-binary"] {
        folder.drupe(&format!("{flags} in.cnf proof"), 20);
        folder.drupe(&format!("{flags} sat.cnf proof"), 10);
        assert_eq!(folder.text("proof"), "");
    }
}

#[test]
fn a_second_formula_is_never_taken_for_the_place_of_a_proof() {
    let licensed = "c a licence, say\n".repeat(9000) + FOUR;
    for text in ["1 2 0\n-1 0\n", FOUR, &licensed] {
        let folder = Folder::with(&[("a.cnf", FOUR), ("b.cnf", text)]);
        folder.drupe("a.cnf b.cnf", 1).complains("it holds a formula");
        folder.drupe("-w b.cnf a.cnf", 1).complains("it holds a formula");
        assert_eq!(folder.text("b.cnf"), text);
    }
}
