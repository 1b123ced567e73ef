//! Lemmas as Verilog expressions. Neighbouring bits of a wire are compared as one number.

use std::io::{self, Write};

use drupe_aig::Edge;

use super::terms::{Form, Leaf, Terms};
use crate::sink::Sink;

/// The keywords that a wire is likely to be called, in a design from another language.
const KEYWORDS: &str = "and assert assign assume begin bit buf byte case const cover default do else end \
    event final for if inout input int logic module new not or output reg return signed table time type \
    var wait wire xor";

pub(super) fn write_text(sink: &mut Sink<impl Write>, terms: &Terms) -> io::Result<()> {
    let printer = Printer::new(terms, false);
    for (number, &gate) in terms.definitions.iter().enumerate() {
        sink.bytes(format!("let drupe_t{number} = {}\n", printer.definition(gate)).as_bytes());
        sink.spill()?;
    }
    terms.lemmas.iter().try_for_each(|&lemma| {
        sink.bytes(format!("{}\n", printer.term(lemma).text).as_bytes());
        sink.spill()
    })
}

/// What reads a signal that the source lacks cannot be asserted there, and becomes a comment.
pub(super) fn write_assertions(sink: &mut Sink<impl Write>, terms: &Terms) -> io::Result<()> {
    let (printer, is_nameless) = (Printer::new(terms, true), terms.nameless_nodes());
    sink.bytes(b"// Include this file in the top module, after the declarations.\n");
    if terms.lemmas.iter().any(|lemma| is_nameless[lemma.node()]) {
        sink.bytes(b"// The lines that are comments read signals which synthesis has added.\n");
    }
    let mut line = |edge: Edge, text: String| {
        let mark = if is_nameless[edge.node()] { "// " } else { "" };
        sink.bytes(format!("{mark}{text};\n").as_bytes());
        sink.spill()
    };
    for (number, &gate) in terms.definitions.iter().enumerate() {
        line(gate, format!("wire drupe_t{number} = {}", printer.definition(gate)))?;
    }
    terms.lemmas.iter().enumerate().try_for_each(|(number, &lemma)| {
        line(
            lemma,
            format!("always @* drupe_lemma{number} : assert ({})", printer.term(lemma).text),
        )
    })
}

struct Printer<'a> {
    terms: &'a Terms,
    names: Vec<String>,
    /// Whether the text is for a compiler.
    is_compiled: bool,
}

struct Expression {
    text: String,
    binding: Binding,
}

/// How tightly the outermost operator binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Junction,
    Comparison,
    Atom,
}

impl Expression {
    /// As the operand of an operator that binds so tightly.
    fn inside(self, outer: Binding) -> String {
        if self.binding > outer { self.text } else { format!("({})", self.text) }
    }
}

/// Bits of one wire, from the index `lowest` up, and the value that each is to have.
struct Slice {
    wire: usize,
    lowest: u32,
    values: Vec<bool>,
}

impl<'a> Printer<'a> {
    fn new(terms: &'a Terms, is_compiled: bool) -> Self {
        let spell =
            |path: &[String]| path.iter().map(|it| identifier(it)).collect::<Vec<_>>().join(".");
        Printer { terms, names: terms.wire_names(spell), is_compiled }
    }

    fn definition(&self, gate: Edge) -> String {
        self.spell(self.terms.body(gate), false).text
    }

    fn term(&self, edge: Edge) -> Expression {
        self.spell(self.terms.form(edge), edge.is_negated())
    }

