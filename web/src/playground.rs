//! The calls of the playground.

use drupe::explain::Problem;
use drupe::formats::Source;

use crate::request::{Reply, Request};

pub fn answer(call: &str, request: &Request) -> Reply {
    match call {
        "explain" => explain(request),
        "judge" => judge(request),
        _ => Err(format!("there is no call `{call}`").into()),
    }
}

fn explain(request: &Request) -> Reply {
    let problem = Problem::read(request.source("clauses")?)?;
    let options = request.interpolation(problem.options())?;
    request.limited(&mut |budget| {
        let proof = request
            .text("proof")?
            .map(|text| problem.open_proof(Source::new("proof", text.as_bytes())?));
        let proof = proof.transpose()?;
        Ok(problem.explain(proof, &options, budget)?.to_json())
    })
}

fn judge(request: &Request) -> Reply {
    let problem = Problem::read(request.source("clauses")?)?;
    let shape = request.interpolation(problem.options())?.shape;
    request.limited(&mut |budget| {
        let formulas =
            Source::new("interpolant", request.text("formulas")?.unwrap_or_default().as_bytes())?;
        Ok(problem.judge(formulas, &shape, budget)?.into())
    })
}
