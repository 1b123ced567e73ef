//! Arguments that take resolution exponentially long: adding up parities, and counting.
//!
//! Each recovers constraints from the clauses, and reasons about them outside the clauses. What it
//! finds is then proved in DRAT, with new variables that only the proof ever sees.

mod counting;

mod parity;
mod scratchpad;
mod view;

pub(super) use counting::run as count;
pub(super) use parity::run as add_parities;
