//! And-inverter graphs for drupe: hashing, sweeping, rewriting and CNF encoding.

mod cone;
mod edge;
mod graph;
mod simulate;
mod two_level;

pub use cone::Copier;
pub use edge::Edge;
pub use graph::{Aig, Node};
pub use simulate::Simulation;
