//! Hostile sizes, and a world that fails: each ends in an answer or a clear refusal.
#![cfg(target_os = "linux")]

use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;

use crate::support::{COUNTER, DRUPE, Folder, Run, cnf, finish, gcnf, pigeons};

/// Runs drupe from a shell, after these commands of the shell.
fn after(folder: &Folder, commands: &str, words: &str) -> Run {
    folder.shell(&format!("{commands}; exec drupe {words}"))
}

fn in_one_gigabyte(folder: &Folder, words: &str) -> Run {
    after(folder, "ulimit -v 1048576", words)
}

#[test]
fn huge_numbers_take_no_memory() {
    let folder = Folder::with(&[
        ("header.cnf", "p cnf 2000000000 1\n1 0\n"),
        ("promise.cnf", "p cnf 5 9000000000000\n1 0\n"),
        ("variable.gcnf", "p gcnf 2147483647 2 2\n{1} 2147483647 0\n{2} -2147483647 0\n"),
        ("groups.gcnf", "p gcnf 1 2 2000000000\n{1} 1 0\n{2} -1 0\n"),
        ("gates.aig", "aig 2000000000 0 0 1 2000000000\n2\n"),
        ("inputs.aig", "aig 2000000000 2000000000 0 1 0\n2\n"),
        ("sparse.aag", "aag 2000000000 1 0 1 0\n4000000000\n4000000000\n"),
        ("wide.btor2", "1 sort bitvec 4000000000\n"),
        ("product.btor2", "1 sort bitvec 1000000\n2 input 1\n3 mul 1 2 2\n"),
        ("proof.lrat", "9000000000000000000 2000000000 0 1 0\n"),
    ]);
    in_one_gigabyte(&folder, "solve header.cnf").expect(10).prints("v 1 0");
    in_one_gigabyte(&folder, "solve promise.cnf").expect(1).complains("truncated");
    in_one_gigabyte(&folder, "itp variable.gcnf --verify").expect(0).prints("I1 = x2147483647");
    in_one_gigabyte(&folder, "core variable.gcnf --minimal").expect(0);
    in_one_gigabyte(&folder, "explain variable.gcnf").expect(0);
    in_one_gigabyte(&folder, "itp groups.gcnf").expect(1).complains("groups.gcnf:1:");
    in_one_gigabyte(&folder, "mc sparse.aag").expect(10);
    in_one_gigabyte(&folder, "check header.cnf proof.lrat").expect(1).prints("s NOT VERIFIED");
    for file in ["gates.aig", "inputs.aig", "wide.btor2", "product.btor2"] {
        in_one_gigabyte(&folder, &format!("mc {file}")).expect(1).complains(file);
    }
}

#[test]
fn a_memory_limit_gives_unknown_in_every_command() {
    let long: Vec<Vec<i32>> = (1..300_000).map(|var| vec![var, -var - 1, var + 2]).collect();
    let counter = "1 sort bitvec 1\n2 sort bitvec 64\n3 zero 2\n4 state 2\n5 init 2 4 3\n6 input 1\n\
                   7 uext 2 6 63\n8 add 2 4 7\n9 next 2 4 8\n10 redand 1 4\n11 bad 10\n";
    let folder =
        Folder::with(&[("in.gcnf", &gcnf(&long, 2)), ("in.btor2", counter), ("proof", "0\n")]);
    let commands =
        [("solve in.gcnf", 0), ("itp in.gcnf", 30), ("core in.gcnf", 30), ("explain in.gcnf", 30)];
    for (command, code) in
        commands.into_iter().chain([("check in.gcnf proof", 30), ("mc in.btor2 --engine bmc", 0)])
    {
        folder.drupe(&format!("{command} --memory-limit 1"), code).complains("memory limit");
    }
}

#[test]
fn a_memory_limit_also_ends_an_endless_input() {
    for (line, command, code) in
        [("1 2 3 0", "solve", 0), ("1 2 3 0", "core", 30), ("1 2", "solve", 0)]
    {
        let script =
            format!("ulimit -v 1048576; yes '{line}' | '{DRUPE}' {command} - --memory-limit 20");
        let run = finish(Folder::with(&[]).command("sh", "-s"), script.as_bytes());
        run.expect(code).complains("memory limit");
    }
}

#[test]
fn a_cap_on_memory_gives_unknown_wherever_an_allocation_fails() {
    // No budget sees the one endless clause.
    for (cap, line) in [("-d 20000", "1 2 3 0"), ("-v 60000", "1 2"), ("-d 20000", "1 2")] {
        for (words, code) in [("solve - --proof out", 0), ("core - -o out", 30)] {
            let folder = Folder::with(&[]);
            let run = folder.shell(&format!("ulimit {cap}; yes '{line}' | drupe {words} --json"));
            assert_eq!(run.expect(code).json()["reason"], "the memory limit was reached");
            assert!(folder.names().is_empty());
        }
    }
}

