use crate::support::{DIGIT, Folder};

/// Two latches count 00, 10, 01 and start again.
fn counter(bad: u32) -> String {
    format!("aag 5 0 2 0 3 1\n2 6\n4 2\n{bad}\n6 3 5\n8 2 4\n10 3 4\nl0 low\nl1 high\n")
}

const BOTH_SET: u32 = 8;
const HIGH_SET: u32 = 10;

#[test]
fn every_engine_that_proves_gives_a_certificate() {
    let folder = Folder::with(&[("safe.aag", &counter(BOTH_SET)), ("no.aag", &counter(HIGH_SET))]);
    for engine in
        ["avy", "imc", "pdr", "kind", "bdd", "portfolio --threads 1", "portfolio --threads 3"]
    {
        let words = format!("mc safe.aag --engine {engine} --certificate c.aig");
        assert_eq!(folder.drupe(&words, 20).out, "0\nb0\n.\n");
        folder.drupe("check safe.aag c.aig", 0).prints("s VERIFIED");
        folder.drupe("check no.aag c.aig", 1).prints("s NOT VERIFIED");
    }
}

#[test]
fn every_engine_gives_a_counterexample() {
    let folder = Folder::with(&[("in.aag", &counter(HIGH_SET)), ("no.aag", &counter(BOTH_SET))]);
    for engine in drupe::mc::Engine::ALL {
        let run = folder.drupe(&format!("mc in.aag --engine {engine} --witness w --vcd v"), 10);
        assert_eq!(run.out, "1\nb0\n00\n\n\n\n.\n");
        assert_eq!(folder.text("w"), run.out);
        assert!(folder.text("v").contains(" high "));
        folder.drupe("check in.aag w", 0).prints("at step 2");
        folder.drupe("check no.aag w", 1).prints("s NOT VERIFIED");
    }
}

#[test]
fn checks_each_property_of_a_btor2_model() {
    let folder = Folder::with(&[("in.btor2", DIGIT)]);
    folder.drupe("mc in.btor2 --engine bmc --witness w", 10).complains("never_seven");
    assert!(folder.text("w").starts_with("sat\nb1\n"));
    folder.drupe("check in.btor2 w", 0).prints("at step 7");

    folder.drupe("mc in.btor2 --property 0 --certificate c.aig --derived-model m.aig", 20);
    folder.drupe("check m.aig c.aig", 0);
    folder.drupe("check in.btor2 c.aig --property 0", 0);
    folder.drupe("mc in.btor2 --property 2", 1).complains("property");
}

#[test]
fn the_minimizer_runs_when_it_is_asked_for() {
    let folder = Folder::with(&[("in.btor2", DIGIT)]);
    let ticks = |rounds: u32| {
        let words = format!("mc in.btor2 --property 1 --engine imc --minimize {rounds} --json");
        folder.drupe(&words, 10).json()["statistics"]["ticks"].as_u64().unwrap()
    };
    assert!(ticks(3) > ticks(0));
}

#[test]
fn a_time_limit_reports_the_depth_that_is_safe() {
    let wide = "1 sort bitvec 1\n2 sort bitvec 64\n3 zero 2\n4 state 2\n5 init 2 4 3\n\
                6 inc 2 4\n7 next 2 4 6\n8 redand 1 4\n9 bad 8\n";
    let folder = Folder::with(&[("in.btor2", wide)]);
    let run = folder.drupe("mc in.btor2 --engine bmc --time-limit 2", 0);
    assert_eq!(run.complains("hold no counterexample").out, "2\nb0\n.\n");
}

#[test]
fn warns_of_a_vacuous_proof() {
    let model = "1 sort bitvec 1\n2 input 1\n3 constraint 2\n4 constraint -2\n5 bad 2\n";
    let folder = Folder::with(&[("in.btor2", model)]);
    folder.drupe("mc in.btor2", 20).complains("vacuous");
    assert_eq!(folder.drupe("mc in.btor2 --json", 20).json()["vacuous_from"], 0);
}

#[test]
fn verifying_by_proof_takes_more_work() {
    let folder = Folder::with(&[("in.btor2", DIGIT)]);
    let ticks = |flag: &str| {
        let words = format!("mc in.btor2 --property 0 --threads 1 --json --set certify=0{flag}");
        folder.drupe(&words, 20).json()["statistics"]["ticks"].as_u64().unwrap()
    };
    assert!(ticks(" --verify") > ticks(""));
}
