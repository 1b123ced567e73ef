//! Model checking.

use std::cell::{Cell, RefCell};
use std::fmt::Display;

use drupe::formats::Encoding;
use drupe::formats::design::Design;
use drupe::job::{self, Context, Observer, Settings};
use drupe::mc::Verdict;
use serde_json::{Value, json};

use crate::request::{Reply, Request, unknown};
use crate::solvers::written;

thread_local! {
    /// The model that [`read_btor2`] has read for the next [`check_model`].
    static BTOR2: Cell<Option<Design>> = const { Cell::new(None) };
}

/// The reader of BTOR2 brings all of the terms, so it is a part that AIGER does without.
pub fn read_btor2(request: &Request) -> Reply {
    let limits = request.limits()?;
    let context = Context::new(Settings::default(), limits.budget());
    BTOR2.set(Some(job::read_design(request.source("model")?, &context)?));
    Ok(Value::Null)
}

/// Replies with null if the model has to go through [`read_btor2`] first.
pub fn check_model(request: &Request) -> Reply {
    let read = BTOR2.take();
    let limits = request.limits()?;
    let warnings = Warnings::default();
    let mut context = Context::new(request.settings(Settings::default())?, limits.budget());
    context.observer = &warnings;
    let mut source = request.source("model")?;
    let design = match read {
        Some(design) => design,
        None if Design::holds_btor2(&mut source)? => return Ok(Value::Null),
        None => Design::read_aiger(source)?,
    };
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
