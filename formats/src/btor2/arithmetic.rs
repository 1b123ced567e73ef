//! Circuits for arithmetic on bit-vectors, lowest bit first. Operands have equal widths.

use drupe_aig::{Aig, Edge};

use super::Bits;

pub fn not(a: &[Edge]) -> Bits {
    a.iter().map(|&bit| !bit).collect()
}

pub fn sign(a: &[Edge]) -> Edge {
    a[a.len() - 1]
}

/// `a` with `count` more high bits, all `fill`.
pub fn extend(a: &[Edge], count: usize, fill: Edge) -> Bits {
    a.iter().copied().chain(std::iter::repeat_n(fill, count)).collect()
}

pub fn bitwise(
    aig: &mut Aig,
    a: &[Edge],
    b: &[Edge],
    gate: fn(&mut Aig, Edge, Edge) -> Edge,
) -> Bits {
    a.iter().zip(b).map(|(&a, &b)| gate(aig, a, b)).collect()
}

pub fn select(aig: &mut Aig, condition: Edge, then: &[Edge], otherwise: &[Edge]) -> Bits {
    then.iter().zip(otherwise).map(|(&a, &b)| aig.ite(condition, a, b)).collect()
}

pub fn any(aig: &mut Aig, a: &[Edge]) -> Edge {
    aig.or_all(a.iter().copied())
}

pub fn equal(aig: &mut Aig, a: &[Edge], b: &[Edge]) -> Edge {
    let differences = bitwise(aig, a, b, Aig::xor);
    !any(aig, &differences)
}

/// Unsigned `a < b`: the highest bit in which they differ decides.
pub fn less(aig: &mut Aig, a: &[Edge], b: &[Edge]) -> Edge {
    a.iter().zip(b).fold(Edge::FALSE, |below, (&a, &b)| {
        let (smaller, larger) = (aig.and(!a, b), aig.and(a, !b));
        let kept = aig.and(below, !larger);
        aig.or(smaller, kept)
    })
}

/// Flipping the sign bits maps the signed order to the unsigned one.
pub fn signed_less(aig: &mut Aig, a: &[Edge], b: &[Edge]) -> Edge {
    let flip = |word: &[Edge]| extend(&word[..word.len() - 1], 1, !sign(word));
    less(aig, &flip(a), &flip(b))
}

/// A ripple-carry adder of seven gates a bit. Returns the sum and the carry out.
pub fn add(aig: &mut Aig, a: &[Edge], b: &[Edge], mut carry: Edge) -> (Bits, Edge) {
    let half_add = |aig: &mut Aig, a: Edge, b: Edge| {
        let (both, neither) = (aig.and(a, b), aig.and(!a, !b));
        (aig.and(!both, !neither), both)
    };
    let sum = a.iter().zip(b).map(|(&a, &b)| {
        let (odd, generated) = half_add(aig, a, b);
        let (sum, propagated) = half_add(aig, odd, carry);
        carry = aig.or(generated, propagated);
        sum
    });
    (sum.collect(), carry)
}

/// Returns `a - b`, and whether `a >= b`.
pub fn subtract(aig: &mut Aig, a: &[Edge], b: &[Edge]) -> (Bits, Edge) {
    add(aig, a, &not(b), Edge::TRUE)
}

/// `a + 1` if `condition` holds, else `a`.
pub fn increment_if(aig: &mut Aig, condition: Edge, a: &[Edge]) -> Bits {
    add(aig, a, &vec![Edge::FALSE; a.len()], condition).0
}

/// `-a` if `condition` holds, else `a`.
pub fn negate_if(aig: &mut Aig, condition: Edge, a: &[Edge]) -> Bits {
    let flipped = bitwise(aig, a, &vec![condition; a.len()], Aig::xor);
    increment_if(aig, condition, &flipped)
}

/// Whether the signed sum of `a`, `b` and `carry` does not fit.
pub fn signed_overflow(aig: &mut Aig, a: &[Edge], b: &[Edge], carry: Edge) -> Edge {
    let (sum, _) = add(aig, a, b, carry);
    let (alike, turned) = (aig.iff(sign(a), sign(b)), aig.xor(sign(a), sign(&sum)));
    aig.and(alike, turned)
}

/// Shift and add. The operand with more zeros picks the rows, since a zero drops its row.
pub fn multiply(aig: &mut Aig, a: &[Edge], b: &[Edge]) -> Bits {
    let zeros = |word: &[Edge]| word.iter().filter(|&&bit| bit == Edge::FALSE).count();
    // The tie is broken by the operands themselves, so that `a * b` and `b * a` share their gates.
    let (a, b) = if (zeros(a), a) > (zeros(b), b) { (b, a) } else { (a, b) };
    let mut product = vec![Edge::FALSE; a.len()];
    for (shift, &bit) in b.iter().enumerate().filter(|&(_, &bit)| bit != Edge::FALSE) {
        let row: Bits = a[..a.len() - shift].iter().map(|&a| aig.and(a, bit)).collect();
        let (sum, _) = add(aig, &product[shift..], &row, Edge::FALSE);
        product[shift..].copy_from_slice(&sum);
    }
    product
}

