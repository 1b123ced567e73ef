//! The certifying safety model checker of drupe.
//!
//! [`check`] decides whether a [`Model`] can reach a bad state. Each answer comes with evidence
//! for that very model: a [`Witness`] or a [`Certificate`]. [`check_witness`] and
//! [`check_certificate`] judge anyone's evidence, and have judged drupe's before it is returned.
//! A [`Checker`] can be paused, and gives a verdict for each property. A [`LiveChecker`] decides
//! liveness, and a [`MemoryChecker`] models with memories of any size.
//!
//! ```
//! use drupe_mc::{Model, Options, Reset, Verdict, check};
//! use drupe_solver::Budget;
//!
//! // Two bits that swap at every step are never both set.
//! let mut model = Model::new();
//! let (a, b) = (model.add_latch(Reset::One), model.add_latch(Reset::Zero));
//! (model.latches[0].next, model.latches[1].next) = (b, a);
//! let both = model.aig.and(a, b);
//! model.add_bad(both);
//!
//! let report = check(&model, &Options::default(), &mut Budget::unlimited())?;
//! assert!(matches!(report.verdict, Verdict::Safe(_)));
//! # Ok::<(), drupe_mc::Error>(())
//! ```

mod arrays;
mod certificate;
mod check;
mod checker;
mod condition;
mod contents;
mod derived;
mod engine;
mod error;
mod frames;
mod history;
mod inquiry;
mod liveness;
mod memories;
mod memory;
mod model;
mod options;
mod portfolio;
mod preprocess;
mod recipe;
mod report;
mod start;
mod strengthening;
mod survey;
mod turns;
mod unrolling;
mod vacuity;
mod witness;

pub use arrays::{Array, ArrayOrigin, Comparison, Memories, Port};
pub use certificate::{Certificate, check_certificate, check_certificate_by_proof};
pub use check::{check, check_with_progress};
pub use checker::Checker;
pub use condition::Condition;
pub use contents::{Cells, Contents};
pub use error::{Error, Flaw};
pub use liveness::{Lasso, LiveChecker, LiveVerdict};
pub use memories::MemoryChecker;
pub use model::{Justice, Latch, Model, Reset, Signal};
pub use options::{Engine, Options, Tuning};
pub use recipe::Addition;
pub use report::{Phase, Progress, Report, Verdict};
pub use strengthening::Strengthening;
pub use unrolling::{UnrolledStep, Unrolling};
pub use witness::{Step, Witness, check_witness};

// For drupe's other crates. It may change in any release.
#[doc(hidden)]
pub use liveness::LassoSearch;
#[doc(hidden)]
pub use start::Derivation;
