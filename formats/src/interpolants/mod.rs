//! Interpolants as AIGER, DIMACS, SMT-LIB and Graphviz files, and the files that describe trees.

mod read;
mod write;

pub use read::{read, read_tree};
pub use write::{Format, write, write_named};
