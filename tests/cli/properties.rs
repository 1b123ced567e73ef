//! `drupe mc` on models with several properties, with a depth, and with goals.

use serde_json::{Value, json};

use crate::support::{DIGIT, Folder};

/// The digit with two more properties. One fails at step 3, and one only after 2^64 steps.
fn four_properties() -> Folder {
    let more = "19 constd 2 3\n20 eq 1 5 19\n21 bad 20 digit.sv:31.5-31.20\n22 sort bitvec 64\n23 zero 22\n\
                24 state 22 time\n25 init 22 24 23\n26 inc 22 24\n27 next 22 24 26\n28 redand 1 24\n\
                29 bad 28 in_time\n";
    Folder::with(&[("in.btor2", &format!("{DIGIT}{more}")), ("digit.btor2", DIGIT)])
}

fn column(answer: &Value, field: &str) -> Value {
    answer["results"].as_array().unwrap().iter().map(|result| result[field].clone()).collect()
}

#[test]
fn lists_and_picks_properties() {
    let folder = four_properties();
    let list =
        "b0  never_twelve\nb1  never_seven\nb2  digit.sv:31.5-31.20  digit.sv:31\nb3  in_time\n";
    assert_eq!(folder.drupe("mc in.btor2 --list", 0).out, list);
    assert_eq!(
        folder.drupe("mc in.btor2 --list --json", 0).json()["list"][2]["source"],
        "digit.sv:31"
    );
    for word in ["2", "b2", "digit.sv:31"] {
        let answer =
            folder.drupe(&format!("mc in.btor2 --property {word} --shortest --json"), 10).json();
        assert_eq!((&answer["properties"], &answer["failing_step"]), (&json!([2]), &json!(3)));
        assert_eq!(answer["shortest"], true);
    }
    folder.drupe("mc in.btor2 --property never_twelve --property 0", 20).prints("0\nb0\n.\n");
    folder.drupe("mc in.btor2 --property never", 1).complains("no property `never`");
    folder.drupe("mc in.btor2 --property j0", 1).complains("no property `j0`");
}

#[test]
fn gives_each_property_its_verdict_and_its_evidence() {
    let folder = four_properties();
    let words = "mc in.btor2 --keep-going --shortest --property 2 --property 1 --property 0";
    let files = "--witness w --vcd t{}.vcd --certificate c.aig --derived-model m.aig";
    let run = folder.drupe(&format!("{words} {files}"), 10);
    run.prints("fails at step 7\n").prints("holds\n").prints("1 proved, 2 failed, 0 undecided\n");
    folder.drupe("check in.btor2 w", 0).prints("all 2 counterexamples");
    folder.drupe("check m.aig c.aig", 0);
    folder.drupe("check in.btor2 c.aig --property never_twelve", 0);
    folder.drupe("check in.btor2 c.aig --property b0 --property b1", 1);
    assert!(folder.text("tb1.vcd").ends_with("#80\n") && folder.text("tb2.vcd").ends_with("#40\n"));

    let answer = folder
        .drupe(&format!("{words} --json --vcd one.vcd"), 10)
        .complains("shows only b1")
        .json();
    assert_eq!(column(&answer, "id"), json!(["b0", "b1", "b2"]));
    assert_eq!(column(&answer, "status"), json!(["safe", "unsafe", "unsafe"]));
    assert_eq!(column(&answer, "step"), json!([null, 7, 3]));
    folder.drupe("mc in.btor2 --keep-going --property 0", 20);
    folder.drupe("mc in.btor2 --keep-going --witness none/{}", 1).complains("cannot write");
}

#[test]
fn a_time_limit_keeps_the_verdicts_so_far() {
    let folder = four_properties();
    let words =
        "mc in.btor2 --keep-going --engine pdr --json --witness w --certificate c.aig --time-limit";
    let answer = folder.drupe(&format!("{words} 0"), 0).json();
    assert_eq!(column(&answer, "status"), Value::from(vec!["unknown"; 4]));
    // How much a second decides depends on the machine.
    let expected = json!(["safe", "unsafe", "unsafe", "unknown"]);
    let decides = |seconds: &u32| {
        let run = crate::support::finish(
            folder.command(crate::support::DRUPE, &format!("{words} {seconds}")),
            b"",
        );
        run.code == Some(10) && column(&run.json(), "status") == expected
    };
    assert!([1, 5, 25].iter().any(decides));
    folder.drupe("check in.btor2 w", 0).prints("all 2 counterexamples");
    folder.drupe("check in.btor2 c.aig --property 0", 0);
}

#[test]
fn a_depth_ends_the_search() {
    let folder = four_properties();
    let answer = folder.drupe("mc in.btor2 --property never_seven --depth 6 --json", 0).json();
    assert_eq!((&answer["status"], &answer["safe_steps"]), (&json!("unknown"), &json!(7)));
    folder.drupe("mc in.btor2 --property never_seven --depth 7", 10).complains("by step 7");
    let run = folder.drupe("mc in.btor2 --keep-going --depth 5 --engine bmc", 10);
    run.prints("undecided after step 5").prints("0 proved, 1 failed, 3 undecided");

    folder.write("ends.btor2", format!("{DIGIT}19 constraint 3\n20 constraint -8\n"));
    folder.drupe("mc ends.btor2 --property 0 --depth 20 --engine bmc", 0).complains("at step 9");
}

#[test]
fn a_cover_run_succeeds_if_it_reaches_every_goal() {
    let folder = four_properties();
    let run = folder.drupe("mc in.btor2 --cover --property 1 --property 2 --shortest", 0);
    run.prints("reached at step 3").prints("2 reached");
    let answer = folder.drupe("mc digit.btor2 --cover --json", 20).json();
    assert_eq!(
        (&answer["status"], column(&answer, "reached")),
        (&json!("unreachable"), json!([false, true]))
    );
    folder.drupe("mc in.btor2 --cover --property 1 --depth 3", 30).prints("not reached by step");
}

#[test]
fn a_witness_for_yosys_needs_its_map() {
    let folder = four_properties();
    folder.write("in.aim", "input 0 0 enable\n");
    folder.drupe("mc in.btor2 --witness w.yw", 1).complains(".ywa");
    folder.drupe("mc in.btor2 --map in.aim", 1).complains("in.aim: a map is for an AIGER model");
}
