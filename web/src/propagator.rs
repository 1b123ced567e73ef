//! A propagator whose methods are JavaScript's. `lib/propagator.js` is the other end.
//!
//! Callbacks are far too many for JSON, so both ways are plain calls with numbers.

use std::cell::Cell;

use drupe::Lit;
use drupe::solver::{Propagator, Search};

/// The callbacks, in the order of `METHODS` in JavaScript.
#[derive(Clone, Copy)]
enum Method {
    Assign,
    NewLevel,
    Backtrack,
    Propagate,
    Explain,
    Decide,
    CheckModel,
}

/// What a callback may do, as in `ACTIONS` in JavaScript.
const LEVEL: u32 = 0;
const VALUE: u32 = 1;
const IS_DECISION: u32 = 2;
const IMPLY: u32 = 3;
const OBSERVE: u32 = 4;
const ADD_LITERAL: u32 = 5;
const END_CLAUSE: u32 = 6;
const END_FORGETTABLE_CLAUSE: u32 = 7;
const NEW_VARIABLE: u32 = 8;
const BACKTRACK: u32 = 9;

#[cfg(all(target_arch = "wasm32", not(feature = "site")))]
#[link(wasm_import_module = "host")]
unsafe extern "C" {
    safe fn hear(method: u32, numbers: *const i32, count: usize) -> i32;
}

/// For the workspace's lints and tests, and for the playground, whose host has no such function.
#[cfg(any(not(target_arch = "wasm32"), feature = "site"))]
fn hear(_method: u32, _numbers: *const i32, _count: usize) -> i32 {
    unreachable!("only the package has a propagator to call")
}

type Actor<'a> = &'a mut dyn FnMut(u32, i32) -> i32;

thread_local! {
    /// Points to the [`Actor`] of the innermost running callback, if there is one.
    static ACTOR: Cell<*mut ()> = const { Cell::new(std::ptr::null_mut()) };
}

/// Does something for the running callback.
pub fn act(action: u32, number: i32) -> i32 {
    // SAFETY: `call` keeps the actor alive and untouched while it is set, and no actor calls out.
    let actor = unsafe { ACTOR.get().cast::<Actor<'_>>().as_mut() };
    actor.map_or(0, |actor| actor(action, number))
}

fn call(method: Method, numbers: &[i32], mut actor: Actor<'_>) -> i32 {
    let outer = ACTOR.replace((&raw mut actor).cast());
    let answer = hear(method as u32, numbers.as_ptr(), numbers.len());
    ACTOR.set(outer);
    answer
}

fn look(search: &Search<'_>, action: u32, number: i32) -> i32 {
    match (action, Lit::from_dimacs(number)) {
        (LEVEL, _) => search.level() as i32,
        (VALUE, Ok(lit)) => search.value(lit).map_or(0, |value| if value { 1 } else { -1 }),
        (IS_DECISION, Ok(lit)) => search.is_decision(lit).into(),
        _ => 0,
    }
}

fn ask(method: Method, numbers: &[i32], search: &mut Search<'_>) -> i32 {
    let mut clause = Vec::new();
    call(method, numbers, &mut |action, number| {
        match (action, Lit::from_dimacs(number)) {
            (LEVEL | VALUE | IS_DECISION, _) => return look(search, action, number),
            (NEW_VARIABLE, _) => return search.new_var().to_dimacs(),
            (IMPLY, Ok(lit)) => search.imply(lit),
            (OBSERVE, Ok(lit)) => search.observe(lit.var()),
            (ADD_LITERAL, Ok(lit)) => clause.push(lit),
            (END_CLAUSE | END_FORGETTABLE_CLAUSE, _) => {
                let lemma = search.add_clause(&clause).forgettable(action != END_CLAUSE);
                if number > 0 {
                    lemma.group(number as u32);
                }
                clause.clear();
            }
            (BACKTRACK, _) => search.backtrack(number as u32),
            _ => search.stop(),
        }
        0
    })
}

fn numbers(lits: &[Lit]) -> Vec<i32> {
    lits.iter().map(|lit| lit.to_dimacs()).collect()
}

pub struct Host {
    pub is_lazy: bool,
}

impl Propagator for Host {
    fn is_lazy(&self) -> bool {
        self.is_lazy
    }

    fn assign(&mut self, lits: &[Lit], search: &Search<'_>) {
        call(Method::Assign, &numbers(lits), &mut |action, number| look(search, action, number));
    }

    fn new_level(&mut self) {
        call(Method::NewLevel, &[], &mut |_, _| 0);
    }

    fn backtrack(&mut self, level: u32) {
        call(Method::Backtrack, &[level as i32], &mut |_, _| 0);
    }

    fn propagate(&mut self, search: &mut Search<'_>) {
        ask(Method::Propagate, &[], search);
    }

    fn explain(&mut self, lit: Lit, search: &mut Search<'_>) {
        ask(Method::Explain, &[lit.to_dimacs()], search);
    }

    fn decide(&mut self, search: &mut Search<'_>) -> Option<Lit> {
        Lit::from_dimacs(ask(Method::Decide, &[], search)).ok()
    }

    fn check_model(&mut self, model: &[Lit], search: &mut Search<'_>) -> bool {
        ask(Method::CheckModel, &numbers(model), search) != 0
    }
}
