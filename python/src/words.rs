//! Terms over bit-vectors with their solver, and SMT-LIB scripts.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use drupe::formats::smtlib::Expression;
use drupe::smt::{Interpreter, Response};
use drupe::word::{self, Answer, Evaluator, Partition, Sort, Substitution, Term, Terms, Value};
use drupe::{Options, job};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::failure::{Exclusive, Result, StateError, misuse};
use crate::files::Input;
use crate::work::Request;

/// A term, with the number of the store that it means something in.
#[pyclass(frozen, eq, hash, from_py_object, module = "drupe._native")]
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Node {
    store: u64,
    term: Term,
    /// A `Bool` has none.
    #[pyo3(get)]
    width: Option<u32>,
}

#[pymethods]
impl Node {
    /// The value of a `Bool` that is a constant.
    fn truth(&self) -> Option<bool> {
        let is_constant = self.width.is_none() && self.term.plain() == Term::FALSE;
        is_constant.then_some(self.term == Term::TRUE)
    }
}

#[pyclass(frozen, module = "drupe._native")]
pub struct Words {
    request: Request,
    state: Exclusive<State>,
}

struct State {
    store: u64,
    terms: Terms,
    solver: word::Solver,
    /// That of the last check, as long as the formulas stay the same.
    model: Option<Evaluator>,
}

impl State {
    fn give(&self, Expression { term, is_bool }: Expression) -> Node {
        Node { store: self.store, term, width: (!is_bool).then(|| self.terms.width(term)) }
    }

    fn take(&self, node: Node) -> Result<Expression> {
        if node.store != self.store {
            return Err(misuse("this term belongs to another solver"));
        }
        Ok(Expression { term: node.term, is_bool: node.width.is_none() })
    }

    fn formulas(&self, nodes: &[Node]) -> Result<Vec<Term>> {
        let formula = |&node: &Node| match self.take(node)? {
            Expression { term, is_bool: true } => Ok(term),
            _ => Err(misuse("expected Bool, found a bit-vector")),
        };
        nodes.iter().map(formula).collect()
    }

    /// The solver, for a change that ends the life of the model.
    fn change(&mut self) -> &mut word::Solver {
        self.model = None;
        &mut self.solver
    }
}

#[pymethods]
impl Words {
    #[new]
    fn new(keywords: &Bound<'_, PyDict>) -> Result<Words> {
        static STORES: AtomicU64 = AtomicU64::new(0);
        let (request, store) = (Request::new(keywords)?, STORES.fetch_add(1, Relaxed));
        let solver = word::Solver::with_options(request.settings.solving(Default::default()));
        let state = Exclusive::new(State { store, terms: Terms::new(), solver, model: None });
        Ok(Words { request, state })
    }

    fn variable(&self, name: &str, width: Option<u32>) -> Result<Node> {
        let state = &mut *self.state.enter()?;
        let variable = match width {
            Some(width) => Expression::word(state.terms.variable(name, Sort::BitVec(width))?),
            None => Expression::formula(state.terms.boolean(name)),
        };
        Ok(state.give(variable))
    }

    fn truth(&self, value: bool) -> Result<Node> {
        Ok(self.state.enter()?.give(Expression::formula(value.into())))
    }

    fn constant(&self, hexadecimal: &str, width: u32) -> Result<Node> {
        let state = &mut *self.state.enter()?;
        let value = Some(width).filter(|width| (1..=word::MAX_WIDTH).contains(width));
        let value = value.and_then(|width| Value::parse(hexadecimal, 16, width));
        let value = value.ok_or_else(|| misuse(format_args!("it is no word of {width} bits")))?;
        let constant = Expression::word(state.terms.constant(value)?);
        Ok(state.give(constant))
    }

    fn apply(&self, name: &str, indices: Vec<u32>, operands: Vec<Node>) -> Result<Node> {
        let state = &mut *self.state.enter()?;
        let operands = operands.iter().map(|&it| state.take(it)).collect::<Result<Vec<_>>>()?;
        let result = Expression::apply(&mut state.terms, name, &indices, &operands)?;
        Ok(state.give(result))
    }

