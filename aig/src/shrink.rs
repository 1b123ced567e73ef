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
        let (mut best, _) =
            budget.share(ticks, |part_budget| collapse::collapse(&part.circuit, part_budget));
        best = sweep::sweep(&best, 100, budget);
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
