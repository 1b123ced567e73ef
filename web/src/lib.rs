//! Drupe as a WebAssembly module. `lib/bridge.js` is the other end.
//!
//! A call is a JSON object followed by raw bytes, both written into the module's mailbox. The reply
//! takes their place: `{"value": ...}` or `{"error": "..."}`.
//!
//! The build moves all that only `call_NAME` reaches into `NAME.wasm`, a *part* that is loaded when
//! it is first called. `scripts/split.js` does that.
#![allow(unsafe_code)]

mod explain;
mod jobs;
mod propagator;
mod request;
mod site;
mod smt;
mod solvers;

use std::cell::RefCell;

use serde_json::{Value, json};

use request::{Reply, Request};

thread_local! {
    static MAILBOX: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static SOLVERS: RefCell<solvers::Solvers> = RefCell::default();
}

/// Makes the mailbox this long, and returns where it is.
#[unsafe(no_mangle)]
pub extern "C" fn mailbox(length: usize) -> *mut u8 {
    MAILBOX.with_borrow_mut(|bytes| {
        bytes.resize(length, 0);
        bytes.as_mut_ptr()
    })
}

/// Answers the call whose JSON is this long. Returns the length of the reply.
#[unsafe(no_mangle)]
pub extern "C" fn call(json_length: usize) -> usize {
    serve(json_length, |call, request| SOLVERS.with_borrow_mut(|it| it.answer(call, request)))
}

/// As [`call`], for the model checker.
#[unsafe(no_mangle)]
pub extern "C" fn call_checker(json_length: usize) -> usize {
    serve(json_length, |_, request| jobs::check_model(request))
}

/// As [`call`], for reading a BTOR2 model.
#[unsafe(no_mangle)]
pub extern "C" fn call_btor(json_length: usize) -> usize {
    serve(json_length, |_, request| jobs::read_btor2(request))
}

/// As [`call`], for `explain` and `judge`.
#[unsafe(no_mangle)]
pub extern "C" fn call_explain(json_length: usize) -> usize {
    serve(json_length, explain::answer)
}

/// As [`call`], for SMT-LIB and terms.
#[unsafe(no_mangle)]
pub extern "C" fn call_smt(json_length: usize) -> usize {
    serve(json_length, smt::answer)
}

/// As [`call`], for observing variables and for solves with a propagator.
#[unsafe(no_mangle)]
pub extern "C" fn call_propagator(json_length: usize) -> usize {
    serve(json_length, |call, request| {
        // The solver leaves the table meanwhile, since its propagator may use others.
        let (handle, mut instance) = SOLVERS.with_borrow_mut(|it| it.take(request))?;
        let reply = instance.answer_for_propagator(call, request);
        SOLVERS.with_borrow_mut(|it| it.put_back(handle, instance));
        reply
    })
}

/// Does something for the running callback of a propagator.
#[unsafe(no_mangle)]
pub extern "C" fn act(action: u32, number: i32) -> i32 {
    propagator::act(action, number)
}

type Answer = fn(&str, &Request) -> Reply;

fn serve(json_length: usize, answer: Answer) -> usize {
    // The playground's module is linked without the package's calls.
    let answer = if cfg!(feature = "site") { site::answer } else { answer };
    let reply = match open(&MAILBOX.take(), json_length, answer) {
        Ok(value) => json!({ "value": value }),
        Err(error) => json!({ "error": error.to_string() }),
    };
    MAILBOX.set(reply.to_string().into_bytes());
    MAILBOX.with_borrow(Vec::len)
}

fn open(message: &[u8], json_length: usize, answer: Answer) -> Reply {
    let (json, bytes) = message.split_at_checked(json_length).ok_or("the call is cut off")?;
    let fields: Value = serde_json::from_slice(json)?;
    let request = Request { fields: &fields, bytes };
    answer(request.text("call")?.unwrap_or_default(), &request)
}
