//! The package's calls `explain` and `judge`.

use drupe::explain::{Problem, Rules, Story};
use drupe::formats::Source;
use drupe::{Budget, Options};

use crate::request::{Error, Reply, Request};

pub fn answer(call: &str, request: &Request) -> Reply {
    match call {
        "explain" => explain(request),
        "judge" => judge(request),
        _ => Err(format!("there is no call `{call}`").into()),
    }
}

/// A text field as a file, which messages call by this name.
pub fn typed<'a>(request: &Request<'a>, field: &str, name: &str) -> Result<Source<'a>, Error> {
    Ok(Source::new(name, request.text(field)?.unwrap_or_default().as_bytes())?)
}

/// The story of a problem, which follows the field `proof` if there is one.
pub fn tell(
    request: &Request,
    problem: &Problem,
    options: &Options,
    budget: &mut Budget,
) -> Result<Story, Error> {
    let proof = match request.text("proof")? {
        Some(_) => Some((problem.open_proof(typed(request, "proof", "proof")?)?, Rules::Drup)),
        None => None,
    };
    Ok(problem.tell(proof, options, budget)?)
}

fn explain(request: &Request) -> Reply {
    let problem = Problem::read(request.source("clauses")?)?;
    let options = request.interpolation(problem.options())?;
    request.limited(&mut |budget| Ok(tell(request, &problem, &options, budget)?.to_json()))
}

fn judge(request: &Request) -> Reply {
    let problem = Problem::read(request.source("clauses")?)?;
    let shape = request.interpolation(problem.options())?.shape;
    request.limited(&mut |budget| {
        Ok(problem.judge(typed(request, "formulas", "interpolant")?, &shape, budget)?.into())
    })
}
