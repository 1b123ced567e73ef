//! From the terms of a BTOR2 file to a model: small things become bits, and large arrays memories.

use drupe_aig::Edge;
use drupe_mc::{Array, ArrayOrigin, Comparison, Model, Port, Signal};
use drupe_solver::Budget;
use drupe_word::{Binary, Blaster, MAX_GATES, Node, Sort, Term, Terms};
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::layout::{Word, equal, signals};
use super::read::{Role, Statement, System, too_large};
use super::{Bits, Layout};
use crate::aiger::Refusal;
use crate::{Error, Source};

/// A gate and its place in the hash table just after both have doubled, in the model and in the
/// copy that is checked.
const PEAK_BYTES_PER_GATE: u64 = 64;

/// Builds the lines in their order, on which the order of the circuit's nodes rests.
pub(super) fn lower(
    source: &Source,
    System { terms, statements }: System,
    memory: usize,
    small_array: u64,
) -> Result<(Model, Layout), Error> {
    let mut builder = Builder { terms, memory, small_array, ..Builder::default() };
    for statement in statements {
        let line = statement.line;
        builder.statement(statement).map_err(|refusal| refusal.at(source, line))?;
    }
    let Builder { mut model, mut layout, port_inputs, .. } = builder;
    if let Some(state) = layout.state_with_cyclic_init(&model) {
        let cause = format!("the `init` of state {} is cyclic: it depends on itself", state.id);
        return Err(source.error_at(state.init_line, cause));
    }
    layout.declare(&mut model);
    model.inputs.extend(port_inputs);
    Ok((model, layout))
}

#[derive(Default)]
struct Builder {
    terms: Terms,
    blaster: Blaster,
    model: Model,
    layout: Layout,
    /// The index of each large array among the model's.
    arrays: HashMap<Term, usize, FxBuildHasher>,
    /// For each of these, the name of the state that it is made from.
    array_names: Vec<String>,
    port_inputs: Vec<Signal>,
    /// The size of all but the gates. Its unit is a gate, or about sixteen bytes.
    stored: u64,
    /// The bytes that the model may take.
    memory: usize,
    /// The most bits of an array that is blasted.
    small_array: u64,
}

impl Builder {
    fn statement(&mut self, statement: Statement) -> Result<(), Refusal> {
        let Statement { line, id, role, symbol, comment } = statement;
        match role {
            Role::Input(term) => {
                let word = self.variable("input", id, symbol, term)?;
                self.layout.inputs.push(word);
            }
            Role::State(term) => {
                let word = self.variable("state", id, symbol, term)?;
                self.layout.states.push(word);
            }
            Role::Value(term) => self.show(term, symbol)?,
            Role::Output(term) => {
                self.show(term, symbol.or_else(|| Some(format!("output{id}"))))?
            }
            Role::Init(state, term) => {
                self.transition(state, true, term)?;
                self.layout.states[state].init_line = line;
            }
            Role::Next(state, term) => self.transition(state, false, term)?,
            Role::Bad(term) | Role::Constraint(term) | Role::Fair(term) => {
                let signal = Signal { edge: self.bits(term)?[0], name: symbol };
                match role {
                    Role::Bad(_) => {
                        self.model.bad.push(signal);
                        self.layout.bad_comments.push(comment);
                    }
                    Role::Fair(_) => self.model.fairness.push(signal),
                    _ => self.model.constraints.push(signal),
                }
            }
            Role::Justice(terms) => {
                let edges = terms.into_iter().map(|term| Ok(self.bits(term)?[0]));
                let (edges, index) =
                    (edges.collect::<Result<_, Refusal>>()?, self.model.justice.len());
                self.model.add_justice(edges);
                self.model.justice[index].name = symbol;
                self.layout.justice_comments.push(comment);
            }
        }
        Ok(())
    }

    fn is_large(&self, term: Term) -> bool {
        let sort = self.terms.sort(term);
        sort.is_array() && sort.bits() > self.small_array
    }

    fn variable(
        &mut self,
        kind: &str,
        id: u64,
        symbol: Option<String>,
        term: Term,
    ) -> Result<Word, Refusal> {
        let mut word = Word::new(id, symbol, self.terms.sort(term));
        if self.is_large(term) {
            let origin = ArrayOrigin::State { init: None, next: None };
            word.array = Some(self.add_array(term, origin, word.name(kind)));
        } else {
            // A state may need a second set of signals, to feed it.
            self.store(
                2 * named_size(word.symbol.as_deref().unwrap_or_default(), word.sort.bits()),
            )?;
            word.bits = self.bits(term)?;
        }
        Ok(word)
    }

    fn transition(&mut self, state: usize, is_init: bool, term: Term) -> Result<(), Refusal> {
        let mut value = Bits::new();
        if let Some(array) = self.layout.states[state].array {
            let other = Some(self.array(term)?);
            if let ArrayOrigin::State { init, next } = &mut self.model.memories.arrays[array].origin
            {
                *(if is_init { init } else { next }) = other;
            }
        } else {
            value = self.bits(term)?;
        }
        let state = &mut self.layout.states[state];
        let (slot, what) =
            if is_init { (&mut state.init, "init") } else { (&mut state.next, "next") };
        match slot.replace(value) {
            Some(_) => Err(format!("state {} has a second `{what}`", state.id).into()),
            None => Ok(()),
        }
    }

