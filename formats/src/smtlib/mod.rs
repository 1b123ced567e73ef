//! SMT-LIB 2.6 scripts in the logic QF_BV, read one command at a time.
//!
//! ```
//! use drupe_formats::Source;
//! use drupe_formats::smtlib::{Command, Parser, Script};
//!
//! let text = b"(declare-const x (_ BitVec 4)) (assert (bvult (bvadd x #x0) #x9))";
//! let (mut script, mut parser) = (Script::new(Source::new("typed", &text[..])?)?, Parser::new());
//! let mut last = None;
//! while let Some(statement) = script.next_statement()? {
//!     last = Some(parser.parse(&statement, usize::MAX)?);
//! }
//! let Some(Command::Assert(assertion)) = last else { panic!("it ends with an assertion") };
//! assert_eq!(assertion.formula.to_smtlib(&parser.terms), "(bvult x #x9)");
//! # Ok::<(), drupe_formats::Error>(())
//! ```
//!
//! Nothing here recurses, so a script may nest as deeply as memory allows.

mod command;
mod cuts;
mod expression;
mod operator;
mod parser;
mod script;
mod statement;
mod symbols;
mod write;

pub use command::{Assertion, Command};
pub use cuts::Cuts;
pub use expression::Expression;
pub use parser::Parser;
pub use script::Script;
pub use statement::Statement;
pub use write::{string, symbol};
