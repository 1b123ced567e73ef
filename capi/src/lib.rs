//! The SAT solver drupe as a C library: IPASIR, plus calls for colours, interpolants and propagators.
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
//! yet, no other thread uses it, each string is null or ends in 0, each other pointer is null or
//! points to what the header says, and callbacks do not unwind.
#![allow(unsafe_code, clippy::missing_safety_doc)]

mod circuit;
mod propagator;
mod state;

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, c_char, c_int, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use drupe::Lit;
use drupe::job::{Session, Settings};

pub use circuit::Circuit;
pub use propagator::Callbacks;
use propagator::Window;
use state::{Fault, State};

struct Handle {
    /// The cell turns a call from inside a callback into one that does nothing.
    state: RefCell<State>,
    /// Whether there has been such a call, and no message yet.
    was_reentered: Cell<bool>,
    window: Rc<Window>,
}

fn new_handle(start: fn(Settings) -> Session) -> *mut c_void {
    let window = Rc::<Window>::default();
    let state = State::new(start, window.clone()).into();
    let handle = Handle { state, was_reentered: false.into(), window };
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
    let result = result.unwrap_or_else(|_| Err(internal()));
    result.map_err(|fault| state.note(fault)).unwrap_or(otherwise)
}

/// Runs a call that a propagator's callback may make. If it fails there, so does the solve.
unsafe fn with_window<R: Default>(
    solver: *mut c_void,
    call: impl FnOnce(&Handle) -> Result<R, Fault>,
) -> R {
    // SAFETY: as in `with`.
    let Some(handle) = (unsafe { solver.cast::<Handle>().as_ref() }) else { return R::default() };
    let result =
        catch_unwind(AssertUnwindSafe(|| call(handle))).unwrap_or_else(|_| Err(internal()));
    let note = |fault| match handle.state.try_borrow_mut() {
        Ok(mut state) => state.note(fault),
        Err(_) => handle.window.note(fault),
    };
    result.map_err(note).unwrap_or_default()
}

fn internal() -> Fault {
    Fault::fatal("internal error, please report it")
}

unsafe fn clause(numbers: *const i32, count: usize) -> Result<Vec<Lit>, Fault> {
    if numbers.is_null() && count > 0 {
        return Err("a clause's literals are null".into());
    }
    // SAFETY: the caller's array has this many numbers.
    (0..count).map(|index| Ok(Lit::from_dimacs(unsafe { *numbers.add(index) })?)).collect()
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
    /// Sets the propagator of every solve from now on.
    fn drupe_set_propagator(state, data: *mut c_void, propagator: *const Callbacks) -> () = (), {
        state.propagator = propagator.as_ref().map(|&callbacks| (callbacks, data));
        Ok(())
    };
    /// Ends the observing of a variable.
    fn drupe_unobserve(state, var: i32) -> () = (), state.unobserve(var);
    /// What last went wrong.
    fn drupe_error(state) -> *const c_char = std::ptr::null(), Ok(state.message());
}

/// As `export`, for the calls of a propagator. Each body gets the handle.
macro_rules! export_to_propagators {
    ($($(#[$doc:meta])* fn $name:ident($handle:ident $(, $argument:ident: $type:ty)*) -> $result:ty, $body:expr;)*) => {$(
        $(#[$doc])*
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $name(solver: *mut c_void $(, $argument: $type)*) -> $result {
            // SAFETY: the caller keeps the crate's conditions.
            unsafe { with_window(solver, |$handle| $body) }
        }
    )*};
}

export_to_propagators! {
    /// Lets the propagator hear and speak of a variable.
    fn drupe_observe(handle, var: i32) -> (), match handle.state.try_borrow_mut() {
        Ok(mut state) => state.observe(var),
        Err(_) => handle.window.act(|search| Ok(Lit::from_dimacs(var).map(|lit| search.observe(lit.var()))?)),
    };
    /// The number of open levels.
    fn drupe_level(handle) -> u32, handle.window.read(|search| Ok(search.level()));
    /// The literal or its negation, whichever is true now, or else 0.
    fn drupe_value(handle, lit: i32) -> i32, handle.window.read(|search| {
        Ok(search.value(Lit::from_dimacs(lit)?).map_or(0, |value| if value { lit } else { -lit }))
    });
    /// Whether the variable has its value by a decision or an assumption.
    fn drupe_is_decision(handle, lit: i32) -> c_int,
        handle.window.read(|search| Ok(search.is_decision(Lit::from_dimacs(lit)?).into()));
    /// Makes a literal true.
    fn drupe_imply(handle, lit: i32) -> (),
        handle.window.act(|search| Ok(Lit::from_dimacs(lit).map(|lit| search.imply(lit))?));
    /// Adds a clause or a reason.
    fn drupe_add_lemma(handle, lits: *const i32, count: usize, forgettable: c_int, group: u32) -> (), handle.window.act(|search| {
        let lemma = search.add_clause(&clause(lits, count)?).forgettable(forgettable != 0);
        if group > 0 {
            lemma.group(group);
        }
        Ok(())
    });
    /// A new variable, which is observed.
    fn drupe_new_var(handle) -> i32, handle.window.act(|search| Ok(search.new_var().to_dimacs()));
    /// Goes back to a lower level.
    fn drupe_backtrack(handle, level: u32) -> (), handle.window.act(|search| {
        search.backtrack(level);
        Ok(())
    });
    /// Ends the solve.
    fn drupe_stop(handle) -> (), handle.window.act(|search| {
        search.stop();
        Ok(())
    });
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
