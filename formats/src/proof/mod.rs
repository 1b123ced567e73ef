//! Clausal proofs: DRAT (of which DRUP is a part) and LRAT, each binary or text.

mod check;
mod detect;
mod drat;
mod formula;
mod lrat;
mod read;

use crate::Encoding;

pub use check::{Rejection, Unchecked};
pub use drat::DratWriter;
pub use formula::is_formula;
pub use lrat::{LratWriter, write_lrat};
pub use read::{Reader, Step};

/// What a proof's steps say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// Clauses only. A checker finds the antecedents by propagation.
    Drat,
    /// Clauses with ids and antecedents.
    Lrat,
}

/// One of the four formats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    /// DRAT or LRAT.
    pub notation: Notation,
    /// Binary or text.
    pub encoding: Encoding,
}
