//! How the words of a BTOR2 file become the inputs and latches of a model.
//!
//! A state with neither `init` nor `next` is free at every step, so it becomes inputs. One that
//! lacks only `next` is fed by inputs of its own. An `init` that is no constant becomes a constraint
//! on the first step. Stored certificates and witnesses rely on this very arrangement.

use drupe_aig::{Aig, Edge};
use drupe_mc::{Derivation, Latch, Model, Reset, Signal};
use drupe_word::Sort;

use super::Bits;

/// Which signals of a model make up each input and state of its BTOR2 file.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    pub(super) inputs: Vec<Word>,
    pub(super) states: Vec<Word>,
    /// The latch that is false at the first step only, if an `init` needs it.
    pub(super) started: Option<Edge>,
    /// The comment on the line of each property.
    pub(crate) bad_comments: Vec<Option<String>>,
    pub(crate) justice_comments: Vec<Option<String>>,
}

/// An input or a state. A large array has no bits, in its `init` and `next` either.
#[derive(Clone, Debug)]
pub(super) struct Word {
    pub id: u64,
    pub symbol: Option<String>,
    pub sort: Sort,
    /// The index of a large array among the model's.
    pub array: Option<usize>,
    pub bits: Bits,
    pub init: Option<Bits>,
    pub init_line: u64,
    pub next: Option<Bits>,
    /// The inputs that hold the next value of a state with `init` but no `next`.
    pub feed: Option<Bits>,
}

impl Word {
    pub fn new(id: u64, symbol: Option<String>, sort: Sort) -> Self {
        let (array, bits) = (None, Bits::new());
        Self { id, symbol, sort, array, bits, init: None, init_line: 0, next: None, feed: None }
    }

    /// Whether it may have any value at a step.
    pub fn is_free_at(&self, step: usize) -> bool {
        if step == 0 { &self.init } else { &self.next }.is_none()
    }

    /// Each bit whose first value is no constant, with that value.
    pub fn inits(&self) -> impl Iterator<Item = (Edge, Edge)> + '_ {
        let values = self.init.iter().flatten().copied();
        self.bits.iter().copied().zip(values).filter(|(_, value)| !value.is_constant())
    }

    /// Its symbol, or else `kind` and its id.
    pub fn name(&self, kind: &str) -> String {
        self.symbol.clone().unwrap_or_else(|| format!("{kind}{}", self.id))
    }
}

/// The bits of a word as signals: `name[0]`, `name[1]` and so on, or just `name`. In an array,
/// the address comes before that: `name[3][0]`.
pub(super) fn signals<'a>(
    name: &'a str,
    sort: Sort,
    bits: &'a [Edge],
) -> impl Iterator<Item = Signal> + 'a {
    let width = sort.width() as usize;
    bits.iter().enumerate().map(move |(index, &edge)| {
        let address = sort.is_array().then_some(index / width);
        let places = address.into_iter().chain((width > 1).then_some(index % width));
        Signal {
            edge,
            name: Some(places.fold(name.to_owned(), |name, at| format!("{name}[{at}]"))),
        }
    })
}

/// Whether two words of one width are equal.
pub(super) fn equal(aig: &mut Aig, a: &[Edge], b: &[Edge]) -> Edge {
    let differences: Bits = a.iter().zip(b).map(|(&a, &b)| aig.xor(a, b)).collect();
    !aig.or_all(differences)
}

impl Layout {
    /// A state whose first value depends on itself. Such a model may have no first state at all.
    pub(super) fn state_with_cyclic_init(&self, model: &Model) -> Option<&Word> {
        let inits = self.states.iter().flat_map(|state| state.inits().map(move |bit| (bit, state)));
        let (inits, states): (Vec<_>, Vec<_>) = inits.unzip();
        let of_bits = Derivation::new(&model.aig, &inits).err().map(|index| states[index]);
        of_bits.or_else(|| {
            let array = model.memories.order().err();
            self.states.iter().find(|state| array.is_some() && state.array == array)
        })
    }

    /// Lists every word's bits in `model`, whose circuit has them as inputs already.
    pub(super) fn declare(&mut self, model: &mut Model) {
        for input in &self.inputs {
            model.inputs.extend(signals(&input.name("input"), input.sort, &input.bits));
        }
        for state in &mut self.states {
            declare_state(state, model);
        }
        let initial: Vec<_> = self.states.iter().flat_map(Word::inits).collect();
        if !initial.is_empty() {
            let started = model.aig.input();
            self.started = Some(started);
            let name = Some("started".to_owned());
            model.latches.push(Latch {
                state: started,
                next: Edge::TRUE,
                reset: Reset::Zero,
                name,
            });
            let (bits, values): (Bits, Bits) = initial.into_iter().unzip();
            let holds = equal(&mut model.aig, &bits, &values);
            let edge = model.aig.or(started, holds);
            model.constraints.push(Signal { edge, name: Some("init".to_owned()) });
        }
    }
}

fn declare_state(state: &mut Word, model: &mut Model) {
    let name = state.name("state");
    if state.next.is_none() && state.init.is_some() {
        let feed: Bits = state.bits.iter().map(|_| model.aig.input()).collect();
        model.inputs.extend(signals(&format!("{name}.next"), state.sort, &feed));
        state.feed = Some(feed);
    }
    let Some(next) = state.next.as_ref().or(state.feed.as_ref()) else {
        return model.inputs.extend(signals(&name, state.sort, &state.bits));
    };
    for (index, Signal { edge, name }) in signals(&name, state.sort, &state.bits).enumerate() {
        let reset = match state.init.as_ref().map(|init| init[index]) {
            Some(Edge::FALSE) => Reset::Zero,
            Some(Edge::TRUE) => Reset::One,
            _ => Reset::Free,
        };
        model.latches.push(Latch { state: edge, next: next[index], reset, name });
    }
}
