//! The proof half of the pipeline: logging, trimming, checking, minimizing and replay. It knows
//! nothing of circuits.

mod core;
mod forward;
mod hinted;
mod ids;
mod log;
mod lrat;
mod minimize;
mod mirror;
mod outside;
mod recycle;
mod replay;
mod resolution;
mod trail;
mod trim;
mod watches;

pub use self::core::{Core, Leaf, Origin};
pub use lrat::LratStep;
pub use minimize::{Engine, Prover, minimize};
pub use mirror::Mirror;
pub use outside::OutsideProof;
pub use replay::replay;
pub use resolution::{Chain, Resolution, Visitor};
