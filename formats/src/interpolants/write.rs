//! Interpolants as AIGER, DIMACS, SMT-LIB and Graphviz files.

use std::io::{self, BufWriter, Write};

use drupe_aig::{ClauseSink, Edge, Node};
use drupe_itp::Interpolants;
use drupe_mc::{Model, Signal};
use drupe_solver::{Lit, Var};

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
    let mut output = BufWriter::new(output);
    match format {
        Format::Aiger(encoding) => aiger::write(&mut output, &to_model(interpolants), encoding)?,
        Format::Cnf { variables } => write_cnf(&mut output, interpolants, variables)?,
        Format::Smt2 => write_smt2(&mut output, interpolants)?,
        Format::Dot => write_dot(&mut output, interpolants)?,
    }
    output.flush()
}

fn to_model(interpolants: &Interpolants) -> Model {
    let mut model = Model::with_aig(interpolants.aig().clone());
    let inputs = interpolants.aig().inputs().iter().zip(interpolants.variables());
    model.inputs =
        inputs.map(|(&edge, var)| Signal { edge, name: Some(var.to_string()) }).collect();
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

fn write_cnf(
    output: &mut impl Write,
    interpolants: &Interpolants,
    variables: u32,
) -> io::Result<()> {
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
    let header = dimacs::Header::plain(clauses.variables, clauses.ends.len() as u64);
    let mut writer = dimacs::Writer::new(output, header);
    let mut start = 0;
    for end in clauses.ends {
        writer.clause(0, &clauses.lits[start..end])?;
        start = end;
    }
    writer.finish().map(drop)
}

/// What SMT-LIB and Graphviz files call the node of `edge`.
fn node_name(interpolants: &Interpolants, edge: Edge) -> String {
    match interpolants.aig().node(edge) {
        Node::Constant => "false".to_owned(),
        Node::Input(index) => format!("x{}", interpolants.variables()[index]),
        Node::And(..) => format!("g{}", edge.node()),
    }
}

/// One definition a gate keeps the file linear in the circuit, and its nesting flat.
fn write_smt2(output: &mut impl Write, interpolants: &Interpolants) -> io::Result<()> {
    let term = |edge: Edge| match node_name(interpolants, edge) {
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
        writeln!(output, "(define-fun I{number} () Bool {})", term(edge))?;
    }
    Ok(())
}

fn write_dot(output: &mut impl Write, interpolants: &Interpolants) -> io::Result<()> {
    let wire = |edge: Edge, to: &str| {
        let style = if edge.is_negated() { " [style=dashed]" } else { "" };
        format!("  {} -> {to}{style};", node_name(interpolants, edge))
    };
    writeln!(output, "digraph interpolants {{\n  rankdir=BT;\n  node [shape=box];")?;
    for node in interpolants.aig().cone(interpolants.outputs()) {
        if let Some([left, right]) = interpolants.aig().fanins(node) {
            let name = node_name(interpolants, node);
            writeln!(output, "  {name} [shape=circle, label=\"and\"];")?;
            writeln!(output, "{}\n{}", wire(left, &name), wire(right, &name))?;
        }
    }
    for (number, &edge) in (1..).zip(interpolants.outputs()) {
        writeln!(output, "  I{number} [shape=house];\n{}", wire(edge, &format!("I{number}")))?;
    }
    writeln!(output, "}}")
}
