//! What a term is: a reference to a node, and the few kinds of node that all operators come down to.

use std::fmt;
use std::ops::{BitXor, Not};

use crate::Error;

/// The widest bit-vector.
pub const MAX_WIDTH: u32 = 1 << 20;

/// The type of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sort {
    /// A word of this many bits.
    BitVec(u32),
    /// A word for each address.
    Array {
        /// The bits of an address.
        index: u32,
        /// The bits of a cell.
        element: u32,
    },
}

impl Sort {
    /// The sort of truth values.
    pub const BIT: Sort = Sort::BitVec(1);

    /// The bits of a word, or of one cell of an array.
    pub fn width(self) -> u32 {
        let (Sort::BitVec(width) | Sort::Array { element: width, .. }) = self;
        width
    }

    /// Whether this is the sort of an array.
    pub fn is_array(self) -> bool {
        matches!(self, Sort::Array { .. })
    }

    /// The bits of the whole word or array, or `u64::MAX` if they are more.
    pub fn bits(self) -> u64 {
        match self {
            Sort::BitVec(width) => width.into(),
            Sort::Array { index, element } => {
                2u64.saturating_pow(index).saturating_mul(element.into())
            }
        }
    }

    pub(crate) fn check(self) -> Result<(), Error> {
        if let Sort::Array { index, .. } = self {
            check_width(index.into())?;
        }
        check_width(self.width().into())
    }
}

pub(crate) fn check_width(width: u64) -> Result<(), Error> {
    if (1..=MAX_WIDTH.into()).contains(&width) {
        Ok(())
    } else {
        Err(Error::Sort(format!("a bit-vector has 1 to {MAX_WIDTH} bits, not {width}")))
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Sort::BitVec(1) => write!(f, "1 bit"),
            Sort::BitVec(width) => write!(f, "{width} bits"),
            Sort::Array { index, element } => write!(f, "2^{index} cells of {element} bits"),
        }
    }
}

/// A node of [`Terms`](crate::Terms), or that node with every bit flipped: `!term`.
///
/// Equal terms have equal values. A term belongs to the store that made it, as an index belongs to
/// its slice. An array cannot be flipped.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);

impl Term {
    /// The bit 0, in every store.
    pub const FALSE: Term = Term(0);
    /// The bit 1, in every store.
    pub const TRUE: Term = Term(1);

    pub(super) fn from_index(index: usize) -> Term {
        Term(u32::try_from(2 * index).expect("memory ends before 2^31 terms"))
    }

    /// The number of the node, for indexing tables. Operands have lower numbers than their users.
    pub const fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// Whether the term flips the bits of its node.
    pub const fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The same term without its negation.
    #[must_use]
    pub const fn plain(self) -> Term {
        Term(self.0 & !1)
    }
}

impl From<bool> for Term {
    fn from(value: bool) -> Term {
        Term(value.into())
    }
}

impl Not for Term {
    type Output = Term;

    fn not(self) -> Term {
        Term(self.0 ^ 1)
    }
}

/// `term ^ true` flips every bit.
impl BitXor<bool> for Term {
    type Output = Term;

    fn bitxor(self, negate: bool) -> Term {
        Term(self.0 ^ u32::from(negate))
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}t{}", if self.is_negated() { "!" } else { "" }, self.index())
    }
}

/// The operators of two operands that are stored. Each means what its [`Op`](crate::Op) does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
#[non_exhaustive]
pub enum Binary {
    And,
    Xor,
    Add,
    Sub,
    Mul,
    Udiv,
    Urem,
    Sdiv,
    Srem,
    Smod,
    Shl,
    Lshr,
    Ashr,
    Eq,
    Ult,
    Slt,
    Concat,
}

/// The top of a term. Every [`Op`](crate::Op) is stored as a few of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Node {
    /// A number, which [`Terms::value`](crate::Terms::value) gives.
    Constant,
    /// An unknown, whose name [`Terms::name`](crate::Terms::name) gives.
    Variable,
    /// This term, which is no constant, with every bit flipped.
    Not(Term),
    /// An operator and its operands. Only [`Binary::Eq`] takes arrays.
    Binary(Binary, Term, Term),
    /// A word, and the highest and the lowest of the bits that are taken from it.
    Extract(Term, u32, u32),
    /// A word, and how many copies of its highest bit go on top.
    SignExtend(Term, u32),
    /// A bit, the word or array if it is 1, and the one if it is 0.
    Ite(Term, Term, Term),
    /// An array and an address.
    Read(Term, Term),
    /// An array, an address, and that cell's new word.
    Write(Term, Term, Term),
    /// The bits of an address, and the word that every cell holds.
    Fill(u32, Term),
}

impl Node {
    /// The operands, from left to right.
    pub fn operands(self) -> impl DoubleEndedIterator<Item = Term> {
        let (operands, count) = match self {
            Node::Constant | Node::Variable => ([Term::FALSE; 3], 0),
            Node::Not(a) | Node::Extract(a, ..) | Node::SignExtend(a, _) | Node::Fill(_, a) => {
                ([a; 3], 1)
            }
            Node::Binary(_, a, b) | Node::Read(a, b) => ([a, b, b], 2),
            Node::Ite(a, b, c) | Node::Write(a, b, c) => ([a, b, c], 3),
        };
        operands.into_iter().take(count)
    }
}
