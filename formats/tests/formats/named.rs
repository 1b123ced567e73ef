use drupe_formats::named::{group, number_proof, read, read_groups, read_interpolants};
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

/// The clauses of a text, with `;` between them.
fn understood(text: &str) -> String {
    let (formula, names) = read(file(text)).unwrap_or_else(|error| panic!("{text}: {error}"));
    let clauses = formula.iter().map(|(_, lits)| {
        let words = lits.iter().map(|lit| {
            format!("{}{}", if lit.is_negative() { "!" } else { "" }, names.name(lit.var()))
        });
        words.collect::<Vec<_>>().join(" ")
    });
    clauses.collect::<Vec<_>>().join("; ")
}

#[test]
fn reads_what_textbooks_write() {
    for text in [
        "A: (p ∨ q)(¬p ∨ r)",
        "A: (p ∨ q) ∧ (¬p ∨ r)",
        "A: (p + q) · (~p + r)",
        "A: p ∨ q, ¬p ∨ r",
        "A: p q, -p r",
        "A: p v q; not p v r",
        "A: (p OR q) AND (NOT p or r)",
        "A: [p,q] [¬p,r]",
        "A: [[p, q], [-p, r]]",
        "A = {{p, q}, {¬p, r}}",
        "A := {p ∨ q,\n  p → r}",
        "A: (!p -> q) && (p => r)",
        r"A: $(p \lor q) \land (\neg p \vee r)$",
        r"G1: (p \/ q) /\ (p implies r) // Coq",
        "A:\n  p q\n\n  !p r 0",
        "A: (p | q)\n & (!p | r)",
        "A: !(!p & !q | p & !r)",
    ] {
        assert_eq!(understood(text), "p q; !p r", "{text}");
    }
    for (text, clauses) in [
        ("A: p ↔ q", "!p q; p !q"),
        ("A:\np = q", "!p q; p !q"),
        ("A: p xor q", "!p !q; p q"),
        ("A: p → q → r", "!p !q r"),
        ("A: p ∨ q ∧ r → s", "!p s; !q !r s"),
        ("A: {}\nA: []\nA: □\nA:\nA: 0\nA: true", "; ; ; ; "),
        ("A: x[3] !p_{1,2} s' a.b[0].c", "x[3] !p_{1,2} s' a.b[0].c"),
        ("A: (p, q)\nA: p p !p", "p q; p p !p"),
        ("A: u v w\nB: !v", "u v w; !v"),
        ("A: and !x\nB: !and", "and !x; !and"),
    ] {
        assert_eq!(understood(text), clauses, "{text}");
    }
}

#[test]
fn each_choice_between_two_readings_is_noted() {
    for (text, note) in [
        ("A: u v w", "`v` is read as OR"),
        ("A: u v w\nB: !v", "`v` is read as a variable"),
        ("A: p, q", "read as OR"),
        ("A: p, q | r", "read as AND"),
        ("A: x1 p\nB: -1", "`x1` and `1` are read as the same"),
    ] {
        assert!(
            read_groups(file(text), group, "A").unwrap().notes.concat().contains(note),
            "{text}"
        );
    }
}

#[test]
fn a_number_and_its_printed_name_are_one_variable() {
    assert_eq!(read(file("A: x3 -1 x1")).unwrap().0.iter().next().unwrap().1, lits(&[3, -1, 1]));
    assert_eq!(understood("A: p x1\nB: -1"), "p x1; !x1");
}

