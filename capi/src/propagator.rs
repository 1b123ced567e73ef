//! A propagator whose callbacks are C functions.
//!
//! They act on the search through the solver's own handle, and never get a pointer to it. So a call
//! at the wrong time is found out, and becomes an error.

use std::cell::{Cell, RefCell};
use std::ffi::{c_int, c_void};

use drupe::Lit;
use drupe::solver::{Propagator, Search};

use crate::state::Fault;

/// `drupe_propagator` of the header.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct Callbacks {
    is_lazy: c_int,
    assign: Option<extern "C" fn(*mut c_void, *const i32, usize)>,
    new_level: Option<extern "C" fn(*mut c_void)>,
    backtrack: Option<extern "C" fn(*mut c_void, u32)>,
    propagate: Option<extern "C" fn(*mut c_void)>,
    explain: Option<extern "C" fn(*mut c_void, i32)>,
    decide: Option<extern "C" fn(*mut c_void) -> i32>,
    check_model: Option<extern "C" fn(*mut c_void, *const i32, usize) -> c_int>,
}

/// What the running callback may do. Each pointer is to a `Search`, and lives until it returns.
#[derive(Clone, Copy, Default)]
enum Access {
    #[default]
    None,
    Read(*const ()),
    Act(*mut ()),
}

/// The way from a solver's handle to its running search.
#[derive(Default)]
pub(crate) struct Window {
    access: Cell<Access>,
    /// The first wrong call, until it is reported.
    pub fault: RefCell<Option<Fault>>,
}

impl Window {
    pub fn read<R>(&self, look: impl FnOnce(&Search<'_>) -> Result<R, Fault>) -> Result<R, Fault> {
        let search = match self.access.get() {
            Access::None => {
                return Err("only a propagator's callback can look at the search".into());
            }
            Access::Read(search) => search,
            Access::Act(search) => search.cast_const(),
        };
        // SAFETY: `open` has lent the search out, and its own reference rests meanwhile.
        look(unsafe { &*search.cast() })
    }

    pub fn act<R>(
        &self,
        act: impl FnOnce(&mut Search<'_>) -> Result<R, Fault>,
    ) -> Result<R, Fault> {
        let Access::Act(search) = self.access.get() else {
            return Err(
                "only propagate, explain, decide and check_model can act on the search".into()
            );
        };
        // SAFETY: as in `read`. Nothing that acts calls back into C, so this is the only reference.
        act(unsafe { &mut *search.cast() })
    }

    pub fn note(&self, fault: Fault) {
        self.fault.borrow_mut().get_or_insert(fault);
    }

    fn open<R>(&self, access: Access, callback: impl FnOnce() -> R) -> R {
        self.access.set(access);
        let result = callback();
        self.access.set(Access::None);
        result
    }

    /// Asks a question, and stops the solve if any call has been wrong.
    fn ask<R>(&self, search: &mut Search<'_>, callback: impl FnOnce() -> R) -> R {
        let result = self.open(Access::Act(std::ptr::from_mut(search).cast()), callback);
        if self.fault.borrow().is_some() {
            search.stop();
        }
        result
    }
}

pub(crate) struct Adapter<'w> {
    pub callbacks: Callbacks,
    pub data: *mut c_void,
    pub window: &'w Window,
    pub numbers: Vec<i32>,
}

impl Adapter<'_> {
    fn convert(&mut self, lits: &[Lit]) -> (*const i32, usize) {
        self.numbers.clear();
        self.numbers.extend(lits.iter().map(|lit| lit.to_dimacs()));
        (self.numbers.as_ptr(), lits.len())
    }
}

impl Propagator for Adapter<'_> {
    fn is_lazy(&self) -> bool {
        self.callbacks.is_lazy != 0
    }

    fn assign(&mut self, lits: &[Lit], search: &Search<'_>) {
        if let Some(assign) = self.callbacks.assign {
            let (numbers, count) = self.convert(lits);
            let access = Access::Read(std::ptr::from_ref(search).cast());
            self.window.open(access, || assign(self.data, numbers, count));
        }
    }

    fn new_level(&mut self) {
        self.callbacks.new_level.into_iter().for_each(|new_level| new_level(self.data));
    }

    fn backtrack(&mut self, level: u32) {
        self.callbacks.backtrack.into_iter().for_each(|backtrack| backtrack(self.data, level));
    }

    fn propagate(&mut self, search: &mut Search<'_>) {
        self.window.ask(search, || self.callbacks.propagate.map(|propagate| propagate(self.data)));
    }

    fn explain(&mut self, lit: Lit, search: &mut Search<'_>) {
        let explain = self.callbacks.explain;
        self.window.ask(search, || explain.map(|explain| explain(self.data, lit.to_dimacs())));
    }

    fn decide(&mut self, search: &mut Search<'_>) -> Option<Lit> {
        self.window.ask(search, || {
            let number =
                self.callbacks.decide.map(|decide| decide(self.data)).filter(|&it| it != 0)?;
            Lit::from_dimacs(number).map_err(|error| self.window.note(error.into())).ok()
        })
    }

    fn check_model(&mut self, model: &[Lit], search: &mut Search<'_>) -> bool {
        let (numbers, count) = self.convert(model);
        let check = self.callbacks.check_model;
        self.window.ask(search, || check.is_none_or(|check| check(self.data, numbers, count) != 0))
    }
}
