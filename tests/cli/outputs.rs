//! Outputs arrive where they are sent, whole, and harm nothing else.
#![cfg(target_os = "linux")]

use std::os::unix::fs::symlink;

use serde_json::json;

use crate::support::{COUNTER, DRUPE, FOUR, Folder, Run, finish};

#[test]
fn a_descriptor_is_written_to_and_the_file_behind_it_stays() {
    let folder = Folder::with(&[("in.cnf", FOUR)]);
    symlink("/dev/fd/1", folder.path("link")).unwrap();
    let places = [
        ("/dev/fd/1", 1),
        ("/dev/stdout", 1),
        ("link", 1),
        ("/dev/stderr", 2),
        ("/proc/self/fd/7", 7),
    ];
    for (name, number) in places {
        folder.write("log", "old\n");
        folder.shell(&format!("drupe core in.cnf -q -o {name} {number}>>log")).expect(0);
        assert_eq!(folder.text("log"), format!("old\n{FOUR}"), "{name}");
    }
    folder.drupe("core in.cnf -o /dev/fd/99", 1).complains("/dev/fd/99: cannot write");
}

#[test]
fn a_link_stays_a_link_even_if_it_dangles() {
    let folder = Folder::with(&[("in.cnf", FOUR)]);
    std::fs::create_dir(folder.path("far")).unwrap();
    for (target, name) in [("far/second", "first"), ("core", "far/second"), ("circle", "circle")] {
        symlink(target, folder.path(name)).unwrap();
    }
    folder.drupe("core in.cnf -o first", 0);
    assert!(folder.path("first").is_symlink() && folder.path("far/second").is_symlink());
    assert_eq!(folder.text("far/core"), FOUR);
    folder.drupe("core in.cnf -o circle", 1).complains("circle");
    folder.drupe("core in.cnf -o absent/", 1).complains("directory");
}

#[test]
fn no_name_of_an_input_is_written_to() {
    let folder = Folder::with(&[("in.cnf", FOUR)]);
    symlink("in.cnf", folder.path("soft")).unwrap();
    std::fs::hard_link(folder.path("in.cnf"), folder.path("hard")).unwrap();
    for words in [
        "core in.cnf -o soft",
        "core soft -o in.cnf",
        "core in.cnf -o hard",
        "core - -o hard <in.cnf",
        "core /dev/stdin -o in.cnf <in.cnf",
        "core - -o /dev/stdin <in.cnf",
        "core in.cnf -o /dev/fd/7 7>>in.cnf",
        "core in.cnf -o - >>in.cnf",
        "- in.cnf <in.cnf",
    ] {
        folder.shell(&format!("drupe {words}")).expect(1).complains("it is an input");
        assert_eq!(folder.text("in.cnf"), FOUR, "{words}");
    }
}

#[test]
fn the_reader_of_a_pipe_sees_its_end_however_the_run_ends() {
    let folder = Folder::with(&[("sat.cnf", "1 0\n"), ("bad.cnf", "x 0\n"), ("in.cnf", FOUR)]);
    folder.shell("mkfifo pipe").expect(0);
    for (words, code) in [
        ("solve sat.cnf --proof pipe", 10),
        ("solve sat.cnf --proof pipe --proof-format lrat", 10),
        ("solve absent.cnf --proof pipe", 1),
        ("core bad.cnf -o pipe", 1),
        ("solve in.cnf --proof pipe --preset plain -d 0", 0),
    ] {
        // This reader comes late.
        let script = format!("drupe {words} & sleep 0.1; timeout 20 cat pipe || exit 99; wait $!");
        folder.shell(&script).expect(code);
    }
    assert_eq!(folder.shell("drupe core in.cnf -o pipe >/dev/null & cat pipe").out, FOUR);
}

#[test]
fn an_output_is_compressed_as_its_name_says() {
    let folder = Folder::with(&[("in.gcnf", COUNTER)]);
    let endings: [(&str, &[u8]); 4] =
        [("gz", b"\x1f\x8b"), ("xz", b"\xfd7zXZ"), ("bz2", b"BZh"), ("ZST", b"\x28\xb5\x2f\xfd")];
    for (ending, magic) in endings {
        for (stem, words, code) in [
            ("drat", "solve in.gcnf --proof", 20),
            ("lrat", "solve in.gcnf --proof-format lrat --proof", 20),
            ("i.aag", "itp in.gcnf -o", 0),
        ] {
            let name = format!("{stem}.{ending}");
            folder.drupe(&format!("{words} {name}"), code);
            assert!(folder.bytes(&name).starts_with(magic), "{name}");
            folder.drupe(&format!("check in.gcnf {name}"), 0);
        }
    }
}

