//! Lemmas as SMT-LIB terms, over one bit-vector for each wire.

use std::collections::BTreeSet;
use std::io::{self, Write};

use drupe_aig::Edge;

use super::terms::{Form, Leaf, Terms};
use crate::sink::Sink;

/// The words of this file, and those of the logic that a wire could be called.
const RESERVED: [&str; 14] = [
    "lemmas",
    "properties",
    "invariant",
    "$initstate",
    "true",
    "false",
    "not",
    "and",
    "or",
    "xor",
    "ite",
    "distinct",
    "concat",
    "=",
];

pub(super) fn write(sink: &mut Sink<impl Write>, terms: &Terms) -> io::Result<()> {
    let printer = Printer { terms, names: terms.wire_names(symbol) };
    let wire_of = |leaf| if let Leaf::Bit { wire, .. } = leaf { Some(wire) } else { None };
    for wire in terms.used_leaves().map(wire_of).collect::<BTreeSet<_>>() {
        let declaration = match wire {
            None => "|$initstate| Bool".to_owned(),
            Some(wire) => {
                let highest = terms.wires[wire].bits.keys().last().copied().unwrap_or(0);
                format!("{} (_ BitVec {})", printer.names[wire], u64::from(highest) + 1)
            }
        };
        sink.bytes(format!("(declare-const {declaration})\n").as_bytes());
    }
    for (number, &gate) in terms.definitions.iter().enumerate() {
        let body = printer.spell(terms.body(gate));
        sink.bytes(format!("(define-fun |t {number}| () Bool {body})\n").as_bytes());
        sink.spill()?;
    }
    for (name, parts) in [("lemmas", &terms.lemmas), ("properties", &terms.properties)] {
        sink.bytes(format!("(define-fun {name} () Bool (and true true").as_bytes());
        for &part in parts {
            sink.bytes(format!("\n  {}", printer.term(part)).as_bytes());
            sink.spill()?;
        }
        sink.bytes(b"))\n");
    }
    sink.bytes(b"(define-fun invariant () Bool (and lemmas properties))\n");
    Ok(())
}

struct Printer<'a> {
    terms: &'a Terms,
    names: Vec<String>,
}

impl Printer<'_> {
    fn term(&self, edge: Edge) -> String {
        let plain = self.spell(self.terms.form(edge));
        if edge.is_negated() { format!("(not {plain})") } else { plain }
    }

    fn spell(&self, form: Form) -> String {
        match form {
            Form::False => "false".to_owned(),
            Form::Named(number) => format!("|t {number}|"),
            Form::Leaf(Leaf::FirstStep) => "|$initstate|".to_owned(),
            Form::Leaf(Leaf::Bit { wire, index }) => {
                format!("(= ((_ extract {index} {index}) {}) #b1)", self.names[wire])
            }
            Form::Differ([a, b]) => format!("(xor {} {})", self.term(a), self.term(b)),
            Form::And(operands) => {
                let operands: Vec<String> = operands.into_iter().map(|it| self.term(it)).collect();
                format!("(and {})", operands.join(" "))
            }
        }
    }
}

/// A quoted symbol. No wire's name has a space, so none is taken for a definition.
fn symbol(path: &[String]) -> String {
    let is_unsafe = |letter: char| letter.is_control() || "|\\".contains(letter);
    let name = path.join(".").replace(is_unsafe, "_");
    let is_taken =
        RESERVED.contains(&&*name) || name.starts_with(['@', '.']) || name.starts_with("bv");
    format!("|{}{name}|", if is_taken { "wire " } else { "" })
}
