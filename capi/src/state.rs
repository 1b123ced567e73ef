//! The state of one solver between the calls of C, in safe Rust.

use std::ffi::{CString, c_char, c_int, c_void};
use std::fmt::Display;

use drupe_itp::{Colour, Mirror, System, engine_options, interpolate};
use drupe_solver::{Budget, Lit, Options, Outcome, Query, Solver, Stop};

use crate::Circuit;

type Terminate = (extern "C" fn(*mut c_void) -> c_int, *mut c_void);
type Learn = (extern "C" fn(*mut c_void, *mut i32), *mut c_void, usize);

pub(crate) struct State {
    solver: Solver<Option<Mirror>>,
    interpolation: drupe_itp::Options,
    colour: Colour,
    clause: Vec<Lit>,
    assumptions: Vec<(Lit, Option<Colour>)>,
    pub terminate: Option<Terminate>,
    pub learn: Option<Learn>,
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
    pub fn new(interpolates: bool) -> State {
        let options = if interpolates { engine_options() } else { Options::default() };
        State {
            solver: Solver::with_tracer(options, interpolates.then(Mirror::new)),
            interpolation: drupe_itp::Options::default(),
            colour: Colour::A,
            clause: Vec::new(),
            assumptions: Vec::new(),
            terminate: None,
            learn: None,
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
            return self.solver.add_clause(self.clause.drain(..)).map(drop).map_err(Fault::fatal);
        }
        self.clause.push(Lit::from_dimacs(number).map_err(Fault::fatal)?);
        Ok(())
    }

    pub fn assume(&mut self, number: i32) -> Result<(), Fault> {
        self.assumptions.push((Lit::from_dimacs(number).map_err(Fault::fatal)?, Some(self.colour)));
        Ok(())
    }

    pub fn solve(&mut self) -> Result<c_int, Fault> {
        let coloured = std::mem::take(&mut self.assumptions);
        if self.is_broken() || !self.clause.is_empty() {
            return Err("the last clause has not been ended with 0".into());
        }
        let (learn, is_over) = (self.learn, is_over(self.terminate));
        let on_learn = |lits: &[Lit]| {
            let mut numbers: Vec<i32> = lits.iter().map(|lit| lit.to_dimacs()).chain([0]).collect();
            learn.into_iter().for_each(|(function, data, _)| function(data, numbers.as_mut_ptr()));
        };
        let assumptions: Vec<Lit> = coloured.iter().map(|&(lit, _)| lit).collect();
        let query = Query::new().assume(&assumptions);
        let query = learn.map_or(query, |(_, _, longest)| query.on_learn(longest, &on_learn));
        let status = match self
            .solver
            .solve_with(&query, &mut Budget::unlimited().with_terminator(&is_over))
        {
            Outcome::Sat(_) => 10,
            Outcome::Unsat(_) => 20,
            Outcome::Unknown(Stop::Interrupted) => 0,
            Outcome::Unknown(stop) => return Err(stop.into()),
        };
        if let Some(mirror) = self.solver.tracer_mut() {
            mirror.colour_assumptions(coloured);
        }
        Ok(status)
    }

    pub fn value(&self, number: i32) -> Result<i32, Fault> {
        let Some(Outcome::Sat(model)) = self.solver.outcome() else {
            return Err("there is no model: the last solve did not return 10".into());
        };
        Ok(model
            .value(Lit::from_dimacs(number)?)
            .map_or(0, |value| if value { number } else { -number }))
    }

    pub fn has_failed(&self, number: i32) -> Result<bool, Fault> {
        let Some(Outcome::Unsat(failed)) = self.solver.outcome() else {
            return Err("there is no refutation: the last solve did not return 20".into());
        };
        Ok(failed.contains(Lit::from_dimacs(number)?))
    }

    pub fn set_option(&mut self, name: &str, value: u32) -> Result<(), Fault> {
        if self.interpolation.tuning.get(name).is_some() {
            return Ok(self.interpolation.tuning.set(name, value)?);
        }
        self.interpolation.engine.set(name, value)?;
        Ok(self.solver.set_option(name, value)?)
    }

    pub fn set_colour(&mut self, group: u32) -> Result<(), Fault> {
        self.colour = Colour(group);
        self.mirror().map(|mirror| mirror.set_colour(Colour(group)))
    }

    pub fn interpolate(
        &mut self,
        system: Option<String>,
        effort: u32,
    ) -> Result<*const Circuit, Fault> {
        let (mut options, is_over) = (self.interpolation.clone(), is_over(self.terminate));
        (options.system, options.effort) =
            (system.map(|name| name.parse::<System>()).transpose()?, effort);
        let budget = &mut Budget::unlimited().with_terminator(&is_over);
        let core = self.mirror()?.trim(&options.tuning, budget)?;
        let interpolants = interpolate(core, &options, budget, &mut |_| {})?;
        Ok(self.circuit.insert(Circuit::new(&interpolants)))
    }

    fn mirror(&mut self) -> Result<&mut Mirror, Fault> {
        let refusal = "this solver keeps no proof: make it with drupe_init_interpolating";
        self.solver.tracer_mut().as_mut().ok_or_else(|| refusal.into())
    }
}
