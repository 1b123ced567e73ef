//! Model checking, and the evidence for its verdicts.

use drupe::formats::design::Design;
use drupe::formats::invariant::Language;
use drupe::formats::{Encoding, aiger, vcd};
use drupe::job::{self, Outcome, Proof, PropertyResult, Question, Trace};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::failure::{Result, misuse, reason};
use crate::files::{Input, written};
use crate::work::Request;

#[pyclass(frozen, module = "drupe._native")]
pub struct Findings {
    design: Design,
    found: job::Findings,
}

/// A property's id, name, source line and status, the step at which it fails, and its safe steps.
type Verdict = (String, Option<String>, Option<String>, &'static str, Option<usize>, usize);

#[pyfunction]
pub fn check_model(
    model: Input,
    maps: Vec<Input>,
    properties: Vec<String>,
    keep_going: bool,
    depth: Option<usize>,
    shortest: bool,
    keywords: &Bound<'_, PyDict>,
) -> Result<Findings> {
    Request::new(keywords)?.run(keywords.py(), |context, watch| {
        let mut design = job::read_design(model.open(watch)?, context)?;
        maps.iter().try_for_each(|map| design.read_map(map.open(watch)?))?;
        let mut question = Question::default();
        question.properties = job::select_properties(&design, &properties)?;
        (question.keep_going, question.depth, question.shortest) = (keep_going, depth, shortest);
        let found = job::check_design(&design, &question, context, &mut |_| ())?;
        Ok(Findings { design, found })
    })
}

fn encoding(extension: &str) -> Result<Encoding> {
    match extension {
        "aag" => Ok(Encoding::Text),
        "aig" => Ok(Encoding::Binary),
        _ => Err(misuse("an AIGER file's format is aig or aag")),
    }
}

impl Findings {
    fn trace(&self, place: usize) -> Result<Trace> {
        match self.found.results.get(place) {
            Some(PropertyResult {
                property, outcome: Outcome::Unsafe { step, trace, .. }, ..
            }) => Ok(trace.only(property.id, *step)),
            _ => Err(misuse("this property has no trace")),
        }
    }

    fn proof(&self) -> Result<&Proof> {
        self.found.proof.as_ref().ok_or_else(|| misuse("no property has been proved"))
    }
}

#[pymethods]
impl Findings {
    fn verdicts(&self) -> Vec<Verdict> {
        let verdict = |PropertyResult { property, outcome, safe_steps, .. }: &PropertyResult| {
            let (status, step) = match outcome {
                Outcome::Safe => ("safe", None),
                Outcome::Unsafe { step, .. } => ("unsafe", Some(*step)),
                Outcome::Unknown => ("unknown", None),
            };
            let (name, source) = (property.name.clone(), property.source.clone());
            (property.id.to_string(), name, source, status, step, *safe_steps)
        };
        self.found.results.iter().map(verdict).collect()
    }

    fn reason(&self) -> Option<String> {
        self.found.stop.as_ref().map(reason)
    }

    fn has_proof(&self) -> bool {
        self.found.proof.is_some()
    }

    fn loop_start(&self, place: usize) -> Result<Option<usize>> {
        Ok(self.trace(place)?.loop_start())
    }

    fn values(&self, py: Python<'_>, place: usize) -> Result<Vec<(String, Vec<String>)>> {
        let trace = self.trace(place)?;
        let (model, witness) = trace.bits(&self.design);
        Ok(py.detach(|| vcd::values(model, &witness))?)
    }

    fn write_trace(&self, py: Python<'_>, place: usize, extension: &str) -> Result<Vec<u8>> {
        let trace = self.trace(place)?;
        let (model, witness) = trace.bits(&self.design);
        written(py, |out| match extension {
            "vcd" => vcd::write_lasso(out, model, &witness, trace.loop_start()),
            "yw" => self.design.write_yosys_witness(out, &witness),
            _ => trace.write_witness(out, &self.design),
        })
    }

    fn write_certificate(&self, py: Python<'_>, extension: &str) -> Result<Vec<u8>> {
        let (Proof { subject, certificate, .. }, encoding) = (self.proof()?, encoding(extension)?);
        written(py, |out| subject.write_certificate(out, certificate, encoding))
    }

    fn write_model(&self, py: Python<'_>, extension: &str) -> Result<Vec<u8>> {
        let (Proof { subject, certificate, .. }, encoding) = (self.proof()?, encoding(extension)?);
        let model = py.detach(|| certificate.subject(&subject.model))?;
        written(py, |out| aiger::write(out, &model, encoding))
    }

    fn write_invariant(&self, py: Python<'_>, extension: &str) -> Result<Option<Vec<u8>>> {
        let (proof, language) = (self.proof()?, Language::of_extension(extension));
        let invariant = Request::default()
            .run(py, |context, _| Ok(proof.invariant(&self.design, &mut context.budget)?))?;
        invariant.map(|invariant| written(py, |out| invariant.write(out, language))).transpose()
    }
}
