//! A slice of the targets that take no other solver. Each must also reach what it is meant to reach.

use drupe_fuzz::{Api, Format, Fuzzer};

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
fn misuse_gets_an_error_or_the_right_answer() {
    for &api in Api::all() {
        let report = Fuzzer::new().cases(300).misuse(api).unwrap();
        let answers = ["sat", "cores", "interpolants", "safe"].map(|name| report.count(name));
        assert!(answers.iter().sum::<u64>() > 0, "every call is refused in {report}");
    }
}
