use crate::support::{COUNTER, Folder};

#[test]
fn a_bad_file_gets_its_line_and_the_cause() {
    let folder = Folder::with(&[("in.cnf", "p cnf 2 2\n1 2 0\n1 x 0\n")]);
    for command in ["solve in.cnf", "core in.cnf", "itp in.cnf in.cnf", "check in.cnf in.cnf"] {
        let run = folder.drupe(command, 1);
        assert_eq!((&*run.out, &*run.err), ("", "in.cnf:3: expected a literal or 0, found `x`\n"));
    }
    folder.drupe("solve absent.cnf", 1).complains("absent.cnf: ");
}

#[test]
fn a_truncated_file_needs_lenient() {
    let folder = Folder::with(&[("in.cnf", "p cnf 2 2\n1 0\n")]);
    folder.drupe("solve in.cnf", 1).complains("--lenient");
    folder.drupe("solve in.cnf --lenient", 10);
}

#[test]
fn an_output_never_replaces_an_input() {
    let folder = Folder::with(&[("in.cnf", COUNTER), ("other.cnf", "p cnf 1 1\n1 0\n")]);
    for command in ["itp in.cnf -o ./in.cnf", "core in.cnf -o in.cnf", "in.cnf other.cnf"] {
        folder.drupe(command, 1);
    }
    assert_eq!(folder.text("in.cnf"), COUNTER);
    assert_eq!(folder.text("other.cnf"), "p cnf 1 1\n1 0\n");
}

#[test]
fn a_failed_run_leaves_an_older_output_as_it_was() {
    let folder =
        Folder::with(&[("in.gcnf", "p gcnf 1 2 2\n{1} 1 0\n{3} -1 0\n"), ("i.aag", "old")]);
    folder.drupe("itp in.gcnf -o i.aag", 1).complains("in.gcnf:3:");
    assert_eq!(folder.text("i.aag"), "old");
    assert_eq!(folder.names(), ["i.aag", "in.gcnf"]);
}

#[test]
fn a_bad_flag_says_what_is_allowed() {
    let folder = Folder::with(&[("in.gcnf", COUNTER)]);
    folder.drupe("solve in.gcnf --set nonsense=1", 1).complains("drupe options");
    folder.drupe("solve in.gcnf --set stable=9", 1).complains("from 0 to 2");
    folder.drupe("itp in.gcnf --system craig", 1).complains("mcmillan");
    folder.drupe("itp in.gcnf -o i.txt", 1).complains(".aig");
    folder.drupe("slove in.gcnf", 1).complains("neither a file nor a command");
}
