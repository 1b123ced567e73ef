//! An incremental CDCL SAT solver, with inprocessing and a [`Tracer`] for its proofs.
//!
//! ```
//! use drupe_solver::{Lit, Outcome, Solver};
//!
//! let mut solver = Solver::new();
//! solver.add_clause([1, 2])?;
//! solver.add_clause([-1, 2])?;
//! let Outcome::Sat(model) = solver.solve() else { panic!("2 satisfies both clauses") };
//! assert!(model.is_true(Lit::from_dimacs(2)?));
//!
//! let Outcome::Unsat(failed) = solver.solve_assuming([3, -2])? else { panic!("2 must be true") };
//! assert_eq!(failed.lits(), [Lit::from_dimacs(-2)?]);
//! # Ok::<(), drupe_solver::Error>(())
//! ```
//!
//! The source is in layers, and none imports a later one. `store` holds the containers, `search` is
//! CDCL itself, `variables` maps the caller's numbers to its own, `job` is what one call lends to a
//! pass, `propagator` is what it lends to a [`Propagator`], `simplify` has a file for each pass,
//! `parallel` lets threads work together, `engine` schedules it all, and `api` is the front.

mod api;
mod backoff;
mod budget;
mod engine;
mod error;
mod job;
mod lit;
mod option_table;
mod options;
mod parallel;
mod propagator;
mod query;
mod rows;
mod search;
mod simplify;
mod statistics;
mod store;
mod tracer;
mod var_map;
mod variables;

pub use api::{Assignment, Failed, Model, Models, Outcome, Propagation, Solver};
pub use budget::Budget;
pub use error::{Error, Stop, TraceError};
pub use lit::{IntoLit, Lit, Var};
pub use option_table::OptionInfo;
pub use options::{Options, Preset};
pub use propagator::{Lemma, Propagator, Search};
pub use query::Query;
#[doc(hidden)]
pub use rows::Rows;
pub use statistics::Statistics;
pub use tracer::{ClauseId, Conclusion, Event, Status, Tracer};
#[doc(hidden)]
pub use var_map::VarMap;

/// WebAssembly has no threads, and its module is to hold none of their code.
const HAS_THREADS: bool = !cfg!(target_family = "wasm");
