use drupe_formats::named::{number_proof, read, read_interpolants};
use drupe_itp::Colour;
use drupe_solver::Var;

use crate::{assert_refused, file, lits, resaved};

const WET: &str = "# weather\nA: rain | sprinkler\nA: !rain, wet 0\nb: ¬wet # dry\n3: ⊥\n";

#[test]
fn reads_names_however_the_file_was_saved() {
    let expected = [(1, &[1, 2][..]), (1, &[-1, 3]), (2, &[-3]), (3, &[])];
    let expected = expected.map(|(group, numbers)| (Colour(group), lits(numbers)));
    for text in resaved(WET) {
        let (formula, names) = read(file(&text)).unwrap();
        assert_eq!(
            formula.iter().map(|(colour, lits)| (colour, lits.to_vec())).collect::<Vec<_>>(),
            expected
        );
        assert!(names.name(Var::from_index(2)).eq_ignore_ascii_case("wet"));
    }
}

#[test]
fn numbers_keep_their_values() {
    let (formula, names) = read(file("A: 17 -4\n")).unwrap();
    assert_eq!(formula.iter().next().unwrap().1, lits(&[17, -4]));
    assert_eq!(names.name(names.var("17").unwrap()), "x17");
}

#[test]
fn refuses_what_is_no_clause() {
    assert_refused(read(file("A: p\np q\n")), "f:2", "a group and a clause");
    assert_refused(read(file("A: p & q\n")), "f:1", "found `&`");
    assert_refused(read(file("A: p 0 q\n")), "f:1", "found `0`");
    assert_refused(read(file(b"A: caf\xe9\n")), "f:1", "UTF-8");
}

#[test]
fn a_proof_keeps_its_lines() {
    let names = read(file(WET)).unwrap().1;
    assert_eq!(
        number_proof(file("!rain\n\nd !rain wet\n⊥"), &names).unwrap(),
        "-1 0\n\nd -1 3 0\n0\n"
    );
    assert_refused(number_proof(file("\nsnow\n"), &names), "f:2", "no variable `snow`");
}

#[test]
fn and_binds_tighter_than_or() {
    let names = read(file(WET)).unwrap().1;
    let text = "I1 = rain | !sprinkler & wet\n!(rain | ~(wet)) & true\n";
    let circuit = read_interpolants(file(text), &names).unwrap();
    for row in 0..8 {
        let [rain, sprinkler, wet] = [1, 2, 4].map(|bit| row & bit != 0);
        let values = circuit.evaluate(|var| row >> var.index() & 1 == 1);
        assert_eq!(values, [rain || (!sprinkler && wet), !rain && wet]);
    }
    for (text, cause) in
        [("(rain", "not closed"), ("rain)", "has no `(`"), ("rain &", "ends"), ("rain wet", "`&`")]
    {
        assert_refused(read_interpolants(file(text), &names), "f:1", cause);
    }
    let deep = format!("{}rain{}", "(".repeat(1_000_000), ")".repeat(1_000_000));
    assert_eq!(read_interpolants(file(&deep), &names).unwrap().to_string(), "I1 = x1");
}
