//! What each operator means, in the machine's own arithmetic. Words have at most 63 bits.

use drupe_word::Op::{self, *};

pub const UNARY: [Op; 8] = [Not, RedAnd, RedOr, RedXor, Neg, Inc, Dec, NegOverflow];
pub const ON_WORDS: [Op; 20] = [
    And, Or, Xor, Nand, Nor, Xnor, Implies, Add, Sub, Mul, Udiv, Urem, Sdiv, Srem, Smod, Shl, Lshr,
    Ashr, Rol, Ror,
];
pub const TESTS: [Op; 17] = [
    Eq,
    Ne,
    Ult,
    Ule,
    Ugt,
    Uge,
    Slt,
    Sle,
    Sgt,
    Sge,
    UaddOverflow,
    SaddOverflow,
    UsubOverflow,
    SsubOverflow,
    UmulOverflow,
    SmulOverflow,
    SdivOverflow,
];

/// A width and a number.
pub type Word = (u32, u64);

fn signed((width, number): Word) -> i128 {
    i128::from(number) - (i128::from(number >> (width - 1)) << width)
}

pub fn wrap(width: u32, number: i128) -> Word {
    (width, number.rem_euclid(1 << width) as u64)
}

pub fn expected(op: Op, operands: &[Word]) -> Word {
    let (first, last) = (operands[0], operands[operands.len() - 1]);
    let (width, a, b) = (first.0, i128::from(first.1), i128::from(last.1));
    let (sa, sb, size) = (signed(first), signed(last), 1i128 << width);
    let word = |number| wrap(width, number);
    let bit = |truth: bool| (1, u64::from(truth));
    let overflows = |number: i128| bit(!(-size / 2..size / 2).contains(&number));
    let left = |count: i128| {
        let count = count.rem_euclid(width.into());
        word(a << count | a >> (i128::from(width) - count))
    };
    let places = b.min(width.into());
    match op {
        Not => word(!a),
        And => word(a & b),
        Or => word(a | b),
        Xor => word(a ^ b),
        Nand => word(!(a & b)),
        Nor => word(!(a | b)),
        Xnor => word(!(a ^ b)),
        Implies => word(!a | b),
        RedAnd => bit(a == size - 1),
        RedOr => bit(a != 0),
        RedXor => bit(a.count_ones() % 2 == 1),
        Neg => word(-a),
        Inc => word(a + 1),
        Dec => word(a - 1),
        Add => word(a + b),
        Sub => word(a - b),
        Mul => word(a * b),
        Udiv => word(a.checked_div(b).unwrap_or(-1)),
        Urem => word(a.checked_rem(b).unwrap_or(a)),
        Sdiv => word(sa.checked_div(sb).unwrap_or(if sa < 0 { 1 } else { -1 })),
        Srem => word(sa.checked_rem(sb).unwrap_or(sa)),
        Smod => word(sa.checked_rem(sb).map_or(sa, |rest| (rest + sb) % sb)),
        Shl => word(a << places),
        Lshr => word(a >> places),
        Ashr => word(sa >> places),
        Rol => left(b),
        Ror => left(-b),
        Eq => bit(a == b),
        Ne => bit(a != b),
        Ult | UsubOverflow => bit(a < b),
        Ule => bit(a <= b),
        Ugt => bit(a > b),
        Uge => bit(a >= b),
        Slt => bit(sa < sb),
        Sle => bit(sa <= sb),
        Sgt => bit(sa > sb),
        Sge => bit(sa >= sb),
        NegOverflow => overflows(-sa),
        UaddOverflow => bit(a + b >= size),
        SaddOverflow => overflows(sa + sb),
        SsubOverflow => overflows(sa - sb),
        UmulOverflow => bit(a * b >= size),
        SmulOverflow => overflows(sa * sb),
        SdivOverflow => overflows(sa.checked_div(sb).unwrap_or(0)),
        Concat => wrap(width + last.0, a << last.0 | b),
        Extract(high, low) => wrap(high - low + 1, a >> low),
        ZeroExtend(count) => wrap(width + count, a),
        SignExtend(count) => wrap(width + count, sa),
        Repeat(count) => wrap(width * count, (0..count).map(|copy| a << (copy * width)).sum()),
        RotateLeft(count) => left(count.into()),
        RotateRight(count) => left(-i128::from(count)),
        Ite => operands[if a == 1 { 1 } else { 2 }],
        _ => panic!("{op:?} is not on words"),
    }
}
