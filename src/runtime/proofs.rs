//! Proof files: the names of their formats, and their ways in and out.

use std::path::{Path, PathBuf};

use drupe::formats::proof::{Format, Notation, is_formula};
use drupe::formats::{Encoding, Source, dimacs};
use drupe::job::ProofFile;

use super::{Failure, Output, Session};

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

/// Opens the proof that a flag names, if it does.
pub fn open(
    path: Option<&Path>,
    format: Option<ProofFormat>,
    session: &Session,
) -> Result<Option<ProofFile<'static>>, Failure> {
    let source = path.map(|path| session.input(path)).transpose()?;
    Ok(source.map(|source| ProofFile::new(source, format.map(Format::from))))
}

/// Plans the output of a proof. `drupe *.cnf` must not write the first file's proof over the second.
pub fn output(path: Option<&PathBuf>, session: &Session) -> Result<Option<Output>, Failure> {
    let output = session.proof_output(path)?;
    let Some(path) = output.as_ref().and_then(Output::target).filter(|path| holds_formula(path))
    else {
        return Ok(output);
    };
    let refusal =
        "it holds a formula, and a proof will not replace it: remove it, or name another file";
    match (lacks_header(path), session.flags.lenient) {
        // A proof in text without its empty clause looks just the same.
        (true, true) => Ok(output),
        (true, false) => {
            Err(Failure::at(path.display(), format!("{refusal}; if it is a proof, give -f")))
        }
        (false, _) => Err(Failure::at(path.display(), refusal)),
    }
}

pub fn holds_formula(path: &Path) -> bool {
    path.is_file() && Source::open(path).is_ok_and(is_formula)
}

fn lacks_header(path: &Path) -> bool {
    Source::open(path).and_then(dimacs::Reader::new).is_ok_and(|reader| reader.declared().is_none())
}
