//! Interpolants and definitions as AIGER, DIMACS, SMT-LIB, Verilog, BLIF and Graphviz files; the
//! circuits that interpolants lie between; and the files that describe trees.

mod circuits;
mod languages;
mod netlist;
mod read;
mod write;

pub use circuits::Circuits;
pub use netlist::Netlist;
pub use read::{read, read_definitions, read_tree};
pub use write::{Encoded, Format, write, write_definitions, write_named};
