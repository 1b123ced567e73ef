//! Interpolants as AIGER, DIMACS, SMT-LIB and Graphviz files.

use std::io::{self, BufWriter, Write};

use drupe_aig::{ClauseSink, Edge, Node};
use drupe_itp::Interpolants;
use drupe_mc::{Model, Signal};
use drupe_solver::{Lit, Var};

use crate::named::Names;
use crate::sink::invalid;
use crate::{Encoding, aiger, dimacs};

/// The forms in which interpolants can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A combinational circuit. Each input's symbol is its DIMACS variable.
    Aiger(Encoding),
    /// Clauses that define one literal for each interpolant, named in a comment.
    Cnf {
        /// The variables of the interpolated formula. New ones are numbered above them.
        variables: u32,
    },
    /// SMT-LIB definitions `I1`, `I2` and so on, over constants such as `x17`.
    Smt2,
    /// A Graphviz drawing, in which a dashed line negates.
    Dot,
}

/// Writes all the interpolants as one file.
pub fn write(output: impl Write, interpolants: &Interpolants, format: Format) -> io::Result<()> {
    write_named(output, interpolants, format, &Names::default())
}

/// As [`write`](fn@write), with names for the variables. SMT-LIB and Graphviz use those in place of
/// the numbers, AIGER's symbols have them after the numbers, and DIMACS lists them in comments.
pub fn write_named(
    output: impl Write,
    interpolants: &Interpolants,
    format: Format,
    names: &Names,
) -> io::Result<()> {
    let (mut output, circuit) = (BufWriter::new(output), Circuit { interpolants, names });
    match format {
        Format::Aiger(encoding) => aiger::write(&mut output, &to_model(circuit), encoding)?,
        Format::Cnf { variables } => write_cnf(&mut output, circuit, variables)?,
        Format::Smt2 => write_smt2(&mut output, circuit)?,
        Format::Dot => write_dot(&mut output, circuit)?,
    }
    output.flush()
}

/// SMT-LIB has these for good, quoted or not.
const CORE_SYMBOLS: [&str; 6] = ["not", "and", "or", "xor", "ite", "distinct"];

#[derive(Clone, Copy)]
struct Circuit<'a> {
    interpolants: &'a Interpolants,
    names: &'a Names,
}

impl Circuit<'_> {
    /// A variable's name, unless it is only known by its number.
    fn word(self, var: Var) -> Option<String> {
        Some(self.names.name(var)).filter(|name| *name != format!("x{var}"))
    }

    /// A name of our own, which gives way to a variable's. No variable has `!` in its name.
    fn own(self, name: String, quote: char) -> String {
        if self.names.var(&name).is_some() { format!("{quote}{name}!{quote}") } else { name }
    }

    /// What SMT-LIB and Graphviz files call the node of `edge`. No name holds either's quote.
    fn node(self, edge: Edge, quote: char) -> String {
        let var = match self.interpolants.aig().node(edge) {
            Node::Constant => return "false".to_owned(),
            Node::And(..) => return self.own(format!("g{}", edge.node()), quote),
            Node::Input(index) => self.interpolants.variables()[index],
        };
        match self.word(var) {
            Some(word) if CORE_SYMBOLS.contains(&&*word) => format!("{quote}{word}!{quote}"),
            Some(word) => format!("{quote}{word}{quote}"),
            None => format!("x{var}"),
        }
    }
}

fn to_model(circuit: Circuit) -> Model {
    let interpolants = circuit.interpolants;
    let mut model = Model::with_aig(interpolants.aig().clone());
    let inputs = interpolants.aig().inputs().iter().zip(interpolants.variables());
    let symbol = |var| circuit.word(var).map_or(format!("{var}"), |word| format!("{var} {word}"));
    model.inputs = inputs.map(|(&edge, &var)| Signal { edge, name: Some(symbol(var)) }).collect();
    model.outputs = interpolants.outputs().iter().map(|&edge| edge.into()).collect();
    model
}

