//! `--threads`, and cubes with their joined proof.

use crate::support::{COUNTER, FOUR, Folder, cnf, gcnf, pigeons};

/// Rounds so short that a small formula gets its threads, and no argument that spares the search.
pub const TEAM: &str = "--threads 3 --set round_ticks=200 --set counting=0 --set preprocess=0";

/// Splits `file` into the folder `cubes`, and solves each. Returns the exit statuses.
fn conquer(folder: &Folder, file: &str, cubes: u32) -> Vec<i32> {
    let split = folder.drupe(&format!("cube {file} -o cubes --cubes {cubes} --json"), 0).json();
    assert_eq!(split["status"], "done");
    let solve = |number| {
        let words = format!("solve cubes/cube-{number}.icnf --proof cubes/cube-{number}.drat");
        folder.command(crate::support::DRUPE, &words).output().unwrap().status.code().unwrap()
    };
    (1..=split["cubes"].as_u64().unwrap()).map(solve).collect()
}

#[test]
fn threads_give_the_same_proofs_cores_and_interpolants_on_every_run() {
    let clauses = pigeons(7, 6);
    let folder = Folder::with(&[("in.cnf", &cnf(&clauses)), ("in.gcnf", &gcnf(&clauses, 3))]);
    for (words, code, check) in [
        ("solve in.cnf --proof out", 20, "check in.cnf out"),
        ("solve in.cnf --proof out --proof-format lrat", 20, "check in.cnf out"),
        ("itp in.gcnf -o out --format aag", 0, "check in.gcnf out"),
    ] {
        let run = || {
            let report = folder.drupe(&format!("{words} {TEAM} --json"), code).json();
            assert!(report["statistics"]["imported"].as_u64().unwrap() > 0, "{words}");
            folder.bytes("out")
        };
        assert!(run() == run(), "{words}");
        folder.drupe(check, 0).prints("s VERIFIED");
        std::fs::remove_file(folder.path("out")).unwrap();
    }
    let core = folder.drupe(&format!("core in.cnf --minimal {TEAM}"), 0).values();
    assert_eq!(core.len(), clauses.len() + 1);
}

#[test]
fn threads_end_at_a_limit_and_their_number_has_limits() {
    let folder = Folder::with(&[("in.cnf", &cnf(&pigeons(15, 14)))]);
    for limit in ["--time-limit 0.2", "--conflicts 500"] {
        let run = folder.drupe(&format!("solve in.cnf --proof p {limit} {TEAM} --json"), 0);
        assert_eq!(run.json()["status"], "unknown");
        assert_eq!(folder.names(), ["in.cnf"]);
    }
    folder.drupe("solve in.cnf --threads 0", 1).complains("1..=1024");
    folder.drupe("core in.cnf --set threads=1025", 1).complains("1 to 1024");
}

#[test]
fn the_joined_proof_of_cubes_is_checked_and_interpolated() {
    for (text, cubes) in [(&*gcnf(&pigeons(7, 6), 3), 11), (COUNTER, 4), (COUNTER, 1)] {
        let folder = Folder::with(&[("in.gcnf", text)]);
        let codes = conquer(&folder, "in.gcnf", cubes);
        assert!(codes.iter().all(|&code| code == 20) && (cubes != 11 || codes.len() == 11));
        folder.drupe("join cubes -o all.drat", 0);
        folder.drupe("check in.gcnf all.drat", 0).prints("s VERIFIED");
        folder.drupe("itp in.gcnf --proof all.drat --minimize 0 --verify", 0).complains("verified");
    }
}

#[test]
fn a_satisfiable_formula_has_a_satisfiable_cube_and_no_joined_proof() {
    let folder = Folder::with(&[("in.cnf", &cnf(&pigeons(5, 5)))]);
    let number = 1 + conquer(&folder, "in.cnf", 6).iter().position(|&code| code == 10).unwrap();
    folder.write("model", folder.drupe(&format!("solve cubes/cube-{number}.icnf"), 10).out);
    folder.drupe("check in.cnf model", 0);
    let missing = format!("cube-{number}.drat: there is no such proof");
    folder.drupe("join cubes -o all.drat", 1).complains(&missing);
    assert!(!folder.path("all.drat").exists());
}

#[test]
fn cubes_that_do_not_belong_together_are_refused() {
    let folder = Folder::with(&[("in.cnf", &cnf(&pigeons(6, 5))), ("four.cnf", FOUR)]);
    conquer(&folder, "in.cnf", 4);
    folder.drupe("cube four.cnf -o cubes", 1).complains("is not an empty folder");
    folder.drupe("cube four.cnf -o in.cnf", 1).complains("is not an empty folder");
    folder.drupe("join . -o all.drat", 1).complains("has no list.icnf");
    folder.drupe("join cubes -o cubes/cube-2.drat", 1).complains("it is an input");

    // The proof of another cube is joined in good faith, and fails the check.
    let own = folder.bytes("cubes/cube-1.drat");
    folder.write("cubes/cube-1.drat", "0\n");
    folder.drupe("join cubes -o all.drat --text", 0);
    folder.drupe("check in.cnf all.drat", 1).prints("NOT VERIFIED");
    folder.write("cubes/cube-1.drat", "1 2 0\n");
    folder.drupe("join cubes -o all.drat", 1).complains("cube-1.drat").complains("empty clause");
    folder.write("cubes/cube-1.drat", own);

    let list = folder.text("cubes/list.icnf");
    let last = list.trim_end().rfind('\n').unwrap();
    folder.write("cubes/list.icnf", &list[..=last]);
    folder.drupe("join cubes -o all.drat", 1).complains("not the leaves of a decision tree");
}
