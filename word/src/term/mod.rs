//! Terms, and all that is done with them without looking at single bits.

mod arithmetic;
mod derived;
mod evaluate;
mod layout;
mod logic;
mod node;
mod op;
mod store;
mod substitute;
mod value;

pub use evaluate::{Datum, Evaluator, Memory};
pub use node::{Binary, MAX_WIDTH, Node, Sort, Term};
pub use op::Op;
pub use store::Terms;
pub use substitute::Substitution;
pub use value::Value;
