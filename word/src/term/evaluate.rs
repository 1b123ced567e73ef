//! The values of terms, given those of their variables.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Node, Sort, Term, Terms, Value};
use crate::Error;

/// The contents of an array. Its memory follows the cells that were written, not the size.
#[derive(Clone, Debug)]
pub struct Memory {
    index: u32,
    background: Value,
    /// The cells that differ from the background. Copies share them until one is written.
    cells: Arc<BTreeMap<Value, Value>>,
}

impl Memory {
    /// An array with addresses of `index` bits, which holds `background` everywhere.
    pub fn new(index: u32, background: Value) -> Memory {
        Memory { index, background, cells: Arc::default() }
    }

    /// The word in every cell but those of [`Memory::cells`].
    pub fn background(&self) -> &Value {
        &self.background
    }

    /// The addresses and words of the cells that differ from the background, lowest address first.
    pub fn cells(&self) -> impl Iterator<Item = (&Value, &Value)> {
        self.cells.iter()
    }

    /// The word in one cell.
    pub fn read(&self, address: &Value) -> &Value {
        self.cells.get(address).unwrap_or(&self.background)
    }

    /// Changes one cell.
    pub fn write(&mut self, address: Value, word: Value) {
        let cells = Arc::make_mut(&mut self.cells);
        if word == self.background {
            cells.remove(&address);
        } else {
            cells.insert(address, word);
        }
    }
}

/// Arrays are equal if all their cells are, whatever their backgrounds.
impl PartialEq for Memory {
    fn eq(&self, other: &Memory) -> bool {
        let only_in_other = other.cells.keys().filter(|&at| !self.cells.contains_key(at));
        let listed: Vec<&Value> = self.cells.keys().chain(only_in_other).collect();
        let shows_background = (listed.len() as u64) < 2u64.saturating_pow(self.index);
        self.index == other.index
            && (self.background == other.background || !shows_background)
            && listed.into_iter().all(|address| self.read(address) == other.read(address))
    }
}

impl Eq for Memory {}

/// The value of a term of any sort.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Datum {
    /// A bit-vector's.
    Word(Value),
    /// An array's.
    Array(Memory),
}

impl Datum {
    /// The word or array of this sort in which no bit is set.
    pub fn zero(sort: Sort) -> Datum {
        match sort {
            Sort::BitVec(width) => Datum::Word(Value::new(width, 0)),
            Sort::Array { index, element } => {
                Datum::Array(Memory::new(index, Value::new(element, 0)))
            }
        }
    }

    /// The value with these bits, in the order in which they are [blasted](crate::Blaster).
    pub(crate) fn from_bits(sort: Sort, bits: &[bool]) -> Datum {
        let word = |bits: &[bool]| Value::from_bits(bits.iter().copied());
        let Sort::Array { index, element } = sort else { return Datum::Word(word(bits)) };
        let mut memory = Memory::new(index, Value::new(element, 0));
        for (address, cell) in (0..).zip(bits.chunks(element as usize)) {
            memory.write(Value::new(index, address), word(cell));
        }
        Datum::Array(memory)
    }

    /// The number, unless this is an array.
    pub fn word(&self) -> Option<&Value> {
        if let Datum::Word(value) = self { Some(value) } else { None }
    }

    /// The contents, if this is an array.
    pub fn array(&self) -> Option<&Memory> {
        if let Datum::Array(memory) = self { Some(memory) } else { None }
    }

    fn has_sort(&self, sort: Sort) -> bool {
        match self {
            Datum::Word(value) => sort == Sort::BitVec(value.width()),
            Datum::Array(Memory { index, background, cells }) => {
                let element = background.width();
                sort == Sort::Array { index: *index, element }
                    && cells
                        .iter()
                        .all(|(at, word)| (at.width(), word.width()) == (*index, element))
            }
        }
    }

    fn negated_if(&self, condition: bool) -> Datum {
        match self {
            Datum::Word(value) if condition => Datum::Word(!value),
            _ => self.clone(),
        }
    }
}

/// Evaluates terms under one assignment, and remembers each result. Set all variables first: one
/// that is not set counts as 0.
#[derive(Clone, Debug, Default)]
pub struct Evaluator {
    /// Keyed by plain terms.
    known: FxHashMap<Term, Datum>,
}

