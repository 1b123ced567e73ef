//! How the words of a BTOR2 file become the inputs and latches of a model.
//!
//! A state with neither `init` nor `next` is free at every step, so it becomes inputs. One that
//! lacks only `next` is fed by inputs of its own. An `init` that is no constant becomes a constraint
//! on the first step. Stored certificates and witnesses rely on this very arrangement.

use drupe_aig::{Aig, Edge};
use drupe_mc::{Derivation, Latch, Model, Reset, Signal};

use super::{Bits, arithmetic};

/// Which signals of a model make up each input and state of its BTOR2 file.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    pub(super) inputs: Vec<Word>,
    pub(super) states: Vec<Word>,
}

#[derive(Clone, Debug)]
pub(super) struct Word {
    pub id: u64,
    pub symbol: Option<String>,
    pub bits: Bits,
    pub init: Option<Bits>,
    pub init_line: u64,
    pub next: Option<Bits>,
    /// The inputs that hold the next value of a state with `init` but no `next`.
    pub feed: Option<Bits>,
}

impl Word {
    pub fn new(id: u64, symbol: Option<String>, bits: Bits) -> Self {
        Self { id, symbol, bits, init: None, init_line: 0, next: None, feed: None }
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

/// The bits of a word as signals: `name[0]`, `name[1]` and so on, or just `name`.
pub(super) fn signals<'a>(name: &'a str, bits: &'a [Edge]) -> impl Iterator<Item = Signal> + 'a {
    bits.iter().enumerate().map(move |(index, &edge)| {
        let name = if bits.len() == 1 { name.to_owned() } else { format!("{name}[{index}]") };
        Signal { edge, name: Some(name) }
    })
}

impl Layout {
    /// A state whose first value depends on itself. Such a model may have no first state at all.
    pub(super) fn state_with_cyclic_init(&self, aig: &Aig) -> Option<&Word> {
        let inits = self.states.iter().flat_map(|state| state.inits().map(move |bit| (bit, state)));
        let (inits, states): (Vec<_>, Vec<_>) = inits.unzip();
        Derivation::new(aig, &inits).err().map(|index| states[index])
    }

    /// Lists every word's bits in `model`, whose circuit has them as inputs already.
    pub(super) fn declare(&mut self, model: &mut Model) {
        for input in &self.inputs {
            model.inputs.extend(signals(&input.name("input"), &input.bits));
        }
        for state in &mut self.states {
            declare_state(state, model);
        }
        let initial: Vec<_> = self.states.iter().flat_map(Word::inits).collect();
        if !initial.is_empty() {
            let started = model.aig.input();
            let name = Some("started".to_owned());
            model.latches.push(Latch {
                state: started,
                next: Edge::TRUE,
                reset: Reset::Zero,
                name,
            });
            let (bits, values): (Bits, Bits) = initial.into_iter().unzip();
            let holds = arithmetic::equal(&mut model.aig, &bits, &values);
            let edge = model.aig.or(started, holds);
            model.constraints.push(Signal { edge, name: Some("init".to_owned()) });
        }
    }
}

fn declare_state(state: &mut Word, model: &mut Model) {
    let name = state.name("state");
    if state.next.is_none() && state.init.is_some() {
        let feed: Bits = state.bits.iter().map(|_| model.aig.input()).collect();
        model.inputs.extend(signals(&format!("{name}.next"), &feed));
        state.feed = Some(feed);
    }
    let Some(next) = state.next.as_ref().or(state.feed.as_ref()) else {
        return model.inputs.extend(signals(&name, &state.bits));
    };
    for (index, Signal { edge, name }) in signals(&name, &state.bits).enumerate() {
        let reset = match state.init.as_ref().map(|init| init[index]) {
            Some(Edge::FALSE) => Reset::Zero,
            Some(Edge::TRUE) => Reset::One,
            _ => Reset::Free,
        };
        model.latches.push(Latch { state: edge, next: next[index], reset, name });
    }
}