/// Whether the product does not fit, judged from the product at twice the width.
pub fn product_overflow(aig: &mut Aig, a: &[Edge], b: &[Edge], signed: bool) -> Edge {
    let width = a.len();
    let widen = |word: &[Edge]| extend(word, width, if signed { sign(word) } else { Edge::FALSE });
    let product = multiply(aig, &widen(a), &widen(b));
    !equal(aig, &product, &widen(&product[..width]))
}

/// Up to this width a divider has one form, whatever its operands. Stored certificates hold that
/// form, and to prove two dividers equal is out of reach.
const WIDEST_PLAIN_DIVIDER: usize = 2364;

/// The bits of a remainder that a divider has to keep: no more than a nonzero divisor has.
pub fn remainder_width(divisor: &[Edge]) -> usize {
    let may_narrow = divisor.len() > WIDEST_PLAIN_DIVIDER && divisor.contains(&Edge::TRUE);
    let highest = divisor.iter().rposition(|&bit| bit != Edge::FALSE).filter(|_| may_narrow);
    highest.map_or(divisor.len(), |highest| highest + 1)
}

/// Long division, which by 0 gives all ones and leaves `a`. Returns quotient and remainder.
pub fn divide(aig: &mut Aig, a: &[Edge], b: &[Edge]) -> (Bits, Bits) {
    let mut quotient = vec![Edge::FALSE; a.len()];
    // After k steps the remainder has only k bits, so the divisor's higher ones must be 0 to fit.
    let mut remainder = Bits::new();
    let kept = remainder_width(b);
    let b = &b[..b.len().min(kept + 1)];
    for place in (0..a.len()).rev() {
        remainder.insert(0, a[place]);
        let (low, high) = b.split_at(remainder.len());
        let (difference, enough) = subtract(aig, &remainder, low);
        let too_large = any(aig, high);
        quotient[place] = aig.and(enough, !too_large);
        remainder = select(aig, quotient[place], &difference, &remainder);
        remainder.truncate(kept);
    }
    (quotient, extend(&remainder, a.len() - kept, Edge::FALSE))
}

/// Division that rounds towards zero. The remainder has the sign of `a`.
pub fn signed_divide(aig: &mut Aig, a: &[Edge], b: &[Edge]) -> (Bits, Bits) {
    let (size_a, size_b) = (negate_if(aig, sign(a), a), negate_if(aig, sign(b), b));
    let (quotient, remainder) = divide(aig, &size_a, &size_b);
    let opposed = aig.xor(sign(a), sign(b));
    (negate_if(aig, opposed, &quotient), negate_if(aig, sign(a), &remainder))
}

/// The remainder with the sign of `b`.
pub fn signed_modulo(aig: &mut Aig, a: &[Edge], b: &[Edge]) -> Bits {
    let (_, remainder) = signed_divide(aig, a, b);
    let (opposed, inexact) = (aig.xor(sign(a), sign(b)), any(aig, &remainder));
    let wrong_sign = aig.and(opposed, inexact);
    let (corrected, _) = add(aig, &remainder, b, Edge::FALSE);
    select(aig, wrong_sign, &corrected, &remainder)
}

/// A barrel shifter towards the low bits, with one stage for each bit of `amount`.
pub fn shift_right(aig: &mut Aig, a: &[Edge], amount: &[Edge], fill: Edge) -> Bits {
    let stages = amount.len().min(a.len().next_power_of_two().trailing_zeros() as usize);
    let mut word = a.to_vec();
    for (stage, &bit) in amount[..stages].iter().enumerate() {
        let moved = extend(&word[1 << stage..], 1 << stage, fill);
        word = select(aig, bit, &moved, &word);
    }
    let all_out = any(aig, &amount[stages..]);
    select(aig, all_out, &vec![fill; a.len()], &word)
}

/// Rotates towards the low bits. Bit k of `amount` rotates by 2^k modulo the width.
pub fn rotate_right(aig: &mut Aig, a: &[Edge], amount: &[Edge]) -> Bits {
    let (mut word, mut distance) = (a.to_vec(), 1 % a.len());
    for &bit in amount {
        if distance == 0 {
            break;
        }
        if bit != Edge::FALSE {
            let moved = [&word[distance..], &word[..distance]].concat();
            word = select(aig, bit, &moved, &word);
        }
        distance = 2 * distance % a.len();
    }
    word
}

/// Turns a movement to the right into one to the left.
pub fn mirrored(a: &[Edge], movement: impl FnOnce(&[Edge]) -> Bits) -> Bits {
    let reverse = |word: &[Edge]| word.iter().rev().copied().collect::<Bits>();
    reverse(&movement(&reverse(a)))
}
