//! A Python object with PySAT's `Propagator` protocol, as a propagator of drupe's.
//!
//! An exception must not unwind through the search. The first one is kept, the object is asked
//! nothing more, and the search is stopped at the next chance.

use std::collections::BTreeSet;
use std::sync::Mutex;

use drupe::solver::{Propagator, Search};
use drupe::{Lit, Var};
use pyo3::call::PyCallArgs;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList};
use rustc_hash::FxHashSet;

use crate::clauses::{literal, numbers, read_into};
use crate::failure::{Failure, PropagatorError, Result, lock};

/// What the solver's methods share with a running search, and what lasts from one solve to the next.
#[derive(Default)]
pub struct Link {
    pub observed: BTreeSet<Var>,
    /// Whether the object has asked to check models only.
    pub is_passive: bool,
    is_solving: bool,
    /// Observed by a callback. A solve may end before it has taken them, so the next one begins so.
    pub wishes: Vec<Var>,
    /// How many of them the running search has been told.
    granted: usize,
    /// The observed variables that are decided, each with its level, lowest first.
    decisions: Vec<(u32, Var)>,
    /// The variables that the object has been told are fixed. Each solve announces them again.
    fixed: FxHashSet<Var>,
}

impl Link {
    pub fn connect(&mut self) {
        self.is_passive = false;
        self.fixed.clear();
    }

    pub fn forget(&mut self, var: Var) {
        self.observed.remove(&var);
        self.fixed.remove(&var);
        self.wishes.retain(|&wish| wish != var);
    }

    /// Returns false if no solve is running.
    pub fn observe_during_solve(&mut self, var: Var) -> bool {
        if self.is_solving && self.observed.insert(var) {
            self.wishes.push(var);
        }
        self.is_solving
    }

    pub fn is_decision(&self, var: Var) -> bool {
        self.decisions.iter().rev().any(|&(_, decided)| decided == var)
    }
}

/// The object may lack any of these but `check_model`.
type Method = Option<Py<PyAny>>;

struct Methods {
    on_assignment: Method,
    on_new_level: Method,
    on_backtrack: Method,
    propagate: Method,
    provide_reason: Method,
    has_clause: Method,
    add_clause: Method,
    decide: Method,
    check_model: Method,
}

/// Lives for one solve.
pub struct Bridge<'a> {
    methods: Methods,
    link: &'a Mutex<Link>,
    is_lazy: bool,
    /// Whether the object follows the trail. This changes only at the root, so it misses no half.
    is_listening: bool,
    level: u32,
    /// The level that the object knows of.
    told_level: u32,
    /// Fixed literals that came while it did not listen.
    untold: Vec<Lit>,
    lits: Vec<Lit>,
    raised: Option<Failure>,
}

/// What a method returns, unless that is `None` or there is no such method.
fn call<'py>(
    py: Python<'py>,
    method: &Method,
    arguments: impl PyCallArgs<'py>,
) -> PyResult<Option<Bound<'py, PyAny>>> {
    let Some(method) = method else { return Ok(None) };
    Ok(Some(method.bind(py).call1(arguments)?).filter(|result| !result.is_none()))
}

fn is_true(result: Option<Bound<'_, PyAny>>) -> PyResult<bool> {
    result.map_or(Ok(false), |result| result.is_truthy())
}

