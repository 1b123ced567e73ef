use drupe_formats::{Encoding, btor2};
use drupe_mc::{Engine, Options, Verdict, check, check_witness};
use drupe_solver::Budget;

use crate::aiger::bytes;
use crate::{assert_refused, file, resaved};

/// A sum that starts at a free state's successor, and must not be 13 while a wild state is 9.
pub const MODEL: &str = "1 sort bitvec 4\n2 sort bitvec 1\n3 input 1 step ; added to the sum\n\
    4 state 1 seed\n5 next 1 4 4\n6 state 1 sum\n7 inc 1 4\n8 init 1 6 7\n9 add 1 6 3\n10 next 1 6 9\n\
    11 state 1 wild\n12 zero 1\n13 init 1 11 12\n14 constd 1 13\n15 consth 1 9\n16 eq 2 6 14\n\
    17 neq 2 11 15\n18 and 2 16 -17\n19 bad 18\n20 ult 2 4 15\n21 constraint 20\n";
pub const WITNESS: &str = "sat\nb0\n#0\n0 0010 seed#0\n@0\n0 1010\n#1\n2 1001\n@1\n.\n";

#[test]
fn a_witness_is_read_with_the_first_values_that_it_leaves_out() {
    let (model, layout) = btor2::read(file(MODEL)).unwrap();
    let reaches = |text: &str| {
        check_witness(&model, &btor2::read_witness(file(text), &model, &layout).unwrap()).ok()
    };
    assert_eq!(reaches(WITNESS), Some(1));
    assert_eq!(reaches(&WITNESS.replace("0 0010", "0 0011")), None);
    assert_eq!(reaches(&WITNESS.replace("2 1001", "2 1000")), None);
    // The sum would come out right, but may not start there.
    assert_eq!(reaches(&WITNESS.replace("@0\n0 1010", "1 0100\n@0\n0 1001")), None);
    for other in resaved(WITNESS) {
        assert_eq!(reaches(&other), Some(1), "{other:?}");
    }
}

#[test]
fn a_counterexample_survives_writing() {
    let (model, layout) = btor2::read(file(MODEL)).unwrap();
    let mut options = Options::default();
    options.engine = Engine::Bmc;
    let report = check(&model, &options, &mut Budget::unlimited()).unwrap();
    let Verdict::Unsafe(witness) = report.verdict else { panic!("the sum can reach 13") };
    let mut text = Vec::new();
    btor2::write_witness(&mut text, &witness, (&model, &layout)).unwrap();
    let copy = btor2::read_witness(file(&text), &model, &layout).unwrap();
    assert_eq!(check_witness(&model, &copy).ok(), Some(1));
}

#[test]
fn the_way_a_model_was_saved_does_not_matter() {
    let circuit = |text: &str| {
        bytes(&btor2::read(file(text)).unwrap().0, Encoding::Text).to_ascii_lowercase()
    };
    for other in resaved(MODEL) {
        assert_eq!(circuit(&other), circuit(MODEL), "{other:?}");
    }
}

#[test]
fn a_fault_is_named_with_its_line() {
    for (line, cause) in [
        ("4 sort array 1 3", "the id of a sort"),
        ("4 read 1 3 3", "expected an array"),
        ("4 justice 1 3", "has 8 bits, not 1"),
        ("4 sort bitvec 0", "at least one bit"),
        ("4 sort bitvec 4000000000", "a number of bits up to"),
        ("4 add 1 3 5", "an earlier value"),
        ("4 add 1 3", "the line lacks"),
        ("4 plus 1 3 3", "no BTOR2 keyword"),
        ("4 eq 1 3 3", "the result has 1 bits, not 8"),
        ("4 bad 3", "has 8 bits, not 1"),
        ("4 next 1 3 3", "the id of a state"),
        ("4 constd 1 256", "a constant of 8 bits"),
        ("4 constd 1 -129", "a constant of 8 bits"),
        ("4 consth 1 100", "a constant of 8 bits"),
        ("4 root 1 3", "the first BTOR"),
        ("4 slice 1 3 8 1", "not among the operand's 8"),
        ("3 zero 1", "defined twice"),
    ] {
        let text = format!("1 sort bitvec 8\n; a comment\n3 input 1\n{line}\n");
        assert_refused(btor2::read(file(&text)), "f:4", cause);
    }
    let huge = "1 sort bitvec 50000\n2 input 1\n3 mul 1 2 2\n";
    assert_refused(btor2::read(file(huge)), "f:3", "size limit");
}

