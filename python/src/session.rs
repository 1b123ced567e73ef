//! The incremental solver.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard};

use drupe::formats::interpolants::Netlist;
use drupe::job::{self, Answer, Context, Inputs, ProofRequest, Query};
use drupe::solver::{Outcome, Statistics};
use drupe::{Budget, Colour, Lit, Var};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList};

use crate::circuit::{Circuit, Names};
use crate::clauses::{self, literal, literals, numbers, variable};
use crate::failure::{Exclusive, Result, StateError, lock};
use crate::files::{Input, SharedBytes};
use crate::jobs::DRAT;
use crate::propagator::{Bridge, Link};
use crate::work::{Request, Watch};

/// About how many ticks it takes to add a clause.
const TICKS_PER_CLAUSE: u64 = 10;

#[pyclass(frozen, module = "drupe._native")]
pub struct Session {
    /// A deleted solver has none.
    state: Exclusive<Option<State>>,
    is_interrupted: AtomicBool,
    /// Callbacks reach this while a solve holds the state.
    link: Mutex<Link>,
}

struct State {
    session: job::Session,
    request: Request,
    proof: Option<SharedBytes>,
    clauses: u64,
    /// The last solve's answer. It is copied only when it is read, or is about to be lost.
    answer: Option<Answer>,
    is_answer_due: bool,
}

/// The conflicts, decisions and propagations that a limited solve may take.
type Budgets = (Option<u64>, Option<u64>, Option<u64>);

impl State {
    fn answer(&mut self) -> Option<&Answer> {
        if std::mem::take(&mut self.is_answer_due) {
            self.answer = self.session.answer();
        }
        self.answer.as_ref()
    }

    /// The session, for a change. PySAT's users read a model even after they have added clauses.
    fn change(&mut self) -> &mut job::Session {
        self.answer();
        &mut self.session
    }

    fn add(&mut self, colour: Colour, lits: &[Lit]) -> Result<()> {
        self.change().add(colour, lits)?;
        self.clauses += 1;
        Ok(())
    }
}

fn alive<'a>(guard: &'a mut MutexGuard<'_, Option<State>>) -> PyResult<&'a mut State> {
    guard.as_mut().ok_or_else(|| StateError::new_err("the solver has been deleted"))
}

impl Session {
    /// No Python code may run in `call`, or it would find the solver busy.
    fn with<T>(&self, call: impl FnOnce(&mut State) -> Result<T>) -> Result<T> {
        call(alive(&mut self.state.enter()?)?)
    }

    /// A limit gives no answer to a solve with budgets, and an exception to any other.
    fn search(
        &self,
        session: &mut job::Session,
        (assumptions, grouped): (&[Lit], &[(Colour, Lit)]),
        budgets: Option<Budgets>,
        bridge: Option<&mut Bridge<'_>>,
        (context, watch): (&Context<'_>, &Watch),
    ) -> Result<Option<bool>> {
        let (conflicts, decisions, propagations) = budgets.unwrap_or_default();
        let mut query = Query::assuming(assumptions);
        (query.coloured_assumptions, query.conflicts, query.decisions) =
            (grouped, conflicts, decisions);
        let last = propagations.map(|more| session.statistics().propagations.saturating_add(more));
        let is_spent = Cell::new(false);
        let count = |so_far: &Statistics| is_spent.set(Some(so_far.propagations) >= last);
        if last.is_some() {
            query.on_progress = Some(&count);
        }
        let is_asked_to_stop = || budgets.is_some() && self.is_interrupted.load(Relaxed);
        if is_asked_to_stop() {
            return Ok(None);
        }
        let is_over = || is_asked_to_stop() || is_spent.get() || watch.is_over();
        let memory = context.budget.memory();
        let budget = &mut Budget::unlimited().with_memory(memory).with_terminator(&is_over);
        session.economize(bridge.as_ref().is_some_and(|bridge| bridge.is_called_often()));
        let outcome = match bridge {
            Some(bridge) => session.search_with_propagator(&query, bridge, budget)?,
            None => session.search(&query, budget)?,
        };
        match outcome {
            Outcome::Sat(_) => Ok(Some(true)),
            Outcome::Unsat(_) => Ok(Some(false)),
            Outcome::Unknown(_) if budgets.is_some() => Ok(None),
            Outcome::Unknown(stop) => Err(stop.into()),
        }
    }

    fn unobserve(&self, vars: &[Var]) -> Result<()> {
        self.with(|state| {
            for &var in vars {
                state.change().unobserve(var);
                lock(&self.link).forget(var);
            }
            Ok(())
        })
    }
}

#[pymethods]
impl Session {
    #[new]
    fn new(interpolates: bool, proves: bool, keywords: &Bound<'_, PyDict>) -> Result<Session> {
        let (request, proof) = (Request::new(keywords)?, proves.then(SharedBytes::default));
        let settings = request.settings.clone();
        let session = match proof.clone() {
            _ if interpolates => job::Session::interpolating(settings),
            Some(out) => job::Session::proving(settings, ProofRequest::new(DRAT, out)),
            None => job::Session::new(settings),
        };
        let state =
            State { session, request, proof, clauses: 0, answer: None, is_answer_due: false };
        let (is_interrupted, link) = Default::default();
        Ok(Session { state: Exclusive::new(Some(state)), is_interrupted, link })
    }

