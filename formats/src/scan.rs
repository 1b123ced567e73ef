//! Words, lines and numbers, in text and in binary: the tokens that the formats share.

use drupe_solver::Lit;

use crate::error::quote;
use crate::source::WIDEST;
use crate::{Error, Source};

/// No word of a word-based format is longer, unless it is wrong anyway.
const LONGEST_WORD: usize = 64;

impl Source<'_> {
    /// Skips white space, and returns the byte after it.
    #[inline]
    pub(crate) fn skip_space(&mut self) -> Result<Option<u8>, Error> {
        while self.peek()?.is_some_and(|byte| byte.is_ascii_whitespace()) {
            self.byte()?;
        }
        self.peek()
    }

    /// Skips white space within this line, and returns the byte after it.
    pub(crate) fn skip_blanks(&mut self) -> Result<Option<u8>, Error> {
        while self.peek()?.is_some_and(|byte| byte.is_ascii_whitespace() && byte != b'\n') {
            self.consume(1, 0);
        }
        self.peek()
    }

    /// Skips white space and DIMACS comments, and returns the first byte of the next word.
    #[inline]
    pub(crate) fn skip_comments(&mut self) -> Result<Option<u8>, Error> {
        loop {
            match self.skip_space()? {
                Some(b'c' | b'C') => self.skip_line()?,
                other => return Ok(other),
            }
        }
    }

    /// Consumes the rest of this line, however long it is.
    pub(crate) fn skip_line(&mut self) -> Result<(), Error> {
        while self.byte()?.is_some_and(|byte| byte != b'\n') {}
        Ok(())
    }

    /// Consumes the bytes up to the next white space.
    pub(crate) fn word(&mut self) -> Result<Word, Error> {
        let mut word = Word { bytes: [0; LONGEST_WORD], length: 0 };
        while let Some(byte) = self.peek()?.filter(|byte| !byte.is_ascii_whitespace()) {
            if word.length == LONGEST_WORD {
                return Err(self.error(format_args!("{} is too long a word", quote(word.bytes()))));
            }
            word.bytes[word.length] = byte;
            word.length += 1;
            self.consume(1, 0);
        }
        Ok(word)
    }

    /// Replaces `text` by the rest of this line, without its ending. False at the end of the input.
    pub(crate) fn read_line(&mut self, text: &mut Vec<u8>) -> Result<bool, Error> {
        text.clear();
        let found = self.peek()?.is_some();
        while self.peek()?.is_some() {
            let window = self.window();
            let end = window.iter().position(|&byte| byte == b'\n');
            let length = end.unwrap_or(window.len());
            text.extend_from_slice(&window[..length]);
            if end.is_some() {
                self.consume(length + 1, 1);
                break;
            }
            self.consume(length, 0);
            if text.len() > WIDEST {
                return Err(self
                    .error(format_args!("the line exceeds {WIDEST} bytes"))
                    .unsupported());
            }
        }
        text.pop_if(|byte| *byte == b'\r');
        Ok(found)
    }

    /// Like [`Source::read_line`], but passes over blank lines. Returns the line's number.
    pub(crate) fn filled_line(&mut self, text: &mut Vec<u8>) -> Result<Option<u64>, Error> {
        self.skip_space()?;
        let line = self.line();
        Ok(self.read_line(text)?.then_some(line))
    }

    /// Appends DIMACS literals up to their `0`. False if the input ends first, or a `%` ends it.
    #[inline]
    pub(crate) fn literals(&mut self, lits: &mut Vec<Lit>) -> Result<bool, Error> {
        loop {
            let push = |negative, var: u32| {
                lits.push(Lit::from_index(2 * (var - 1) + u32::from(negative)));
            };
            if self.plain_numbers(push) {
                return Ok(true);
            }
            if matches!(self.skip_comments()?, None | Some(b'%')) {
                return Ok(false);
            }
            match self.literal()? {
                Some(lit) => lits.push(lit),
                None => return Ok(true),
            }
        }
    }

    /// The general way to read one literal, or `None` for a `0`.
    #[inline(never)]
    pub(crate) fn literal(&mut self) -> Result<Option<Lit>, Error> {
        let word = self.word()?;
        let word = word.bytes();
        let number = signed(word);
        if number == Some(0) {
            return Ok(None);
        }
        let lit = number.and_then(|number| Lit::from_dimacs(number.try_into().ok()?).ok());
        let digits = word.strip_prefix(b"-").unwrap_or(word);
        match lit {
            Some(lit) => Ok(Some(lit)),
            None if digits.iter().all(u8::is_ascii_digit) && digits.len() > 9 => {
                Err(self.error(format_args!(
                    "literal {} is beyond the largest variable, {}",
                    quote(word),
                    i32::MAX
                )))
            }
            None => Err(self.error(format_args!("expected a literal or 0, found {}", quote(word)))),
        }
    }

    /// Appends signed numbers up to their `0`. False if the input ends first.
    pub(crate) fn numbers(&mut self, numbers: &mut Vec<i64>) -> Result<bool, Error> {
        loop {
            let push = |negative, size: u32| {
                numbers.push(if negative { -i64::from(size) } else { i64::from(size) });
            };
            if self.plain_numbers(push) {
                return Ok(true);
            }
            if self.skip_comments()?.is_none() {
                return Ok(false);
            }
            match self.number()? {
                0 => return Ok(true),
                number => numbers.push(number),
            }
        }
    }

    /// Consumes one word, which must be a signed number.
    pub(crate) fn number(&mut self) -> Result<i64, Error> {
        let word = self.word()?;
        signed(word.bytes()).ok_or_else(|| {
            self.error(format_args!("expected a number, found {}", quote(word.bytes())))
        })
    }

    /// The fast path, which reads nearly all of a real file: numbers of up to seven digits, each
    /// followed by one space or line end. It passes on the sign and size of each, and stops after a
    /// `0` (returning true) or before anything unusual.
    #[inline]
    fn plain_numbers(&mut self, mut push: impl FnMut(bool, u32)) -> bool {
        let window = self.window();
        let (mut at, mut line_ends, mut closed) = (0, 0, false);
        while let Some(bytes) = window.get(at..at + 9) {
            let negative = bytes[0] == b'-';
            let digits = &bytes[usize::from(negative)..];
            let Some((size, length, after)) = digits.first_chunk().and_then(short_number) else {
                break;
            };
            if !matches!(after, b' ' | b'\n' | b'\r') || (size == 0 && negative) {
                break;
            }
            at += usize::from(negative) + length + 1;
            line_ends += u64::from(after == b'\n');
            if size == 0 {
                closed = true;
                break;
            }
            push(negative, size);
        }
        self.consume(at, line_ends);
        closed
    }

    /// Reads seven bits a byte, low bits first. `None` if the input ends first.
    #[inline]
    pub(crate) fn varint(&mut self) -> Result<Option<u64>, Error> {
        let mut value = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let Some(byte) = self.byte()? else { return Ok(None) };
            let bits = u64::from(byte & 0x7f);
            if bits << shift >> shift != bits {
                break;
            }
            value |= bits << shift;
            if byte < 0x80 {
                return Ok(Some(value));
            }
        }
        Err(self.file_error("a binary number does not fit in 64 bits"))
    }
}

