//! The circuit library against truth tables.

mod circuits;
mod clauses;
mod graph;
mod prover;
mod shrink;
