//! Proof files: the names of their formats, and the way from someone's file to a checked core.

use std::path::{Path, PathBuf};

use drupe::formats::proof::{Format, Notation, Reader, Rejection, Unchecked, is_formula};
use drupe::formats::{Encoding, Source};
use drupe::itp::{self, Core, Formula};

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

/// Checks that the proof in `source` refutes `formula`, and returns the part of it that is needed.
pub fn check(
    formula: &Formula,
    source: Source,
    format: Option<ProofFormat>,
    session: &Session,
) -> Result<Core, Rejection> {
    let reader = match format {
        Some(format) => Reader::with_format(source, format.into())?,
        None => Reader::new(source)?,
    };
    let mut budget = session.budget();
    let proof = Unchecked::read(reader, formula, &mut budget)?;
    proof.warnings().iter().for_each(|warning| session.warn(warning));
    session.phase("trim");
    proof.check(&session.flags.pipeline(itp::Tuning::default()), &mut budget)
}

/// Like [`check`], for a command to which a wrong proof is an error.
pub fn refute(
    formula: &Formula,
    (source, _): (Source, &Path),
    format: Option<ProofFormat>,
    session: &Session,
) -> Result<Core, Failure> {
    check(formula, source, format, session).map_err(failure)
}

pub fn failure(rejection: Rejection) -> Failure {
    match rejection {
        Rejection::Evidence(error) => error.into(),
        Rejection::Stopped(stop) => stop.into(),
        other => Failure::new(other),
    }
}

/// Plans the output of a proof. `drupe *.cnf` must not write the first file's proof over the second.
pub fn output(path: Option<&PathBuf>, session: &Session) -> Result<Option<Output>, Failure> {
    let output = session.output(path)?;
    match output.as_ref().and_then(Output::target) {
        Some(path) if Source::open(path).is_ok_and(is_formula) => Err(Failure::at(
            path.display(),
            "it holds a formula, and a proof will not replace it: remove it, or name another file",
        )),
        _ => Ok(output),
    }
}
