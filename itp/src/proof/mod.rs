//! The proof half of the pipeline: logging, trimming, checking, minimizing and replay. It knows
//! nothing of circuits.

mod core;
mod definitions;
mod drat;
mod forward;
mod heuristics;
mod hinted;
mod ids;
mod log;
mod lrat;
mod minimize;
mod mirror;
mod nearby;
mod outside;
mod query;
mod rat;
mod recycle;
mod replay;
mod resolution;
mod root;
mod trail;
mod trim;
mod vocabulary;
mod watches;

pub use self::core::{Core, Leaf, Origin};
pub use heuristics::{Candidate, ColourOrder, CoreFirst, Order, Preference};
pub use lrat::{LratLine, LratStep};
pub(crate) use minimize::core_or_model;
pub use minimize::{Engine, Prover, minimize};
pub use mirror::Mirror;
pub use outside::OutsideProof;
pub use replay::{replay, replay_with};
pub use resolution::{Chain, Resolution, Visitor};
