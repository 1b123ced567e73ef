//! Readers and writers for the file formats of drupe.
//!
//! Every reader takes a [`Source`], which undoes compression and copes with byte order marks and
//! line endings, and fails with an [`Error`] that names the file, the line and the cause. Every
//! writer takes any [`std::io::Write`] and does its own buffering.
//!
//! ```
//! use drupe_formats::{Source, dimacs};
//!
//! let mut reader = dimacs::Reader::new(Source::new("typed.cnf", &b"p cnf 2 1\n1 x 0\n"[..])?)?;
//! let error = reader.next_item().unwrap_err();
//! assert_eq!(error.to_string(), "typed.cnf:2: expected a literal or 0, found `x`");
//! # Ok::<(), drupe_formats::Error>(())
//! ```

pub mod aiger;
pub mod btor2;
mod compression;
pub mod design;
pub mod dimacs;
mod error;
pub mod interpolants;
pub mod invariant;
mod kind;
pub mod named;
pub mod proof;
mod scan;
mod sink;
pub mod smtlib;
pub mod solution;
mod source;
pub mod vcd;
mod wires;

pub use compression::{Compression, Compressor};
pub use error::Error;
pub use kind::Kind;
pub use sink::Encoding;
pub use source::Source;