#[test]
fn a_first_value_must_not_depend_on_itself() {
    let states = "1 sort bitvec 1\n2 state 1\n3 state 1\n4 and 1 2 3\n";
    let read = |inits: &str| btor2::read(file(&format!("{states}{inits}")));
    assert_refused(read("5 init 1 2 -2\n"), "f:5", "cyclic");
    assert_refused(read("5 init 1 3 4\n"), "f:5", "cyclic");
    assert_refused(read("5 init 1 2 -3\n6 init 1 3 2\n"), "f:6", "cyclic");
    assert!(read("5 init 1 2 -3\n").is_ok());
    for bits in [1, 32] {
        let text = format!(
            "1 sort bitvec {bits}\n2 sort array 1 1\n3 state 2\n4 input 1\n5 write 2 3 4 4\n6 init 2 3 5\n"
        );
        assert_refused(btor2::read(file(&text)), "f:6", "cyclic");
    }
}

#[test]
fn wide_arithmetic_with_a_constant_is_small_and_right() {
    // The input is 2^4095 + 123. That power ends in 8, so the remainder by ten is 1.
    let text = "1 sort bitvec 1\n2 sort bitvec 4096\n3 input 2\n4 constd 2 10\n5 udiv 2 3 4\n\
        6 urem 2 3 4\n7 mul 2 4 5\n8 add 2 7 6\n9 eq 1 8 3\n10 one 2\n11 eq 1 6 10\n\
        12 umulo 1 3 4\n13 bad 9\n14 bad 11\n15 bad 12\n";
    let (model, layout) = btor2::read(file(text)).unwrap();
    let witness = format!("sat\nb0 b1 b2\n@0\n0 1{:04095b}\n.\n", 123);
    let witness = btor2::read_witness(file(&witness), &model, &layout).unwrap();
    assert_eq!(check_witness(&model, &witness).ok(), Some(0));
}

#[test]
fn every_line_of_a_witness_has_a_symbol() {
    let (model, layout) =
        btor2::read(file("1 sort bitvec 1\n2 input 1\n3 state 1\n4 bad 2\n")).unwrap();
    let witness = btor2::read_witness(file("sat\nb0\n@0\n0 1\n.\n"), &model, &layout).unwrap();
    let mut text = Vec::new();
    btor2::write_witness(&mut text, &witness, (&model, &layout)).unwrap();
    assert_eq!(text, b"sat\nb0\n#0\n0 0 state3#0\n@0\n0 1 input2@0\n.\n");
}

#[test]
fn a_wide_word_rotates_by_a_constant_or_a_short_amount() {
    let with_amount = |amount: &str| {
        let sorts = "1 sort bitvec 10000\n2 sort bitvec 1\n3 input 1\n4 input 2";
        btor2::read(file(&format!("{sorts}\n5 {amount}\n6 ror 1 3 5\n7 slice 2 6 0 0\n8 bad 7\n")))
    };
    for (amount, place) in [("constd 1 10007", 7), ("uext 1 4 9999", 1)] {
        let (model, _) = with_amount(amount).unwrap();
        let reads = |chosen: usize| {
            model.aig.evaluate(&[model.bad[0].edge], |input| input == chosen || input == 10_000)
        };
        assert_eq!((reads(place), reads(0)), (vec![true], vec![false]));
    }
    assert!(with_amount("input 1").is_err());
}
