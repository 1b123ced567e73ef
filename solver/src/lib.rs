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
//! The source is in four layers: `store` holds the containers, `search` is CDCL itself, `simplify`
//! has one file for each inprocessing pass, and `engine` schedules both and talks to the caller.

mod backoff;
mod budget;
mod engine;
mod error;
mod lit;
mod option_table;
mod options;
mod outcome;
mod query;
mod random;
mod search;
mod simplify;
mod solver;
mod statistics;
mod store;
mod tracer;
mod var_map;

pub use budget::Budget;
pub use error::{Error, Stop, TraceError};
pub use lit::{IntoLit, Lit, Var};
pub use option_table::OptionInfo;
pub use options::{Options, Preset};
pub use outcome::{Failed, Model, Outcome, Status};
pub use query::Query;
pub use solver::Solver;
pub use statistics::Statistics;
pub use tracer::{ClauseId, Conclusion, Event, Tracer};
#[doc(hidden)]
pub use var_map::VarMap;
