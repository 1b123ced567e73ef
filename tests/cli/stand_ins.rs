//! The links for SymbiYosys, called as it calls them.

use crate::support::{DIGIT, Folder, Run};

/// A latch that is bad from step 2 on, and one that never is.
const LATE: &str = "aag 2 0 2 0 0 1\n2 1\n4 2\n4\n";
const NEVER: &str = "aag 1 0 1 0 0 1\n2 2\n2\n";

fn call(line: &str, code: i32) -> Run {
    let folder = Folder::with(&[("late.aag", LATE), ("never.aag", NEVER), ("in.btor2", DIGIT)]);
    // SymbiYosys hands the variables to a shell as they are.
    folder.shell(&format!("eval \"$(drupe links \"it's here\")\"; sh -c \"{line}\"")).expect(code)
}

#[test]
fn each_speaks_the_protocol_of_its_tool() {
    let trace = "1\nb0\n00\n\n\n\n.\n";
    call("$RIC3 --witness late.aag", 10).prints(trace);
    call("$RIC3 --witness never.aag", 20).prints("0\nb0\n.\n");
    call("$RIC3 --bmc-max-k 1 -e bmc -v 0 --witness late.aag", 30).prints("2\nb0\n.\n");
    call("$RIC3 -e bmc --end 2 --witness late.aag", 10).prints(trace);
    call("$RIC3 -e bmc --end 6 --witness in.btor2", 30).prints("UNKNOWN\n");
    call("$RIC3 --witness in.btor2", 10).prints("sat\nb1\n");
    call("$AIGBMC 1 late.aag", 0).prints("2\nb0\n.\n");
    call("$AIGBMC 2 late.aag", 0).prints(trace);
    call("$SUPROVE +simple_liveness never.aag", 0).prints("0\nb0\n.\n");
    call("$AVY --cex - --opt-bmc late.aag", 1).prints(trace).complains("ignoring `--opt-bmc`");

    let run =
        call("$BTORMC --stop-first 1 -v 1 -kmax 6 in.btor2", 0).prints("deleting model checker:");
    assert!(!run.out.contains("sat\n") && !run.err.contains("ignoring"), "{run:#?}");
    let run = call("$BTORMC --stop-first 0 -v 1 -kmax 7 in.btor2", 0)
        .prints("calling BMC on 2 properties");
    assert_eq!(run.prints("at bound k = 7").out.matches("\nsat\n").count(), 1);
}

#[test]
fn a_bounded_run_that_ends_early_claims_no_pass() {
    for (line, code) in [
        ("$AIGBMC 9 --time-limit 0 late.aag", 0),
        ("$RIC3 -e bmc --end 9 --time-limit 0 late.aag", 30),
        ("$RIC3 -e bmc --end 9 --time-limit 0 in.btor2", 30),
        ("$BTORMC --stop-first 1 -kmax 9 --time-limit 0 in.btor2", 0),
    ] {
        let run = call(line, code).complains("time limit");
        assert!(run.out.lines().all(|line| line.starts_with("calling BMC")), "{run:#?}");
    }
}

#[test]
fn links_are_made_again_but_replace_nothing_else() {
    let folder = Folder::with(&[("btormc", "the real one")]);
    let exports = folder.drupe("links bin", 0).out;
    assert_eq!((exports.lines().count(), &folder.drupe("links bin", 0).out), (5, &exports));
    folder.drupe("links .", 1).complains("btormc: it exists");
    assert_eq!(folder.names(), ["bin", "btormc"]);
}
