//! The files that `drupe mc` writes: traces for what fails, and proofs for what holds.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use drupe::formats::design::{Design, PropertyId};
use drupe::formats::{Encoding, aiger, vcd};
use drupe::job::{Findings, Outcome, Proof, Question, Trace};

use crate::runtime::{Failure, Output, Session};

/// In the name of a trace's file, this stands for the property's id.
const ID_MARK: &str = "{}";

#[derive(clap::Args)]
pub struct Paths {
    /// Write the counterexamples, in the model's format; {} in the name gives each property a file
    #[arg(long, value_name = "FILE")]
    witness: Option<PathBuf>,
    /// Write a counterexample as a waveform; {} in the name gives each property a file
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Write the certificate circuit of the properties that hold (.aig or .aag)
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Write the AIGER model that the certificate is for (.aig or .aag)
    #[arg(long, value_name = "FILE")]
    derived_model: Option<PathBuf>,
}

/// The outputs, which are known to be writable before the search begins.
pub struct Files {
    witness: Option<TraceFile>,
    vcd: Option<TraceFile>,
    certificate: Option<Output>,
    derived_model: Option<Output>,
}

enum TraceFile {
    One(Output),
    /// A name with [`ID_MARK`] in it.
    ForEach(String),
}

impl Files {
    pub fn plan(paths: &Paths, session: &Session) -> Result<Files, Failure> {
        Ok(Files {
            witness: TraceFile::plan(paths.witness.as_ref(), session)?,
            vcd: TraceFile::plan(paths.vcd.as_ref(), session)?,
            certificate: session.output(paths.certificate.as_ref())?,
            derived_model: session.output(paths.derived_model.as_ref())?,
        })
    }

    pub fn write(
        &self,
        design: &Design,
        question: &Question,
        findings: &mut Findings,
        session: &Session,
    ) -> Result<(), Failure> {
        let failures = Failures { findings, is_one_each: question.keep_going, session };
        if let Some(file) = &self.witness {
            failures.write(file, true, |out, trace| trace.write_witness(out, design))?;
        }
        if let Some(file) = &self.vcd {
            failures.write(file, false, |out, trace| {
                let (model, witness) = trace.bits(design);
                vcd::write(out, model, &witness)
            })?;
        }
        if let Some(file) = &self.derived_model {
            let model = match &findings.proof {
                Some(proof) => proof.certificate.subject(&proof.subject.model)?,
                None => {
                    let asked = findings.results.iter().filter_map(|it| it.property.id.bad());
                    Cow::Owned(design.subject_of(&asked.collect::<Vec<_>>())?.model)
                }
            };
            file.write(|out| aiger::write(out, &model, encoding(file)))?;
        }
        if let Some((file, proof)) = self.certificate.as_ref().zip(findings.proof.as_ref()) {
            let Proof { subject, certificate, .. } = proof;
            file.write(|out| subject.write_certificate(out, certificate, encoding(file)))?;
            if !findings.results.iter().all(|result| matches!(result.outcome, Outcome::Safe)) {
                session.note("the certificate is for the model with only the properties that hold");
            }
            if subject.is_derived && self.derived_model.is_none() {
                session.note("other tools need --derived-model to check this certificate");
            }
        }
        Ok(())
    }
}

fn encoding(file: &Output) -> Encoding {
    if file.extension() == "aag" || file.is_stdout() { Encoding::Text } else { Encoding::Binary }
}

impl TraceFile {
    fn plan(path: Option<&PathBuf>, session: &Session) -> Result<Option<TraceFile>, Failure> {
        match path.and_then(|path| path.to_str()).filter(|name| name.contains(ID_MARK)) {
            Some(name) => {
                session.probe(&name_for(name, PropertyId::Bad(0)))?;
                Ok(Some(TraceFile::ForEach(name.to_owned())))
            }
            None => Ok(session.output(path)?.map(TraceFile::One)),
        }
    }
}

fn name_for(pattern: &str, id: PropertyId) -> PathBuf {
    Path::new(&pattern.replace(ID_MARK, &id.to_string())).to_owned()
}

/// The traces of a check, on their way into files.
struct Failures<'a> {
    findings: &'a Findings,
    /// Whether each property gets a trace of its own. If not, one trace has broken them all.
    is_one_each: bool,
    session: &'a Session,
}

impl Failures<'_> {
    /// `holds_many` tells whether the format takes one trace after another.
    fn write(
        &self,
        file: &TraceFile,
        holds_many: bool,
        write: impl Fn(&mut dyn Write, &Trace) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let Some((first, _, whole)) = self.findings.failures().next() else { return Ok(()) };
        let failures =
            self.findings.failures().map(|(it, step, trace)| (it.property.id, step, trace));
        let mut traces = failures.map(|(id, step, trace)| (id, trace.only(id, step)));
        match file {
            TraceFile::ForEach(pattern) => traces.try_for_each(|(id, trace)| {
                self.session.write_now(&name_for(pattern, id), |out| write(out, &trace))
            }),
            TraceFile::One(file) if !self.is_one_each => file.write(|out| write(out, whole)),
            TraceFile::One(file) => {
                if !holds_many && self.findings.failures().nth(1).is_some() {
                    let (name, id) = (file.name().display(), first.property.id);
                    let advice = format!("put {ID_MARK} in its name to get a file for each trace");
                    self.session.note(format_args!("{name} shows only {id}: {advice}"));
                }
                let mut traces = traces.take(if holds_many { usize::MAX } else { 1 });
                file.write(|out| traces.try_for_each(|(_, trace)| write(out, &trace)))
            }
        }
    }
}