#[test]
fn an_error_has_its_place_and_the_typed_characters() {
    for (text, columns, cause) in [
        ("A: ¬p ∧ ∨ q", 8..9, "found `∨`"),
        ("A: p → ", 5..6, "ends after `→`"),
        ("A: p and", 5..8, "ends after `and`"),
        ("A: süß ∀x", 7..8, "`∀x`"),
        ("A: (p ∨ q] ", 9..10, "has no `[`"),
        ("A: {p, (q}", 9..10, "has no `{`"),
        ("A: p ∧ (q", 7..8, "not closed"),
        ("A: p q & r", 5..6, "before `q`"),
        ("A: (p | q) ¬r", 11..12, "before `¬`"),
        ("A: p(1,2)", 4..5, "before `(`"),
        ("A: wet-grass", 6..7, "between `wet` and `-`"),
        ("A: p ^ q", 5..6, "XOR"),
        ("Left: p", 0..4, "no heading"),
    ] {
        let error = read(file(text)).unwrap_err();
        assert!(error.cause().contains(cause), "{text}: {error}");
        assert_eq!((error.line(), error.columns()), (Some(1), Some(columns)), "{text}");
    }
    assert_refused(
        read(file(&format!("A: {}p{}", "p & (q | ".repeat(9999), ")".repeat(9999)))),
        "f:1",
        "nests",
    );
}

/// A formula over `x1` to `x4`, and its truth table.
fn random_formula(random: &mut fastrand::Rng, depth: u32) -> (String, u16) {
    if depth == 0 {
        let var = random.usize(..4);
        return (format!("x{}", var + 1), [0xaaaa, 0xcccc, 0xf0f0, 0xff00][var]);
    }
    let [(left, a), (right, b)] =
        [depth - 1, random.u32(..depth)].map(|it| random_formula(random, it));
    let choices = [("∧", a & b), ("∨", a | b), ("→", !a | b), ("↔", !(a ^ b)), ("⊕", a ^ b)];
    let (sign, table) = choices[random.usize(..choices.len())];
    let text = format!("({left} {sign} {right})");
    if random.bool() { (text, table) } else { (format!("¬{text}"), !table) }
}

#[test]
fn any_formula_keeps_its_meaning() {
    let (mut random, mut with_helpers) = (fastrand::Rng::with_seed(1), 0);
    for round in 0..300 {
        let (text, table) = random_formula(&mut random, round % 7);
        let (formula, names) = read(file(&format!("A: {text}\nA: x4 !x4"))).unwrap();
        let circuit = read_interpolants(file(&text), &names).unwrap();
        let mut solver = drupe_solver::Solver::new();
        formula.iter().for_each(|(_, lits)| _ = solver.add_lits(lits).unwrap());
        with_helpers += usize::from(names.var("t1").is_some());
        for row in 0..16 {
            let value = |var: Var| row >> var.index() & 1 == 1;
            let values: Vec<_> =
                (0..4).map(Var::from_index).map(|var| var.lit(value(var))).collect();
            let query = drupe_solver::Query::new().assume(&values);
            let outcome = solver.solve_with(&query, &mut drupe_solver::Budget::unlimited());
            let holds = table >> row & 1 == 1;
            assert_eq!(matches!(outcome, drupe_solver::Outcome::Sat(_)), holds, "{text}");
            assert_eq!(circuit.evaluate(value), [holds], "{text}");
        }
    }
    assert!(with_helpers > 5);
    let [short, long] = [40, 80].map(|length| {
        let parity: Vec<String> = (1..=length).map(|var| format!("p{var}")).collect();
        read(file(&format!("A: {}", parity.join(" ⊕ ")))).unwrap().0.len()
    });
    assert!(long < 3 * short, "twice the formula gives {long} clauses, not about twice {short}");
}

#[test]
fn headings_put_formulas_in_their_order() {
    let names = read(file(WET)).unwrap().1;
    let circuit = read_interpolants(file("I₂ = wet\nI_1: rain\nI3 = 0"), &names).unwrap();
    assert_eq!(circuit.to_string(), "I1 = x1\nI2 = x3\nI3 = false");
    assert_refused(read_interpolants(file("I2 = wet"), &names), "f:1", "none for I1");
    assert_refused(read_interpolants(file("wet\nI1 = rain"), &names), "f:2", "second formula");
    assert_refused(read_interpolants(file("Wet"), &names), "f:1", "but one `wet`");
    assert_refused(number_proof(file("rain & wet"), &names), "f:1", "one clause");
}
