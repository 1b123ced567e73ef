//! Constants of any width, written in binary, decimal or hexadecimal.

use drupe_aig::Edge;

use super::Bits;

/// The bits of `text` in `radix`, unless it is no number or does not fit. A negative decimal is
/// taken in two's complement, where it must still be negative.
pub fn parse(text: &[u8], radix: u32, width: usize) -> Option<Bits> {
    let (negative, digits) = match text {
        [b'-', digits @ ..] if radix == 10 => (true, digits),
        digits => (false, digits),
    };
    let digits: Vec<u32> =
        digits.iter().map(|&d| char::from(d).to_digit(radix)).collect::<Option<_>>()?;
    if digits.is_empty() {
        return None;
    }
    let mut bits =
        if radix == 10 { decimal(&digits, width)? } else { spread(&digits, radix.ilog2()) };
    if bits.iter().skip(width).any(|&bit| bit) {
        return None;
    }
    bits.resize(width, false);
    if negative {
        // Negation flips every bit above the lowest one that is set.
        bits.iter_mut().skip_while(|bit| !**bit).skip(1).for_each(|bit| *bit = !*bit);
        if bits.last() == Some(&false) && bits.contains(&true) {
            return None;
        }
    }
    Some(bits.into_iter().map(Edge::constant).collect())
}

/// The bits of digits that have `size` bits each and come highest first.
fn spread(digits: &[u32], size: u32) -> Vec<bool> {
    digits.iter().rev().flat_map(|digit| (0..size).map(move |bit| digit >> bit & 1 == 1)).collect()
}

/// Horner's rule on 32-bit limbs, nine digits at a time. It gives up once `width` is clearly passed.
fn decimal(digits: &[u32], width: usize) -> Option<Vec<bool>> {
    let mut limbs: Vec<u32> = Vec::new();
    for chunk in digits.chunks(9) {
        let mut carry = chunk.iter().fold(0, |value, &digit| 10 * value + u64::from(digit));
        for limb in &mut limbs {
            carry += u64::from(*limb) * 10u64.pow(chunk.len() as u32);
            *limb = carry as u32;
            carry >>= 32;
        }
        limbs.extend((carry > 0).then_some(carry as u32));
        if limbs.len() > width.div_ceil(32) {
            return None;
        }
    }
    limbs.reverse();
    Some(spread(&limbs, 32))
}
