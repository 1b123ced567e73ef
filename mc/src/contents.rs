//! The words that a trace finds in its large memories.
//!
//! A trace implies them: each read that meets no earlier write shows one. The other way round,
//! they and the true inputs give the word of every read.

use std::collections::{BTreeMap, BTreeSet};

use drupe_aig::Edge;
use drupe_word::Value;

use crate::history::{Cell, History, Source, add_stranger, spell};
use crate::{Derivation, Flaw, Model, Witness};

/// Some words of one array.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cells {
    /// The word at each of some addresses.
    pub words: BTreeMap<Value, Value>,
    /// The word at all others. Where the array is free, none means 0.
    pub background: Option<Value>,
}

/// For a step and the index of a state among [`Memories::arrays`](crate::Memories), its words.
pub type Contents = BTreeMap<(usize, usize), Cells>;

/// An address at which no word could explain a trace.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Conflict {
    pub family: usize,
    pub address: Value,
}

/// What a trace has shown of one family's free words, and which of its versions are equal.
#[derive(Default)]
struct Evidence {
    addresses: BTreeSet<Value>,
    equalities: Vec<[usize; 2]>,
}

impl Model {
    /// The words that the large memories must hold where they are free, for this trace to happen.
    ///
    /// # Errors
    /// No words would do, or the trace does not have the model's shape.
    pub fn contents(&self, witness: &Witness) -> Result<Contents, Flaw> {
        let (contents, conflicts) = self.explain(witness, &|_, _| true)?;
        match conflicts.first() {
            None => Ok(contents),
            Some(Conflict { address, .. }) => Err(Flaw::Shape(format!(
                "the trace reads from address {address} of a memory a word that is not there"
            ))),
        }
    }

    /// The contents that explain the reads that count, by step and port, and where they fail to.
    pub(crate) fn explain(
        &self,
        witness: &Witness,
        counts: &dyn Fn(usize, usize) -> bool,
    ) -> Result<(Contents, BTreeSet<Conflict>), Flaw> {
        let (steps, memories) = (self.simulate(witness)?, &self.memories);
        let (mut history, families) = (History::new(memories), memories.families());
        let (mut contents, mut conflicts) = (Contents::new(), BTreeSet::new());
        let mut evidence: BTreeMap<usize, Evidence> = BTreeMap::new();
        for (step, values) in steps.enumerate() {
            let value = |edge| values.value(edge);
            history.evaluate(&value);
            for (_, port) in memories.ports.iter().enumerate().filter(|(i, _)| counts(step, *i)) {
                let (family, address) = (families[port.array], spell(&port.address, &value));
                let cell = history.cell(history.version(port.array), &address);
                evidence.entry(family).or_default().addresses.insert(address.clone());
                if !settle(&mut contents, cell, &address, &spell(&port.word, &value)) {
                    conflicts.insert(Conflict { family, address });
                }
            }
            for comparison in memories.comparisons.iter().filter(|test| value(test.is_equal)) {
                let sides = memories.sides(comparison);
                let versions = sides.map(|array| history.version(array));
                evidence.entry(families[sides[0]]).or_default().equalities.push(versions);
            }
            history.advance();
        }
        for (family, Evidence { mut addresses, equalities }) in evidence {
            let versions = equalities.iter().flatten();
            let sources: Vec<Source> =
                versions.filter_map(|&version| history.written(version, &mut addresses)).collect();
            let array = &memories.arrays[family];
            let stranger = add_stranger(&mut addresses, array.address_bits);
            let zero = Value::new(array.word_bits as u32, 0);
            for address in addresses {
                let cells = |pair: &[usize; 2]| pair.map(|version| history.cell(version, &address));
                if !equate(&mut contents, equalities.iter().map(cells).collect(), &address, &zero) {
                    conflicts.insert(Conflict { family, address });
                }
            }
            for (source, stranger) in sources.into_iter().zip(stranger.iter().cycle()) {
                let cells = contents.entry(source).or_default();
                cells.background =
                    cells.words.get(stranger).filter(|word| !word.is_zero()).cloned();
            }
        }
        Ok((contents, conflicts))
    }

