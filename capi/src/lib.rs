//! The SAT solver drupe as a C library: IPASIR, plus calls for colours and interpolants.
//!
//! The headers `include/ipasir.h` and `include/drupe.h` describe each function. No panic leaves this
//! crate: it becomes a message for `drupe_error`.
//!
//! ```
//! use drupe_ipasir::*;
//!
//! let solver = ipasir_init();
//! // SAFETY: the solver is live until it is released.
//! unsafe {
//!     [-1, 0].into_iter().for_each(|lit| ipasir_add(solver, lit));
//!     assert_eq!((ipasir_solve(solver), ipasir_val(solver, 1)), (10, -1));
//!     ipasir_release(solver);
//! }
//! ```
//!
//! # Safety
//!
//! For every function here: `solver` is null or comes from an `init` function and is not released
//! yet, no other thread uses it, each string is null or ends in 0, and callbacks do not unwind.
#![allow(unsafe_code, clippy::missing_safety_doc)]

mod circuit;
mod state;

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, c_char, c_int, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};

use drupe::job::{Session, Settings};

pub use circuit::Circuit;
use state::{Fault, State};

struct Handle {
    /// The cell turns a call from inside a callback into one that does nothing.
    state: RefCell<State>,
    /// Whether there has been such a call, and no message yet.
    was_reentered: Cell<bool>,
}

fn new_handle(start: fn(Settings) -> Session) -> *mut c_void {
    let handle = Handle { state: State::new(start).into(), was_reentered: false.into() };
    Box::into_raw(Box::new(handle)).cast()
}

/// Runs a call, or gives `otherwise` if it fails in any way.
unsafe fn with<R>(
    solver: *mut c_void,
    otherwise: R,
    call: impl FnOnce(&mut State) -> Result<R, Fault>,
) -> R {
    // SAFETY: the caller gives null or a live handle, and only shared references to it are made.
    let Some(handle) = (unsafe { solver.cast::<Handle>().as_ref() }) else { return otherwise };
    let Ok(mut state) = handle.state.try_borrow_mut() else {
        handle.was_reentered.set(true);
        return otherwise;
    };
    let result = catch_unwind(AssertUnwindSafe(|| call(&mut state)));
    if handle.was_reentered.take() {
        state.note("a callback called its own solver, and that call did nothing".into());
    }
    let result = result.unwrap_or_else(|_| Err(Fault::fatal("internal error, please report it")));
    result.map_err(|fault| state.note(fault)).unwrap_or(otherwise)
}

unsafe fn text(pointer: *const c_char) -> Option<String> {
    // SAFETY: the caller's string ends in 0.
    (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) }.to_string_lossy().into_owned())
}

/// Defines C functions whose first argument is the solver. Each body gets its state.
macro_rules! export {
    ($($(#[$doc:meta])* fn $name:ident($state:ident $(, $argument:ident: $type:ty)*) -> $result:ty = $otherwise:expr, $body:expr;)*) => {$(
        $(#[$doc])*
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $name(solver: *mut c_void $(, $argument: $type)*) -> $result {
            // SAFETY: the caller keeps the crate's conditions.
            unsafe { with(solver, $otherwise, |$state| $body) }
        }
    )*};
}

export! {
    /// Adds a literal to the present clause, or ends it with 0.
    fn ipasir_add(state, lit: i32) -> () = (), state.add(lit);
    /// Takes a literal to be true in the next solve.
    fn ipasir_assume(state, lit: i32) -> () = (), state.assume(lit);
    /// Returns 10, 20 or 0.
    fn ipasir_solve(state) -> c_int = 0, state.solve();
    /// The literal or its negation, whichever is true.
    fn ipasir_val(state, lit: i32) -> i32 = 0, state.value(lit);
    /// Whether the refutation needs this assumption.
    fn ipasir_failed(state, lit: i32) -> c_int = 0, state.has_failed(lit).map(c_int::from);
    /// Sets the function that can stop a solve.
    fn ipasir_set_terminate(state, data: *mut c_void, terminate: Option<extern "C" fn(*mut c_void) -> c_int>) -> () = (), {
        state.terminate = terminate.map(|function| (function, data));
        Ok(())
    };
    /// Sets the function that gets learned clauses.
    fn ipasir_set_learn(state, data: *mut c_void, max_length: c_int, learn: Option<extern "C" fn(*mut c_void, *mut i32)>) -> () = (), {
        state.learn = learn.map(|function| (function, data, max_length.try_into().unwrap_or(0)));
        Ok(())
    };
    /// Sets an option, and returns 1 if it did.
    fn drupe_set_option(state, name: *const c_char, value: u32) -> c_int = 0, state.set(text(name), Some(value));
    /// Sets an option to a value in text, and returns 1 if it did.
    fn drupe_set(state, name: *const c_char, value: *const c_char) -> c_int = 0, state.set(text(name), text(value));
    /// Sets the group of what follows.
    fn drupe_colour(state, group: u32) -> () = (), state.set_colour(group);
    /// The interpolants of the last refutation.
    fn drupe_interpolate(state, system: *const c_char, effort: u32) -> *const Circuit = std::ptr::null(), state.interpolate(text(system), effort);
    /// What last went wrong.
    fn drupe_error(state) -> *const c_char = std::ptr::null(), Ok(state.message());
}

/// The solver's name and version.
#[unsafe(no_mangle)]
pub extern "C" fn ipasir_signature() -> *const c_char {
    concat!("drupe-", env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// A new solver.
#[unsafe(no_mangle)]
pub extern "C" fn ipasir_init() -> *mut c_void {
    new_handle(Session::new)
}

/// A new solver that keeps its proof.
#[unsafe(no_mangle)]
pub extern "C" fn drupe_init_interpolating() -> *mut c_void {
    new_handle(Session::interpolating)
}

/// Frees a solver.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ipasir_release(solver: *mut c_void) {
    // SAFETY: the handle came from `Box::into_raw`, and `with` has found that no call is using it.
    unsafe {
        if with(solver, false, |_| Ok(true)) {
            drop(Box::from_raw(solver.cast::<Handle>()));
        }
    }
}
