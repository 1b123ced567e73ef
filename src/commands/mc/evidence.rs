//! The files that `drupe mc` writes: traces for what fails, and proofs for what holds.

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::PathBuf;

use drupe::formats::design::{Design, PropertyId};
use drupe::formats::invariant::Language;
use drupe::formats::{Encoding, aiger, vcd};
use drupe::job::{Findings, Outcome, Proof, Question, Trace};

use crate::runtime::{Failure, Output, Session};

/// In the name of a trace's file, this stands for the property's id.
const ID_MARK: &str = "{}";

#[derive(clap::Args)]
pub struct Paths {
    /// Write the counterexamples, in the model's format or Yosys's (.yw); {} in the name gives each property a file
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
    /// Write the proof's lemmas over the design's names: text, SystemVerilog (.sv) or SMT-LIB (.smt2)
    #[arg(long, value_name = "FILE")]
    invariant: Option<PathBuf>,
}

/// The outputs, which are known to be writable before the search begins.
pub struct Files {
    witness: Option<TraceFile>,
    vcd: Option<TraceFile>,
    certificate: Option<Output>,
    derived_model: Option<Output>,
    invariant: Option<Output>,
}

enum TraceFile {
    One(Output),
    /// A name with [`ID_MARK`] in it, and the extension that tells its format.
    ForEach {
        pattern: String,
        extension: String,
    },
}

impl Files {
    pub fn plan(paths: &Paths, session: &Session) -> Result<Files, Failure> {
        Ok(Files {
            witness: TraceFile::plan(paths.witness.as_ref(), session)?,
            vcd: TraceFile::plan(paths.vcd.as_ref(), session)?,
            certificate: session.output(paths.certificate.as_ref())?,
            derived_model: session.output(paths.derived_model.as_ref())?,
            invariant: session.output(paths.invariant.as_ref())?,
        })
    }

    /// Finds out now, not after a long run, whether the design allows these outputs.
    pub fn admit(&self, design: &Design) -> Result<(), Failure> {
        if self.witness.as_ref().is_some_and(TraceFile::is_for_yosys) && !design.has_witness_map() {
            let cause = "a .yw witness needs an AIGER model, and --map with its .ywa file";
            return Err(Failure::new(cause));
        }
        Ok(())
    }

    pub fn write(
        &self,
        design: &Design,
        question: &Question,
        findings: &Findings,
        session: &Session,
    ) -> Result<(), Failure> {
        let failures = Failures { findings, is_one_each: question.keep_going, session };
        if let Some(file) = &self.witness {
            let is_for_yosys = file.is_for_yosys();
            failures.write(file, !is_for_yosys, |out, trace| match is_for_yosys {
                true => design.write_yosys_witness(out, &trace.bits(design).1),
                false => trace.write_witness(out, design),
            })?;
        }
        if let Some(file) = &self.vcd {
            failures.write(file, false, |out, trace| {
                let (model, witness) = trace.bits(design);
                vcd::write_lasso(out, model, &witness, trace.loop_start())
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
        match self.invariant.as_ref().zip(findings.proof.as_ref()) {
            Some((file, proof)) => write_invariant(file, design, proof, session),
            None => Ok(()),
        }
    }
}

fn write_invariant(
    file: &Output,
    design: &Design,
    proof: &Proof,
    session: &Session,
) -> Result<(), Failure> {
    let Some(invariant) = proof.invariant(design, &mut session.budget())? else {
        session.warn("no invariant is written: this proof speaks of signals that the design lacks");
        return Ok(());
    };
    file.write(|out| invariant.write(out, Language::of_extension(&file.extension())))
}

fn encoding(file: &Output) -> Encoding {
    if file.extension() == "aag" || file.is_stdout() { Encoding::Text } else { Encoding::Binary }
}

impl TraceFile {
    fn plan(path: Option<&PathBuf>, session: &Session) -> Result<Option<TraceFile>, Failure> {
        match path.and_then(|path| path.to_str()).filter(|name| name.contains(ID_MARK)) {
            Some(name) => {
                let extension = session.probe(&name_for(name, PropertyId::Bad(0)))?.extension();
                Ok(Some(TraceFile::ForEach { pattern: name.to_owned(), extension }))
            }
            None => Ok(session.output(path)?.map(TraceFile::One)),
        }
    }

    fn is_for_yosys(&self) -> bool {
        match self {
            TraceFile::One(file) => file.extension() == "yw",
            TraceFile::ForEach { extension, .. } => extension == "yw",
        }
    }
}

fn name_for(pattern: &str, id: PropertyId) -> PathBuf {
    pattern.replace(ID_MARK, &id.to_string()).into()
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
            TraceFile::ForEach { pattern, .. } => traces.try_for_each(|(id, trace)| {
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