    /// Sets the inputs through which the large memories are read, so that the trace is one of these
    /// contents. At step 0 it also sets the latches that have `definitions`, as
    /// [`Witness::derive_start`] does. For drupe's other crates.
    ///
    /// Returns the first of the contents that is for a state which is not free, and has other words.
    #[doc(hidden)]
    pub fn fill_reads(
        &self,
        witness: &mut Witness,
        contents: &Contents,
        definitions: &[(Edge, Edge)],
    ) -> Result<Option<(usize, usize)>, Flaw> {
        witness.derive_start(self, definitions)?;
        drop(self.simulate(witness)?);
        let start = Derivation::new(&self.aig, definitions).expect("they have just been derived");
        let mut filler = Filler { model: self, history: History::new(&self.memories), contents };
        let mut given = vec![false; self.aig.node_count()];
        let (mut state, mut contradicted) = (witness.initial.clone(), None);
        for (step, row) in witness.inputs.iter_mut().enumerate() {
            for (edge, &value) in self.variables().zip(row.iter().chain(&state)) {
                given[edge.node()] = value;
            }
            // One read may give the address of another, so each round settles at least one more.
            for _ in 0..2 * self.memories.ports.len() + 1 {
                if step == 0 {
                    start.evaluate(&mut given);
                    witness.initial = self.latches.iter().map(|l| given[l.state.node()]).collect();
                }
                let values = self.aig.simulate(|i| given[self.aig.inputs()[i].node()].into());
                state = self.latches.iter().map(|latch| values.value(latch.next)).collect();
                if !filler.correct(&|edge| values.value(edge), &mut given) {
                    break;
                }
            }
            *row = self.inputs.iter().map(|input| given[input.edge.node()]).collect();
            let mut stated = contents.range((step, 0)..(step + 1, 0)).map(|(&source, _)| source);
            contradicted = contradicted.or_else(|| stated.find(|&it| filler.contradicts(it)));
            filler.history.advance();
        }
        Ok(contradicted)
    }
}

fn known<'a>(contents: &'a Contents, cell: Cell<'a>, address: &Value) -> Option<&'a Value> {
    match cell {
        Cell::Known(word) => Some(word),
        Cell::Free(source) => contents.get(&source)?.words.get(address),
    }
}

/// Makes a cell hold a word, unless it holds another.
fn settle(contents: &mut Contents, cell: Cell, address: &Value, word: &Value) -> bool {
    match cell {
        Cell::Known(held) => held == word,
        Cell::Free(source) => {
            let words = &mut contents.entry(source).or_default().words;
            words.entry(address.clone()).or_insert_with(|| word.clone()) == word
        }
    }
}

/// Spreads the known words over pairs of cells that must be equal, and gives the others zero.
fn equate(
    contents: &mut Contents,
    mut open: Vec<[Cell; 2]>,
    address: &Value,
    zero: &Value,
) -> bool {
    let (mut agree, mut is_stuck) = (true, false);
    while !open.is_empty() {
        let before = open.len();
        open.retain(|pair| {
            let word = pair.iter().find_map(|&cell| known(contents, cell, address));
            let Some(word) = word.or(is_stuck.then_some(zero)).cloned() else { return true };
            pair.iter().for_each(|&cell| agree &= settle(contents, cell, address, &word));
            false
        });
        is_stuck = open.len() == before;
    }
    agree
}

/// Reads memories whose free words are all given.
struct Filler<'a> {
    model: &'a Model,
    history: History<'a>,
    contents: &'a Contents,
}

impl Filler<'_> {
    /// Sets the inputs of ports and comparisons in a table by node. Returns whether any was wrong.
    fn correct(&mut self, value: &dyn Fn(Edge) -> bool, given: &mut [bool]) -> bool {
        let memories = &self.model.memories;
        self.history.evaluate(value);
        let mut was_wrong = false;
        let mut set = |bits: &[Edge], word: Value| {
            was_wrong |= spell(bits, value) != word;
            bits.iter().zip(word.bits()).for_each(|(bit, value)| given[bit.node()] = value);
        };
        for comparison in &memories.comparisons {
            let sides = memories.sides(comparison);
            let versions = sides.map(|array| self.history.version(array));
            if let Some(address) = self.difference(sides[0], versions) {
                set(&memories.ports[comparison.ports[0]].address, address);
            }
        }
        for port in &memories.ports {
            let version = self.history.version(port.array);
            set(&port.word, self.read(port.array, version, &spell(&port.address, value)));
        }
        was_wrong
    }

    fn read(&self, array: usize, version: usize, address: &Value) -> Value {
        let cell = self.history.cell(version, address);
        let background = || match cell {
            Cell::Free(source) => self.contents.get(&source)?.background.as_ref(),
            Cell::Known(_) => None,
        };
        let zero = || Value::new(self.model.memories.arrays[array].word_bits as u32, 0);
        known(self.contents, cell, address).or_else(background).cloned().unwrap_or_else(zero)
    }

    /// An address at which two versions of arrays like this one differ.
    fn difference(&self, array: usize, [a, b]: [usize; 2]) -> Option<Value> {
        let mut addresses = BTreeSet::new();
        for version in [a, b] {
            let source = self.history.written(version, &mut addresses);
            let cells = source.and_then(|source| self.contents.get(&source));
            addresses.extend(cells.into_iter().flat_map(|cells| cells.words.keys().cloned()));
        }
        add_stranger(&mut addresses, self.model.memories.arrays[array].address_bits);
        addresses.into_iter().find(|at| self.read(array, a, at) != self.read(array, b, at))
    }

    /// Whether a state has other words now than the contents give it.
    fn contradicts(&mut self, source: Source) -> bool {
        let (array, cells) = (source.1, &self.contents[&source]);
        if array >= self.model.memories.arrays.len() {
            return true;
        }
        let actual = self.history.version(array);
        if cells.background.is_none() {
            return cells.words.iter().any(|(at, word)| self.read(array, actual, at) != *word);
        }
        let stated = self.history.add_free(source);
        self.difference(array, [actual, stated]).is_some()
    }
}