    fn substitute(&self, root: Node, pairs: Vec<(Node, Node)>) -> Result<Node> {
        let (state, mut substitution) = (&mut *self.state.enter()?, Substitution::new());
        for (old, new) in pairs {
            if old.width != new.width {
                return Err(misuse("a term can only be replaced by one of its own sort"));
            }
            substitution.bind(&state.terms, state.take(old)?.term, state.take(new)?.term)?;
        }
        let root = state.take(root)?;
        let term = substitution.apply(&mut state.terms, root.term);
        Ok(state.give(Expression { term, ..root }))
    }

    fn text(&self, node: Node) -> Result<String> {
        let state = self.state.enter()?;
        Ok(state.take(node)?.to_smtlib(&state.terms))
    }

    fn add(&self, formulas: Vec<Node>) -> Result<()> {
        let state = &mut *self.state.enter()?;
        for formula in state.formulas(&formulas)? {
            state.model = None;
            state.solver.assert(&state.terms, formula)?;
        }
        Ok(())
    }

    fn push(&self) -> Result<()> {
        self.state.enter()?.change().push();
        Ok(())
    }

    fn pop(&self) -> Result<()> {
        Ok(self.state.enter()?.change().pop()?)
    }

    /// The places of the failed assumptions, or nothing if there is a model.
    fn check(&self, py: Python<'_>, assumptions: Vec<Node>) -> Result<Option<Vec<usize>>> {
        let state = &mut *self.state.enter()?;
        let assumptions = state.formulas(&assumptions)?;
        state.model = None;
        self.request.run(py, |context, _| {
            match state.solver.check(&mut state.terms, &assumptions, &mut context.budget)? {
                Answer::Unsat(failed) => return Ok(Some(failed)),
                Answer::Sat(model) => state.model = Some(model),
            }
            Ok(None)
        })
    }

    /// In binary digits.
    fn value(&self, node: Node) -> Result<Option<String>> {
        let state = &mut *self.state.enter()?;
        let term = state.take(node)?.term;
        let missing = "a value needs a satisfiable check, with no `add`, `push` or `pop` since";
        let model = state.model.as_mut().ok_or_else(|| StateError::new_err(missing))?;
        Ok(model.evaluate(&state.terms, term).word().map(Value::to_string))
    }

    fn interpolants(
        &self,
        groups: Vec<Node>,
        starts: Vec<usize>,
        keywords: &Bound<'_, PyDict>,
    ) -> Result<Option<Vec<Node>>> {
        let request = self.request.with(keywords)?;
        if request.settings.shape.is_some() {
            return Err(misuse("terms take no `cut` or `tree`: join groups, or give `starts`"));
        }
        let state = &mut *self.state.enter()?;
        let partition = Partition::tree(&state.formulas(&groups)?, &starts)?;
        request.run(keywords.py(), |job::Context { settings, budget, .. }, _| {
            let options = settings.interpolating(Options::default());
            let found = word::interpolate(&mut state.terms, &partition, &options, budget)?;
            let Some(found) = found else { return Ok(None) };
            if settings.verify && !partition.is_separated_by(&state.terms, &found, budget)? {
                return Err(job::Error::Internal("the interpolants fail their check".into()).into());
            }
            Ok(Some(found.into_iter().map(|term| state.give(Expression::formula(term))).collect()))
        })
    }
}

#[pyclass(frozen, module = "drupe._native")]
pub struct Script {
    request: Request,
    interpreter: Exclusive<Interpreter>,
}

#[pymethods]
impl Script {
    #[new]
    fn new(keywords: &Bound<'_, PyDict>) -> Result<Script> {
        Ok(Script {
            request: Request::new(keywords)?,
            interpreter: Exclusive::new(Interpreter::new()),
        })
    }

    /// What the commands print. The first error ends them, and so does Ctrl-C.
    fn run(&self, py: Python<'_>, commands: Input) -> Result<String> {
        let interpreter = &mut *self.interpreter.enter()?;
        self.request.run(py, |context, watch| {
            let mut output = String::new();
            let ended =
                interpreter.run_source(commands.open(watch)?, context, |response| match response {
                    Response::Error(_) if watch.is_over() => Err(drupe::Stop::Interrupted.into()),
                    Response::Error(error) => Err(job::Error::from(error)),
                    _ if watch.has_raised() => Err(drupe::Stop::Interrupted.into()),
                    response => {
                        output += &response.to_string();
                        Ok(())
                    }
                });
            Ok(ended.map(|()| output)?)
        })
    }
}
