//! And-inverter graphs for drupe: hashing, sweeping, rewriting and CNF encoding.
//!
//! ```
//! use drupe_aig::{Aig, Effort, shrink};
//! use drupe_solver::Budget;
//!
//! let mut aig = Aig::new();
//! let [x, y, z] = [(); 3].map(|()| aig.input());
//! let (left, right) = (aig.and(x, y), aig.and(x, z));
//! let either = aig.or(left, right);
//! let (small, roots) = shrink(&aig, &[either], Effort::Quick, &mut Budget::unlimited());
//! assert_eq!((aig.cone_size(&[either]), small.cone_size(&roots)), (3, 2));
//! ```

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
