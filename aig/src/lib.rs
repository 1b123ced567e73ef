//! And-inverter graphs for drupe: hashing, sweeping, rewriting and CNF encoding.

mod bdd;
mod classes;
mod cone;
mod cut;
mod edge;
mod encode;
mod graph;
mod mapping;
mod prover;
mod random;
mod shrink;
mod simulate;
mod truth;
mod two_level;

pub use classes::Classes;
pub use cone::Copier;
pub use edge::Edge;
pub use encode::{ClauseSink, Encoder};
pub use graph::{Aig, Node};
pub use mapping::Mapping;
pub use prover::{Answer, Prover};
pub use random::RandomBits;
pub use shrink::{Effort, factor, shrink, simplify};
pub use simulate::Simulation;
