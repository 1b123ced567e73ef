//! Model checking.

use drupe::formats::Encoding;
use drupe::formats::design::Design;
use drupe::job::Settings;
use drupe::mc::{self, Verdict};
use serde_json::json;

use crate::request::{Reply, Request, unknown};
use crate::solvers::written;

pub fn check_model(request: &Request) -> Reply {
    let limits = request.limits()?;
    let design = Design::read_within(request.source("model")?, limits.budget().memory())?;
    let subject = design.subject(None)?;
    let options = request.settings(Settings::default())?.model_checking(mc::Options::default());
    let report = mc::check(&subject.model, &options, &mut limits.budget())?;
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
    Ok(reply)
}
