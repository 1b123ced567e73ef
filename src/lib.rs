//! A CDCL SAT solver with DRUP interpolation and a certifying model checker, in pure Rust.
//!
//! # Interpolate
//!
//! An interpolant of two sets of clauses follows from the first, contradicts the second, and uses
//! only the variables that they share. Literals are DIMACS numbers, and need no declaring.
//!
//! ```
//! use drupe::{Colour, Interpolator, Options, Outcome};
//!
//! let mut solver = Interpolator::new();
//! solver.add_clauses(Colour::A, [[1, 2], [1, -2]])?;
//! solver.add_clauses(Colour::B, [[-1, 3], [-1, -3]])?;
//! let Outcome::Unsat(mut refutation) = solver.solve() else { panic!("A and B clash") };
//! let interpolants = refutation.interpolants(&Options::default())?;
//! println!("{interpolants}");
//!
//! // Here it can only be variable 1 itself.
//! assert_eq!(interpolants.evaluate(|_| true), [true]);
//! assert_eq!(interpolants.evaluate(|_| false), [false]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Solve
//!
//! A [`Solver`] answers with a [`SolverOutcome`]. [`Outcome`] and [`Options`] are the interpolator's.
//!
//! ```
//! use drupe::{Solver, SolverOutcome, Status};
//!
//! let mut solver = Solver::new();
//! solver.add_clause([-1, 2])?;
//! solver.add_clause([-2, 3])?;
//! assert_eq!(solver.solve().status(), Status::Sat);
//! let outcome = solver.solve_assuming([4, 1, -3])?;
//! let SolverOutcome::Unsat(failed) = outcome else { panic!("1 implies 3") };
//! assert_eq!(failed.lits().len(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Check a model
//!
//! ```
//! use drupe::formats::{Source, aiger};
//! use drupe::{Budget, mc};
//!
//! // One latch that starts at 0, toggles, and must never be 1.
//! let (model, _) = aiger::read(Source::new("toggle", &b"aag 1 0 1 0 0 1\n2 3\n2\n"[..])?)?;
//! let report = mc::check(&model, &mc::Options::default(), &mut Budget::unlimited())?;
//! assert!(matches!(report.verdict, mc::Verdict::Unsafe(witness) if witness.inputs.len() == 2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Whole jobs
//!
//! The module [`job`] goes from files and settings by name to results, as the command line does.
//!
//! # Features
//!
//! | Feature | Adds | Default |
//! |---|---|---|
//! | `cli` | the command line. A library user turns it off with `default-features = false` | yes |
//! | `compression` | gzip, xz, bzip2 and Zstandard | with `cli` |
//! | `explain` | the module `explain`, which records the pipeline for a learner | with `cli` |
//! | `yosys` | Yosys's witness maps and witnesses, which are JSON | with `cli` |
//! | `rustsat` | the module `rustsat`, with RustSAT's solver traits | no |

#![cfg_attr(docsrs, feature(doc_cfg))]

// The commands name the library as any other user does.
#[cfg(feature = "cli")]
extern crate self as drupe;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
mod commands;
#[cfg(feature = "explain")]
pub mod explain;
pub mod job;
#[cfg(feature = "cli")]
mod runtime;
#[cfg(feature = "rustsat")]
pub mod rustsat;
pub mod smt;

pub use drupe_aig as aig;
pub use drupe_formats as formats;
pub use drupe_itp as itp;
pub use drupe_mc as mc;
pub use drupe_solver as solver;
pub use drupe_word as word;

pub use drupe_itp::{Colour, Interpolants, Interpolator, Options, Outcome};
pub use drupe_solver::{Budget, Lit, Solver, Status, Stop, Var};
pub use drupe_solver::{Options as SolverOptions, Outcome as SolverOutcome};

/// Runs the code of the README and the tutorial as tests.
#[cfg(doctest)]
#[doc = concat!(include_str!("../README.md"), include_str!("../docs/tutorial.md"))]
struct Manual;