    fn close(&self) -> Result<()> {
        *self.state.enter()? = None;
        Ok(())
    }

    fn configure(&self, keywords: &Bound<'_, PyDict>) -> Result<()> {
        let request = self.with(|state| Ok(state.request.clone()))?.with(keywords)?;
        self.with(|state| {
            state.session.configure(request.settings.clone());
            state.request = request;
            Ok(())
        })
    }

    fn add(&self, clause: &Bound<'_, PyAny>, group: u32) -> Result<()> {
        let lits = literals(clause)?;
        self.with(|state| state.add(Colour(group), &lits))
    }

    fn add_all(&self, clauses: &Bound<'_, PyAny>, group: u32) -> Result<()> {
        self.with(|_| Ok(()))?;
        clauses::for_each(clauses, &mut |lits| self.with(|state| state.add(Colour(group), lits)))
    }

    /// Adds a file's clauses to this group, or else to their own. Returns its number of groups.
    fn load(&self, py: Python<'_>, input: Input, group: Option<u32>) -> Result<u32> {
        self.with(|state| {
            state.request.clone().run(py, |context, watch| {
                let (formula, header) = Inputs::from(input.open(watch)?).into_formula(context)?;
                state.change().reserve_vars(header.variables);
                for (own, lits) in formula.iter() {
                    context.budget.spend(TICKS_PER_CLAUSE)?;
                    state.add(group.map_or(own, Colour), lits)?;
                }
                Ok(header.groups)
            })
        })
    }

    fn reserve_groups(&self, groups: u32) -> Result<()> {
        self.with(|state| Ok(state.session.reserve_groups(groups)?))
    }

