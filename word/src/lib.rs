//! Bit-vector and array terms: hashed, simplified as they are built, and blasted to circuits.
//!
//! ```
//! use drupe_aig::Aig;
//! use drupe_solver::Budget;
//! use drupe_word::{Blaster, Op, Sort, Terms};
//!
//! let mut terms = Terms::new();
//! let x = terms.variable("x", Sort::BitVec(8))?;
//! let y = terms.variable("y", Sort::BitVec(8))?;
//! let sum = terms.apply(Op::Add, &[x, y])?;
//! assert_eq!(terms.apply(Op::Sub, &[sum, y])?, x);
//!
//! let mut aig = Aig::new();
//! let bits = Blaster::new().blast(&terms, sum, &mut aig, &mut Budget::unlimited())?;
//! assert_eq!((bits.len(), aig.input_count()), (8, 16));
//! # Ok::<(), drupe_word::Error>(())
//! ```
//!
//! A [`Solver`] decides formulas, and [`interpolate`] separates them by terms.
//!
//! A truth value is a bit-vector of one bit. Nothing here recurses on the depth of a term.

mod blast;
mod error;
mod interpolate;
mod lift;
mod solve;
mod term;

pub use blast::{Blaster, MAX_GATES};
pub use error::Error;
pub use interpolate::{Partition, interpolate};
pub use solve::{Answer, Solver};
pub use term::{
    Binary, Datum, Evaluator, MAX_WIDTH, Memory, Node, Op, Sort, Substitution, Term, Terms, Value,
};
