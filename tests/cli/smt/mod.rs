//! `drupe smt`: its commands and errors here, and its answers against Z3 in `peer`.

mod peer;
mod random;
mod words;

use std::io::{BufRead, BufReader, Write};

use crate::support::{DRUPE, Folder};

const BYTES: &str = "(declare-const x (_ BitVec 8)) (declare-fun y () (_ BitVec 8))\n";

#[track_caller]
fn run(script: &str, code: i32) -> String {
    Folder::with(&[("in.smt2", script)]).drupe("smt in.smt2", code).out
}

#[test]
fn gives_models_and_values() {
    let script = "(set-logic QF_BV) (set-info :source |two\nlines|) ; a comment )
        (define-sort Nibble () (_ BitVec 4))
        (declare-const |a b| Nibble) (declare-const p Bool) (declare-const c (_ BitVec 3))
        (define-fun twice ((n Nibble)) Nibble (bvadd n n))
        (assert (let ((p (twice |a b|)) (q p)) (! (and q (= p #x6) (bvugt |a b| #x7)) :named all)))
        (assert (= c (_ bv13 3)))
        (check-sat) (get-model) (get-value ((twice  |a b|) (not p))) (get-assignment)
        (echo \"a \"\"word\"\"\") (exit) (check-sat)";
    let wanted = "sat\n(\n  (define-fun |a b| () (_ BitVec 4) #xb)\n  (define-fun p () Bool true)\n  \
        (define-fun c () (_ BitVec 3) #b101)\n)\n(((twice |a b|) #x6) ((not p) false))\n((all true))\n\
        \"a \"\"word\"\"\"\n";
    assert_eq!(run(script, 0), wanted);
    assert_eq!(run(&format!("\u{feff}{}", script.replace('\n', "\r\n")), 0), wanted);
}

#[test]
fn scopes_take_back_assertions_and_declarations() {
    let script = "(assert (bvult x y)) (push 3) (declare-const z Bool) (assert (= x y)) (check-sat)
        (pop 1) (check-sat) (declare-const z (_ BitVec 1)) (get-info :assertion-stack-levels)
        (assert (= y #x00)) (check-sat) (pop 2) (check-sat) (get-assertions)
        (push 4000000000) (pop 4000000000)
        (reset-assertions) (declare-const x Bool) (assert x) (check-sat)";
    let wanted = "unsat\nsat\n(:assertion-stack-levels 2)\nunsat\nsat\n((bvult x y))\nsat\n";
    assert_eq!(run(&format!("{BYTES}{script}"), 0), wanted);
    let global = "(set-option :global-declarations true) (push 1) (declare-const p Bool) (pop 1)
        (reset-assertions) (assert p) (check-sat) (reset) (declare-const p Bool)";
    assert_eq!(run(global, 0), "sat\n");
}

#[test]
fn gives_cores_and_failed_assumptions() {
    let script =
        "(set-option :produce-unsat-cores true) (declare-const p Bool) (declare-const q Bool)
        (assert (! (bvult x #x05) :named low)) (assert (! (distinct y #x01) :named idle))
        (assert (! (=> p (bvugt x #x09)) :named high))
        (check-sat-assuming ((not q) p)) (get-unsat-core) (get-unsat-assumptions) (check-sat)";
    assert_eq!(run(&format!("{BYTES}{script}"), 0), "unsat\n(low high)\n(p)\nsat\n");
}

#[test]
fn takes_interpolation_queries_in_each_dialect() {
    let script = "(declare-const z (_ BitVec 8))
        (assert (! (bvult x y) :named a :interpolation-group g))
        (assert (! (bvult y z) :named b :interpolation-group g))
        (assert (! (bvult z x) :named c)) (check-sat)";
    let ask =
        |query| run(&format!("{BYTES}{script}{query}"), 0).replace("\n  ", " ").replace('\n', "");
    assert_eq!(ask("(get-interpolant (a b))"), "unsat(bvule x z)");
    assert_eq!(ask("(get-interpolant (g))"), "unsat(bvule x z)");
    assert_eq!(ask("(get-interpolants (and a b) c)"), "unsat((bvule x z))");
    assert_eq!(ask("(get-interpolants (a) (b))"), "unsat( (bvule x y) (bvule x z))");
    assert_eq!(ask("(get-interpolants a b c)"), "unsat( (bvule x y) (bvule x z))");
    assert!(ask("(get-interpolants a (b) c)").ends_with(" y z))"));
    let defined = "(define-fun |a b| () Bool (bvult x y)) (assert |a b|) (assert (bvule y x))
        (check-sat) (get-interpolant (|a b|))";
    assert_eq!(run(&format!("{BYTES}{defined}"), 0), "unsat\n(bvult x y)\n");
}

#[test]
fn an_error_names_its_line_and_changes_nothing() {
    for (command, message) in [
        ("(assert (! (= x\n w) :named n))", "line 3: `w` is not declared"),
        (
            "(assert (and (! true :named n) x))",
            "line 2: in `and`, expected Bool, found (_ BitVec 8)",
        ),
        ("(assert (= x (bvadd y #x1)))", "line 2: in `bvadd`, an operand has 4 bits, not 8 bits"),
        ("(assert x)", "line 2: expected Bool, found (_ BitVec 8)"),
        ("(assert (= x #xZZ))", "line 2: expected a bit-vector constant, found `#xZZ`"),
        ("(assert (let ((a x) (a y)) true))", "line 2: `let` binds `a` twice"),
        ("(declare-const x Bool)", "line 2: `x` is declared already"),
        ("(declare-const w (_ BitVec 0))", "line 2: a bit-vector has 1 to 1048576 bits, not 0"),
        ("(declare-const w)", "line 2: expected `(declare-const NAME SORT)`"),
        ("(|\"|)", "line 2: expected the name of a command, found `|\"\"|`"),
        ("check-sat)", "line 2: expected a command in parentheses, found `check-sat)`"),
        ("(pop 1)", "line 2: cannot pop 1 levels, as there are 0"),
        (
            "(get-model)",
            "line 2: this needs the answer `sat`, with no `assert`, `push` or `pop` since",
        ),
    ] {
        let script = format!("{BYTES}{command}\n(declare-const n Bool) (check-sat)");
        assert_eq!(run(&script, 1), format!("(error \"{message}\")\nsat\n"));
    }
    assert_eq!(
        run("\n(assert (and\ntrue", 1),
        "(error \"line 2: this command lacks a closing `)`\")\n"
    );
    let refuted = "(assert (! false :named a)) (check-sat)";
    assert!(
        run(&format!("{refuted} (get-interpolants a b)"), 1).contains("no assertion has the name")
    );
    assert!(run(&format!("{refuted} (get-interpolants a a)"), 1).contains("into a second group"));
}

#[test]
fn other_logics_are_unsupported_and_never_sat() {
    assert_eq!(
        run("(set-logic QF_LIA) (set-option :pretty true) (get-proof)", 0),
        "unsupported\n".repeat(3)
    );
    let script = "(push 1) (declare-const i Int) (assert (< i i)) (check-sat) (pop 1) (check-sat)";
    let out = run(script, 1);
    assert!(out.starts_with("(error \"line 1: the sort `Int` is unsupported"), "{out}");
    assert!(out.ends_with(")\nunknown\nsat\n"), "{out}");
    let json = Folder::with(&[("in.smt2", script)]).drupe("smt --json in.smt2", 1).json();
    assert_eq!((&json["unsupported"], &json["responses"][3]), (&true.into(), &"sat".into()));
}

#[test]
fn answers_each_line_before_it_reads_the_next() {
    let folder = Folder::with(&[]);
    let mut child = folder.command(DRUPE, "smt").spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (command, answer) in [
        ("(set-option :print-success true)", "success"),
        ("(declare-const p Bool)", "success"),
        ("(assert\n(not p))", "success"),
        ("(check-sat)", "sat"),
        ("(get-value (p))", "((p false))"),
        ("(exit)", "success"),
    ] {
        writeln!(input, "{command}").unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn nests_a_hundred_thousand_deep() {
    let depth = 100_000;
    let calls = format!("{}x{}", "(bvnot ".repeat(depth), ")".repeat(depth));
    let lets =
        format!("{}(= x y){}", "(let ((x (bvadd x #x01))) ".repeat(depth), ")".repeat(depth));
    let script =
        format!("{BYTES}(assert (= {calls} #x00)) (assert {lets}) (check-sat) (get-value (y))");
    assert_eq!(run(&script, 0), format!("sat\n((y #x{:02x}))\n", depth % 256));

    // No rule flattens this one, so it reaches the solver, the interpolator and the writer whole.
    let chain = format!("{}r{}", "(ite p q (xor r ".repeat(depth / 2), "))".repeat(depth / 2));
    let script = format!(
        "(declare-const p Bool) (declare-const q Bool) (declare-const r Bool)
        (assert (! {chain} :named a)) (assert (and p (not q)))
        (check-sat) (get-interpolant (a))"
    );
    assert_eq!(run(&script, 0), "unsat\n(or (not p) q)\n");
}

#[test]
fn a_limit_gives_unknown() {
    let product = |width| {
        format!(
            "(declare-const a (_ BitVec {width})) (declare-const b (_ BitVec {width}))
            (assert (distinct (bvmul a (bvadd a b)) (bvadd (bvmul a a) (bvmul a b))))
            (check-sat) (get-info :reason-unknown)"
        )
    };
    assert_eq!(run(&product(100_000), 0), "unknown\n(:reason-unknown memout)\n");
    assert_eq!(Folder::with(&[("in", &product(64))]).drupe("smt -t 0.2 in", 0).out, "unknown\n");
    let wide = Folder::with(&[("in", &product(500))]).drupe("smt --memory-limit 20 in", 0);
    assert_eq!(wide.out, "unknown\n(:reason-unknown memout)\n");
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_script_that_waits_for_a_line() {
    let folder = Folder::with(&[]);
    let mut child = folder.command(DRUPE, "smt").spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    writeln!(input, "(check-sat)").unwrap();
    assert_eq!(answers.next().unwrap(), "sat");
    folder.shell(&format!("kill -INT {}", child.id())).expect(0);
    assert_eq!(answers.collect::<Vec<_>>(), ["unknown"]);
    assert!(child.wait().unwrap().success());
}
