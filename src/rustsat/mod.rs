//! Drupe and [RustSAT](https://docs.rs/rustsat), with the feature `rustsat`.
//!
//! [`Drupe`] and [`SendDrupe`] are drupe behind RustSAT's solver traits. [`Cardinality`] goes the
//! other way: it brings RustSAT's encodings to drupe's own solver and interpolator.
//!
//! ```
//! use rustsat::solvers::{Solve, SolveIncremental, SolverResult};
//! use rustsat::types::Lit;
//!
//! let (p, q) = (Lit::positive(0), Lit::positive(1));
//! let mut solver = drupe::rustsat::Drupe::default();
//! solver.add_binary(!p, q)?;
//! assert_eq!(solver.solve_assumps(&[p, !q])?, SolverResult::Unsat);
//! assert_eq!(solver.core()?, [!p, q]);
//! # Ok::<(), anyhow::Error>(())
//! ```

mod adapter;
mod cardinality;
mod session;

pub use adapter::{Drupe, Interrupter, SendDrupe};
pub use cardinality::Cardinality;
