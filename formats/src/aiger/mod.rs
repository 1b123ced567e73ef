//! AIGER 1.9 models, ASCII and binary, with their witnesses and Certifaiger certificates.
//!
//! ```
//! use drupe_formats::{Encoding, Source, aiger};
//!
//! let toggle = "aag 1 0 1 0 0 1\n2 3\n2\n";
//! let (model, _) = aiger::read(Source::new("toggle", toggle.as_bytes())?)?;
//! let mut copy = Vec::new();
//! aiger::write(&mut copy, &model, Encoding::Text)?;
//! assert_eq!(copy, toggle.as_bytes());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod certificate;
mod header;
mod numbering;
mod read;
mod symbols;
mod witness;
mod write;

pub(crate) use certificate::write_by_position;
pub use certificate::{read_certificate, write_certificate};
pub(crate) use header::Refusal;
pub use numbering::Numbering;
pub use read::read;
pub(crate) use witness::{
    Claim, Claims, NO_COUNTEREXAMPLE, Named, first_counterexample, properties,
};
pub use witness::{read_witness, write_lasso, write_witness};
pub use write::write;