#[test]
fn evidence_on_standard_output_can_be_read_back() {
    let folder = Folder::with(&[("in.cnf", FOUR), ("safe.aag", "aag 1 0 1 0 0 1\n2 2\n2\n")]);
    let run = folder.shell("drupe solve in.cnf --proof - | drupe check in.cnf -").expect(0);
    run.complains("s UNSATISFIABLE");
    folder.shell("drupe mc safe.aag --certificate - | drupe check safe.aag -").expect(0);
}

#[test]
fn an_error_is_json_too() {
    let folder = Folder::with(&[
        ("bad.icnf", "p inccnf\na 0\n1 y 0\n"),
        ("weights.wcnf", "p wcnf 1 1 9\n9 1 0\n"),
    ]);
    for (words, reason, unsupported) in [
        ("solve bad.icnf", "bad.icnf:3:", false),
        ("solve weights.wcnf", "weights.wcnf", true),
        ("mc absent.aag", "absent.aag", false),
        ("solve bad.icnf --nonsense", "--nonsense", false),
        ("itp", "<FILE>", false),
    ] {
        let object = folder.drupe(&format!("{words} --json"), 1).complains(reason).json();
        assert_eq!(
            (&object["status"], &object["unsupported"]),
            (&json!("error"), &json!(unsupported))
        );
        assert!(object["reason"].as_str().unwrap().contains(reason), "{object}");
    }
    assert_eq!(folder.drupe("solve bad.icnf --json", 1).json()["queries"][0]["status"], "sat");
}

#[test]
fn json_keeps_the_answers_of_a_run_that_waits_for_more() {
    use std::io::Write;
    let folder = Folder::with(&[]);
    let mut child = folder.command(DRUPE, "solve - --json -t 1").spawn().unwrap();
    let mut open = child.stdin.take().unwrap();
    open.write_all(b"p inccnf\n1 2 0\na -1 0\n").unwrap();
    let object = Run::from(child.wait_with_output().unwrap()).expect(0).json();
    assert_eq!(object["reason"], "the time limit was reached");
    assert_eq!(object["queries"], json!([{ "status": "sat", "model": [-1, 2], "failed": null }]));
}

#[test]
fn the_absence_of_a_proof_is_explained() {
    let folder = Folder::with(&[("sat.cnf", "1 0\n"), ("in.cnf", FOUR)]);
    let run = folder.drupe("solve sat.cnf --proof proof --json", 10);
    assert_eq!(run.complains("no proof is written").json()["proof_written"], false);
    assert_eq!(folder.drupe("solve in.cnf --proof proof --json", 20).json()["proof_written"], true);
    folder.drupe("solve sat.cnf --proof proof -q", 10).complains("proof is an older file");
}

#[test]
fn a_proof_under_assumptions_ends_in_the_clause_of_the_failed_ones() {
    // Without the assumption 3, the first four clauses are satisfiable.
    let (before, after) = ("1 2 -3 0\n1 -2 0\n-1 2 0\n-1 -2 0\n", "7 0\n-7 8 9 0\n");
    for format in ["drat-text", "lrat-text"] {
        let folder = Folder::with(&[("in.cnf", &format!("{before}{after}3 0\n"))]);
        let command = folder.command(DRUPE, &format!("solve - --proof p --proof-format {format}"));
        finish(command, format!("p inccnf\n{before}a 0\na 4 3 0\n{after}").as_bytes()).expect(20);
        let proof = folder.text("p");
        let last = proof.lines().last().unwrap();
        if format == "drat-text" {
            assert_eq!(last, "-3 0");
            folder.drupe("check in.cnf p", 0);
        } else {
            let (id, rest) = last.split_once(' ').unwrap();
            assert!(rest.starts_with("-3 0 "), "{proof}");
            let first: u64 = proof.split(' ').next().unwrap().parse().unwrap();
            assert!(first >= 6 && id.parse::<u64>().unwrap() > 6, "{proof}");
        }
    }
}

#[test]
fn a_refutation_outlasts_the_clauses_after_the_last_query() {
    let clauses = FOUR.split_once('\n').unwrap().1;
    let folder = Folder::with(&[
        ("in.icnf", &format!("p inccnf\n{clauses}a 0\n3 0\n3 4 0\n")),
        ("all.cnf", &format!("{clauses}3 0\n3 4 0\n")),
    ]);
    for format in ["drat", "drat-text", "lrat", "lrat-text"] {
        folder.drupe(&format!("solve in.icnf --proof {format} --proof-format {format}"), 20);
        folder.drupe(&format!("check all.cnf {format}"), 0);
    }
}
