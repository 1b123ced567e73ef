//! Proof files: the names of their formats, and the way from someone's file to a checked core.

use std::path::Path;

use drupe::formats::proof::{Format, Notation, Reader, Step};
use drupe::formats::{Encoding, Source};

use super::{Failure, Session};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum ProofFormat {
    Drat,
    DratText,
    Lrat,
    LratText,
}

impl From<ProofFormat> for Format {
    fn from(format: ProofFormat) -> Self {
        let (notation, encoding) = match format {
            ProofFormat::Drat => (Notation::Drat, Encoding::Binary),
            ProofFormat::DratText => (Notation::Drat, Encoding::Text),
            ProofFormat::Lrat => (Notation::Lrat, Encoding::Binary),
            ProofFormat::LratText => (Notation::Lrat, Encoding::Text),
        };
        Format { notation, encoding }
    }
}
