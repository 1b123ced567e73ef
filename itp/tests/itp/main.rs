//! The pipeline against truth tables and naive checkers.

mod circuits;
mod cores;
mod definitions;
mod factoring;
mod growth;
mod heuristics;
mod incremental;
mod interpolants;
mod mirror;
mod misuse;
mod outside;
mod proofs;
mod propagators;
mod rat;
mod support;
