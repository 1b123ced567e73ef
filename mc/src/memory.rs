//! Estimates of what a piece of work will take, to refuse it before it allocates.
//!
//! Measuring afterwards is not enough: one step of a large model can pass a hard limit by itself.

/// A copy of a circuit with so many nodes, at the moment when its tables double.
pub(crate) fn as_graph(nodes: usize) -> usize {
    nodes.saturating_mul(48)
}

/// Such a circuit in a solver: for each gate a variable, three clauses and their watches, in
/// tables that double. Mapping it to cuts takes about as much.
pub(crate) fn as_clauses(nodes: usize) -> usize {
    nodes.saturating_mul(480)
}

/// A step of preprocessing, which holds two time steps of the circuit in a prover.
pub(crate) fn in_preprocessing(nodes: usize) -> usize {
    nodes.saturating_mul(400)
}
