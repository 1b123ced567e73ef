//! Whole jobs, from settings and files to results that borrow nothing.
//!
//! The command line, C, Python and JavaScript only convert to and from this module, so what it can do,
//! they can. It returns values and errors, and never prints or exits.
//!
//! ```
//! use drupe::job::{Answer, Context, Limits, Query, Session, Settings};
//! use drupe::{Colour, Lit};
//!
//! let mut settings = Settings::default();
//! settings.set("system", "pudlak")?;
//! let limits = Limits::default().with_megabytes(100);
//! let mut context = Context::new(settings.clone(), limits.budget());
//!
//! let (x, y) = (Lit::from_dimacs(1)?, Lit::from_dimacs(2)?);
//! let mut session = Session::interpolating(settings);
//! session.add(Colour::A, &[x])?;
//! session.add(Colour::B, &[!x, y])?;
//! let answer = session.solve(&Query::assuming(&[!y]), &mut context.budget)?;
//! assert_eq!(answer, Answer::Unsat(vec![!y]));
//! assert_eq!(session.interpolants(&mut context)?.to_string(), "I1 = x1");
//! # Ok::<(), drupe::job::Error>(())
//! ```

mod circuits;
mod context;
mod cores;
mod cubes;
mod definitions;
mod design;
mod error;
mod evidence;
mod inputs;
mod interpolate;
mod limits;
mod model;
mod proof;
mod query;
mod refute;
mod script;
mod session;
mod settings;

pub use circuits::interpolate_circuits;
pub use context::{Context, Observer};
pub use cores::{UnsatCore, find_core};
pub use cubes::{Joining, Split, split};
pub use definitions::define;
pub use design::{Findings, Invariant, Outcome, Proof, PropertyResult, Question, Trace};
pub use design::{check_design, select_properties};
pub use error::Error;
pub use evidence::{Claim, Judgement, check_evidence};
pub use inputs::Inputs;
pub use interpolate::{Interpolation, interpolate, verify_interpolants};
pub use limits::Limits;
pub use model::{check_model, read_design};
pub use proof::ProofRequest;
pub use query::{Answer, Query};
pub use refute::{Extracted, ProofFile};
pub use script::Script;
pub use session::Session;
pub use settings::{Choice, Settings};
