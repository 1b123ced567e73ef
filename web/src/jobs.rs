//! Model checking.

use std::cell::RefCell;
use std::fmt::Display;

use drupe::formats::Encoding;
use drupe::job::{self, Context, Observer, Settings};
use drupe::mc::Verdict;
use serde_json::json;

use crate::request::{Reply, Request, unknown};
use crate::solvers::written;

pub fn check_model(request: &Request) -> Reply {
    let limits = request.limits()?;
    let warnings = Warnings::default();
    let mut context = Context::new(request.settings(Settings::default())?, limits.budget());
    context.observer = &warnings;
    let design = job::read_design(request.source("model")?, &context)?;
    let subject = design.subject(None)?;
    let report = job::check_model(&subject.model, &mut context, &mut |_| ())?;
    let mut reply = match &report.verdict {
        Verdict::Unknown(stop) => unknown(stop, &limits),
        Verdict::Safe(certificate) => {
            let text = written(|out| subject.write_certificate(out, certificate, Encoding::Text))?;
            json!({ "status": "safe", "certificate": text })
        }
        Verdict::Unsafe(witness) => {
            let text = written(|out| design.write_witness(out, witness))?;
            json!({ "status": "unsafe", "witness": text, "properties": witness.properties })
        }
    };
    reply["safeSteps"] = report.progress.safe_steps.into();
    if !warnings.0.borrow().is_empty() {
        reply["warnings"] = warnings.0.take().into();
    }
    Ok(reply)
}

#[derive(Default)]
struct Warnings(RefCell<Vec<String>>);

impl Observer for Warnings {
    fn warning(&self, text: &dyn Display) {
        self.0.borrow_mut().push(text.to_string());
    }
}