    /// Builds a term. If it is a word with a name, waveforms show it.
    fn show(&mut self, term: Term, name: Option<String>) -> Result<(), Refusal> {
        if self.is_large(term) {
            return self.array(term).map(drop);
        }
        let (bits, sort) = (self.bits(term)?, self.terms.sort(term));
        if let Some(name) = name.filter(|_| !sort.is_array()) {
            self.store(named_size(&name, sort.bits()))?;
            self.model.outputs.extend(signals(&name, sort, &bits));
        }
        Ok(())
    }

    /// The bits of a term that is no large array. Only its top may look into one.
    fn bits(&mut self, term: Term) -> Result<Bits, Refusal> {
        if let Some(bits) = self.blaster.bits(term) {
            return Ok(bits);
        }
        let looked_up = match self.terms.node(term.plain()) {
            Node::Read(array, address) if self.is_large(array) => {
                let address = self.bits(address)?;
                Some(self.add_port(array, address)?)
            }
            Node::Binary(Binary::Eq, a, b) if self.is_large(a) => Some(vec![self.compare(a, b)?]),
            _ => None,
        };
        if let Some(bits) = looked_up {
            self.blaster.bind(&self.terms, term.plain(), &bits).expect("the widths agree");
        }
        let mut budget = Budget::unlimited().with_memory(self.memory / 2);
        let bits = self.blaster.blast(&self.terms, term, &mut self.model.aig, &mut budget);
        let is_stop = |error| matches!(error, drupe_word::Error::Stopped(_));
        let bits = bits.map_err(|error| too_large(is_stop(error).then_some(self.memory)))?;
        self.store(0).map(|()| bits)
    }

    /// The index of a large array, whose operands are all on earlier lines.
    fn array(&mut self, term: Term) -> Result<usize, Refusal> {
        if let Some(&index) = self.arrays.get(&term) {
            return Ok(index);
        }
        let (origin, like) = match self.terms.node(term) {
            Node::Write(array, address, word) => {
                let array = self.arrays[&array];
                (ArrayOrigin::Write(array, self.bits(address)?, self.bits(word)?), Some(array))
            }
            Node::Ite(condition, a, b) => {
                let (a, b) = (self.arrays[&a], self.arrays[&b]);
                (ArrayOrigin::Choice(self.bits(condition)?[0], a, b), Some(b))
            }
            Node::Fill(_, word) => (ArrayOrigin::Fill(self.bits(word)?), None),
            _ => unreachable!("every other array is a variable"),
        };
        let name = like.map(|array| self.array_names[array].clone()).unwrap_or_default();
        let (address_bits, word_bits) = self.shape(term);
        self.store((address_bits + word_bits + name.len()) as u64 / 4)?;
        Ok(self.add_array(term, origin, name))
    }

    fn shape(&self, array: Term) -> (usize, usize) {
        let Sort::Array { index, element } = self.terms.sort(array) else {
            unreachable!("sorts are checked when a term is built");
        };
        (index as usize, element as usize)
    }

    fn add_array(&mut self, term: Term, origin: ArrayOrigin, name: String) -> usize {
        let (index, (address_bits, word_bits)) = (self.array_names.len(), self.shape(term));
        self.model.memories.arrays.push(Array { address_bits, word_bits, origin });
        self.array_names.push(name);
        self.arrays.insert(term, index);
        index
    }

    /// Returns the word that is read.
    fn add_port(&mut self, array: Term, address: Bits) -> Result<Bits, Refusal> {
        self.store(address.len() as u64 / 4)?;
        let word = self.port_input(array, "read", self.shape(array).1)?;
        let port = Port { array: self.arrays[&array], address, word: word.clone() };
        self.model.memories.ports.push(port);
        Ok(word)
    }

    /// Whether two large arrays are equal.
    fn compare(&mut self, a: Term, b: Term) -> Result<Edge, Refusal> {
        let first = self.model.memories.ports.len();
        let address = self.port_input(a, "address", self.shape(a).0)?;
        let (left, right) = (self.add_port(a, address.clone())?, self.add_port(b, address)?);
        let is_equal = equal(&mut self.model.aig, &left, &right);
        self.model.memories.comparisons.push(Comparison { ports: [first, first + 1], is_equal });
        Ok(is_equal)
    }

    /// New inputs for the next port.
    fn port_input(&mut self, array: Term, what: &str, width: usize) -> Result<Bits, Refusal> {
        let (owner, port) =
            (&self.array_names[self.arrays[&array]], self.model.memories.ports.len());
        let name = format!("{owner}.{what}{port}");
        self.store(named_size(&name, width as u64))?;
        let bits: Bits = (0..width).map(|_| self.model.aig.input()).collect();
        self.port_inputs.extend(signals(&name, Sort::BitVec(width as u32), &bits));
        Ok(bits)
    }

    fn store(&mut self, size: u64) -> Result<(), Refusal> {
        self.stored += size;
        match self.stored + self.model.aig.gate_count() as u64 {
            size if size > MAX_GATES => Err(too_large(None)),
            size if size * PEAK_BYTES_PER_GATE > self.memory as u64 => {
                Err(too_large(Some(self.memory)))
            }
            _ => Ok(()),
        }
    }
}

/// The size of a word whose bits each carry a name.
fn named_size(name: &str, width: u64) -> u64 {
    width * (5 + name.len() as u64 / 16)
}
