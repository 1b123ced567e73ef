//! Model checking.

use drupe::formats::aiger::Numbering;
use drupe::formats::{Encoding, Kind, aiger, btor2};
use drupe::mc::{self, Verdict};
use serde_json::json;

use crate::request::{Reply, Request, unknown};
use crate::solvers::written;

pub fn check_model(request: &Request) -> Reply {
    let mut source = request.source("model")?;
    let (model, numbering, layout) = if Kind::of(&mut source)? == Some(Kind::Btor2) {
        let (model, layout) = btor2::read(source)?;
        let numbering = Numbering::of(&model);
        (model, numbering, Some(layout))
    } else {
        let (model, numbering) = aiger::read(source)?;
        (model, numbering, None)
    };
    let mut options = mc::Options::default();
    options.engine = request.text("engine")?.map(str::parse).transpose()?.unwrap_or_default();
    options.solver = request.engine(options.solver)?;
    request.limited(&mut |budget| {
        let report = mc::check(&model, &options, budget)?;
        let mut reply = match &report.verdict {
            Verdict::Unknown(stop) => unknown(stop),
            Verdict::Safe(certificate) => {
                let text = written(|out| {
                    aiger::write_certificate(out, certificate, (&model, &numbering), Encoding::Text)
                })?;
                json!({ "status": "safe", "certificate": text })
            }
            Verdict::Unsafe(witness) => {
                let text = written(|out| match &layout {
                    Some(layout) => btor2::write_witness(out, witness, (&model, layout)),
                    None => aiger::write_witness(out, witness),
                })?;
                json!({ "status": "unsafe", "witness": text, "properties": witness.properties })
            }
        };
        reply["safeSteps"] = report.progress.safe_steps.into();
        Ok(reply)
    })
}
