//! The state of one solver between the calls of C, in safe Rust.

use std::ffi::{CString, c_char, c_int, c_void};
use std::fmt::Display;
use std::rc::Rc;

use drupe::job::{Context, Query, Session, Settings};
use drupe::solver::Outcome;
use drupe::{Budget, Colour, Lit, Stop};

use crate::Circuit;
use crate::propagator::{Adapter, Callbacks, Window};

type Terminate = (extern "C" fn(*mut c_void) -> c_int, *mut c_void);
type Learn = (extern "C" fn(*mut c_void, *mut i32), *mut c_void, usize);

const SATISFIABLE: c_int = 10;
const UNSATISFIABLE: c_int = 20;
const HIGHEST_EFFORT: u32 = 3;

pub(crate) struct State {
    session: Session,
    colour: Colour,
    clause: Vec<Lit>,
    assumptions: Vec<(Colour, Lit)>,
    /// Whether the last solve was refused. The session's answer is then that of an earlier one.
    was_refused: bool,
    pub terminate: Option<Terminate>,
    pub learn: Option<Learn>,
    pub propagator: Option<(Callbacks, *mut c_void)>,
    window: Rc<Window>,
    circuit: Option<Circuit>,
    fault: Option<Fault>,
}

pub(crate) struct Fault {
    message: CString,
    /// The solver no longer holds what the caller gave it, so no answer could be trusted.
    is_fatal: bool,
}

impl Fault {
    pub fn fatal(cause: impl Display) -> Fault {
        Fault { is_fatal: true, ..cause.into() }
    }
}

impl<T: Display> From<T> for Fault {
    fn from(cause: T) -> Fault {
        Fault { message: CString::new(cause.to_string()).unwrap_or_default(), is_fatal: false }
    }
}

fn is_over(terminate: Option<Terminate>) -> impl Fn() -> bool {
    move || terminate.is_some_and(|(function, data)| function(data) != 0)
}

impl State {
    pub fn new(start: fn(Settings) -> Session, window: Rc<Window>) -> State {
        State {
            session: start(Settings::default()),
            colour: Colour::A,
            clause: Vec::new(),
            assumptions: Vec::new(),
            was_refused: false,
            terminate: None,
            learn: None,
            propagator: None,
            window,
            circuit: None,
            fault: None,
        }
    }

    fn is_broken(&self) -> bool {
        self.fault.as_ref().is_some_and(|fault| fault.is_fatal)
    }

    pub fn note(&mut self, fault: Fault) {
        if !self.is_broken() {
            self.fault = Some(fault);
        }
    }

    pub fn message(&self) -> *const c_char {
        self.fault.as_ref().map_or(std::ptr::null(), |fault| fault.message.as_ptr())
    }

    pub fn add(&mut self, number: i32) -> Result<(), Fault> {
        if number == 0 {
            let added = self.session.add(self.colour, &self.clause);
            self.clause.clear();
            return added.map_err(Fault::fatal);
        }
        self.clause.push(Lit::from_dimacs(number).map_err(Fault::fatal)?);
        Ok(())
    }

    pub fn assume(&mut self, number: i32) -> Result<(), Fault> {
        self.assumptions.push((self.colour, Lit::from_dimacs(number).map_err(Fault::fatal)?));
        Ok(())
    }

    pub fn solve(&mut self) -> Result<c_int, Fault> {
        let assumptions = std::mem::take(&mut self.assumptions);
        self.was_refused = true;
        if self.is_broken() || !self.clause.is_empty() {
            return Err("the last clause has not been ended with 0".into());
        }
        let (learn, is_over) = (self.learn, is_over(self.terminate));
        let on_learn = |lits: &[Lit]| {
            let mut numbers: Vec<i32> = lits.iter().map(|lit| lit.to_dimacs()).chain([0]).collect();
            learn.into_iter().for_each(|(function, data, _)| function(data, numbers.as_mut_ptr()));
        };
        let mut query = Query::default();
        query.coloured_assumptions = &assumptions;
        query.on_learn = learn.map(|(_, _, longest)| (longest, &on_learn as _));
        let (window, mut budget) = (&*self.window, Budget::unlimited().with_terminator(&is_over));
        window.fault.take();
        let outcome = match self.propagator {
            None => self.session.search(&query, &mut budget),
            Some((callbacks, data)) => {
                let mut adapter = Adapter { callbacks, data, window, numbers: Vec::new() };
                self.session.search_with_propagator(&query, &mut adapter, &mut budget)
            }
        };
        let outcome = window.fault.take().map_or(Ok(outcome), Err)??;
        self.was_refused = false;
        match outcome {
            Outcome::Sat(_) => Ok(SATISFIABLE),
            Outcome::Unsat(_) => Ok(UNSATISFIABLE),
            Outcome::Unknown(Stop::Interrupted) => Ok(0),
            Outcome::Unknown(stop) => Err(stop.into()),
        }
    }

    pub fn observe(&mut self, number: i32) -> Result<(), Fault> {
        Ok(self.session.observe(Lit::from_dimacs(number)?.var())?)
    }

    pub fn unobserve(&mut self, number: i32) -> Result<(), Fault> {
        self.session.unobserve(Lit::from_dimacs(number)?.var());
        Ok(())
    }

    fn outcome(&self) -> Option<Outcome<'_>> {
        self.session.outcome().filter(|_| !self.was_refused)
    }

    pub fn value(&self, number: i32) -> Result<i32, Fault> {
        let Some(Outcome::Sat(model)) = self.outcome() else {
            return Err(
                "there is no model: the last solve did not return 10, or a clause followed".into(),
            );
        };
        Ok(model
            .value(Lit::from_dimacs(number)?)
            .map_or(0, |value| if value { number } else { -number }))
    }

    pub fn has_failed(&self, number: i32) -> Result<bool, Fault> {
        let Some(Outcome::Unsat(failed)) = self.outcome() else {
            return Err(
                "there is no refutation: the last solve did not return 20, or a clause followed"
                    .into(),
            );
        };
        Ok(failed.contains(Lit::from_dimacs(number)?))
    }

    pub fn set(
        &mut self,
        name: Option<String>,
        value: Option<impl Display>,
    ) -> Result<c_int, Fault> {
        let (name, value) = name.zip(value).ok_or("an option's name or value is null")?;
        Ok(self.session.set(&name, value).map(|()| 1)?)
    }

    pub fn set_colour(&mut self, group: u32) -> Result<(), Fault> {
        // If the group is refused, so are the clauses that were meant for it.
        self.colour = Colour(group);
        Ok(self.session.reserve_groups(group)?)
    }

    pub fn interpolate(
        &mut self,
        system: Option<String>,
        effort: u32,
    ) -> Result<*const Circuit, Fault> {
        if self.was_refused {
            return Err("there is no refutation: the last solve did not return 20".into());
        }
        let (mut settings, is_over) = (self.session.settings().clone(), is_over(self.terminate));
        settings.system = system.map(|name| name.parse()).transpose()?.or(settings.system);
        settings.effort = Some(effort.min(HIGHEST_EFFORT));
        let mut context = Context::new(settings, Budget::unlimited().with_terminator(&is_over));
        let interpolants = self.session.interpolants(&mut context)?;
        Ok(self.circuit.insert(Circuit::new(&interpolants)))
    }
}
