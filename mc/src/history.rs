//! What the large memories hold along one trace. The cost follows the writes, not the sizes.

use std::collections::BTreeSet;

use drupe_aig::Edge;
use drupe_word::Value;

use crate::{ArrayOrigin, Memories};

/// A step, and a state whose words are free at that step.
pub(crate) type Source = (usize, usize);

/// The words of some array at some step. Versions name each other by their index.
enum Version {
    Free(Source),
    Fill(Value),
    Write(usize, Value, Value),
}

/// The word at one address of a version.
#[derive(Clone, Copy)]
pub(crate) enum Cell<'a> {
    Known(&'a Value),
    /// It has not been written since the source had it.
    Free(Source),
}

/// The versions of all arrays, up to the present step.
pub(crate) struct History<'m> {
    memories: &'m Memories,
    /// The arrays that matter at the first step, and at the others. Operands come first.
    orders: [Vec<usize>; 2],
    versions: Vec<Version>,
    /// The number of versions that earlier steps have made.
    settled: usize,
    step: usize,
    /// The version of each array, a step ago and now.
    before: Vec<usize>,
    now: Vec<usize>,
}

/// The number that some signals spell.
pub(crate) fn spell(bits: &[Edge], value: &dyn Fn(Edge) -> bool) -> Value {
    Value::from_bits(bits.iter().map(|&bit| value(bit)))
}

/// Adds an address that is none of these, if one is left, and returns it. It stands for all others.
pub(crate) fn add_stranger(addresses: &mut BTreeSet<Value>, bits: usize) -> Option<Value> {
    let candidates = (0..=addresses.len() as u64).map(|number| Value::new(bits as u32, number));
    candidates.into_iter().find(|candidate| addresses.insert(candidate.clone()))
}

impl<'m> History<'m> {
    /// At step 0 of a valid model.
    pub fn new(memories: &'m Memories) -> Self {
        let arrays = &memories.arrays;
        // A table of first words may take thousands of writes, which no later step needs.
        let mut recurs: Vec<bool> =
            arrays.iter().map(|array| matches!(array.origin, ArrayOrigin::State { .. })).collect();
        let read = memories.ports.iter().map(|port| port.array);
        read.chain(arrays.iter().filter_map(|array| array.next())).for_each(|i| recurs[i] = true);
        for index in (0..arrays.len()).rev() {
            let is_needed = recurs[index];
            arrays[index].operands(false).for_each(|operand| recurs[operand] |= is_needed);
        }
        let first = memories.order().expect("the model is valid");
        let orders = [first, (0..arrays.len()).filter(|&index| recurs[index]).collect()];
        let (before, now) = (Vec::new(), vec![0; arrays.len()]);
        History { memories, orders, versions: Vec::new(), settled: 0, step: 0, before, now }
    }

    /// Finds the version of each array, given the signals of this step. A second call starts anew.
    pub fn evaluate(&mut self, value: &dyn Fn(Edge) -> bool) {
        self.versions.truncate(self.settled);
        let is_first = self.step == 0;
        for &index in &self.orders[usize::from(!is_first)] {
            let mut add = |version| {
                self.versions.push(version);
                self.versions.len() - 1
            };
            self.now[index] = match &self.memories.arrays[index].origin {
                ArrayOrigin::State { init: Some(init), .. } if is_first => self.now[*init],
                ArrayOrigin::State { next: Some(next), .. } if !is_first => self.before[*next],
                ArrayOrigin::State { .. } => add(Version::Free((self.step, index))),
                ArrayOrigin::Fill(word) => add(Version::Fill(spell(word, value))),
                ArrayOrigin::Write(array, at, word) => {
                    add(Version::Write(self.now[*array], spell(at, value), spell(word, value)))
                }
                ArrayOrigin::Choice(test, a, b) => self.now[if value(*test) { *a } else { *b }],
            };
        }
    }

    /// Goes on to the next step.
    pub fn advance(&mut self) {
        self.before.clone_from(&self.now);
        (self.settled, self.step) = (self.versions.len(), self.step + 1);
    }

    /// The present version of a state, or of an array that is read.
    pub fn version(&self, array: usize) -> usize {
        self.now[array]
    }

    /// A version in which all words are those of the source.
    pub fn add_free(&mut self, source: Source) -> usize {
        self.versions.push(Version::Free(source));
        self.versions.len() - 1
    }

    /// The newest write to the address decides.
    pub fn cell(&self, mut version: usize, address: &Value) -> Cell<'_> {
        loop {
            match &self.versions[version] {
                Version::Free(source) => return Cell::Free(*source),
                Version::Write(older, at, _) if at != address => version = *older,
                Version::Fill(word) | Version::Write(_, _, word) => return Cell::Known(word),
            }
        }
    }

    /// Adds the addresses that were written on the way to a version. Returns where that way starts.
    pub fn written(&self, mut version: usize, addresses: &mut BTreeSet<Value>) -> Option<Source> {
        loop {
            match &self.versions[version] {
                Version::Free(source) => return Some(*source),
                Version::Fill(_) => return None,
                Version::Write(older, address, _) => {
                    addresses.insert(address.clone());
                    version = *older;
                }
            }
        }
    }
}
