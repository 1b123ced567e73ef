//! Fuzzes drupe, and any solver or tracer against it.
//!
//! A [`Fuzzer`] runs seeded cases, and shrinks the first that fails. To fuzz your own solver,
//! implement the two methods of [`Subject`]:
//!
//! ```
//! use drupe::solver::{Outcome, Solver};
//! use drupe_fuzz::{Answer, Fuzzer, Result, Subject};
//!
//! /// Solves each query from scratch, with the assumptions as unit clauses.
//! #[derive(Default)]
//! struct FromScratch(Vec<Vec<i32>>);
//!
//! impl Subject for FromScratch {
//!     fn add(&mut self, clause: &[i32]) -> Result<()> {
//!         self.0.push(clause.to_vec());
//!         Ok(())
//!     }
//!
//!     fn solve(&mut self, assumptions: &[i32]) -> Result<Answer> {
//!         let mut solver = Solver::new();
//!         for clause in self.0.iter().map(Vec::as_slice).chain(assumptions.chunks(1)) {
//!             solver.add_clause(clause.iter().copied())?;
//!         }
//!         Ok(match solver.solve() {
//!             Outcome::Sat(model) => Answer::Sat(Some(model.lits().map(|lit| lit.to_dimacs()).collect())),
//!             _ => Answer::Unsat(None),
//!         })
//!     }
//! }
//!
//! let report = Fuzzer::new().cases(20).solver(FromScratch::default)?;
//! assert!(report.count("sat") > 0 && report.count("unsat") > 0);
//! # Ok::<(), drupe_fuzz::Error>(())
//! ```
//!
//! | Method | Under test |
//! |---|---|
//! | [`Fuzzer::solver`] | your solver's answers, and drupe's |
//! | [`Fuzzer::tracer`] | your listener to drupe's events |
//! | [`Fuzzer::interpolants`] | your solver's events, which drupe interpolates |
//! | [`Fuzzer::propagators`] | drupe under a propagator, against your solver |
//! | [`Fuzzer::reader`] | drupe's readers |
//! | [`Fuzzer::evidence`], [`Fuzzer::evidence_by`] | drupe's checkers, or yours |
//! | [`Fuzzer::misuse`] | drupe's API |
//!
//! The default feature `cadical` adds CaDiCaL as a subject. Without it no C++ is compiled.

mod brute;
mod calls;
mod campaign;
mod evidence;
mod interpolants;
mod misuse;
mod numbers;
mod parsers;
mod pieces;
mod propagators;
mod rup;
mod shrink;
mod subject;
mod theory;
mod trace;

pub use anyhow::{Error, Result};

pub use campaign::{Fuzzer, Report, quieten_panics};
pub use evidence::Evidence;
pub use misuse::Api;
pub use parsers::Format;
#[cfg(feature = "cadical")]
pub use subject::cadical::Cadical;
pub use subject::program::Program;
pub use subject::reporter::Reporter;
pub use subject::{Answer, Subject, ipasir, plain_prover, plain_solver};
pub use trace::{has_propagator, is_interpolation};
