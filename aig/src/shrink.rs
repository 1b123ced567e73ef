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
pub use factor::factor;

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
///
/// # Panics
/// If a root is not [in the graph](Aig::contains).
pub fn shrink(aig: &Aig, roots: &[Edge], effort: Effort, budget: &mut Budget) -> (Aig, Vec<Edge>) {
    let mut parts = circuit::split(aig, roots);
    let mut gates_left: u64 = parts.iter().map(|part| part.circuit.size() as u64).sum();
    // Small parts come first, and leave what they do not need to the large ones.
    parts.sort_by_cached_key(|part| part.circuit.size());
    for part in parts.iter_mut().filter(|part| !part.circuit.is_tree()) {
        let gates = part.circuit.size() as u64;
        let ticks = (budget.remaining() / gates_left).saturating_mul(4 * gates);
        gates_left -= gates;
        let best = budget.share(ticks, |share| shrink_part(&part.circuit, effort, share));
        if best.size() < part.circuit.size() {
            part.circuit.keep_smaller(Ok::<_, ()>(confine::confine(&part.circuit, best)));
        }
    }
    circuit::join(aig, &parts)
}

fn shrink_part(circuit: &Circuit, effort: Effort, budget: &mut Budget) -> Circuit {
    // The ticks are for each gate.
    let (collapse_ticks, sweep_ticks, conflicts, rounds) = match effort {
        Effort::Quick => (1200, 60, 30, 0),
        Effort::Normal => (12_000, 2000, 300, 3),
        Effort::Thorough => (60_000, 10_000, 1000, 20),
    };
    // Collapsing gains the most, and gives up long before this where it gets nowhere.
    let ticks = (collapse_ticks * (circuit.size() as u64 + 2000)).min(budget.remaining() / 2);
    let mut best = budget.share(ticks, |share| collapse::collapse(circuit, share));
    let ticks = (sweep_ticks * best.size() as u64).min(budget.remaining() / 2);
    best = budget.share(ticks, |share| sweep::sweep(&best, conflicts, share));
    best = rewrite::rewrite::<1>(&best, 6, false, budget);
    for _ in 0..rounds {
        let before = best.size();
        best = rewrite::rewrite::<4>(&best, 8, true, budget);
        best = rewrite::rewrite::<16>(&best, 10, false, budget);
        if 100 * best.size() >= 99 * before || budget.check().is_err() {
            break;
        }
    }
    best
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
