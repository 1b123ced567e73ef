//! Bit-blasting: a circuit for each bit of a term.

mod arithmetic;
mod arrays;

use drupe_aig::{Aig, Edge};
use drupe_solver::Budget;
use rustc_hash::FxHashMap;

use self::arithmetic::*;
use crate::{Binary, Error, Node, Term, Terms};

/// A word's circuits, lowest bit first.
type Bits = Vec<Edge>;

/// A short term can ask for a huge circuit, so none may have more gates than this.
pub const MAX_GATES: u64 = 1 << 25;
/// A gate and its place in the hash table, at the moment when both have just doubled.
const PEAK_BYTES_PER_GATE: u64 = 40;
/// The bits of a term that count as much as one gate.
const BITS_PER_GATE: u64 = 4;

/// Turns terms into circuits, and remembers the bits of each. It must be given the same terms and
/// the same graph on every call. The [crate's documentation](crate) has an example.
///
/// The bits of a word come lowest first. Those of an array are its cells, lowest address first.
#[derive(Clone, Debug, Default)]
pub struct Blaster {
    /// Keyed by plain terms.
    known: FxHashMap<Term, Box<[Edge]>>,
    stored_bits: u64,
    /// The terms that have been built, in order.
    built: Vec<Term>,
}

impl Blaster {
    /// A blaster that knows no term yet.
    pub fn new() -> Blaster {
        Blaster::default()
    }

    /// Makes `bits` stand for a term, which need not be a variable: nothing below it is blasted
    /// for its sake. A variable that is not bound gets new inputs.
    ///
    /// # Errors
    /// The number of bits is not the term's.
    pub fn bind(&mut self, terms: &Terms, term: Term, bits: &[Edge]) -> Result<(), Error> {
        terms.check(term)?;
        if bits.len() as u64 != terms.sort(term).bits() {
            return Err(Error::Sort(format!(
                "expected {}, found {}",
                terms.sort(term),
                bits.len()
            )));
        }
        self.store(term.plain(), bits.iter().map(|&bit| bit ^ term.is_negated()).collect());
        Ok(())
    }

    /// The bits of a term that has been bound or blasted.
    pub fn bits(&self, term: Term) -> Option<Vec<Edge>> {
        Some(self.known.get(&term.plain())?.iter().map(|&bit| bit ^ term.is_negated()).collect())
    }

    /// The bits of a term. Adds the gates that its operands still lack.
    ///
    /// # Errors
    /// The graph would pass [`MAX_GATES`] or the budget's memory, or the budget ended. Each is
    /// noticed before the operator in question is built.
    pub fn blast(
        &mut self,
        terms: &Terms,
        root: Term,
        aig: &mut Aig,
        budget: &mut Budget<'_>,
    ) -> Result<Vec<Edge>, Error> {
        terms.check(root)?;
        for term in terms.cone_above(&[root], |term| self.known.contains_key(&term)) {
            let cost = self.cost(terms, term);
            self.make_room(aig, cost, budget)?;
            budget.spend(cost.div_ceil(BITS_PER_GATE))?;
            let bits = self.build(terms, term, aig);
            self.store(term, bits);
            self.built.push(term);
        }
        Ok(self.operand(root))
    }

    /// The plain terms that have been blasted and not bound, in order.
    pub fn built(&self) -> &[Term] {
        &self.built
    }

    /// The heap memory in use, without the graph's.
    pub fn bytes(&self) -> usize {
        self.known.capacity() * size_of::<(Term, Box<[Edge]>)>()
            + self.stored_bits as usize * size_of::<Edge>()
    }

    fn store(&mut self, term: Term, bits: Bits) {
        self.stored_bits += bits.len() as u64;
        self.known.insert(term, bits.into());
    }

    fn operand(&self, term: Term) -> Bits {
        self.bits(term).expect("operands are blasted before their users")
    }

