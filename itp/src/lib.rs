//! Craig interpolants, unsatisfiable cores and proof checking, all from DRUP proofs.
//!
//! ```
//! use drupe_itp::{Colour, Interpolator, Options, Outcome};
//!
//! let mut solver = Interpolator::new();
//! solver.add_clauses(Colour::A, [[1, 2], [1, -2]])?;
//! solver.add_clauses(Colour::B, [[-1, 3], [-1, -3]])?;
//! let Outcome::Unsat(mut refutation) = solver.solve() else { panic!("A and B clash") };
//! assert_eq!(refutation.interpolants(&Options::default())?.to_string(), "I1 = x1");
//! # Ok::<(), drupe_itp::Error>(())
//! ```
//!
//! [`Interpolator`] runs the whole pipeline, and each stage can also be used alone:
//!
//! ```text
//! solver events -> Mirror --trim--+
//!                                 +-> Core --replay--> Resolution --label--> Interpolants
//! DRAT or LRAT -> OutsideProof ---+    ^ |                  |
//!                                      +-+ minimize         +--visit--> your own Visitor
//! ```

mod circuits;
mod cores;
mod define;
mod error;
mod formula;
mod interpolants;
mod interpolator;
mod label;
mod numbering;
mod options;
mod pipeline;
mod print;
mod proof;
mod reshape;
mod shape;
mod system;
mod verify;

#[doc(hidden)]
pub use circuits::interpolate_edges;
pub use circuits::{Separation, separate};
pub use cores::{
    CoreOptions, CoreOutcome, clause_core, clause_core_from, group_core, group_core_from,
};
pub use define::{Basis, Definitions, Quantifier, Request, define};
pub use error::{Error, StepFault};
pub use formula::{Colour, Formula};
pub use interpolants::{Interpolants, Statistics};
pub use interpolator::{Interpolator, Outcome, Query, Refutation};
pub use label::{PartialInterpolants, Side, label};
pub use options::{Options, Tuning, engine_options};
pub use pipeline::{Phase, interpolate};
pub use proof::{
    Candidate, Chain, ColourOrder, Core, CoreFirst, Engine, Leaf, LratLine, LratStep, Mirror,
    Order, Origin, OutsideProof, Preference, Prover, Resolution, Visitor, minimize, replay,
    replay_with,
};
pub use shape::{MAX_GROUPS, Shape, Tree};
pub use system::System;
pub use verify::{Violation, verify, verify_definitions};
