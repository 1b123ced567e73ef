//! The pipeline against truth tables and naive checkers.

mod cores;
mod incremental;
mod interpolants;
mod outside;
mod proofs;
mod support;
