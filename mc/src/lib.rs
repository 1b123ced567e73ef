//! The certifying safety model checker of drupe.

mod certificate;
mod error;
mod model;
mod witness;

pub use certificate::Certificate;
pub use error::{Error, Flaw};
pub use model::{Latch, Model, Reset, Signal};
pub use witness::{Step, Witness, check_witness};
