//! What the commands share: flags, inputs, outputs, limits and the final report.

pub mod clauses;
pub mod design;
mod failure;
mod flags;
mod output;
pub mod proofs;
mod report;
mod session;
pub mod system;
mod watchdog;

pub use failure::{Ending, Failure};
pub use flags::{Common, one_of, option_tables};
pub use output::Output;
pub use report::{Convention, Status};
pub use session::Session;
