use drupe_formats::aiger;
use drupe_formats::invariant::{self, Language};
use drupe_mc::{Model, Options, check};
use drupe_solver::Budget;

use crate::file;

/// Two latches count 00, 01, 10 and start again. A third, which is bad, is set after 11.
fn counter(names: &str) -> Model {
    let text = format!("aag 5 0 3 0 2 1\n2 8\n4 2\n6 10\n6\n8 3 5\n10 2 4\n{names}");
    aiger::read(file(&text)).unwrap().0
}

/// The lines that are no comments.
fn written(model: &Model, language: Language) -> Vec<String> {
    let mut options = Options::default();
    options.engine = drupe_mc::Engine::Pdr;
    options.tuning.reduce_model(false);
    let mut lemmas =
        check(model, &options, &mut Budget::unlimited()).unwrap().strengthening.unwrap();
    lemmas.trim(model, &mut Budget::unlimited()).unwrap();
    let mut text = Vec::new();
    invariant::write(&mut text, model, &lemmas, language).unwrap();
    assert!(invariant::write(Vec::new(), &Model::new(), &lemmas, language).is_err());
    let text = String::from_utf8(text).unwrap();
    text.lines().filter(|line| !line.starts_with(['/', ';'])).map(str::to_owned).collect()
}

#[test]
fn lemmas_speak_of_the_wires_of_the_design() {
    for (names, lemma) in [
        ("l0 n[0]\nl1 n[1]\n", "n[1:0] != 2'b11"),
        ("l0 a.b.n[4] !top[0]\nl1 a.b.n[5] top[1]\n", "top[1:0] != 2'b10"),
        ("l0 u.low\nl1 !high\n", "high || !u.low"),
        ("", "!l0 || !l1"),
    ] {
        assert_eq!(written(&counter(names), Language::Text), [lemma]);
    }
}

#[test]
fn a_name_stays_a_name_and_a_nameless_latch_is_not_asserted() {
    let model = counter("l0 a);$finish//`x\nl1 and\nl2 p|q\n");
    let assertion = "always @* drupe_lemma0 : assert (!\\a);$finish___x  || !\\and );";
    assert_eq!(written(&model, Language::SystemVerilog), [assertion]);
    let script = written(&model, Language::SmtLib).join("\n");
    assert!(script.contains("(declare-const |wire and| ") && script.contains("|p_q|"), "{script}");
    assert_eq!(written(&counter("l0 low\n"), Language::SystemVerilog), [""; 0]);
}
