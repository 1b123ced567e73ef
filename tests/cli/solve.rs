use crate::support::{DRUPE, Folder, SEARCH, cnf, finish, pigeons};

#[test]
fn a_model_names_every_variable_and_satisfies_every_clause() {
    let clauses = pigeons(6, 6);
    let folder = Folder::with(&[("fit.cnf", &cnf(&clauses))]);
    let model = folder.drupe("solve fit.cnf", 10).prints("s SATISFIABLE\n").values();
    let variables: Vec<i32> = model.iter().map(|lit| lit.abs()).collect();
    assert_eq!(variables, (1..=36).chain([0]).collect::<Vec<_>>());
    assert!(clauses.iter().all(|clause| clause.iter().any(|lit| model.contains(lit))));
    assert_eq!(folder.drupe("solve -n fit.cnf", 10).out, "s SATISFIABLE\n");
}

#[test]
fn reads_a_compressed_pipe() {
    // `1 0 -1 0` and a newline, gzipped.
    let packed = [
        31, 139, 8, 0, 0, 0, 0, 0, 0, 3, 51, 84, 48, 80, 208, 53, 84, 48, 224, 2, 0, 113, 239, 226,
        255, 9, 0, 0, 0,
    ];
    let run = finish(Folder::with(&[]).command(DRUPE, "solve -"), &packed).expect(20);
    assert_eq!(run.out, "s UNSATISFIABLE\n");
}

#[test]
fn every_proof_format_verifies_and_fails_when_cut_off() {
    let folder = Folder::with(&[("in.cnf", &cnf(&pigeons(7, 6)))]);
    for format in ["drat", "drat-text", "lrat", "lrat-text"] {
        folder.drupe(&format!("solve in.cnf --proof proof --proof-format {format}"), 20);
        folder.drupe("check in.cnf proof", 0).prints("s VERIFIED");
        let proof = folder.bytes("proof");
        assert_eq!(proof.contains(&0), !format.ends_with("text"), "{format}");
        folder.write("half", &proof[..proof.len() / 2]);
        folder.drupe("check in.cnf half", 1).prints("s NOT VERIFIED");
    }
}

#[test]
fn no_byte_of_a_binary_proof_is_taken_for_text() {
    let folder = Folder::with(&[("units.cnf", "1 0 -1 0\n")]);
    // Among the bytes of these literals are a carriage return, a line feed and a colon.
    for lit in (1..=32).flat_map(|var: i8| [var, -var]) {
        folder.write("in.cnf", format!("{lit} 99 0 {lit} -99 0 {0} 99 0 {0} -99 0\n", -lit));
        folder.write("proof", [b'a', 2 * lit.unsigned_abs() + u8::from(lit < 0), 0, b'a', 0]);
        folder.drupe("check in.cnf proof", 0);
    }
    // This one looks like UTF-16.
    folder.write("proof", b"a\0a\0");
    folder.drupe("check units.cnf proof", 0);
}

#[test]
fn a_wrong_step_is_named() {
    let folder = Folder::with(&[("in.cnf", "1 2 0 -1 2 0 1 -2 0\n"), ("proof", "2 0\n-1 0\n0\n")]);
    folder.drupe("check in.cnf proof", 1).prints("proof:2").prints("s NOT VERIFIED");
}

#[test]
fn answers_every_query_of_an_incremental_file() {
    let queries = "p inccnf\n1 2 0\na -1 0\na -1 3 -2 0\n-2 0\na 0\n-1 0\na 3 0\n";
    let folder = Folder::with(&[("in.icnf", queries)]);
    let (sat, unsat) = ("s SATISFIABLE\n", "s UNSATISFIABLE\n");
    assert_eq!(folder.drupe("solve -n in.icnf", 20).out, [sat, unsat, sat, unsat].concat());
    let json = folder.drupe("solve --json in.icnf", 20).json();
    assert_eq!(json["queries"][1]["failed"], serde_json::json!([-1, -2]));
}

#[test]
fn a_seed_repeats_its_search_and_another_seed_changes_it() {
    let folder = Folder::with(&[("in.cnf", &cnf(&pigeons(7, 6)))]);
    let proof = |seed: u32| {
        folder.drupe(&format!("solve in.cnf {SEARCH} --seed {seed} --proof proof"), 20);
        folder.bytes("proof")
    };
    assert_eq!(proof(1), proof(1));
    assert_ne!(proof(1), proof(2));
}

#[test]
fn settings_and_presets_reach_the_engine() {
    let folder = Folder::with(&[("in.cnf", &cnf(&pigeons(6, 5)))]);
    let eliminated = |flags: &str| {
        let json = folder.drupe(&format!("solve in.cnf {SEARCH} --json {flags}"), 20).json();
        json["statistics"]["eliminated"].as_u64().unwrap()
    };
    assert!(eliminated("--set eliminate_interval=1") > 0);
    assert_eq!(eliminated("--set eliminate_interval=1 --set eliminate=0"), 0);
    assert_eq!(eliminated("--set eliminate_interval=1 --preset plain"), 0);
    folder.drupe("options", 0).prints("eliminate_interval=").prints("glucose");
}

#[test]
fn every_setting_of_the_library_is_listed_and_can_be_set() {
    let folder = Folder::with(&[("in.cnf", "1 0\n")]);
    let listed = folder.drupe("options", 0).out;
    let mut flags = String::new();
    for row in drupe::job::Settings::TABLES.iter().flat_map(|(_, rows)| *rows) {
        assert!(listed.contains(&format!("  {}={} ", row.name, row.default)), "{}", row.name);
        flags += &format!(" --set {}={}", row.name, row.default);
    }
    for choice in drupe::job::Settings::CHOICES {
        assert!(listed.contains(choice.help), "{}", choice.name);
        let run = folder.drupe(&format!("solve in.cnf --set {}=nonsense", choice.name), 1);
        assert!(!run.err.contains("there is no option"), "{run:?}");
    }
    folder.drupe(&format!("solve in.cnf {flags}"), 10);
}

#[test]
fn a_time_limit_gives_unknown_and_leaves_no_proof() {
    let folder = Folder::with(&[("in.cnf", &cnf(&pigeons(15, 14)))]);
    let json = folder
        .drupe(&format!("solve in.cnf {SEARCH} --time-limit 0.2 --proof proof --json"), 0)
        .json();
    assert_eq!(json["status"], "unknown");
    assert_eq!(folder.names(), ["in.cnf"]);
}

#[cfg(unix)]
#[test]
fn ctrl_c_gives_unknown() {
    use std::io::{BufRead, BufReader, Read, Write};
    let folder = Folder::with(&[]);
    let mut child = folder.command(DRUPE, &format!("solve -n {SEARCH} -")).spawn().unwrap();
    let hard = cnf(&pigeons(15, 14)).split_once('\n').unwrap().1.to_owned();
    write!(child.stdin.take().unwrap(), "p inccnf\na 0\n{hard}a 0\n").unwrap();
    // The first answer shows that the handler is in place.
    let (mut out, mut text) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    out.read_line(&mut text).unwrap();
    finish(folder.command("sh", "-s"), format!("kill -INT {}", child.id()).as_bytes()).expect(0);
    out.read_to_string(&mut text).unwrap();
    assert_eq!(text, "s SATISFIABLE\ns UNKNOWN\n");
    assert_eq!(child.wait().unwrap().code(), Some(0));
}
