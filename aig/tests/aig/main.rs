//! The circuit library against truth tables.

mod circuits;
mod clauses;
mod graph;
mod misuse;
mod prover;
mod shrink;