/// A short word, kept off the heap.
pub(crate) struct Word {
    bytes: [u8; LONGEST_WORD],
    length: usize,
}

impl Word {
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes[..self.length]
    }
}

/// The value and length of the one to seven digits that start `bytes`, and the byte after them.
///
/// All eight bytes are handled at once, because a loop over digits mispredicts its exit.
#[inline]
pub(crate) fn short_number(bytes: &[u8; 8]) -> Option<(u32, usize, u8)> {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let text = u64::from_le_bytes(*bytes);
    let values = text ^ (ONES * u64::from(b'0'));
    // Adding 0x76 sets the top bit of a byte above 9. A carry can only spoil the bytes after it.
    let others = (values.wrapping_add(ONES * 0x76) | values) & (ONES * 0x80);
    let length = others.trailing_zeros() / 8;
    if !(1..8).contains(&length) {
        return None;
    }
    // Pad with leading zeros, then join neighbours: digits into pairs, pairs into fours, and those.
    let digits = values << (64 - 8 * length);
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    let value = fours.wrapping_mul(10_000) + (fours >> 32);
    Some((value as u32, length as usize, (text >> (8 * length)) as u8))
}

/// The words of a line.
pub(crate) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// A word of decimal digits only, if its value fits.
pub(crate) fn unsigned<T: TryFrom<u64>>(word: &[u8]) -> Option<T> {
    let value = word.iter().try_fold(0u64, |value, &byte| {
        value.checked_mul(10)?.checked_add(char::from(byte).to_digit(10)?.into())
    });
    value.filter(|_| !word.is_empty())?.try_into().ok()
}

/// A decimal with an optional minus. `-0` is none: it is more likely damage than a terminator.
pub(crate) fn signed(word: &[u8]) -> Option<i64> {
    match word.strip_prefix(b"-") {
        Some(digits) => unsigned::<i64>(digits).filter(|&size| size != 0).map(|size| -size),
        None => unsigned(word),
    }
}