impl<'a> Bridge<'a> {
    pub fn new(object: &Bound<'_, PyAny>, link: &'a Mutex<Link>) -> Result<Bridge<'a>> {
        let method = |name: &str| object.getattr_opt(name).map(|found| found.map(Bound::unbind));
        let methods = Methods {
            on_assignment: method("on_assignment")?,
            on_new_level: method("on_new_level")?,
            on_backtrack: method("on_backtrack")?,
            propagate: method("propagate")?,
            provide_reason: method("provide_reason")?,
            has_clause: method("has_clause")?,
            add_clause: method("add_clause")?,
            decide: method("decide")?,
            check_model: Some(object.getattr("check_model")?.unbind()),
        };
        let is_lazy = is_true(object.getattr_opt("is_lazy")?)?;
        let mut shared = lock(link);
        (shared.is_solving, shared.granted) = (true, 0);
        let is_listening = !is_lazy && !shared.is_passive;
        let (level, told_level, untold, lits, raised) = Default::default();
        Ok(Bridge { methods, link, is_lazy, is_listening, level, told_level, untold, lits, raised })
    }

    /// If so, the solve keeps the interpreter lock, and other threads run during the callbacks.
    pub fn is_called_often(&self) -> bool {
        self.is_listening
    }

    /// Raises the exception, if there was one.
    pub fn finish(self) -> Result<()> {
        let mut link = lock(self.link);
        link.is_solving = false;
        link.decisions.clear();
        self.raised.map_or(Ok(()), Err)
    }

    fn tell<T>(&mut self, calls: impl FnOnce(&mut Self, Python<'_>) -> Result<T>) -> Option<T> {
        if self.raised.is_some() {
            return None;
        }
        // A daemon thread may outlive the interpreter.
        Python::try_attach(|py| calls(self, py))?
            .map_err(|failure| self.raised = Some(failure))
            .ok()
    }

    /// [`Bridge::tell`], where the search can be acted on.
    fn ask<T>(
        &mut self,
        search: &mut Search<'_>,
        calls: impl FnOnce(&mut Self, Python<'_>, &mut Search<'_>) -> Result<T>,
    ) -> Option<T> {
        let answer = self.tell(|bridge, py| calls(bridge, py, search));
        if answer.is_none() {
            search.stop();
        }
        answer
    }

    /// Passes on what the object has observed. That must come before the literals that need it.
    fn grant_wishes(&self, search: &mut Search<'_>) {
        let mut link = lock(self.link);
        link.wishes[link.granted..].iter().for_each(|&var| search.observe(var));
        link.granted = link.wishes.len();
    }

    fn is_active(&self) -> bool {
        self.is_listening && !lock(self.link).is_passive
    }

    /// Follows `enable_propagator` and `disable_propagator`.
    fn switch_at_root(&mut self) {
        if self.level == 0 {
            self.is_listening = !lock(self.link).is_passive;
            if self.is_listening {
                let untold = std::mem::take(&mut self.untold);
                self.tell_fixed(&untold);
            }
        }
    }

    fn tell_fixed(&mut self, lits: &[Lit]) {
        self.tell(|bridge, py| {
            for lit in lits {
                if !lock(bridge.link).fixed.contains(&lit.var()) {
                    call(py, &bridge.methods.on_assignment, (lit.to_dimacs(), true))?;
                    lock(bridge.link).fixed.insert(lit.var());
                }
            }
            Ok(())
        });
    }

    fn note_decisions(&self, lits: &[Lit], search: &Search<'_>) {
        let decided = lits.iter().filter(|&&lit| search.is_decision(lit));
        lock(self.link).decisions.extend(decided.map(|lit| (search.level(), lit.var())));
    }

    /// Adds `self.lits`, which were read from `clause`. A `drupe.Lemma` says more about them.
    fn add(&self, clause: &Bound<'_, PyAny>, search: &mut Search<'_>) -> Result<()> {
        let (mut group, mut is_forgettable) = (None, false);
        if !clause.is_exact_instance_of::<PyList>() {
            let given = clause.getattr_opt("group")?.filter(|group| !group.is_none());
            group = given.map(|group| group.extract::<u32>()).transpose()?;
            is_forgettable = is_true(clause.getattr_opt("forgettable")?)?;
        }
        let lemma = search.add_clause(&self.lits).forgettable(is_forgettable);
        if let Some(group) = group {
            lemma.group(group);
        }
        Ok(())
    }

    /// Takes the object's clauses. One that changes the trail is the last, if the object follows the
    /// trail: it may go on offering that clause until it has heard of the change.
    fn take_clauses(
        &mut self,
        py: Python<'_>,
        search: &mut Search<'_>,
        enough: usize,
    ) -> Result<()> {
        let announces = self.methods.has_clause.is_some();
        while !announces || is_true(call(py, &self.methods.has_clause, ())?)? {
            let Some(clause) = call(py, &self.methods.add_clause, ())? else {
                let silence = "`has_clause` is true, but `add_clause` gives none";
                return if announces {
                    Err(PropagatorError::new_err(silence).into())
                } else {
                    Ok(())
                };
            };
            read_into(&clause, &mut self.lits)?;
            if self.lits.is_empty() && !announces {
                break;
            }
            self.grant_wishes(search);
            self.add(&clause, search)?;
            let values = || self.lits.iter().map(|&lit| search.value(lit));
            let changes_trail = values().all(|value| value != Some(true))
                && values().filter(Option::is_none).count() <= enough;
            if self.lits.is_empty() || (changes_trail && self.is_active()) {
                break;
            }
        }
        self.grant_wishes(search);
        Ok(())
    }
}

