//! The proof half of the pipeline. It knows nothing of circuits.
//!
//! ```text
//! solver events -> Mirror --trim--+
//!                                 +-> Core --replay--> Resolution --visit--> Visitor
//! DRAT or LRAT -> OutsideProof ---+    ^ |
//!                                      +-+ minimize
//! ```

mod core;
mod forward;
mod hinted;
mod ids;
mod log;
mod lrat;
mod minimize;
mod mirror;
mod outside;
mod replay;
mod resolution;
mod trail;
mod trim;
mod watches;

pub use self::core::{Core, Leaf, Origin};
pub use lrat::LratStep;
pub use minimize::{Prover, minimize};
pub use mirror::Mirror;
pub use outside::OutsideProof;
pub use replay::replay;
pub use resolution::{Chain, Resolution, Visitor};
