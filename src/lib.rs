//! A CDCL SAT solver with DRUP interpolation and a certifying model checker, in pure Rust.
//!
//! # Solve
//!
//! ```
//! use drupe::Solver;
//! use drupe::solver::{Outcome, Status};
//!
//! let mut solver = Solver::new();
//! solver.add_clause([-1, 2])?;
//! solver.add_clause([-2, 3])?;
//! assert_eq!(solver.solve().status(), Status::Sat);
//! let Outcome::Unsat(failed) = solver.solve_assuming([4, 1, -3])? else { panic!("1 implies 3") };
//! assert_eq!(failed.lits().len(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The default feature `cli` only builds the command line. A library user turns it off with
//! `default-features = false`.

pub use drupe_aig as aig;
pub use drupe_formats as formats;
pub use drupe_itp as itp;
pub use drupe_mc as mc;
pub use drupe_solver as solver;

pub use drupe_solver::{Budget, Lit, Solver, Stop, Var};
