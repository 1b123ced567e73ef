//! `mc` and `check` on BTOR2 arrays.

use crate::support::Folder;

pub const RAM: &str = include_str!("../../examples/ram.btor2");

/// The same memory with four cells, which all get latches.
fn small() -> String {
    RAM.replace("bitvec 32", "bitvec 2")
}

#[test]
fn a_memory_of_any_size_gets_verdicts_and_evidence() {
    for model in [RAM, &small()] {
        let folder = Folder::with(&[("in.btor2", model)]);
        let outputs = "--witness w --certificate c.aig --derived-model m.aig";
        let words = format!("mc in.btor2 --keep-going --shortest --json {outputs}");
        let results = &folder.drupe(&words, 10).json()["results"];
        assert!(results[0]["status"] == "safe" && results[1]["step"] == 3, "{results}");
        folder.drupe("check in.btor2 w --property six", 0).prints("at step 3");
        folder.drupe("check in.btor2 c.aig --property odd --verify", 0);
        folder.drupe("check m.aig c.aig", 0);
        folder.drupe("check in.btor2 c.aig --property six", 1).prints("s NOT VERIFIED");
        folder.write("odd.btor2", model.replace("constd 3 2", "constd 3 3"));
        folder.drupe("check odd.btor2 c.aig --property odd", 1).prints("s NOT VERIFIED");

        let bounded = folder.drupe("mc in.btor2 --depth 2 --json", 0).json();
        assert_eq!(bounded["safe_steps"], 3, "{bounded}");
        let rows = folder.drupe("mc in.btor2 --depth 3 --vcd w.vcd", 10).out;
        folder.write("rows", rows);
        folder.drupe("check in.btor2 rows", 0);
    }
}

#[test]
fn a_witness_gives_the_first_words_that_it_needs() {
    let folder = Folder::with(&[("in.btor2", &RAM.replace("8 init 4 6 7", ""))]);
    folder.drupe("mc in.btor2 --property six --shortest --witness w", 10);
    let witness = folder.text("w");
    assert_eq!(witness.matches("] 00000110 ram#0").count(), 1, "{witness}");
    folder.drupe("check in.btor2 w", 0);
    folder.write("wrong", witness.replace("] 00000110", "] 00000111"));
    folder.drupe("check in.btor2 wrong", 1).prints("never reaches");
}
