//! Interpolants come out as words, and not as gates.

use crate::support::Folder;

/// The interpolant of A and B, over words of this width.
fn interpolant(width: u32, a: &str, b: &str, flags: &str) -> String {
    let words =
        ["x", "y", "z", "a", "b"].map(|name| format!("(declare-const {name} (_ BitVec {width}))"));
    let script = format!(
        "{} (assert (! {a} :named A)) (assert {b}) (check-sat) (get-interpolant (A))",
        words.concat()
    );
    let out = Folder::with(&[("in.smt2", &script)]).drupe(&format!("smt {flags} in.smt2"), 0).out;
    out.strip_prefix("unsat\n").unwrap().trim_end().to_owned()
}

/// In each, A says just what B denies, so the function is fixed and only its form is open.
const FORCED: [(&str, &str, &str); 5] = [
    ("(and (bvult x a) (bvule a y))", "(and (bvule y b) (bvule b x))", "(bvult x y)"),
    ("(and (bvslt x a) (bvsle a y))", "(and (bvsle y b) (bvsle b x))", "(bvslt x y)"),
    ("(and (bvule x a) (bvule a y) (bvule y x))", "(distinct (bvxor x b) (bvxor b y))", "(= x y)"),
    (
        "(and (bvult x a) (bvule a (_ bv11 W)))",
        "(and (bvule b x) (bvugt b (_ bv10 W)))",
        "(bvule x #xA)",
    ),
    ("(= (bvadd x y) z)", "(distinct (bvsub z y) x)", "(= z (bvadd x y))"),
];

#[test]
fn wide_words_stay_whole() {
    for (a, b, wanted) in FORCED {
        let found = interpolant(32, &a.replace('W', "32"), &b.replace('W', "32"), "");
        assert!(found.matches('(').count() <= wanted.matches('(').count(), "{found} for {wanted}");
    }
}

#[test]
fn the_gates_of_a_proof_are_lifted() {
    for (a, b, wanted) in FORCED {
        let found =
            interpolant(4, &a.replace('W', "4"), &b.replace('W', "4"), "--set system=mcmillan");
        assert_eq!(found, wanted.replace('A', "a"));
    }
}

#[test]
fn equal_operands_give_equal_products() {
    let found = interpolant(
        32,
        "(and (bvule x y) (bvule y x))",
        "(distinct (bvmul x z) (bvmul z y))",
        "-t 60",
    );
    assert_eq!(found, "(= x y)");
}

/// The interpolants along two turns of a loop over `x` and `y`, whose new values are `u` and `v`.
fn along_a_loop(start: &str, turn: &str, fails: &str) -> Vec<String> {
    let words =
        ["n", "x0", "y0", "x1", "y1", "x2", "y2"].map(|it| format!("(declare-const {it} W)"));
    let script = format!(
        "(define-sort W () (_ BitVec 32)) {} (define-const one W (_ bv1 32))
        (define-fun turn ((x W) (y W) (u W) (v W)) Bool {turn})
        (assert (! {start} :named a)) (assert (! (turn x0 y0 x1 y1) :named b))
        (assert (! (turn x1 y1 x2 y2) :named c)) (assert (! {fails} :named d))
        (check-sat) (get-interpolants a b c d)",
        words.concat()
    );
    let out = Folder::with(&[("in.smt2", &script)]).drupe("smt --verify in.smt2", 0).out;
    out.lines().filter_map(|line| line.strip_prefix("  ")).map(str::to_owned).collect()
}

#[test]
fn finds_what_a_loop_preserves() {
    let moves = "(and (distinct x (_ bv0 32)) (= u (bvsub x one)) (= v (bvadd y one)))";
    let found = along_a_loop(
        "(and (= x0 n) (= y0 (_ bv0 32)))",
        moves,
        "(and (= x2 (_ bv0 32)) (distinct y2 n))",
    );
    assert_eq!(found[1], "(= n (bvadd x1 y1))");
    let strides = "(and (bvult x (_ bv100 32)) (= u (bvadd x one one)))";
    let found = along_a_loop("(= x0 (_ bv0 32))", strides, "(bvugt x2 (_ bv100 32))");
    assert_eq!(found[1..], ["(= ((_ extract 0 0) x1) #b0)", "(bvule x2 #x00000064)"]);
}

#[test]
fn a_term_of_both_sides_stays_whole() {
    let hash = (0..5).fold("x".to_owned(), |inner, _| format!("(bvmul (bvxor {inner} y) x)"));
    let (a, b) = (format!("(and (bvult {hash} a) (bvule a z))"), format!("(bvule z {hash})"));
    for flags in ["-t 60 --verify", "-t 60 --verify --effort 0"] {
        assert_eq!(interpolant(16, &a, &b, flags).matches("bvmul").count(), 5, "{flags}");
    }
}

#[test]
fn a_tree_keeps_words_whole() {
    let words = ["x", "y", "u", "v"].map(|name| format!("(declare-const {name} (_ BitVec 32))"));
    let script = format!(
        "{} (assert (! (and (bvule x y) (bvule y x)) :named a))
        (assert (! (and (bvule u v) (bvule v u)) :named b))
        (assert (! (distinct (bvmul x u) (bvmul y v)) :named c))
        (check-sat) (get-interpolants a (b) c)",
        words.concat()
    );
    let out = Folder::with(&[("in.smt2", &script)]).drupe("smt -t 60 in.smt2", 0).out;
    assert_eq!(out, "unsat\n(\n  (= x y)\n  (= u v)\n)\n");
}
