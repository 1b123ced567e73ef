//! A solver in a shared library, behind IPASIR, the C interface of the SAT Competition.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};
use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result};
use drupe::Lit;
use libloading::Library;

use crate::incremental::{Answer, Incremental};

type Handle = *mut c_void;
type Terminator = extern "C" fn(*mut c_void) -> c_int;

/// Invariant: `handle` came from this library's `ipasir_init`, and each function has the type that
/// `ipasir.h` gives it. The library stays loaded for as long as they are here.
pub struct Ipasir {
    handle: Handle,
    add: unsafe extern "C" fn(Handle, i32),
    assume: unsafe extern "C" fn(Handle, i32),
    solve: unsafe extern "C" fn(Handle) -> c_int,
    val: unsafe extern "C" fn(Handle, i32) -> i32,
    failed: unsafe extern "C" fn(Handle, i32) -> c_int,
    release: unsafe extern "C" fn(Handle),
    /// The terminator points to it.
    _deadline: Box<Instant>,
    _library: Library,
}

extern "C" fn is_late(deadline: *mut c_void) -> c_int {
    // SAFETY: this is the boxed deadline, which outlives the solver.
    c_int::from(Instant::now() >= unsafe { *deadline.cast::<Instant>() })
}

impl Ipasir {
    pub fn new(path: &Path, deadline: Instant) -> Result<Self> {
        let mut deadline = Box::new(deadline);
        // SAFETY: the user vouches that the library implements IPASIR.
        unsafe {
            let library = Library::new(path).with_context(|| path.display().to_string())?;
            let handle = library.get::<unsafe extern "C" fn() -> Handle>("ipasir_init")?();
            let set_terminate = *library
                .get::<unsafe extern "C" fn(Handle, *mut c_void, Terminator)>(
                    "ipasir_set_terminate",
                )?;
            set_terminate(handle, (&raw mut *deadline).cast(), is_late);
            Ok(Self {
                handle,
                add: *library.get("ipasir_add")?,
                assume: *library.get("ipasir_assume")?,
                solve: *library.get("ipasir_solve")?,
                val: *library.get("ipasir_val")?,
                failed: *library.get("ipasir_failed")?,
                release: *library.get("ipasir_release")?,
                _deadline: deadline,
                _library: library,
            })
        }
    }
}

impl Incremental for Ipasir {
    fn add(&mut self, clause: &[Lit]) -> Result<()> {
        for number in clause.iter().map(|lit| lit.to_dimacs()).chain([0]) {
            // SAFETY: by the invariant; adding is allowed in every state.
            unsafe { (self.add)(self.handle, number) }
        }
        Ok(())
    }

    fn ask(&mut self, assumptions: &[Lit], watched: &[Lit]) -> Option<Answer> {
        let numbers = || assumptions.iter().map(|lit| lit.to_dimacs());
        // SAFETY: by the invariant; values are read only after 10, and failures only after 20.
        unsafe {
            numbers().for_each(|number| (self.assume)(self.handle, number));
            let is_true = |lit: &&Lit| (self.val)(self.handle, lit.to_dimacs()) == lit.to_dimacs();
            match (self.solve)(self.handle) {
                10 => Some((true, watched.iter().filter(is_true).count())),
                20 => Some((
                    false,
                    numbers().filter(|&number| (self.failed)(self.handle, number) != 0).count(),
                )),
                _ => None,
            }
        }
    }
}

impl Drop for Ipasir {
    fn drop(&mut self) {
        // SAFETY: by the invariant; the handle is not used again.
        unsafe { (self.release)(self.handle) }
    }
}