    fn spell(&self, form: Form, is_negated: bool) -> Expression {
        let atom = |name: &str| {
            let text = format!("{}{name}", if is_negated { "!" } else { "" });
            Expression { text, binding: Binding::Atom }
        };
        match form {
            Form::False => atom("1'b0"),
            Form::Named(number) => atom(&format!("drupe_t{number}")),
            Form::Leaf(Leaf::FirstStep) => atom("$initstate"),
            Form::Leaf(Leaf::Bit { wire, index }) => {
                self.comparison(&Slice { wire, lowest: index, values: vec![true] }, is_negated)
            }
            Form::Differ([a, b]) => {
                let is_equality = is_negated ^ a.is_negated() ^ b.is_negated();
                let [a, b] = [a, b].map(|it| self.term(it.plain()).inside(Binding::Comparison));
                let text = format!("{a} {} {b}", if is_equality { "==" } else { "!=" });
                Expression { text, binding: Binding::Comparison }
            }
            Form::And(operands) => self.junction(&operands, is_negated),
        }
    }

    /// The AND of the operands, or its negation as an OR.
    fn junction(&self, operands: &[Edge], is_negated: bool) -> Expression {
        let (mut slices, mut parts): (Vec<Slice>, _) = (Vec::new(), Vec::new());
        for &operand in operands {
            let Form::Leaf(Leaf::Bit { wire, index }) = self.terms.form(operand) else {
                parts.push(self.term(operand ^ is_negated));
                continue;
            };
            let is_below = |slice: &&mut Slice| {
                slice.wire == wire
                    && index.checked_sub(slice.lowest) == Some(slice.values.len() as u32)
            };
            match slices.last_mut().filter(is_below) {
                Some(slice) => slice.values.push(!operand.is_negated()),
                None => {
                    slices.push(Slice { wire, lowest: index, values: vec![!operand.is_negated()] })
                }
            }
        }
        parts.extend(slices.iter().map(|slice| self.comparison(slice, is_negated)));
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let parts: Vec<String> = parts.into_iter().map(|it| it.inside(Binding::Junction)).collect();
        Expression {
            text: parts.join(if is_negated { " || " } else { " && " }),
            binding: Binding::Junction,
        }
    }

    fn comparison(&self, Slice { wire, lowest, values }: &Slice, is_negated: bool) -> Expression {
        let name = &self.names[*wire];
        if let [value] = values[..] {
            let not = if value == is_negated { "!" } else { "" };
            let wire = &self.terms.wires[*wire];
            let text = match wire.is_vector {
                // A scalar takes no index, and a cast suits both.
                true if self.is_compiled && wire.has_only_bit_zero() => {
                    format!("{not}(1'({name}))")
                }
                true => format!("{not}{name}[{lowest}]"),
                false => format!("{not}{name}"),
            };
            return Expression { text, binding: Binding::Atom };
        }
        let digits: String =
            values.iter().rev().map(|&value| if value { '1' } else { '0' }).collect();
        let (width, relation) = (values.len(), if is_negated { "!=" } else { "==" });
        let highest = *lowest as usize + (width - 1);
        let text = format!("{name}[{highest}:{lowest}] {relation} {width}'b{digits}");
        Expression { text, binding: Binding::Comparison }
    }
}

/// A name that stays one name. `store[3]`, a word of a memory or a generated block, is fine as it is.
fn identifier(name: &str) -> String {
    let mut parts = name.split('[');
    let stem = parts.next().unwrap_or_default();
    let is_index = |part: &str| part.strip_suffix(']').is_some_and(|it| it.parse::<u32>().is_ok());
    let is_plain = stem.starts_with(|letter: char| letter.is_ascii_alphabetic() || letter == '_')
        && stem.chars().all(|letter| letter.is_ascii_alphanumeric() || "_$".contains(letter))
        && !KEYWORDS.split(' ').any(|keyword| keyword == stem)
        && parts.all(is_index);
    if is_plain {
        return name.to_owned();
    }
    // An escaped identifier ends at the first space. A macro or comment mark in it is not safe
    // from every preprocessor.
    let safe = |letter: char| {
        if letter.is_ascii_graphic() && !"`\"/".contains(letter) { letter } else { '_' }
    };
    format!("\\{} ", name.chars().map(safe).collect::<String>())
}
