//! The commands that ask about the last answer: models, values and cores.

use super::{Interpreter, Refusal, Refutation, Response, Verdict};
use crate::formats::smtlib::{Expression, symbol};
use crate::word::{Evaluator, Terms};

impl Interpreter {
    pub(super) fn model(&mut self) -> Result<Response, Refusal> {
        let model = model_of(&mut self.verdict)?;
        let declared: Vec<_> =
            self.parser.declared().map(|(name, it)| (symbol(name), it)).collect();
        let terms = &mut self.parser.terms;
        let lines = declared.into_iter().map(|(name, constant)| {
            let sort = constant.sort_to_smtlib(terms);
            format!("  (define-fun {name} () {sort} {})\n", value(terms, model, constant))
        });
        Ok(Response::Text(format!("(\n{})", lines.collect::<String>())))
    }

    pub(super) fn values(&mut self, asked: &[(String, Expression)]) -> Result<Response, Refusal> {
        let (model, terms) = (model_of(&mut self.verdict)?, &mut self.parser.terms);
        let pairs =
            asked.iter().map(|(text, term)| format!("({text} {})", value(terms, model, *term)));
        Ok(Response::list(pairs))
    }

    pub(super) fn assignment(&mut self) -> Result<Response, Refusal> {
        let formulas = self.parser.named().filter(|(_, named)| named.is_bool);
        self.values(&formulas.map(|(name, named)| (symbol(name), named)).collect::<Vec<_>>())
    }

    pub(super) fn assertions(&self) -> Response {
        Response::column(
            self.stack.entries().iter().map(|entry| entry.assertion.text.clone()).collect(),
        )
    }

    pub(super) fn unsat_core(&self) -> Result<Response, Refusal> {
        if !self.options.produce_unsat_cores {
            return Err(
                "a core needs `(set-option :produce-unsat-cores true)` before the assertions"
                    .into(),
            );
        }
        let Refutation { assumptions, failed } = self.refutation()?;
        let mut places = assumptions.len()..;
        let core = self.stack.entries().iter().filter(|entry| {
            !entry.is_tracked
                || places.next().is_some_and(|place| failed.binary_search(&place).is_ok())
        });
        Ok(Response::list(
            core.filter_map(|entry| entry.assertion.names.first()).map(|name| symbol(name)),
        ))
    }

    pub(super) fn unsat_assumptions(&self) -> Result<Response, Refusal> {
        let Refutation { assumptions, failed } = self.refutation()?;
        let failed = failed.iter().filter_map(|&place| assumptions.get(place));
        Ok(Response::list(failed.map(|(text, _)| text.clone())))
    }

    pub(super) fn info(&self, keyword: &str) -> Result<Response, Refusal> {
        let value = match (keyword, &self.verdict) {
            (":name", _) => "\"drupe\"".into(),
            (":version", _) => concat!('"', env!("CARGO_PKG_VERSION"), '"').into(),
            (":authors", _) => "\"the drupe project\"".into(),
            (":error-behavior", _) => "continued-execution".into(),
            (":assertion-stack-levels", _) => self.stack.depth().to_string(),
            (":reason-unknown", Some(Verdict::Unknown(reason))) => reason.to_string(),
            (":reason-unknown", _) => return Err(needs("unknown")),
            _ => return Ok(Response::Unsupported),
        };
        Ok(Response::list([keyword.to_owned(), value]))
    }

    pub(super) fn refutation(&self) -> Result<&Refutation, Refusal> {
        match &self.verdict {
            Some(Verdict::Unsat(refutation)) => Ok(refutation),
            _ => Err(needs("unsat")),
        }
    }
}

fn model_of(verdict: &mut Option<Verdict>) -> Result<&mut Evaluator, Refusal> {
    match verdict {
        Some(Verdict::Sat(model)) => Ok(model),
        _ => Err(needs("sat")),
    }
}

fn needs(answer: &str) -> Refusal {
    format!("this needs the answer `{answer}`, with no `assert`, `push` or `pop` since").into()
}

fn value(terms: &mut Terms, model: &mut Evaluator, expression: Expression) -> String {
    Expression { term: model.constant(terms, expression.term), ..expression }.to_smtlib(terms)
}
