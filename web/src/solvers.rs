//! The solvers and interpolators that JavaScript holds handles to.

use std::collections::HashMap;

use drupe::formats::{Encoding, interpolants};
use drupe::job::{self, Answer, Context, Query, Session, Settings};
use drupe::{Budget, Colour, Lit};
use serde_json::{Value, json};

use crate::propagator::Host;
use crate::request::{Error, Reply, Request, array, literal, pair, unknown, whole};

#[derive(Default)]
pub struct Solvers {
    by_handle: HashMap<u32, Instance>,
    last_handle: u32,
}

/// Answers a query. Only as a pointer does it leave the code for propagators to their own part.
type Solve<'a> =
    &'a dyn Fn(&mut Session, &Query<'_>, &mut Budget<'_>) -> Result<Answer, job::Error>;

const FREED: &str = "the solver has been freed";

pub struct Instance {
    session: Session,
    /// Whether assumptions and constraints come with their groups.
    has_groups: bool,
}

impl Solvers {
    pub fn answer(&mut self, call: &str, request: &Request) -> Reply {
        if call == "solver" || call == "interpolator" {
            let has_groups = call == "interpolator";
            let start = if has_groups { Session::interpolating } else { Session::new };
            let session = start(request.settings(Settings::default())?);
            self.last_handle += 1;
            self.by_handle.insert(self.last_handle, Instance { session, has_groups });
            return Ok(self.last_handle.into());
        }
        let handle = request.number("handle")?.unwrap_or_default();
        match (call, self.by_handle.get_mut(&handle)) {
            ("free", _) => Ok(self.by_handle.remove(&handle).is_some().into()),
            (_, None) => Err(FREED.into()),
            ("clauses", Some(instance)) => instance.add_packed(request.bytes),
            ("dimacs", Some(instance)) => instance.add_dimacs(request),
            ("solve", Some(instance)) => instance.solve(request, &Session::solve),
            ("interpolants", Some(instance)) => instance.interpolate(request),
            _ => Err(format!("there is no call `{call}`").into()),
        }
    }

    pub fn take(&mut self, request: &Request) -> Result<(u32, Instance), Error> {
        let handle = request.number("handle")?.unwrap_or_default();
        Ok(self.by_handle.remove_entry(&handle).ok_or(FREED)?)
    }

    pub fn put_back(&mut self, handle: u32, instance: Instance) {
        self.by_handle.insert(handle, instance);
    }
}

impl Instance {
    pub fn answer_for_propagator(&mut self, call: &str, request: &Request) -> Reply {
        if call == "solve" {
            let is_lazy = request.number("lazy")? == Some(1);
            return self.solve(request, &|session, query, budget| {
                session
                    .search_with_propagator(query, &mut Host { is_lazy }, budget)
                    .map(Answer::from)
            });
        }
        for lit in request.lits("variables")?.unwrap_or_default() {
            match call {
                "observe" => self.session.observe(lit.var())?,
                _ => self.session.unobserve(lit.var()),
            }
        }
        Ok(Value::Null)
    }

    /// Each clause is its group, its literals and a 0, in 32 bits each.
    fn add_packed(&mut self, bytes: &[u8]) -> Reply {
        let mut numbers = bytes.as_chunks().0.iter().map(|&word| i32::from_le_bytes(word));
        while let Some(group) = numbers.next() {
            let lits = numbers.by_ref().take_while(|&number| number != 0).map(Lit::from_dimacs);
            self.session.add(Colour(group as u32), &lits.collect::<Result<Vec<_>, _>>()?)?;
        }
        Ok(Value::Null)
    }

    fn add_dimacs(&mut self, request: &Request) -> Reply {
        let (limits, colour) = (request.limits()?, request.number("group")?.map(Colour));
        let context = Context::new(self.session.settings().clone(), limits.budget());
        self.session.load(request.source("input")?, colour, &context)?;
        Ok(Value::Null)
    }

    fn solve(&mut self, request: &Request, solve: Solve<'_>) -> Reply {
        let (assumptions, coloured, constraint);
        if self.has_groups {
            assumptions = request.lits("select")?;
            coloured = request.field("assume", "an array of [group, literal] pairs", |it| {
                array(it, |it| pair(it, colour, literal))
            })?;
            constraint = request.field("constrain", "a [group, clause] pair", |it| {
                pair(it, colour, |it| array(it, literal))
            })?;
        } else {
            (assumptions, coloured) = (request.lits("assume")?, None);
            constraint = request.lits("constrain")?.map(|clause| (Colour::A, clause));
        }
        let mut query = Query::assuming(assumptions.as_deref().unwrap_or_default());
        query.coloured_assumptions = coloured.as_deref().unwrap_or_default();
        query.constraint = constraint.as_ref().map(|(colour, clause)| (*colour, &clause[..]));
        query.conflicts = request.number("conflicts")?.map(u64::from);
        let limits = request.limits()?;
        let numbers = |lits: Vec<Lit>| lits.into_iter().map(Lit::to_dimacs).collect::<Value>();
        Ok(match solve(&mut self.session, &query, &mut limits.budget())? {
            Answer::Sat(model) => json!({ "status": "sat", "model": numbers(model) }),
            Answer::Unsat(failed) => json!({ "status": "unsat", "failed": numbers(failed) }),
            Answer::Unknown(stop) => unknown(&stop, &limits),
        })
    }

    fn interpolate(&mut self, request: &Request) -> Reply {
        let limits = request.limits()?;
        let settings = request.settings(self.session.settings().clone())?;
        let found = match self.session.interpolants(&mut Context::new(settings, limits.budget())) {
            Err(job::Error::Stopped(stop)) => return Ok(unknown(&stop, &limits)),
            found => found?,
        };
        let aiger = written(|out| {
            interpolants::write(out, &found, interpolants::Format::Aiger(Encoding::Text))
        })?;
        let formulas = found.formulas(&|var| format!("x{var}"));
        Ok(
            json!({ "status": "unsat", "formulas": formulas, "gates": found.gates(), "aiger": aiger }),
        )
    }
}

fn colour(value: &Value) -> Option<Colour> {
    whole(value).map(Colour)
}

/// The text that a writer gives.
pub fn written(
    write: impl FnOnce(&mut dyn std::io::Write) -> std::io::Result<()>,
) -> Result<String, Error> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
