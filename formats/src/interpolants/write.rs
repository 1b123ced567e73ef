//! Interpolants and definitions on their way out: their names, and their form as AIGER or DIMACS.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};

use drupe_aig::ClauseList;
use drupe_itp::{Colour, Definitions, Formula, Interpolants};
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
    Netlist::of_interpolants(interpolants, &|var| names.name(var)).write(output, format)
}

/// Writes definitions as one circuit, in which each input and output is named by its variable.
pub fn write_definitions(
    output: impl Write,
    found: &Definitions,
    format: Format,
) -> io::Result<()> {
    Netlist::of_definitions(found, &|var| format!("x{var}")).write(output, format)
}

fn ports(vars: &[Var], name: &dyn Fn(Var) -> String) -> Vec<Port> {
    let port = |&var: &Var| {
        let own = format!("x{var}");
        let word = Some(name(var)).filter(|name| *name != own);
        let symbol = word.as_ref().map_or(format!("{var}"), |word| format!("{var} {word}"));
        Port { word, own, symbol: Some(symbol) }
    };
    vars.iter().map(port).collect()
}

impl<'a> Netlist<'a> {
    /// Interpolants with these names for their variables. `x17` for variable 17 counts as none.
    pub fn of_interpolants(found: &'a Interpolants, name: &dyn Fn(Var) -> String) -> Netlist<'a> {
        let numbered = |number| Port { word: None, own: format!("I{number}"), symbol: None };
        let outputs = (1..=found.outputs().len()).map(numbered).collect();
        let inputs = ports(found.variables(), name);
        Netlist { circuit: Cow::Borrowed(found), title: "interpolant", inputs, outputs }
    }

    /// Definitions, likewise. Each output is named by the variable that it defines.
    pub fn of_definitions(found: &'a Definitions, name: &dyn Fn(Var) -> String) -> Netlist<'a> {
        let (inputs, outputs) =
            (ports(found.circuit.variables(), name), ports(&found.defined, name));
        Netlist { circuit: Cow::Borrowed(&found.circuit), title: "definition", inputs, outputs }
    }

    /// Writes all outputs as one file.
    pub fn write(&self, output: impl Write, format: Format) -> io::Result<()> {
        let mut output = BufWriter::new(output);
        match format {
            Format::Aiger(encoding) => aiger::write(&mut output, &to_model(self), encoding)?,
            Format::Cnf { variables } => write_cnf(&mut output, self, variables)?,
            Format::Smt2 => languages::write_smt2(&mut output, self)?,
            Format::Dot => languages::write_dot(&mut output, self)?,
            Format::Verilog => languages::write_verilog(&mut output, self)?,
            Format::Blif => languages::write_blif(&mut output, self)?,
        }
        output.flush()
    }

    /// Clauses that define a literal for each output. The gates get new variables, above the
    /// circuit's own and the first `variables`.
    ///
    /// # Errors
    /// Too few variables are left.
    pub fn encode(&self, variables: u32) -> io::Result<Encoded> {
        let used = self.circuit.variables().iter().map(|var| var.to_dimacs().unsigned_abs());
        let variables = used.fold(variables, u32::max);
        let mut list = ClauseList { variables, ..ClauseList::default() };
        let outputs = self.circuit.encode(&mut list).map_err(invalid)?;
        if i32::try_from(list.variables).is_err() {
            return Err(invalid(
                "no DIMACS variables are left for the gates: choose another format",
            ));
        }
        let mut clauses = Formula::new();
        list.clauses.iter().for_each(|lits| clauses.push(Colour::A, lits));
        Ok(Encoded { variables: list.variables, outputs, clauses })
    }
}

fn to_model(netlist: &Netlist) -> Model {
    let signal = |(&edge, port): (_, &Port)| Signal { edge, name: port.symbol.clone() };
    let mut model = Model::with_aig(netlist.circuit.aig().clone());
    model.inputs = netlist.circuit.aig().inputs().iter().zip(&netlist.inputs).map(signal).collect();
    model.outputs = netlist.circuit.outputs().iter().zip(&netlist.outputs).map(signal).collect();
    model
}

/// The result of [`Netlist::encode`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Encoded {
    /// The highest variable.
    pub variables: u32,
    /// The literal that equals each output.
    pub outputs: Vec<Lit>,
    /// The clauses that make it so.
    pub clauses: Formula,
}

fn write_cnf(output: &mut impl Write, netlist: &Netlist, variables: u32) -> io::Result<()> {
    let Encoded { variables, outputs, clauses } = netlist.encode(variables)?;
    let one_line = |name: &str| name.replace(char::is_control, " ");
    for ((number, lit), port) in (1..).zip(outputs).zip(&netlist.outputs) {
        let name = port.symbol.as_deref().map_or(format!("{number}"), one_line);
        writeln!(output, "c {} {name} is literal {lit}", netlist.title)?;
    }
    for (var, port) in netlist.circuit.variables().iter().zip(&netlist.inputs) {
        if let Some(word) = &port.word {
            writeln!(output, "c variable {var} is {}", one_line(word))?;
        }
    }
    let header = dimacs::Header::plain(variables, clauses.len() as u64);
    let mut writer = dimacs::Writer::new(output, header);
    clauses.iter().try_for_each(|(_, lits)| writer.clause(0, lits))?;
    writer.finish().map(drop)
}
