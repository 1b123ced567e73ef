//! Interpolants and definitions, as circuits with names.

use std::collections::HashMap;

use drupe::Var;
use drupe::aig::Edge;
use drupe::formats::Encoding;
use drupe::formats::interpolants::{Format, Netlist};
use pyo3::prelude::*;

use crate::clauses::numbers;
use crate::failure::{Result, misuse};
use crate::files::written;

/// What the user calls some variables.
#[derive(FromPyObject)]
pub struct Names(HashMap<i32, String>);

impl Names {
    pub fn of(&self, var: Var) -> String {
        self.0.get(&var.to_dimacs()).cloned().unwrap_or_else(|| format!("x{var}"))
    }
}

/// A node, and whether it is negated. Node 0 is false.
type Wire = (usize, bool);
type Graph = (Vec<usize>, Vec<(usize, Wire, Wire)>, Vec<Wire>);

#[pyclass(frozen, module = "drupe._native")]
pub struct Circuit {
    netlist: Netlist<'static>,
    /// The highest variable of the problem that it came from.
    top: u32,
}

impl Circuit {
    pub fn new(netlist: Netlist<'_>, top: u32) -> Circuit {
        Circuit { netlist: netlist.into_owned(), top }
    }
}

#[pymethods]
impl Circuit {
    fn inputs(&self) -> Vec<(i32, &str)> {
        let numbers = self.netlist.circuit().variables().iter().map(|var| var.to_dimacs());
        numbers.zip(self.netlist.input_names()).collect()
    }

    fn outputs(&self) -> Vec<&str> {
        self.netlist.output_names().collect()
    }

    fn gates(&self) -> usize {
        self.netlist.circuit().gates()
    }

    fn only(&self, output: usize) -> Result<Circuit> {
        let netlist = self.netlist.only(output).ok_or_else(|| misuse("there is no such output"))?;
        Ok(Circuit { netlist, top: self.top })
    }

    fn formulas(&self) -> Vec<String> {
        let names: HashMap<i32, &str> = self.inputs().into_iter().collect();
        self.netlist.circuit().formulas(&|var| names[&var.to_dimacs()].to_owned())
    }

    /// The outputs, given a value for each input.
    fn evaluate(&self, values: Vec<bool>) -> Result<Vec<bool>> {
        let circuit = self.netlist.circuit();
        if values.len() != circuit.variables().len() {
            return Err(misuse("each input needs one value"));
        }
        Ok(circuit.aig().evaluate(circuit.outputs(), |input| values[input]))
    }

    /// The inputs' nodes, each gate that an output needs after its operands, and the outputs.
    fn graph(&self) -> Graph {
        let (aig, outputs) = (self.netlist.circuit().aig(), self.netlist.circuit().outputs());
        let wire = |edge: Edge| (edge.node(), edge.is_negated());
        let is_needed = aig.cone_marks(outputs);
        let gates = aig.gates().filter(|(gate, _)| is_needed[gate.node()]);
        (
            aig.inputs().iter().map(|input| input.node()).collect(),
            gates.map(|(gate, [left, right])| (gate.node(), wire(left), wire(right))).collect(),
            outputs.iter().copied().map(wire).collect(),
        )
    }

    /// Clauses, the literal of each output, and the highest variable.
    fn encode(&self, py: Python<'_>, top: u32) -> Result<(Vec<Vec<i32>>, Vec<i32>, u32)> {
        let encoded = py.detach(|| self.netlist.encode(top.max(self.top)))?;
        let clauses = encoded.clauses.iter().map(|(_, lits)| numbers(lits)).collect();
        Ok((clauses, numbers(&encoded.outputs), encoded.variables))
    }

    fn write(&self, py: Python<'_>, extension: &str) -> Result<Vec<u8>> {
        let format = match extension {
            "aig" => Format::Aiger(Encoding::Binary),
            "aag" => Format::Aiger(Encoding::Text),
            "cnf" => Format::Cnf { variables: self.top },
            "smt2" => Format::Smt2,
            "dot" => Format::Dot,
            "v" => Format::Verilog,
            "blif" => Format::Blif,
            _ => return Err(misuse("a circuit's format is aig, aag, cnf, smt2, v, blif or dot")),
        };
        written(py, |out| self.netlist.write(out, format))
    }
}
