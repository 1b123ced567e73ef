//! Drupe as a WebAssembly module. `lib/bridge.js` is the other end.
//!
//! A call is a JSON object followed by raw bytes, both written into the module's mailbox. The reply
//! takes their place: `{"value": ...}` or `{"error": "..."}`.
#![allow(unsafe_code)]

mod jobs;
mod playground;
mod request;
mod site;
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
    let reply = match answer(&MAILBOX.take(), json_length) {
        Ok(value) => json!({ "value": value }),
        Err(error) => json!({ "error": error.to_string() }),
    };
    MAILBOX.set(reply.to_string().into_bytes());
    MAILBOX.with_borrow(Vec::len)
}

fn answer(message: &[u8], json_length: usize) -> Reply {
    let (json, bytes) = message.split_at_checked(json_length).ok_or("the call is cut off")?;
    let fields: Value = serde_json::from_slice(json)?;
    let request = Request { fields: &fields, bytes };
    match request.text("call")?.unwrap_or_default() {
        // Each of the two modules is linked without the calls of the other.
        name if cfg!(feature = "site") => site::answer(name, &request),
        "checkModel" => jobs::check_model(&request),
        name if solvers::CALLS.contains(&name) => {
            SOLVERS.with_borrow_mut(|solvers| solvers.answer(name, &request))
        }
        name => playground::answer(name, &request),
    }
}
