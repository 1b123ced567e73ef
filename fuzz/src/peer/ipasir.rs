//! A solver in a shared library, behind IPASIR.

use std::ffi::{c_int, c_void};
use std::path::Path;

use anyhow::{Result, bail};

use super::{Answer, Peer, Question};

type Handle = *mut c_void;

/// Invariant: each function has the type that IPASIR gives it, and the library is still loaded.
pub struct Library {
    init: unsafe extern "C" fn() -> Handle,
    release: unsafe extern "C" fn(Handle),
    add: unsafe extern "C" fn(Handle, i32),
    assume: unsafe extern "C" fn(Handle, i32),
    solve: unsafe extern "C" fn(Handle) -> c_int,
    val: unsafe extern "C" fn(Handle, i32) -> i32,
    _loaded: libloading::Library,
}

/// Invariant: the handle is a live solver of the library.
pub struct Session<'l> {
    library: &'l Library,
    handle: Handle,
    /// The variables that the solver has seen. Only those have values.
    seen: Vec<bool>,
    /// IPASIR has no constraint, so each gets a switch above the trace's variables.
    last_switch: i32,
}

impl Library {
    pub fn open(path: &Path) -> Result<Library> {
        // SAFETY: the user vouches that the library implements IPASIR.
        unsafe {
            let loaded = libloading::Library::new(std::path::absolute(path)?)?;
            Ok(Library {
                init: *loaded.get("ipasir_init")?,
                release: *loaded.get("ipasir_release")?,
                add: *loaded.get("ipasir_add")?,
                assume: *loaded.get("ipasir_assume")?,
                solve: *loaded.get("ipasir_solve")?,
                val: *loaded.get("ipasir_val")?,
                _loaded: loaded,
            })
        }
    }

    pub fn start(&self, variables: i32) -> Session<'_> {
        // SAFETY: by the library's invariant.
        let handle = unsafe { (self.init)() };
        Session {
            library: self,
            handle,
            seen: vec![false; variables as usize + 1],
            last_switch: variables,
        }
    }
}

impl Session<'_> {
    fn send(&mut self, function: unsafe extern "C" fn(Handle, i32), lit: i32) {
        self.seen.get_mut(lit.unsigned_abs() as usize).into_iter().for_each(|seen| *seen = true);
        // SAFETY: by the invariants; adding and assuming are allowed in every state.
        unsafe { function(self.handle, lit) }
    }
}

impl Peer for Session<'_> {
    fn add(&mut self, clause: &[i32]) {
        clause.iter().chain(&[0]).for_each(|&lit| self.send(self.library.add, lit));
    }

    fn ask(&mut self, question: &Question) -> Result<Answer> {
        if let Some(clause) = &question.constraint {
            self.last_switch += 1;
            self.add(&[&clause[..], &[-self.last_switch]].concat());
            self.send(self.library.assume, self.last_switch);
        }
        question.assumptions.iter().for_each(|&lit| self.send(self.library.assume, lit));
        // SAFETY: by the invariants; this is only called after the answer 10.
        let value =
            |var: i32| if unsafe { (self.library.val)(self.handle, var) } > 0 { var } else { -var };
        let variables = (1..self.seen.len() as i32).filter(|&var| self.seen[var as usize]);
        // SAFETY: by the invariants; solving is allowed in every state.
        match unsafe { (self.library.solve)(self.handle) } {
            10 => Ok(Answer::Sat(Some(variables.map(value).collect()))),
            20 => Ok(Answer::Unsat(question.clone())),
            other => bail!("the library's ipasir_solve returned {other}"),
        }
    }
}

impl Drop for Session<'_> {
    fn drop(&mut self) {
        // SAFETY: by the invariants; the handle is not used again.
        unsafe { (self.library.release)(self.handle) }
    }
}