impl Propagator for Bridge<'_> {
    fn is_lazy(&self) -> bool {
        self.is_lazy
    }

    fn assign(&mut self, lits: &[Lit], search: &Search<'_>) {
        if search.level() == 0 {
            return if self.is_listening {
                self.tell_fixed(lits)
            } else {
                self.untold.extend(lits)
            };
        }
        self.note_decisions(lits, search);
        if self.is_listening {
            self.tell(|bridge, py| {
                for lit in lits {
                    call(py, &bridge.methods.on_assignment, (lit.to_dimacs(), false))?;
                }
                Ok(())
            });
        }
    }

    fn new_level(&mut self) {
        self.level += 1;
        if self.is_listening {
            self.tell(|bridge, py| {
                bridge.told_level += 1;
                Ok(call(py, &bridge.methods.on_new_level, ()).map(drop)?)
            });
        }
    }

    /// The object hears of this even after an exception, so that it can serve the next solve.
    fn backtrack(&mut self, level: u32) {
        self.level = level;
        let mut link = lock(self.link);
        let kept = link.decisions.partition_point(|&(decided, _)| decided <= level);
        link.decisions.truncate(kept);
        drop(link);
        if level < self.told_level {
            self.told_level = level;
            let told =
                Python::try_attach(|py| call(py, &self.methods.on_backtrack, (level,)).map(drop));
            self.raised = self.raised.take().or(told.and_then(PyResult::err).map(Failure::from));
        }
    }

    fn propagate(&mut self, search: &mut Search<'_>) {
        self.switch_at_root();
        if !self.is_active() && self.raised.is_none() {
            return;
        }
        self.ask(search, |bridge, py, search| {
            bridge.lits.clear();
            if let Some(implied) = call(py, &bridge.methods.propagate, ())? {
                read_into(&implied, &mut bridge.lits)?;
            }
            if bridge.lits.iter().all(|&lit| search.value(lit) == Some(true)) {
                return bridge.take_clauses(py, search, 1);
            }
            bridge.grant_wishes(search);
            bridge.lits.iter().for_each(|&lit| search.imply(lit));
            Ok(())
        });
    }

    fn explain(&mut self, lit: Lit, search: &mut Search<'_>) {
        self.ask(search, |bridge, py, search| {
            let silence =
                || PropagatorError::new_err(format!("`provide_reason({lit})` gives none"));
            let reason = call(py, &bridge.methods.provide_reason, (lit.to_dimacs(),))?;
            let reason = reason.ok_or_else(silence)?;
            read_into(&reason, &mut bridge.lits)?;
            bridge.add(&reason, search)
        });
    }

    fn decide(&mut self, search: &mut Search<'_>) -> Option<Lit> {
        if (self.methods.decide.is_none() || !self.is_active()) && self.raised.is_none() {
            return None;
        }
        let wish = self.ask(search, |bridge, py, search| {
            let is_zero = |it: &Bound<'_, PyAny>| {
                it.is_instance_of::<PyInt>() && !it.is_truthy().unwrap_or(true)
            };
            let wish = call(py, &bridge.methods.decide, ())?.filter(|it| !is_zero(it));
            bridge.grant_wishes(search);
            wish.as_ref().map(literal).transpose()
        });
        // CaDiCaL passes over an assigned literal, and PySAT's users rely on that.
        wish.flatten().filter(|&lit| search.value(lit).is_none())
    }

    fn check_model(&mut self, model: &[Lit], search: &mut Search<'_>) -> bool {
        if self.is_lazy {
            lock(self.link).decisions.clear();
            self.note_decisions(model, search);
        }
        let verdict = self.ask(search, |bridge, py, search| {
            let is_model = is_true(call(py, &bridge.methods.check_model, (numbers(model),))?)?;
            if is_model {
                bridge.grant_wishes(search);
            } else {
                bridge.take_clauses(py, search, 0)?;
            }
            Ok(is_model)
        });
        verdict.unwrap_or(false)
    }
}
