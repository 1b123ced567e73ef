//! Proof files: the names of their formats, and the way from someone's file to a checked core.

use std::path::Path;

use drupe::formats::proof::{Format, Notation, Reader};
use drupe::formats::{Encoding, Source};
use drupe::itp::{self, Core, Formula, OutsideProof};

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

/// Checks that the proof in `source`, which was opened from `path`, refutes `formula`. Returns the
/// part of it that is needed, or an error that names the step at fault.
pub fn refute(
    formula: &Formula,
    (source, path): (Source, &Path),
    format: Option<ProofFormat>,
    session: &Session,
) -> Result<Core, Failure> {
    let name = source.name().to_owned();
    let mut reader = match format {
        Some(format) => Reader::with_format(source, format.into())?,
        None => Reader::new(source)?,
    };
    let format = reader.format();
    let blame = |error: itp::Error| {
        let line = match error {
            itp::Error::Stopped(stop) => return stop.into(),
            itp::Error::BadStep { step, .. } => line_of(step, path, format),
            _ => None,
        };
        Failure::at(line.map_or(name.clone(), |line| format!("{name}:{line}")), error)
    };
    let mut budget = session.budget();
    let mut proof = OutsideProof::new(formula)?;
    let mut absent = 0u64;
    while !proof.is_complete() {
        let Some(step) = reader.next_step()? else { break };
        absent += u64::from(!step.apply_to(&mut proof).map_err(blame)?);
        budget.check_memory(proof.bytes())?;
    }
    if absent > 0 {
        session.warn(format_args!("{name}: {absent} deleted clauses were not there"));
    }
    session.phase("trim");
    proof.finish(&session.flags.pipeline(itp::Tuning::default()), &mut budget).map_err(blame)
}

/// Reads a text proof again to find a step's line, which spares every good proof a table of them.
fn line_of(step: u64, path: &Path, format: Format) -> Option<u64> {
    if format.encoding == Encoding::Binary || !path.is_file() {
        return None;
    }
    let mut reader = Reader::with_format(Source::open(path).ok()?, format).ok()?;
    for _ in 0..step {
        reader.next_step().ok()??;
    }
    reader.line()
}