    fn solve(
        &self,
        assumptions: &Bound<'_, PyAny>,
        grouped: Option<Vec<(u32, Bound<'_, PyAny>)>>,
        budgets: Option<Budgets>,
        propagator: Option<&Bound<'_, PyAny>>,
    ) -> Result<Option<bool>> {
        let (py, plain) = (assumptions.py(), literals(assumptions)?);
        let grouped =
            grouped.iter().flatten().map(|(group, it)| Ok((Colour(*group), literal(it)?)));
        let lits = (&plain[..], &grouped.collect::<Result<Vec<_>>>()?[..]);
        let mut guard = self.state.enter()?;
        let State { session, request, answer, is_answer_due, .. } = alive(&mut guard)?;
        (*answer, *is_answer_due) = (None, false);
        lock(&self.link).wishes.drain(..).try_for_each(|var| session.observe(var))?;
        let mut bridge = propagator.map(|it| Bridge::new(it, &self.link)).transpose()?;

        let keeps_lock = bridge.as_ref().is_some_and(Bridge::is_called_often);
        let mut search = || {
            request.watched(|context, watch| {
                self.search(session, lits, budgets, bridge.as_mut(), (context, watch))
            })
        };
        let report = if keeps_lock { search() } else { py.detach(search) };
        let status = report.deliver(py);
        *is_answer_due = matches!(status, Ok(Some(_)));
        bridge.map_or(Ok(()), Bridge::finish).and(status)
    }

    fn interrupt(&self, is_interrupted: bool) {
        self.is_interrupted.store(is_interrupted, Relaxed);
    }

    /// The model or the failed assumptions.
    fn evidence<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyList>> {
        let lits = self.with(|state| match state.answer() {
            Some(Answer::Sat(lits) | Answer::Unsat(lits)) => Ok(numbers(lits)),
            _ => Ok(Vec::new()),
        })?;
        Ok(PyList::new(py, lits)?)
    }

    fn propagate(
        &self,
        assumptions: &Bound<'_, PyAny>,
        save_phases: bool,
    ) -> Result<(bool, Vec<i32>)> {
        let lits = literals(assumptions)?;
        let found = self.with(|state| Ok(state.change().propagate(&lits, save_phases)?))?;
        Ok((!found.conflict, numbers(&found.lits)))
    }

    /// PySAT's users count on these phases for minimal models, which a decision on a substitute or
    /// on a new variable would spoil.
    fn set_phases(&self, phases: &Bound<'_, PyAny>) -> Result<()> {
        let lits = literals(phases)?;
        self.with(|state| {
            state.request.settings.set("factor", false)?;
            state.change().set("factor", false)?;
            for lit in lits {
                state.session.freeze(lit.var());
                state.session.set_phase(lit);
            }
            Ok(())
        })
    }

    fn variables(&self) -> Result<u32> {
        self.with(|state| Ok(state.session.variables()))
    }

    fn clauses(&self) -> Result<u64> {
        self.with(|state| Ok(state.clauses))
    }

    fn statistics(&self) -> Result<Vec<(&'static str, u64)>> {
        self.with(|state| Ok(state.session.statistics().iter().collect()))
    }

    fn proof<'py>(&self, py: Python<'py>) -> Result<Option<Bound<'py, PyBytes>>> {
        self.with(|state| {
            let Some(proof) = &state.proof else { return Ok(None) };
            state.session.flush_proof()?;
            Ok(Some(PyBytes::new(py, &lock(&proof.0))))
        })
    }

    fn interpolants(&self, names: Names, keywords: &Bound<'_, PyDict>) -> Result<Circuit> {
        let request = self.with(|state| Ok(state.request.clone()))?.with(keywords)?;
        if request.settings.verify {
            return Err(crate::failure::misuse(
                "a solver keeps no clauses to verify with: use `check`",
            ));
        }
        self.with(|State { session, .. }| {
            request.run(keywords.py(), |context, _| {
                let found = session.interpolants(context)?;
                let netlist = Netlist::of_interpolants(&found, &|var| names.of(var));
                Ok(Circuit::new(netlist, session.variables()))
            })
        })
    }

    /// Makes ready for another propagator, which has heard nothing yet.
    fn connect(&self) -> Result<()> {
        self.with(|_| Ok(()))?;
        lock(&self.link).connect();
        Ok(())
    }

    fn observe(&self, var: &Bound<'_, PyAny>) -> Result<()> {
        let var = literal(var)?.var();
        if !lock(&self.link).observe_during_solve(var) {
            self.with(|state| Ok(state.change().observe(var)?))?;
            lock(&self.link).observed.insert(var);
        }
        Ok(())
    }

    fn ignore(&self, var: &Bound<'_, PyAny>) -> Result<()> {
        self.unobserve(&[variable(var)?])
    }

    fn reset_observed(&self) -> Result<()> {
        let vars = Vec::from_iter(lock(&self.link).observed.iter().copied());
        self.unobserve(&vars)
    }

    fn is_decision(&self, lit: &Bound<'_, PyAny>) -> Result<bool> {
        let var = literal(lit)?.var();
        Ok(lock(&self.link).is_decision(var))
    }

    fn set_active(&self, is_active: bool) {
        lock(&self.link).is_passive = !is_active;
    }

    fn is_active(&self) -> bool {
        !lock(&self.link).is_passive
    }
}
