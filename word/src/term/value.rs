//! Numbers of a fixed width, and what each operator does to them.

use std::fmt;
use std::ops::Not;

use num_bigint::BigUint;

use super::{Binary, MAX_WIDTH};

/// A number of a fixed width. It prints as all its binary digits, or with `{:x}` in hexadecimal.
///
/// ```
/// use drupe_word::Value;
///
/// assert_eq!(Value::parse("-3", 10, 4), Some(Value::new(4, 13)));
/// assert_eq!(Value::new(6, 13).to_string(), "001101");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value {
    width: u32,
    /// Below 2^width.
    number: BigUint,
}

fn all_ones(width: u32) -> BigUint {
    (BigUint::from(1u8) << width) - 1u8
}

impl Value {
    /// The lowest `width` bits of a number.
    pub fn new(width: u32, number: u64) -> Value {
        Value::wrap(width, number.into())
    }

    fn wrap(width: u32, number: BigUint) -> Value {
        let fits = number.bits() <= width.into();
        Value { width, number: if fits { number } else { number & all_ones(width) } }
    }

    /// The number with these bits, lowest first.
    pub fn from_bits(bits: impl IntoIterator<Item = bool>) -> Value {
        let mut value = Value::new(0, 0);
        for bit in bits {
            value.number.set_bit(value.width.into(), bit);
            value.width += 1;
        }
        value
    }

    /// Reads digits in base 2, 10 or 16, unless they are none or do not fit. A decimal may have a
    /// minus, which gives its two's complement.
    pub fn parse(text: &str, radix: u32, width: u32) -> Option<Value> {
        let (is_negative, digits) = match text.strip_prefix('-') {
            Some(digits) if radix == 10 => (true, digits),
            _ => (false, text),
        };
        // Reading decimals takes quadratic time, so those that cannot fit are not read.
        let least_bits = digits.trim_start_matches('0').len().saturating_sub(1)
            * radix.checked_ilog2()? as usize;
        if least_bits > width as usize {
            return None;
        }
        let number = read_digits(digits, radix).filter(|number| number.bits() <= width.into())?;
        let value = Value { width, number };
        Some(if is_negative { value.negated() } else { value })
    }

    /// The lowest `width` bits of a decimal, unless it is none or is beyond every width.
    pub fn parse_wrapping(digits: &str, width: u32) -> Option<Value> {
        let value = Value::parse(digits, 10, MAX_WIDTH)?;
        Some(Value::wrap(width, value.number))
    }

    /// The number of bits.
    pub fn width(&self) -> u32 {
        self.width
    }

    /// One bit, counted from the lowest.
    pub fn bit(&self, place: u32) -> bool {
        self.number.bit(place.into())
    }

    /// The bits, lowest first.
    pub fn bits(&self) -> impl DoubleEndedIterator<Item = bool> + ExactSizeIterator + '_ {
        (0..self.width).map(|place| self.bit(place))
    }

    /// The number, if it is small enough.
    pub fn to_u64(&self) -> Option<u64> {
        u64::try_from(&self.number).ok()
    }

    /// Whether no bit is set.
    pub fn is_zero(&self) -> bool {
        self.number.bits() == 0
    }

    /// Whether the highest bit is set.
    pub fn is_negative(&self) -> bool {
        self.bit(self.width.saturating_sub(1))
    }

    /// The two's complement.
    #[must_use]
    pub fn negated(&self) -> Value {
        Value::wrap(self.width, (!self).number + 1u8)
    }

    /// The place of the only bit that is set.
    pub(crate) fn exact_log(&self) -> Option<u32> {
        (self.number.count_ones() == 1).then(|| self.number.bits() as u32 - 1)
    }

    /// The number, or `limit` if that is less.
    pub(crate) fn at_most(&self, limit: u32) -> u32 {
        u32::try_from(&self.number).map_or(limit, |number| number.min(limit))
    }

    pub(crate) fn extract(&self, high: u32, low: u32) -> Value {
        Value::wrap(high - low + 1, &self.number >> low)
    }

    pub(crate) fn sign_extend(&self, count: u32) -> Value {
        let widen = |value: Value| Value { width: value.width + count, ..value };
        if self.is_negative() { !&widen(!self) } else { widen(self.clone()) }
    }

    fn negated_if(&self, condition: bool) -> Value {
        if condition { self.negated() } else { self.clone() }
    }

    fn magnitude(&self) -> Value {
        self.negated_if(self.is_negative())
    }

    /// `self op other`, as SMT-LIB defines it.
    pub(crate) fn apply(&self, op: Binary, other: &Value) -> Value {
        let (a, b, width) = (&self.number, &other.number, self.width);
        let word = |number| Value::wrap(width, number);
        let signs_differ = self.is_negative() != other.is_negative();
        let on_magnitudes = |op| self.magnitude().apply(op, &other.magnitude());
        match op {
            Binary::And => word(a & b),
            Binary::Xor => word(a ^ b),
            Binary::Add => word(a + b),
            Binary::Sub => word(a + other.negated().number),
            Binary::Mul => word(a * b),
            Binary::Udiv if other.is_zero() => word(all_ones(width)),
            Binary::Udiv => word(a / b),
            Binary::Urem if other.is_zero() => self.clone(),
            Binary::Urem => word(a % b),
            Binary::Sdiv => on_magnitudes(Binary::Udiv).negated_if(signs_differ),
            Binary::Srem => on_magnitudes(Binary::Urem).negated_if(self.is_negative()),
            Binary::Smod => match self.apply(Binary::Srem, other) {
                rest if signs_differ && !rest.is_zero() => rest.apply(Binary::Add, other),
                rest => rest,
            },
            Binary::Shl => word(a << other.at_most(width)),
            Binary::Ashr if self.is_negative() => !&(!self).apply(Binary::Lshr, other),
            Binary::Lshr | Binary::Ashr => word(a >> other.at_most(width)),
            Binary::Eq => Value::from(a == b),
            Binary::Ult => Value::from(a < b),
            Binary::Slt => Value::from((a < b) != signs_differ),
            Binary::Concat => Value { width: width + other.width, number: a << other.width | b },
        }
    }
}

fn read_digits(digits: &str, radix: u32) -> Option<BigUint> {
    let is_number = matches!(radix, 2 | 10 | 16) && digits.chars().all(|c| c.is_digit(radix));
    is_number.then(|| BigUint::parse_bytes(digits.as_bytes(), radix))?
}

impl From<bool> for Value {
    fn from(bit: bool) -> Value {
        Value::new(1, bit.into())
    }
}

impl Not for &Value {
    type Output = Value;

    fn not(self) -> Value {
        Value { width: self.width, number: all_ones(self.width) ^ &self.number }
    }
}

impl Value {
    /// Pads by hand, since a format's width ends at 65,535.
    fn write_digits(&self, f: &mut fmt::Formatter<'_>, radix: u32) -> fmt::Result {
        let digits = self.number.to_str_radix(radix);
        let count = self.width.div_ceil(radix.ilog2()) as usize;
        write!(f, "{}{digits}", "0".repeat(count.saturating_sub(digits.len())))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_digits(f, 2)
    }
}

impl fmt::LowerHex for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_digits(f, 16)
    }
}
