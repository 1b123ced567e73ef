//! The operators of SMT-LIB and BTOR2, and the sorts that each takes.

use super::node::check_width;
use super::{Sort, Term, Terms};
use crate::Error;

/// An operator, with the meaning that SMT-LIB gives it. Unless its line says otherwise, it takes
/// two words of one width. A comparison or a test for overflow gives one bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Op {
    /// One word with every bit flipped.
    Not,
    /// Bitwise `a ∧ b`.
    And,
    /// Bitwise `a ∨ b`.
    Or,
    /// Bitwise `a ≠ b`.
    Xor,
    /// Bitwise `¬(a ∧ b)`.
    Nand,
    /// Bitwise `¬(a ∨ b)`.
    Nor,
    /// Bitwise `a = b`.
    Xnor,
    /// Bitwise `¬a ∨ b`.
    Implies,
    /// Whether all bits of one word are set.
    RedAnd,
    /// Whether any bit of one word is set.
    RedOr,
    /// Whether an odd number of bits of one word are set.
    RedXor,

    /// The two's complement of one word.
    Neg,
    /// One word plus 1.
    Inc,
    /// One word minus 1.
    Dec,
    /// `a + b`.
    Add,
    /// `a - b`.
    Sub,
    /// `a * b`.
    Mul,
    /// The unsigned quotient. By 0 it is all ones.
    Udiv,
    /// The unsigned remainder. By 0 it is `a`.
    Urem,
    /// The signed quotient, rounded towards 0.
    Sdiv,
    /// The signed remainder, with the sign of `a`.
    Srem,
    /// The signed remainder, with the sign of `b`.
    Smod,

    /// `a` shifted left by `b`.
    Shl,
    /// `a` shifted right by `b`, filled with zeros.
    Lshr,
    /// `a` shifted right by `b`, filled with its sign.
    Ashr,
    /// `a` rotated left by `b`.
    Rol,
    /// `a` rotated right by `b`.
    Ror,

    /// `a = b`, of words or arrays.
    Eq,
    /// `a ≠ b`, of words or arrays.
    Ne,
    /// Unsigned `a < b`.
    Ult,
    /// Unsigned `a ≤ b`.
    Ule,
    /// Unsigned `a > b`.
    Ugt,
    /// Unsigned `a ≥ b`.
    Uge,
    /// Signed `a < b`.
    Slt,
    /// Signed `a ≤ b`.
    Sle,
    /// Signed `a > b`.
    Sgt,
    /// Signed `a ≥ b`.
    Sge,

    /// Whether negating one signed word overflows.
    NegOverflow,
    /// Whether unsigned `a + b` overflows.
    UaddOverflow,
    /// Whether signed `a + b` overflows.
    SaddOverflow,
    /// Whether unsigned `a - b` overflows.
    UsubOverflow,
    /// Whether signed `a - b` overflows.
    SsubOverflow,
    /// Whether unsigned `a * b` overflows.
    UmulOverflow,
    /// Whether signed `a * b` overflows.
    SmulOverflow,
    /// Whether signed `a / b` overflows.
    SdivOverflow,

    /// The bits of `a` above those of `b`. The widths may differ.
    Concat,
    /// The bits of one word from the first place down to the second.
    Extract(u32, u32),
    /// One word with this many zeros on top.
    ZeroExtend(u32),
    /// One word with this many copies of its sign on top.
    SignExtend(u32),
    /// This many copies of one word, side by side.
    Repeat(u32),
    /// One word rotated left by this many places.
    RotateLeft(u32),
    /// One word rotated right by this many places.
    RotateRight(u32),

    /// Of a bit and two words or arrays: the first of these if the bit is 1, else the second.
    Ite,
    /// Of an array and an address: that cell.
    Read,
    /// Of an array, an address and a word: the array with the word in that cell.
    Write,
    /// Of one word: the array that holds it in every cell, with addresses of this many bits.
    Fill(u32),
}

impl Op {
    /// The number of operands.
    pub fn arity(self) -> usize {
        use Op::*;
        match self {
            Not | RedAnd | RedOr | RedXor | Neg | Inc | Dec | NegOverflow => 1,
            Extract(..) | ZeroExtend(_) | SignExtend(_) | Repeat(_) => 1,
            RotateLeft(_) | RotateRight(_) | Fill(_) => 1,
            Ite | Write => 3,
            _ => 2,
        }
    }

    fn check(self, sorts: &[Sort]) -> Result<(), Error> {
        let refuse = |cause: String| Err(Error::Sort(cause));
        let expect = |what: &str, found: Sort, wanted: Sort| match found == wanted {
            true => Ok(()),
            false => refuse(format!("{what} has {found}, not {wanted}")),
        };
        if sorts.len() != self.arity() {
            return refuse(format!("expected {} operands, found {}", self.arity(), sorts.len()));
        }
        let width = u64::from(sorts[0].width());
        match (self, sorts[0]) {
            (Op::Ite, condition) => {
                expect("the condition", condition, Sort::BIT)?;
                expect("an operand", sorts[2], sorts[1])
            }
            (Op::Eq | Op::Ne, first) => expect("an operand", sorts[1], first),
            (Op::Read | Op::Write, Sort::Array { index, element }) => {
                expect("the address", sorts[1], Sort::BitVec(index))?;
                sorts.get(2).map_or(Ok(()), |&word| expect("the word", word, Sort::BitVec(element)))
            }
            (Op::Read | Op::Write, word) => refuse(format!("expected an array, found {word}")),
            _ if sorts.iter().any(|sort| sort.is_array()) => {
                refuse("expected a bit-vector, found an array".into())
            }
            (Op::Extract(high, low), _) if low > high || u64::from(high) >= width => {
                refuse(format!("bits {high} to {low} are not among the operand's {width}"))
            }
            (Op::Concat, _) => check_width(width + u64::from(sorts[1].width())),
            (Op::ZeroExtend(count) | Op::SignExtend(count), _) => {
                check_width(width + u64::from(count))
            }
            (Op::Repeat(count), _) => check_width(width * u64::from(count)),
            (Op::Fill(index), _) => check_width(index.into()),
            (_, first) => expect("an operand", sorts[sorts.len() - 1], first),
        }
    }
}

impl Terms {
    /// An operator applied to its operands, and simplified.
    ///
    /// # Errors
    /// The operands do not suit the operator, or the result would be too wide.
    pub fn apply(&mut self, op: Op, operands: &[Term]) -> Result<Term, Error> {
        operands.iter().try_for_each(|&operand| self.check(operand))?;
        op.check(&operands.iter().map(|&operand| self.sort(operand)).collect::<Vec<_>>())?;
        Ok(self.derive(op, operands))
    }
}
