//! Tells the four formats of a proof apart. None has a magic number, so the first steps decide:
//! they are read both as DRAT and as LRAT until one reading is impossible.

use super::{Encoding, Format, Notation};
use crate::kind::is_binary_proof;
use crate::scan::{signed, unsigned, words};
use crate::{Error, Kind, Source};

/// What the first steps allow.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reading {
    Only(Notation),
    /// They are well formed in both notations, and LRAT is by far the likelier.
    LikelyLrat,
}

impl Reading {
    pub(super) fn format(self, encoding: Encoding) -> Format {
        match self {
            Self::Only(notation) => Format { notation, encoding },
            Self::LikelyLrat => Format { notation: Notation::Lrat, encoding },
        }
    }
}

const DRAT: Reading = Reading::Only(Notation::Drat);
const LRAT: Reading = Reading::Only(Notation::Lrat);

/// Binary or text. It refuses a file that is no DRAT or LRAT proof at all.
pub(super) fn encoding(source: &mut Source) -> Result<Encoding, Error> {
    find_binary_start(source)?;
    let head = source.look_ahead(|_| false)?;
    if is_binary_proof(head) {
        return Ok(Encoding::Binary);
    }
    if head.starts_with(b"o") && head.contains(&0) && !head.starts_with(b"o\0") {
        return Err(source.file_error(foreign("binary FRAT")).unsupported());
    }
    match Kind::of(source)? {
        None => Ok(Encoding::Text),
        Some(kind) => {
            Err(source.error(format_args!("expected a DRAT or LRAT proof, found {kind}")))
        }
    }
}

/// Refuses an archive, and skips the line of text that Glucose may put before binary steps.
pub(super) fn find_binary_start(source: &mut Source) -> Result<(), Error> {
    const TITLE: &[u8] = b"o proof DRUP\n";
    source.refuse_archive()?;
    if source.look_ahead(|_| false)?.strip_prefix(TITLE).is_some_and(is_binary_proof) {
        source.skip(TITLE.len());
    }
    Ok(())
}

/// Why a proof in another notation is refused.
pub(super) fn foreign(notation: &str) -> String {
    format!("this proof is in {notation}, and drupe reads DRAT and LRAT")
}

/// Looks as far into `source`, which stands at its first step, as it takes to tell the notation.
pub(super) fn notation(source: &mut Source, encoding: Encoding) -> Result<Reading, Error> {
    loop {
        source.look_ahead(|_| false)?;
        let (head, is_all) = (source.window(), !source.is_full());
        let reading = match encoding {
            Encoding::Binary => binary_reading(head, is_all),
            Encoding::Text => text_reading(head, is_all),
        };
        if let Some(reading) = reading {
            return Ok(reading);
        }
        if !source.widen() {
            let cause = "its start fits both DRAT and LRAT: say which with --proof-format";
            return Err(source.file_error(cause).unsupported());
        }
    }
}

/// A line of LRAT starts with an id, and has either a `d` next, or hints after its first `0`.
/// `None` if more of the first line is needed.
fn text_reading(head: &[u8], is_all: bool) -> Option<Reading> {
    let end = head.iter().position(|byte| matches!(byte, b'\n' | b'c' | b'C'));
    let mut words = words(&head[..end.unwrap_or(head.len())]).peekable();
    let Some(id) = words.next().and_then(unsigned::<u64>) else { return Some(DRAT) };
    if words.next_if(|word| word.eq_ignore_ascii_case(b"d")).is_some() {
        return Some(LRAT);
    }
    if id == 0 {
        return Some(DRAT);
    }
    if end.is_none() && !is_all {
        return None;
    }
    // Hints look like a second DRAT step on the same line, unless they name earlier clauses.
    let lits = words.by_ref().take_while(|word| *word != b"0").count();
    let is_earlier =
        |word: &&[u8]| signed(word).is_some_and(|hint| (1..id).contains(&hint.unsigned_abs()));
    match words.peek().map(|word| signed(word)) {
        None | Some(None) => return Some(DRAT),
        Some(Some(..=0)) if lits == 0 => return Some(DRAT),
        Some(Some(_)) => while words.next_if(is_earlier).is_some() {},
    }
    Some(if words.eq([b"0"]) { LRAT } else { Reading::LikelyLrat })
}

/// Both notations are lists of numbers, each ended by a zero byte. In DRAT every list starts with
/// `a` or `d`. In LRAT a list of hints follows each addition, and looks the same only if its first
/// hint happens to be -48 or 50. `None` if more is needed.
fn binary_reading(head: &[u8], is_all: bool) -> Option<Reading> {
    let mut lrat = LratShape::default();
    for list in head.split_inclusive(|&byte| byte == 0) {
        if !matches!(list, [b'a' | b'd', ..]) {
            return Some(if lrat.wants_hints { LRAT } else { DRAT });
        }
        if list.strip_suffix(&[0]).is_some_and(|list| !lrat.admits(list)) {
            return Some(DRAT);
        }
    }
    if lrat.has_wrong_step {
        return Some(DRAT);
    }
    let refutes = lrat.is_empty_clause && !lrat.wants_hints;
    is_all.then_some(if refutes { Reading::LikelyLrat } else { DRAT })
}

/// Follows binary lists as LRAT.
#[derive(Default)]
struct LratShape {
    /// The latest addition's id.
    id: u64,
    is_empty_clause: bool,
    wants_hints: bool,
    /// Some step is well formed, but cannot be right in any formula.
    has_wrong_step: bool,
}

impl LratShape {
    /// Whether `list`, which starts with `a` or `d`, is well formed as LRAT's next.
    fn admits(&mut self, list: &[u8]) -> bool {
        let is_positive = |code: u64| code & 1 == 0;
        if std::mem::take(&mut self.wants_hints) {
            // A negative hint opens a RAT case, and the empty clause has no pivot for one.
            let fits = |code| code / 2 < self.id && (is_positive(code) || !self.is_empty_clause);
            self.has_wrong_step |= !codes(list).all(fits);
            return true;
        }
        let mut codes = codes(&list[1..]);
        if list[0] == b'd' {
            return codes.all(is_positive);
        }
        let id = codes.next().filter(|&code| is_positive(code)).map_or(0, |code| code / 2);
        self.has_wrong_step |= self.is_empty_clause;
        (self.is_empty_clause, self.wants_hints) = (codes.next().is_none(), true);
        id > std::mem::replace(&mut self.id, id)
    }
}

/// The numbers of a binary list: twice the size of each, plus one if it is negative.
fn codes(list: &[u8]) -> impl Iterator<Item = u64> {
    let value =
        |bytes: &[u8]| bytes.iter().rfold(0, |high, byte| high << 7 | u64::from(byte & 0x7f));
    list.split_inclusive(|&byte| byte < 0x80).map(value)
}
