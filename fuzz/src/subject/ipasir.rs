//! A solver in a shared library, behind IPASIR, the C interface of the SAT Competition.

use std::collections::BTreeSet;
use std::ffi::{c_int, c_void};
use std::path::Path;
use std::rc::Rc;
use std::time::Instant;

use anyhow::{Context, Result, bail};
use drupe::Lit;
use drupe::solver::Status;

use super::{Answer, Subject};
use crate::numbers::{lit, lits, numbers};

type Handle = *mut c_void;
type Terminator = extern "C" fn(*mut c_void) -> c_int;

/// A loaded library, which can start any number of solvers.
// Invariant: each function has the type that IPASIR gives it, and the library is still loaded.
#[derive(Debug)]
pub struct Library {
    init: unsafe extern "C" fn() -> Handle,
    release: unsafe extern "C" fn(Handle),
    add: unsafe extern "C" fn(Handle, i32),
    assume: unsafe extern "C" fn(Handle, i32),
    solve: unsafe extern "C" fn(Handle) -> c_int,
    val: unsafe extern "C" fn(Handle, i32) -> i32,
    // A solver in the making often lacks these two.
    failed: Option<unsafe extern "C" fn(Handle, i32) -> c_int>,
    set_terminate: Option<unsafe extern "C" fn(Handle, *mut c_void, Terminator)>,
    _loaded: libloading::Library,
}

/// One solver of a [`Library`].
// Invariant: the handle is a live solver of the library, in the state that `status` names.
#[derive(Debug)]
pub struct Session<'l> {
    library: &'l Library,
    handle: Handle,
    status: Status,
    /// The solver's terminator points to this, so it is shared and never changed.
    deadline: Option<Rc<Instant>>,
}

impl Library {
    /// Loads the library at this path.
    ///
    /// # Safety
    /// Loading runs the library's code, and its `ipasir_` functions must be those of IPASIR.
    pub unsafe fn open(path: &Path) -> Result<Library> {
        let load = || -> Result<Library> {
            // SAFETY: the caller vouches for the library, and so for the types of its functions.
            unsafe {
                let loaded = libloading::Library::new(std::path::absolute(path)?)?;
                Ok(Library {
                    init: *loaded.get("ipasir_init")?,
                    release: *loaded.get("ipasir_release")?,
                    add: *loaded.get("ipasir_add")?,
                    assume: *loaded.get("ipasir_assume")?,
                    solve: *loaded.get("ipasir_solve")?,
                    val: *loaded.get("ipasir_val")?,
                    failed: loaded.get("ipasir_failed").ok().map(|symbol| *symbol),
                    set_terminate: loaded.get("ipasir_set_terminate").ok().map(|symbol| *symbol),
                    _loaded: loaded,
                })
            }
        };
        load().with_context(|| path.display().to_string())
    }

    /// A solver with no clauses.
    pub fn start(&self) -> Session<'_> {
        // SAFETY: by the library's invariant.
        let handle = unsafe { (self.init)() };
        Session { library: self, handle, status: Status::Unknown, deadline: None }
    }

    /// A solver with no clauses, to be fuzzed.
    pub fn subject(&self) -> impl Subject {
        Fuzzed { session: self.start(), seen: BTreeSet::new() }
    }
}

extern "C" fn is_late(deadline: *mut c_void) -> c_int {
    // SAFETY: this is the session's deadline, which lives as long as the solver points to it.
    c_int::from(Instant::now() >= unsafe { *deadline.cast::<Instant>() })
}

impl Session<'_> {
    /// Makes each solve give up at this time.
    ///
    /// # Errors
    /// The library has no `ipasir_set_terminate`.
    pub fn set_deadline(&mut self, deadline: Instant) -> Result<()> {
        let set_terminate =
            self.library.set_terminate.context("the library has no ipasir_set_terminate")?;
        let deadline = Rc::new(deadline);
        // SAFETY: by the invariants; this is allowed in every state.
        unsafe { set_terminate(self.handle, Rc::as_ptr(&deadline).cast_mut().cast(), is_late) };
        self.deadline = Some(deadline);
        Ok(())
    }

    /// Adds a clause.
    pub fn add(&mut self, clause: &[Lit]) {
        self.status = Status::Unknown;
        for number in clause.iter().map(|lit| lit.to_dimacs()).chain([0]) {
            // SAFETY: by the invariants; adding is allowed in every state.
            unsafe { (self.library.add)(self.handle, number) }
        }
    }

    /// Solves with these literals true.
    pub fn solve(&mut self, assumptions: &[Lit]) -> Status {
        for lit in assumptions {
            // SAFETY: by the invariants; assuming is allowed in every state.
            unsafe { (self.library.assume)(self.handle, lit.to_dimacs()) }
        }
        // SAFETY: by the invariants; solving is allowed in every state.
        self.status = match unsafe { (self.library.solve)(self.handle) } {
            10 => Status::Sat,
            20 => Status::Unsat,
            _ => Status::Unknown,
        };
        self.status
    }

    /// Whether the model makes the literal true. `None` unless the last call was a satisfiable solve.
    pub fn is_true(&self, lit: Lit) -> Option<bool> {
        let number = lit.to_dimacs();
        // SAFETY: by the invariants; values may be read in this state.
        let value = || unsafe { (self.library.val)(self.handle, number) };
        (self.status == Status::Sat).then(|| value() == number)
    }

    /// Whether this assumption failed. `None` unless the last call was an unsatisfiable solve, and
    /// the library has `ipasir_failed`.
    pub fn has_failed(&self, lit: Lit) -> Option<bool> {
        let failed = self.library.failed.filter(|_| self.status == Status::Unsat)?;
        // SAFETY: by the invariants; failures may be read in this state.
        Some(unsafe { failed(self.handle, lit.to_dimacs()) } != 0)
    }
}

impl Drop for Session<'_> {
    fn drop(&mut self) {
        // SAFETY: by the invariants; the handle is not used again.
        unsafe { (self.library.release)(self.handle) }
    }
}

struct Fuzzed<'l> {
    session: Session<'l>,
    /// The variables that the solver has seen. Only those have values.
    seen: BTreeSet<i32>,
}

impl Subject for Fuzzed<'_> {
    fn add(&mut self, clause: &[i32]) -> Result<()> {
        self.seen.extend(clause.iter().map(|lit| lit.abs()));
        self.session.add(&lits(clause));
        Ok(())
    }

    fn solve(&mut self, assumptions: &[i32]) -> Result<Answer> {
        self.seen.extend(assumptions.iter().map(|lit| lit.abs()));
        let (session, assumed) = (&mut self.session, lits(assumptions));
        match session.solve(&assumed) {
            Status::Sat => {
                let value = |&var| if session.is_true(lit(var)) == Some(true) { var } else { -var };
                Ok(Answer::Sat(Some(self.seen.iter().map(value).collect())))
            }
            Status::Unsat => {
                // A library that cannot tell blames them all.
                let may_have_failed = |lit: &Lit| session.has_failed(*lit) != Some(false);
                let failed: Vec<Lit> = assumed.into_iter().filter(may_have_failed).collect();
                Ok(Answer::Unsat(Some(numbers(&failed))))
            }
            Status::Unknown => bail!("the library's ipasir_solve returned neither 10 nor 20"),
        }
    }
}
