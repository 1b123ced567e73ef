//! Drupe in the flows of other tools: as their input, their output, or one of their parts.

use super::tool;
use crate::support::{Folder, cnf, finish, gcnf, pigeons};

#[test]
fn checks_and_interpolates_the_proofs_of_cadical() {
    let Some(cadical) = tool(&["cadical"], "the test of outside proofs") else { return };
    let clauses = pigeons(8, 7);
    let folder = Folder::with(&[("in.cnf", &cnf(&clauses)), ("in.gcnf", &gcnf(&clauses, 2))]);
    for flags in ["", "--no-binary"] {
        finish(folder.command(&cadical, &format!("-q {flags} in.cnf proof")), b"").expect(20);
        folder.drupe("check in.cnf proof", 0).prints("s VERIFIED");
        folder.drupe("itp in.gcnf --proof proof --verify", 0).complains("verified");
    }
}

#[test]
fn z3_reads_interpolants_as_smt() {
    let Some(z3) = tool(&["z3"], "the test of SMT-LIB output") else { return };
    let folder = Folder::with(&[("a.cnf", "1 3 0 2 3 0 -3 4 0 -4 0\n"), ("b.cnf", "-1 -2 0\n")]);
    folder.drupe("itp a.cnf b.cnf -o i.smt2", 0);
    let script = folder.text("i.smt2") + "(assert (distinct I1 (and x1 x2)))(check-sat)";
    assert_eq!(finish(folder.command(z3, "-in"), script.as_bytes()).expect(0).out, "unsat\n");
}

#[test]
fn benchexec_runs_the_benchmark_definition() {
    let Some(benchexec) = tool(&["benchexec"], "the test of the BenchExec module") else { return };
    let (folder, root) = (Folder::with(&[]), env!("CARGO_MANIFEST_DIR"));
    // Limits and containers need cgroups.
    let flags =
        "--no-container --no-compress-results --timelimit -1 --memorylimit -1 --limitCores -1";
    let mut command = folder.command(benchexec, flags);
    command
        .arg(format!("{root}/benches/benchexec/examples.xml"))
        .env("PYTHONPATH", root)
        .arg("--tool-directory");
    command.arg(std::path::Path::new(crate::support::DRUPE).parent().unwrap());
    let run = finish(command, b"").expect(0);
    let verdicts = run
        .out
        .lines()
        .filter(|line| line.contains("counter.gcnf") || line.contains("digit.btor2"));
    let verdicts: Vec<_> = verdicts.filter_map(|line| line.split_whitespace().nth(2)).collect();
    assert_eq!(verdicts, ["false", "done", "false"], "{run:#?}");
    let results =
        std::fs::read_dir(folder.path("results")).unwrap().map(|entry| entry.unwrap().path());
    let tables: String = results.filter_map(|path| std::fs::read_to_string(path).ok()).collect();
    assert!(tables.contains(r#"title="gates" value="4""#), "{tables}");
}
