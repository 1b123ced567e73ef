use drupe::itp::System;

use crate::support::{COUNTER, Folder, cnf, gcnf, pigeons};

fn with_pigeons() -> Folder {
    let clauses = pigeons(5, 4);
    Folder::with(&[("in.gcnf", &gcnf(&clauses, 4)), ("in.cnf", &cnf(&clauses))])
}

#[test]
fn the_example_of_the_readme_gives_a_checked_sequence() {
    let folder = Folder::with(&[("counter.gcnf", COUNTER)]);
    let run = folder.drupe("itp counter.gcnf --verify", 0);
    let shown = format!("{}{}", run.err, run.out);
    assert!(include_str!("../../README.md").contains(&shown), "the README should show\n{shown}");
}

#[test]
fn every_system_and_effort_passes_the_checker() {
    let folder = with_pigeons();
    for system in System::ALL.iter().map(|system| system.name()) {
        for (effort, file) in ["i.aig", "i.aag"].iter().cycle().take(4).enumerate() {
            let flags = format!("--system {system} --effort {effort} --minimize {}", effort % 3);
            folder.drupe(&format!("itp in.gcnf {flags} -o {file}"), 0);
            folder.drupe(&format!("check in.gcnf {file}"), 0).prints("all 3 interpolants");
        }
    }
}

#[test]
fn two_files_give_a_circuit_named_by_their_shared_variable() {
    let folder = Folder::with(&[("a.cnf", "17 2 0 17 -2 0\n"), ("b.cnf", "-17 3 0 -17 -3 0\n")]);
    folder.drupe("itp a.cnf b.cnf", 0).prints("I1 = x17\n");
    let json = folder.drupe("itp a.cnf b.cnf -o i.aag --json", 0).json();
    assert!(folder.text("i.aag").starts_with("aag 1 1 0 1 0\n2\n2\ni0 17\n"));
    assert_eq!((&json["gates"], &json["core_clauses"]), (&0.into(), &4.into()));
    assert!(json["seconds"]["replay"].is_f64());

    folder.write("wrong.aag", "aag 1 1 0 1 0\n2\n3\ni0 17\n");
    let run = folder.drupe("check a.cnf b.cnf wrong.aag", 1).prints("s NOT VERIFIED");
    assert!(run.values().contains(&17), "{run:?}");
}

#[test]
fn cuts_and_trees_pass_the_checker() {
    let folder = with_pigeons();
    folder.write("tree", "1 3\n2 3\n3 4\n");
    for shape in ["--cut 2", "--tree tree"] {
        folder.drupe(&format!("itp in.gcnf {shape} -o i.aig"), 0);
        folder.drupe(&format!("check in.gcnf i.aig {shape}"), 0);
    }
    folder.drupe("itp in.gcnf --tree tree --system dual-mcmillan", 1).complains("sibling");
    folder.drupe("itp in.gcnf --cut 4", 1).complains("cut");
}

#[test]
fn writes_clauses_smt_and_dot() {
    let folder = with_pigeons();
    for (file, mark) in [("i.cnf", "p cnf "), ("i.smt2", "(define-fun I3"), ("i.dot", "digraph")] {
        folder.drupe(&format!("itp in.gcnf -o {file}"), 0);
        assert!(folder.text(file).contains(mark), "{}", folder.text(file));
    }
    // The clauses only define the outputs.
    folder.drupe("solve i.cnf", 10);
}

#[test]
fn starts_from_a_proof_file_and_refuses_a_wrong_one() {
    let folder = with_pigeons();
    for format in ["drat", "lrat-text"] {
        folder.drupe(&format!("solve in.cnf --proof proof --proof-format {format}"), 20);
        folder.drupe("itp in.gcnf --proof proof --minimize 0 -o i.aig", 0);
        folder.drupe("check in.gcnf i.aig", 0);
    }
    folder.write("proof", "0\n");
    folder.drupe("itp in.gcnf --proof proof", 1).complains("proof:1");
}

#[test]
fn satisfiable_groups_give_their_model_and_no_file() {
    let folder = Folder::with(&[("in.gcnf", "p gcnf 2 2 2\n{1} 1 0\n{2} -1 -2 0\n")]);
    assert_eq!(folder.drupe("itp in.gcnf -o i.aig", 10).values(), [1, -2, 0]);
    assert_eq!(folder.names(), ["in.gcnf"]);
}

#[test]
fn a_time_limit_gives_unknown() {
    let folder = Folder::with(&[("in.gcnf", &gcnf(&pigeons(15, 14), 2))]);
    folder.drupe("itp in.gcnf --time-limit 0.2 -o i.aig", 30).prints("s UNKNOWN");
    assert_eq!(folder.names(), ["in.gcnf"]);
}

#[test]
fn finds_minimal_cores_of_clauses_and_of_groups() {
    let folder = Folder::with(&[
        ("in.cnf", "p cnf 4 5\n1 2 0\n3 4 0\n-1 0\n-3 1 0\n-2 0\n"),
        ("in.gcnf", "p gcnf 3 4 3\n{0} 1 2 0\n{1} -1 0\n{2} 3 0\n{3} -2 0\n"),
    ]);
    assert_eq!(folder.drupe("core in.cnf --minimal", 0).values(), [1, 3, 5, 0]);
    folder.drupe("core in.gcnf --minimal -o core.gcnf", 0);
    assert_eq!(folder.text("core.gcnf"), "p gcnf 3 3 3\n{0} 1 2 0\n{1} -1 0\n{3} -2 0\n");
}

#[test]
fn a_core_can_start_from_a_proof() {
    // Either half is unsatisfiable, and each proof picks one.
    let halves = "1 2 0 1 -2 0 -1 2 0 -1 -2 0\n3 4 0 3 -4 0 -3 4 0 -3 -4 0\n";
    let folder = Folder::with(&[("in.cnf", halves), ("first", "1 0\n0\n"), ("second", "3 0\n0\n")]);
    assert_eq!(folder.drupe("core in.cnf --proof first", 0).values(), [1, 2, 3, 4, 0]);
    assert_eq!(folder.drupe("core in.cnf --proof second --minimal", 0).values(), [5, 6, 7, 8, 0]);
    folder.write("wrong", "0\n");
    folder.drupe("core in.cnf --proof wrong", 1).complains("wrong:1:");
    folder.drupe("core in.cnf --proof first -o first", 1).complains("it is an input");
}

#[test]
fn json_has_the_size_of_the_cnf_part() {
    let folder = Folder::with(&[("in.gcnf", crate::support::COUNTER)]);
    let clauses = |system: &str| {
        let object = folder.drupe(&format!("itp in.gcnf --json --set system={system}"), 0).json();
        object["cnf_clauses"].as_u64().unwrap()
    };
    assert!(clauses("gurfinkel-vizel") > 0 && clauses("mcmillan") == 0);
}
