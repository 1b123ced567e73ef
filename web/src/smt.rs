//! The SMT-LIB scripts and the solvers over words that JavaScript holds handles to.

use std::cell::RefCell;
use std::collections::HashMap;

use drupe::formats::smtlib::Expression;
use drupe::job::{Context, Settings};
use drupe::smt::Interpreter;
use drupe::word::{self, Answer, Evaluator, Partition, Sort, Substitution, Term, Terms, Value};
use serde_json::{Value as Json, json};

use crate::request::{Error, Reply, Request, array, unknown, whole};

thread_local! {
    /// The last handle, and the instances that have not been freed.
    static INSTANCES: RefCell<(u32, HashMap<u32, Instance>)> = RefCell::default();
}

enum Instance {
    Script(Box<(Interpreter, Settings)>),
    Words(Box<Words>),
}

#[derive(Default)]
struct Words {
    settings: Settings,
    terms: Terms,
    solver: word::Solver,
    /// JavaScript knows a term by its place here.
    known: Vec<Expression>,
    /// That of the last check, as long as the formulas stay the same.
    model: Option<Evaluator>,
}

pub fn answer(call: &str, request: &Request) -> Reply {
    INSTANCES.with_borrow_mut(|(last_handle, instances)| {
        if call == "script" || call == "words" {
            let settings = request.settings(Settings::default())?;
            let instance = if call == "script" {
                Instance::Script(Box::new((Interpreter::new(), settings)))
            } else {
                let solver = word::Solver::with_options(settings.solving(Default::default()));
                Instance::Words(Box::new(Words { settings, solver, ..Words::default() }))
            };
            *last_handle += 1;
            instances.insert(*last_handle, instance);
            return Ok((*last_handle).into());
        }
        let handle = request.number("handle")?.unwrap_or_default();
        match (call, instances.get_mut(&handle)) {
            ("free", _) => Ok(instances.remove(&handle).is_some().into()),
            (_, None) => Err("the solver has been freed".into()),
            (_, Some(Instance::Script(script))) => run(&mut script.0, script.1.clone(), request),
            (_, Some(Instance::Words(words))) => words.answer(call, request),
        }
    })
}

fn run(interpreter: &mut Interpreter, settings: Settings, request: &Request) -> Reply {
    let (limits, commands) = (request.limits()?, String::from_utf8_lossy(request.bytes));
    Ok(interpreter.run(&commands, &mut Context::new(settings, limits.budget())).into())
}

impl Words {
    fn answer(&mut self, call: &str, request: &Request) -> Reply {
        let operands = request.field("terms", "an array of terms", |list| {
            array(list, |place| self.known.get(whole(place)? as usize).copied())
        })?;
        let operands = operands.unwrap_or_default();
        match (call, &operands[..]) {
            ("text", [term]) => return Ok(term.to_smtlib(&self.terms).into()),
            ("value", [term]) => return self.value(term.term),
            ("check", _) => return self.check(&formulas(&operands)?, request),
            ("interpolants", _) => return self.interpolate(&formulas(&operands)?, request),
            ("assert", [_]) => self.solver.assert(&self.terms, formulas(&operands)?[0])?,
            ("push", []) => self.solver.push(),
            ("pop", []) => self.solver.pop()?,
            _ => {
                let term = self.build(call, &operands, request)?;
                if self.terms.bytes() > request.limits()?.budget().memory() {
                    return Err("the terms pass the memory limit".into());
                }
                return Ok(self.hand_out(term));
            }
        }
        self.model = None;
        Ok(Json::Null)
    }

    fn build(
        &mut self,
        call: &str,
        operands: &[Expression],
        request: &Request,
    ) -> Result<Expression, Error> {
        let (terms, name) = (&mut self.terms, request.text("name")?.unwrap_or_default());
        let width = request.number("width")?.unwrap_or_default();
        Ok(match (call, operands) {
            ("bool", []) => Expression::formula(terms.boolean(name)),
            ("truth", []) => Expression::formula(Term::from(name == "true")),
            ("bitVector", []) => Expression::word(terms.variable(name, Sort::BitVec(width))?),
            ("constant", []) => {
                let value = Some(width).filter(|width| (1..=word::MAX_WIDTH).contains(width));
                let value = value.and_then(|width| Value::parse(name, 10, width));
                let value = value.ok_or_else(|| format!("{name} is no word of {width} bits"))?;
                Expression::word(terms.constant(value)?)
            }
            ("apply", _) => {
                let indices = request.field("indices", "whole numbers", |it| array(it, whole))?;
                Expression::apply(terms, name, &indices.unwrap_or_default(), operands)?
            }
            ("substitute", [root, pairs @ ..]) => {
                let mut substitution = Substitution::new();
                for [old, new] in pairs.as_chunks().0 {
                    substitution.bind(terms, old.term, new.term)?;
                }
                Expression { term: substitution.apply(terms, root.term), ..*root }
            }
            _ => return Err(format!("there is no call `{call}`").into()),
        })
    }

    /// The term's place, and its width unless it is a `Bool`.
    fn hand_out(&mut self, term: Expression) -> Json {
        self.known.push(term);
        json!([self.known.len() - 1, (!term.is_bool).then(|| self.terms.width(term.term))])
    }

    /// Binary digits, since JSON has no large numbers.
    fn value(&mut self, term: Term) -> Reply {
        let missing = "a value needs the answer `sat`, with no `assert`, `push` or `pop` since";
        let datum = self.model.as_mut().ok_or(missing)?.evaluate(&self.terms, term);
        Ok(datum.word().map(Value::to_string).into())
    }

    fn check(&mut self, assumptions: &[Term], request: &Request) -> Reply {
        let limits = request.limits()?;
        self.model = None;
        Ok(match self.solver.check(&mut self.terms, assumptions, &mut limits.budget()) {
            Err(word::Error::Stopped(stop)) => unknown(&stop, &limits),
            answer => match answer? {
                Answer::Unsat(failed) => json!({ "status": "unsat", "failed": failed }),
                Answer::Sat(model) => {
                    self.model = Some(model);
                    json!({ "status": "sat" })
                }
            },
        })
    }

    fn interpolate(&mut self, groups: &[Term], request: &Request) -> Reply {
        let limits = request.limits()?;
        let options = request.settings(self.settings.clone())?.interpolating(Default::default());
        let starts = request.field("starts", "an array of whole numbers", |list| {
            array(list, |start| Some(whole(start)? as usize))
        })?;
        let partition = Partition::tree(groups, &starts.unwrap_or(vec![0; groups.len()]))?;
        let found = word::interpolate(&mut self.terms, &partition, &options, &mut limits.budget());
        if let Err(word::Error::Stopped(stop)) = &found {
            return Ok(unknown(stop, &limits));
        }
        let Some(found) = found? else { return Ok(json!({ "status": "sat" })) };
        let terms = found.into_iter().map(|term| self.hand_out(Expression::formula(term)));
        Ok(json!({ "status": "unsat", "terms": terms.collect::<Json>() }))
    }
}

fn formulas(terms: &[Expression]) -> Result<Vec<Term>, &'static str> {
    let formula = |it: &Expression| it.is_bool.then_some(it.term);
    terms.iter().map(formula).collect::<Option<_>>().ok_or("expected Bool, found a bit-vector")
}
