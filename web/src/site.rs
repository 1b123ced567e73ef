//! The calls of the playground's own module. `playground/engine/calls.d.ts` describes them.
//!
//! Each reply is `{"result": ...}`, or `{"fault": ...}` with the place of the fault in the text.

use std::fmt::Write;

use drupe::explain::{self, Machine, Problem};
use drupe::formats::proof::{Reader, Step};
use drupe::formats::{self, Source, named};
use drupe::{Budget, Options};
use serde_json::json;

use crate::explain::{tell, typed};
use crate::request::{Error, Reply, Request};

/// More than this is no longer pleasant in an editor.
const MOST_BYTES: usize = 20 << 20;

pub fn answer(call: &str, request: &Request) -> Reply {
    Ok(match request.limited(&mut |budget| work(call, request, budget)) {
        Ok(result) => json!({ "result": result }),
        Err(error) => {
            let (line, columns) = place(&error);
            json!({ "fault": { "message": error.to_string(), "line": line, "columns": columns } })
        }
    })
}

fn place(error: &Error) -> (Option<u64>, Option<[u32; 2]>) {
    let in_file =
        |error: &formats::Error| (error.line(), error.columns().map(|it| [it.start, it.end]));
    match error.downcast_ref() {
        Some(explain::Error::File(error)) => in_file(error),
        Some(explain::Error::WrongStep { line, .. }) => (*line, None),
        _ => error.downcast_ref().map_or((None, None), in_file),
    }
}

fn work(call: &str, request: &Request, budget: &mut Budget) -> Reply {
    let machine = || Ok::<_, Error>(Machine::read(request.source("clauses")?)?);
    let answer = || typed(request, "answer", "answer");
    match call {
        "open" => return open(request),
        "machine" => {
            let system = request.interpolation(Options::default())?.system;
            return Ok(machine()?.check(system, budget)?.to_json());
        }
        "invariant" => return Ok(machine()?.assess(answer()?, budget)?.to_json()),
        _ => {}
    }
    let problem = Problem::read(request.source("clauses")?)?;
    let mut options = request.interpolation(problem.options())?;
    for name in ["colour_order", "reorder_chains"] {
        options.tuning.set(name, request.number("reorder")?.unwrap_or(0))?;
    }
    match call {
        "read" => Ok(problem.to_json()),
        "tell" => Ok(tell(request, &problem, &options, budget)?.to_json()),
        "tikz" => {
            let scene = request.number("scene")?.map(|scene| scene as usize);
            Ok(tell(request, &problem, &options, budget)?.to_tikz(scene).into())
        }
        "assess" => {
            let question = request.text("question")?.unwrap_or("interpolant").parse()?;
            Ok(problem.assess(&question, answer()?, &options, budget)?.to_json())
        }
        _ => Err(format!("there is no call `{call}`").into()),
    }
}

/// A file as text: uncompressed, and with a binary proof written out.
fn open(request: &Request) -> Reply {
    let name = request.text("name")?.unwrap_or("file");
    let bytes = named::read_bytes(request.source(name)?, MOST_BYTES)?;
    if !bytes.contains(&0) {
        let text = str::from_utf8(&bytes).map_err(|_| format!("{name}: save it as UTF-8"))?;
        return Ok(json!({ "text": text, "isProof": false }));
    }
    let (mut reader, mut text) = (Reader::new(Source::new(name, &bytes[..])?)?, String::new());
    while let Some(step) = reader.next_step()? {
        let (start, lits) = match step {
            Step::Add(lits) | Step::AddHinted { lits, .. } => ("", lits),
            Step::Delete(lits) => ("d ", lits),
            Step::DeleteIds(_) => continue,
        };
        text += start;
        lits.iter().try_for_each(|lit| write!(text, "{lit} "))?;
        text += "0\n";
    }
    Ok(json!({ "text": text, "isProof": true }))
}
