//! A slice of the targets that take no other solver. Each must also reach what it is meant to reach.

use drupe_fuzz::{Api, Evidence, Format, Fuzzer};

#[test]
fn readers_survive_damage() {
    for &format in Format::all() {
        let report = Fuzzer::new().cases(2000).reader(format).unwrap();
        for counter in ["accepted", "refused", "long_files"] {
            assert!(report.count(counter) > 0, "no {counter} in {report}");
        }
    }
}

#[test]
fn true_evidence_is_told_from_false() {
    for &kind in Evidence::all() {
        let report = Fuzzer::new().cases(300).evidence(kind).unwrap();
        assert!(report.count("true") > 10 && report.count("false") > 10, "{report}");
    }
}

#[cfg(unix)]
#[test]
fn a_checker_that_always_gives_one_answer_is_caught() {
    for &kind in Evidence::all() {
        for (program, cause) in [("true", "false evidence"), ("false", "true evidence")] {
            let fault = Fuzzer::new().evidence_by(kind, program.as_ref()).unwrap_err();
            assert!(format!("{fault:#}").contains(cause), "{fault:#}");
        }
    }
}

#[test]
fn misuse_gets_an_error_or_the_right_answer() {
    for &api in Api::all() {
        let report = Fuzzer::new().cases(300).misuse(api).unwrap();
        let answers = ["sat", "cores", "interpolants", "safe"].map(|name| report.count(name));
        assert!(answers.iter().sum::<u64>() > 0, "every call is refused in {report}");
    }
}

#[test]
fn a_group_that_only_a_satisfiable_query_has_named_still_counts() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("groups.trace");
    let calls =
        "propagators\nset interpolating 1\ncolour 3\nassume -8\nsolve\ncolour 2\nadd\nsolve\n";
    std::fs::write(&path, calls).unwrap();
    let report = Fuzzer::new().replay(&path).propagators(drupe_fuzz::plain_solver).unwrap();
    assert_eq!(report.count("interpolants"), 1);
}
