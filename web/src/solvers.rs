//! The solvers and interpolators that JavaScript holds handles to.

use std::collections::HashMap;

use drupe::formats::dimacs::{Item, Reader};
use drupe::formats::{Encoding, interpolants};
use drupe::itp::{self, Formula};
use drupe::solver::{self, Outcome};
use drupe::{Budget, Colour, Interpolator, Lit, Solver};
use serde_json::{Value, json};

use crate::request::{Error, Reply, Request, array, literal, pair, unknown, whole};

/// The calls that [`Solvers::answer`] knows.
pub const CALLS: [&str; 7] =
    ["solver", "interpolator", "free", "clauses", "dimacs", "solve", "interpolants"];

#[derive(Default)]
pub struct Solvers {
    by_handle: HashMap<u32, Instance>,
    last_handle: u32,
}

enum Instance {
    Plain(Solver),
    /// With the options of its minimizer.
    Interpolating(Box<(Interpolator, solver::Options)>),
}

impl Solvers {
    pub fn answer(&mut self, call: &str, request: &Request) -> Reply {
        if call == "solver" || call == "interpolator" {
            let instance = if call == "solver" {
                Instance::Plain(Solver::with_options(request.engine(solver::Options::default())?))
            } else {
                let options = request.engine(itp::engine_options())?;
                Instance::Interpolating(Box::new((
                    Interpolator::with_options(options.clone()),
                    options,
                )))
            };
            self.last_handle += 1;
            self.by_handle.insert(self.last_handle, instance);
            return Ok(self.last_handle.into());
        }
        let handle = request.number("handle")?.unwrap_or_default();
        match (call, self.by_handle.get_mut(&handle)) {
            ("free", _) => Ok(self.by_handle.remove(&handle).is_some().into()),
            (_, None) => Err("the solver has been freed".into()),
            ("clauses", Some(instance)) => instance.add_packed(request.bytes),
            ("dimacs", Some(instance)) => instance.add_dimacs(request),
            ("solve", Some(instance)) => {
                request.limited(&mut |budget| instance.solve(request, budget))
            }
            ("interpolants", Some(Instance::Interpolating(both))) => {
                request.limited(&mut |budget| interpolate(&mut both.0, &both.1, request, budget))
            }
            _ => Err(format!("there is no call `{call}`").into()),
        }
    }
}

impl Instance {
    fn add(&mut self, colour: Colour, lits: &[Lit]) -> Result<(), solver::Error> {
        match self {
            Instance::Plain(solver) => solver.add_lits(lits).map(drop),
            Instance::Interpolating(both) => both.0.add_lits(colour, lits),
        }
    }

    /// Each clause is its group, its literals and a 0, in 32 bits each.
    fn add_packed(&mut self, bytes: &[u8]) -> Reply {
        let mut numbers = bytes.as_chunks().0.iter().map(|&word| i32::from_le_bytes(word));
        while let Some(group) = numbers.next() {
            let lits = numbers.by_ref().take_while(|&number| number != 0).map(Lit::from_dimacs);
            self.add(Colour(group as u32), &lits.collect::<Result<Vec<_>, _>>()?)?;
        }
        Ok(Value::Null)
    }

    /// Adds nothing unless the whole file is sound.
    fn add_dimacs(&mut self, request: &Request) -> Reply {
        let (mut reader, mut formula) = (Reader::new(request.source("input")?)?, Formula::new());
        let chosen = request.number("group")?;
        while let Some(item) = reader.next_item()? {
            let Item::Clause { group, lits } = item else {
                return Err(reader.error("ask queries with `solve`, not in the file").into());
            };
            formula.push(Colour(chosen.unwrap_or(group)), lits);
        }
        if let Instance::Interpolating(both) = self {
            both.0.reserve_groups(chosen.unwrap_or(reader.header().groups));
        }
        formula.iter().try_for_each(|(colour, lits)| self.add(colour, lits))?;
        Ok(Value::Null)
    }

    fn solve(&mut self, request: &Request, budget: &mut Budget) -> Reply {
        let conflicts = request.number("conflicts")?.map_or(u64::MAX, u64::from);
        let outcome = match self {
            Instance::Plain(solver) => {
                let (assumptions, constraint) =
                    (request.lits("assume")?.unwrap_or_default(), request.lits("constrain")?);
                let query = solver::Query::new().assume(&assumptions).conflicts(conflicts);
                Some(solver.solve_with(
                    &constraint.as_ref().map_or(query, |clause| query.constrain(clause)),
                    budget,
                ))
            }
            Instance::Interpolating(both) => {
                let coloured = |value: &Value| {
                    pair(value, whole, literal).map(|(group, lit)| (Colour(group), lit))
                };
                let assumptions =
                    request.field("assume", "an array of [group, literal] pairs", |it| {
                        array(it, coloured)
                    })?;
                let constraint = request.field("constrain", "a [group, clause] pair", |it| {
                    pair(it, whole, |it| array(it, literal))
                })?;
                let (assumptions, selectors) =
                    (assumptions.unwrap_or_default(), request.lits("select")?.unwrap_or_default());
                let query =
                    itp::Query::new().assume(&assumptions).select(&selectors).conflicts(conflicts);
                both.0.solve_with(
                    &constraint
                        .as_ref()
                        .map_or(query, |(group, clause)| query.constrain(Colour(*group), clause)),
                    budget,
                );
                both.0.solver().outcome()
            }
        };
        let number = |lit: Lit| lit.to_dimacs();
        Ok(match outcome.ok_or("the solver gave no answer")? {
            Outcome::Sat(model) => {
                json!({ "status": "sat", "model": model.lits().map(number).collect::<Value>() })
            }
            Outcome::Unsat(failed) => {
                json!({ "status": "unsat", "failed": failed.lits().iter().copied().map(number).collect::<Value>() })
            }
            Outcome::Unknown(stop) => unknown(&stop),
        })
    }
}

fn interpolate(
    solver: &mut Interpolator,
    engine: &solver::Options,
    request: &Request,
    budget: &mut Budget,
) -> Reply {
    let mut options = request.interpolation(drupe::Options::default())?;
    options.engine = engine.clone();
    let found = match solver
        .refutation()
        .ok_or(itp::Error::NoRefutation)?
        .interpolants_with(&options, budget)
    {
        Err(itp::Error::Stopped(stop)) => return Ok(unknown(&stop)),
        found => found?,
    };
    let aiger = written(|out| {
        interpolants::write(out, &found, interpolants::Format::Aiger(Encoding::Text))
    })?;
    let formulas = found.formulas(&|var| format!("x{var}"));
    Ok(json!({ "status": "unsat", "formulas": formulas, "gates": found.gates(), "aiger": aiger }))
}

/// The text that a writer gives.
pub fn written(
    write: impl FnOnce(&mut dyn std::io::Write) -> std::io::Result<()>,
) -> Result<String, Error> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