#[test]
fn a_chain_of_a_million_lemmas_needs_no_stack() {
    const LENGTH: i32 = 1_000_000;
    let link = |var: i32| format!("{{{}}} -{var} {} 0\n", 1 + 2 * var / LENGTH, var + 1);
    let links: String = (1..LENGTH).map(link).collect();
    let text = format!("p gcnf {LENGTH} {} 2\n{links}{{1}} 1 0\n{{2}} -{LENGTH} 0\n", LENGTH + 1);
    let folder = Folder::with(&[("in.gcnf", &text)]);
    let small_stack = |words| after(&folder, "ulimit -s 512", words);
    small_stack("solve in.gcnf --proof proof --proof-format lrat").expect(20);
    small_stack("itp in.gcnf --proof proof --minimize 0").expect(0).prints("I1 = x500000");
}

#[test]
fn a_million_copies_of_a_clause_give_a_small_core() {
    let rest = "-1 4 0 -1 -4 0 -2 5 0 -2 -5 0 -3 6 0 -3 -6 0\n";
    let folder = Folder::with(&[("in.cnf", &("1 2 3 0\n".repeat(1_000_000) + rest))]);
    assert_eq!(folder.drupe("core in.cnf", 0).values().len(), 7 + 1);
}

#[test]
fn a_chain_of_a_million_gates_needs_no_stack() {
    const LENGTH: u32 = 1_000_000;
    // Latch 6 starts at 0, and each gate is the AND of the one before with an input.
    let gate = |index: u32| {
        format!("{} {} {}\n", 8 + 2 * index, 6 + 2 * index + index.min(1), 2 + index % 2 * 2)
    };
    let (gates, last): (String, _) = ((0..LENGTH).rev().map(gate).collect(), 6 + 2 * LENGTH);
    let folder = Folder::with(&[(
        "in.aag",
        &format!("aag {} 2 1 1 {LENGTH}\n2\n4\n6 {last}\n6\n{gates}", LENGTH + 3),
    )]);
    let small_stack = |words| after(&folder, "ulimit -s 512", words);
    small_stack("mc in.aag --threads 1 --set reduce_model=0 --witness w").expect(10);
    small_stack("check in.aag w").expect(0);
}

#[test]
fn a_full_disk_is_an_error_and_leaves_nothing() {
    let folder = Folder::with(&[("in.cnf", &cnf(&pigeons(8, 7))), ("in.gcnf", COUNTER)]);
    for format in ["drat", "lrat"] {
        let words = format!("solve in.cnf --proof proof --proof-format {format}");
        let run = after(&folder, "ulimit -f 4", &words).expect(1);
        assert_eq!(run.complains("too large").out, "");
    }
    folder.drupe("itp in.gcnf -o /dev/full --format aag", 1).complains("/dev/full");
    folder.drupe("solve in.cnf --proof /dev/full", 1).complains("/dev/full: ");
    after(&folder, "exec >/dev/full", "solve in.cnf").expect(1).complains("standard output");
    assert_eq!(folder.names(), ["in.cnf", "in.gcnf"]);
}

#[test]
fn a_closed_pipe_is_an_error() {
    let folder = Folder::with(&[("in.cnf", "p cnf 1000000 1\n1 0\n")]);
    let mut child = folder.command(DRUPE, "solve in.cnf").spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    Run::from(child.wait_with_output().unwrap()).expect(1).complains("standard output");
}

/// Sends signals to a script's drupe while that waits for a second query.
fn signalled(script: &str, signals: &str) -> (ExitStatus, Folder) {
    let folder = Folder::with(&[]);
    let mut shell = folder.command("sh", "-c");
    let mut child =
        shell.arg(format!("ulimit -c 0; {script}")).env("DRUPE", DRUPE).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    // More than a pipe holds, so that drupe is known to be reading, with its handlers in place.
    write!(input, "p inccnf\n{}a -1 0\n", "1 0\n".repeat(100_000)).unwrap();
    let kill =
        format!("for signal in {signals}; do kill -$signal {}; sleep 0.05; done", child.id());
    folder.shell(&kill).expect(0);
    (child.wait().unwrap(), folder)
}

#[test]
fn a_signal_leaves_no_file_and_gives_the_usual_status() {
    let killers = [("HUP", 1), ("QUIT", 3), ("KILL", 9), ("USR1", 10), ("ALRM", 14), ("XCPU", 24)];
    let requests = [("INT", None), ("TERM", None)];
    for (name, killer) in killers.map(|(name, it)| (name, Some(it))).into_iter().chain(requests) {
        let (status, folder) =
            signalled("exec env --default-signal $DRUPE solve - --proof p", name);
        assert_eq!((status.signal(), status.code()), (killer, killer.is_none().then_some(0)));
        // SIGKILL leaves a draft on a file system that has no files without names.
        assert!(
            folder.names().iter().all(|file| name == "KILL" && file.ends_with(".part")),
            "{name}"
        );
    }
}

#[test]
fn a_signal_kills_in_place_of_cadical() {
    assert_eq!(signalled("exec $DRUPE", "INT").0.signal(), Some(2));
    assert_eq!(signalled("exec $DRUPE", "TERM").0.signal(), Some(15));
}

#[test]
fn an_ignored_hangup_stays_ignored() {
    let (status, _) = signalled("trap '' HUP; exec $DRUPE solve - -t 1", "HUP");
    assert_eq!(status.code(), Some(0));
}
