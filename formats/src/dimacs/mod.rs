//! DIMACS CNF, group CNF (`p gcnf`) and incremental CNF (`p inccnf`), and solvers' `v` lines.
//!
//! ```
//! use drupe_formats::Source;
//! use drupe_formats::dimacs::{Item, Reader};
//!
//! let text = "p cnf 2 2\n1 2 0\n-1 0\n";
//! let mut reader = Reader::new(Source::new("example", text.as_bytes())?)?;
//! let mut solver = drupe_solver::Solver::new();
//! while let Some(Item::Clause { lits, .. }) = reader.next_item()? {
//!     solver.add_lits(lits)?;
//! }
//! assert_eq!(solver.solve().status(), drupe_solver::Status::Sat);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod foreign;
mod header;
mod prefix;
mod read;
mod write;

pub use header::{Dialect, Header};
pub use read::{Item, Reader};
pub use write::{Writer, write_model};