/// The header needs the counts, so the clauses are collected first.
struct Clauses {
    variables: u32,
    lits: Vec<Lit>,
    ends: Vec<usize>,
}

impl ClauseSink for Clauses {
    fn new_var(&mut self) -> Var {
        self.variables = self.variables.saturating_add(1);
        Var::from_index(self.variables - 1)
    }

    fn add_clause(&mut self, lits: &[Lit]) -> Result<(), drupe_solver::Error> {
        self.lits.extend_from_slice(lits);
        self.ends.push(self.lits.len());
        Ok(())
    }
}

fn write_cnf(output: &mut impl Write, circuit: Circuit, variables: u32) -> io::Result<()> {
    let interpolants = circuit.interpolants;
    let used = interpolants.variables().iter().map(|var| var.to_dimacs().unsigned_abs());
    let mut clauses =
        Clauses { variables: used.fold(variables, u32::max), lits: Vec::new(), ends: Vec::new() };
    let outputs = interpolants.encode(&mut clauses).map_err(invalid)?;
    if i32::try_from(clauses.variables).is_err() {
        return Err(invalid("no DIMACS variables are left for the gates: choose another format"));
    }
    for (number, lit) in (1..).zip(outputs) {
        writeln!(output, "c interpolant {number} is literal {lit}")?;
    }
    for &var in interpolants.variables() {
        if let Some(word) = circuit.word(var) {
            writeln!(output, "c variable {var} is {word}")?;
        }
    }
    let header = dimacs::Header::plain(clauses.variables, clauses.ends.len() as u64);
    let mut writer = dimacs::Writer::new(output, header);
    let mut start = 0;
    for end in clauses.ends {
        writer.clause(0, &clauses.lits[start..end])?;
        start = end;
    }
    writer.finish().map(drop)
}

/// One definition a gate keeps the file linear in the circuit, and its nesting flat.
fn write_smt2(output: &mut impl Write, circuit: Circuit) -> io::Result<()> {
    let interpolants = circuit.interpolants;
    let term = |edge: Edge| match circuit.node(edge, '|') {
        name if edge.is_negated() => format!("(not {name})"),
        name => name,
    };
    writeln!(output, "(set-logic QF_UF)")?;
    for node in interpolants.aig().cone(interpolants.outputs()) {
        match interpolants.aig().fanins(node).map(|fanins| fanins.map(term)) {
            Some([a, b]) => writeln!(output, "(define-fun {} () Bool (and {a} {b}))", term(node))?,
            None => writeln!(output, "(declare-fun {} () Bool)", term(node))?,
        }
    }
    for (number, &edge) in (1..).zip(interpolants.outputs()) {
        let name = circuit.own(format!("I{number}"), '|');
        writeln!(output, "(define-fun {name} () Bool {})", term(edge))?;
    }
    Ok(())
}

fn write_dot(output: &mut impl Write, circuit: Circuit) -> io::Result<()> {
    let interpolants = circuit.interpolants;
    let wire = |edge: Edge, to: &str| {
        let style = if edge.is_negated() { " [style=dashed]" } else { "" };
        format!("  {} -> {to}{style};", circuit.node(edge, '"'))
    };
    writeln!(output, "digraph interpolants {{\n  rankdir=BT;\n  node [shape=box];")?;
    for node in interpolants.aig().cone(interpolants.outputs()) {
        if let Some([left, right]) = interpolants.aig().fanins(node) {
            let name = circuit.node(node, '"');
            writeln!(output, "  {name} [shape=circle, label=\"and\"];")?;
            writeln!(output, "{}\n{}", wire(left, &name), wire(right, &name))?;
        }
    }
    for (number, &edge) in (1..).zip(interpolants.outputs()) {
        let name = circuit.own(format!("I{number}"), '"');
        writeln!(output, "  {name} [shape=house];\n{}", wire(edge, &name))?;
    }
    writeln!(output, "}}")
}