    fn make_room(&self, aig: &Aig, gates: u64, budget: &Budget<'_>) -> Result<(), Error> {
        let size = gates.saturating_add(aig.node_count() as u64 + self.stored_bits / BITS_PER_GATE);
        if size > MAX_GATES {
            return Err(Error::TooLarge(MAX_GATES));
        }
        Ok(budget.check_memory((size * PEAK_BYTES_PER_GATE) as usize)?)
    }

    /// About how many gates the top of a term may take.
    fn cost(&self, terms: &Terms, term: Term) -> u64 {
        let node = terms.node(term);
        let bits = node.operands().chain([term]).map(|term| terms.sort(term).bits()).max();
        let bits = bits.expect("the term itself is among them");
        let per_bit = match node {
            Node::Variable => 1,
            Node::Constant | Node::Not(_) | Node::Extract(..) | Node::SignExtend(..) => 0,
            Node::Fill(..) | Node::Binary(Binary::Concat, ..) => 0,
            Node::Ite(..) | Node::Read(..) | Node::Write(..) => 4,
            Node::Binary(Binary::Mul, a, b) => 6 * rows(&self.operand(a), &self.operand(b)) as u64,
            Node::Binary(
                Binary::Udiv | Binary::Urem | Binary::Sdiv | Binary::Srem | Binary::Smod,
                _,
                b,
            ) => (12 * (remainder_width(&self.operand(b)) as u64 + 1)).min(6 * bits),
            Node::Binary(Binary::Shl | Binary::Lshr | Binary::Ashr, ..) => {
                3 * u64::from(bits.ilog2() + 2)
            }
            Node::Binary(..) => 7,
        };
        bits.saturating_mul(per_bit).saturating_add(bits / BITS_PER_GATE)
    }

    fn build(&self, terms: &Terms, term: Term, aig: &mut Aig) -> Bits {
        let bits = |operand| self.operand(operand);
        match terms.node(term) {
            Node::Constant => {
                let value = terms.value(term).expect("a constant has a value");
                value.bits().map(Edge::constant).collect()
            }
            Node::Variable => (0..terms.sort(term).bits()).map(|_| aig.input()).collect(),
            Node::Not(a) => not(&bits(a)),
            Node::Binary(op, a, b) => binary(aig, op, &bits(a), &bits(b)),
            // The operand of a slice is plain, and may be far wider, so it is not copied.
            Node::Extract(a, high, low) => self.known[&a][low as usize..=high as usize].to_vec(),
            Node::SignExtend(a, count) => {
                let a = bits(a);
                extend(&a, count as usize, sign(&a))
            }
            Node::Ite(condition, a, b) => select(aig, bits(condition)[0], &bits(a), &bits(b)),
            Node::Read(array, address) => arrays::read(aig, &self.known[&array], &bits(address)),
            Node::Write(array, address, word) => {
                arrays::write(aig, &self.known[&array], &bits(address), &bits(word))
            }
            Node::Fill(index, word) => bits(word).repeat(1 << index),
        }
    }
}

fn binary(aig: &mut Aig, op: Binary, a: &[Edge], b: &[Edge]) -> Bits {
    match op {
        Binary::And => bitwise(aig, a, b, Aig::and),
        Binary::Xor => bitwise(aig, a, b, Aig::xor),
        Binary::Add => add(aig, a, b, Edge::FALSE).0,
        Binary::Sub => subtract(aig, a, b).0,
        Binary::Mul => multiply(aig, a, b),
        Binary::Udiv => divide(aig, a, b).0,
        Binary::Urem => divide(aig, a, b).1,
        Binary::Sdiv => signed_divide(aig, a, b).0,
        Binary::Srem => signed_divide(aig, a, b).1,
        Binary::Smod => signed_modulo(aig, a, b),
        Binary::Shl => shift_left(aig, a, b),
        Binary::Lshr => shift_right(aig, a, b, Edge::FALSE),
        Binary::Ashr => shift_right(aig, a, b, sign(a)),
        Binary::Eq => vec![equal(aig, a, b)],
        Binary::Ult => vec![less(aig, a, b)],
        Binary::Slt => vec![signed_less(aig, a, b)],
        Binary::Concat => [b, a].concat(),
    }
}
