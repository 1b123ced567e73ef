//! Interpolants and definitions on their way out: their names, and their form as AIGER or DIMACS.

use std::io::{self, BufWriter, Write};

use drupe_aig::ClauseSink;
use drupe_itp::{Definitions, Interpolants};
use drupe_mc::{Model, Signal};
use drupe_solver::{Lit, Var};

use super::languages;
use super::netlist::{Netlist, Port};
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
    /// A Verilog module of continuous assignments.
    Verilog,
    /// A model in the Berkeley Logic Interchange Format.
    Blif,
}

/// Writes all the interpolants as one file.
pub fn write(output: impl Write, interpolants: &Interpolants, format: Format) -> io::Result<()> {
    write_named(output, interpolants, format, &Names::default())
}

/// As [`write`](fn@write), with names for the variables. AIGER's symbols have them after the
/// numbers, DIMACS lists them in comments, and the other formats use them in place of the numbers.
pub fn write_named(
    output: impl Write,
    interpolants: &Interpolants,
    format: Format,
    names: &Names,
) -> io::Result<()> {
    let inputs = interpolants.variables().iter().map(|&var| variable(var, names)).collect();
    let numbered = |number| Port { word: None, own: format!("I{number}"), symbol: None };
    let outputs = (1..=interpolants.outputs().len()).map(numbered).collect();
    let netlist = Netlist { circuit: interpolants, title: "interpolant", inputs, outputs };
    write_netlist(output, &netlist, format)
}

/// Writes definitions as one circuit, in which each input and output is named by its variable.
pub fn write_definitions(
    output: impl Write,
    found: &Definitions,
    format: Format,
) -> io::Result<()> {
    let names = Names::default();
    let ports = |vars: &[Var]| vars.iter().map(|&var| variable(var, &names)).collect();
    let (inputs, outputs) = (ports(found.circuit.variables()), ports(&found.defined));
    let netlist = Netlist { circuit: &found.circuit, title: "definition", inputs, outputs };
    write_netlist(output, &netlist, format)
}

fn variable(var: Var, names: &Names) -> Port {
    let own = format!("x{var}");
    let word = Some(names.name(var)).filter(|name| *name != own);
    let symbol = word.as_ref().map_or(format!("{var}"), |word| format!("{var} {word}"));
    Port { word, own, symbol: Some(symbol) }
}

pub(super) fn write_netlist(
    output: impl Write,
    netlist: &Netlist,
    format: Format,
) -> io::Result<()> {
    let mut output = BufWriter::new(output);
    match format {
        Format::Aiger(encoding) => aiger::write(&mut output, &to_model(netlist), encoding)?,
        Format::Cnf { variables } => write_cnf(&mut output, netlist, variables)?,
        Format::Smt2 => languages::write_smt2(&mut output, netlist)?,
        Format::Dot => languages::write_dot(&mut output, netlist)?,
        Format::Verilog => languages::write_verilog(&mut output, netlist)?,
        Format::Blif => languages::write_blif(&mut output, netlist)?,
    }
    output.flush()
}

fn to_model(netlist: &Netlist) -> Model {
    let signal = |(&edge, port): (_, &Port)| Signal { edge, name: port.symbol.clone() };
    let mut model = Model::with_aig(netlist.circuit.aig().clone());
    model.inputs = netlist.circuit.aig().inputs().iter().zip(&netlist.inputs).map(signal).collect();
    model.outputs = netlist.circuit.outputs().iter().zip(&netlist.outputs).map(signal).collect();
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

fn write_cnf(output: &mut impl Write, netlist: &Netlist, variables: u32) -> io::Result<()> {
    let interpolants = netlist.circuit;
    let used = interpolants.variables().iter().map(|var| var.to_dimacs().unsigned_abs());
    let mut clauses =
        Clauses { variables: used.fold(variables, u32::max), lits: Vec::new(), ends: Vec::new() };
    let outputs = interpolants.encode(&mut clauses).map_err(invalid)?;
    if i32::try_from(clauses.variables).is_err() {
        return Err(invalid("no DIMACS variables are left for the gates: choose another format"));
    }
    let one_line = |name: &str| name.replace(char::is_control, " ");
    for ((number, lit), port) in (1..).zip(outputs).zip(&netlist.outputs) {
        let name = port.symbol.as_deref().map_or(format!("{number}"), one_line);
        writeln!(output, "c {} {name} is literal {lit}", netlist.title)?;
    }
    for (var, port) in interpolants.variables().iter().zip(&netlist.inputs) {
        if let Some(word) = &port.word {
            writeln!(output, "c variable {var} is {}", one_line(word))?;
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
