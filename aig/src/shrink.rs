//! Makes a circuit smaller and keeps its function.

mod circuit;
mod collapse;
mod confine;
mod decompose;
mod factor;
mod network;
mod rewrite;
mod samples;
mod sweep;

use drupe_solver::Budget;

use crate::{Aig, Edge};
use circuit::Circuit;

/// How hard [`shrink`] tries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Effort {
    /// A few microseconds a gate.
    Quick,
    /// About ten times that.
    Normal,
    /// Until nothing helps any more.
    Thorough,
}

/// A circuit with the same inputs and functions as the roots' cones, and no more gates.
///
/// No root reads an input that it did not read before. When the budget ends, the result is the
/// best so far.
pub fn shrink(aig: &Aig, roots: &[Edge], effort: Effort, budget: &mut Budget) -> (Aig, Vec<Edge>) {
    let mut parts = circuit::split(aig, roots);
    for part in &mut parts {
        let ticks = 200 * (part.circuit.size() as u64 + 2000);
        let mut best =
            budget.share(ticks, |part_budget| collapse::collapse(&part.circuit, part_budget));
        best = budget.share(200 * best.size() as u64, |share| sweep::sweep(&best, 30, share));
        for _ in 0..=effort as u32 {
            best = rewrite::rewrite::<1>(&best, 6, false, budget);
        }
        best = confine::confine(&part.circuit, best);
        if best.size() < part.circuit.size() {
            part.circuit = best;
        }
    }
    circuit::join(aig, &parts)
}

/// Sweeps and rewrites only locally, so that the result still resembles the circuit.
///
/// This suits a design that a solver is to reason about. Unlike with [`shrink`], a root may come to
/// read an input that its function ignores. When the budget ends, the result is the best so far.
pub fn simplify(aig: &Aig, roots: &[Edge], budget: &mut Budget) -> (Aig, Vec<Edge>) {
    let original = Circuit::new(aig, roots);
    let mut best = budget.share(budget.remaining() / 2, |half| sweep::sweep(&original, 100, half));
    for _ in 0..2 {
        best = rewrite::rewrite::<1>(&best, 6, false, budget);
    }
    let best = if best.size() < original.size() { best } else { original };
    (best.aig, best.roots)
}
