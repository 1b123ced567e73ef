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
mod shrink;
mod simulate;
mod truth;
mod two_level;

pub use edge::Edge;
pub use encode::{ClauseSink, Encoder};
pub use graph::{Aig, Node};
pub use shrink::{Effort, shrink};
pub use simulate::Simulation;

// For drupe's other crates. These may change in any release.
#[doc(hidden)]
pub use {
    bdd::{Bdd, TooLarge},
    classes::Classes,
    cone::Copier,
    encode::ClauseList,
    mapping::Mapping,
    prover::{Answer, Prover},
    shrink::{factor, simplify},
};