impl Evaluator {
    /// An assignment in which every variable is 0.
    pub fn new() -> Evaluator {
        Evaluator::default()
    }

    /// Gives a value to a term, which is usually a variable.
    ///
    /// # Errors
    /// The value is of another sort.
    pub fn set(&mut self, terms: &Terms, term: Term, datum: Datum) -> Result<(), Error> {
        terms.check(term)?;
        if !datum.has_sort(terms.sort(term)) {
            return Err(Error::Sort(format!("expected a value of {}", terms.sort(term))));
        }
        self.known.insert(term.plain(), datum.negated_if(term.is_negated()));
        Ok(())
    }

    /// The value of a term.
    pub fn evaluate(&mut self, terms: &Terms, root: Term) -> Datum {
        let mut path = vec![root.plain()];
        while let Some(&term) = path.last() {
            if self.known.contains_key(&term) {
                path.pop();
            } else if let Some(operand) = self.missing_operand(terms.node(term)) {
                path.push(operand.plain());
            } else {
                self.known.insert(term, self.compute(terms, term));
            }
        }
        self.get(root)
    }

    /// An operand that is needed and has no value yet. A choice needs only one of its branches.
    fn missing_operand(&self, node: Node) -> Option<Term> {
        let is_missing = |operand: &Term| !self.known.contains_key(&operand.plain());
        match node {
            Node::Ite(condition, a, b) if !is_missing(&condition) => {
                Some(if self.is_set(condition) { a } else { b }).filter(is_missing)
            }
            _ => node.operands().find(is_missing),
        }
    }

    fn is_set(&self, bit: Term) -> bool {
        self.known[&bit.plain()].word().is_some_and(|value| value.bit(0) != bit.is_negated())
    }

    /// Whether a term is a word other than 0.
    pub fn holds(&mut self, terms: &Terms, term: Term) -> bool {
        self.evaluate(terms, term).word().is_some_and(|value| !value.is_zero())
    }

    /// The value of a term, as a term.
    pub fn constant(&mut self, terms: &mut Terms, term: Term) -> Term {
        match self.evaluate(terms, term) {
            Datum::Word(value) => terms.number(value),
            Datum::Array(memory) => {
                let background = terms.number(memory.background.clone());
                let blank = terms.fill(memory.index, background);
                memory.cells().fold(blank, |array, (address, word)| {
                    let [address, word] = [address, word].map(|value| terms.number(value.clone()));
                    terms.write(array, address, word)
                })
            }
        }
    }

    /// [`Evaluator::set`] for a plain term and a value of its sort.
    pub(crate) fn insert(&mut self, term: Term, datum: Datum) {
        self.known.insert(term, datum);
    }

    fn get(&self, term: Term) -> Datum {
        self.known[&term.plain()].negated_if(term.is_negated())
    }

    fn compute(&self, terms: &Terms, term: Term) -> Datum {
        let word = |operand| match self.get(operand) {
            Datum::Word(value) => value,
            Datum::Array(_) => unreachable!("sorts are checked when a term is built"),
        };
        let array = |operand| match self.get(operand) {
            Datum::Array(memory) => memory,
            Datum::Word(_) => unreachable!("sorts are checked when a term is built"),
        };
        Datum::Word(match terms.node(term) {
            Node::Constant => terms.value(term).expect("a constant has a value").clone(),
            Node::Variable => return Datum::zero(terms.sort(term)),
            Node::Not(a) => !&word(a),
            Node::Binary(_, a, b) if terms.sort(a).is_array() => Value::from(array(a) == array(b)),
            Node::Binary(op, a, b) => word(a).apply(op, &word(b)),
            Node::Extract(a, high, low) => word(a).extract(high, low),
            Node::SignExtend(a, count) => word(a).sign_extend(count),
            Node::Ite(condition, a, b) => {
                return self.get(if self.is_set(condition) { a } else { b });
            }
            Node::Read(memory, address) => array(memory).read(&word(address)).clone(),
            Node::Write(memory, address, new) => {
                let mut memory = array(memory);
                memory.write(word(address), word(new));
                return Datum::Array(memory);
            }
            Node::Fill(index, everywhere) => {
                return Datum::Array(Memory::new(index, word(everywhere)));
            }
        })
    }
}
