//! Tells the formats apart by their first words, so that a wrong extension does no harm and a file
//! given to the wrong reader gets a useful message.

use std::fmt;

use crate::scan::{signed, unsigned, words};
use crate::source::UTF8_MARK;
use crate::{Error, Source};

/// What a file says that it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// DIMACS clauses: plain, grouped or incremental.
    Clauses,
    /// An AIGER circuit, ASCII or binary.
    Aiger,
    /// A BTOR2 model.
    Btor2,
    /// A counterexample to a BTOR2 model.
    Btor2Witness,
    /// Clauses in the [named form](crate::named).
    Named,
    /// A SAT solver's answer, in the form of the SAT Competition or of MiniSat.
    Solution,
    /// A JSON object, such as a map or a witness of Yosys.
    Json,
}

impl Kind {
    /// Looks at the first words of `source`, however many comments come before them. `None` if they
    /// do not tell, as those of a proof, an AIGER witness or clauses without a header do not.
    ///
    /// Any reader may follow. Comments that outgrow the source's buffer are dropped, and their lines
    /// still count.
    pub fn of(source: &mut Source) -> Result<Option<Self>, Error> {
        let Some(start) = find_statement(source)? else { return Ok(None) };
        let mut kind = Self::of_statement(&source.window()[start..]);
        if kind == Some(Self::Btor2Witness) {
            // MiniSat starts with the same word, and has literals where BTOR2 has properties.
            let has_two_words = |head: &[u8]| words(&head[start..]).nth(2).is_some();
            if !has_two_words(source.look_ahead(has_two_words)?) && source.is_full() {
                source.widen();
            }
            let head = source.look_ahead(has_two_words)?;
            if words(&head[start..]).nth(1).and_then(signed).is_some() {
                kind = Some(Self::Solution);
            }
        }
        // The first literals of a binary proof can spell `a:` or `aig `.
        let may_be_proof = kind.is_some() && matches!(source.window(), [b'a' | b'd', ..]);
        if may_be_proof && is_binary_proof(source.look_ahead(|_| false)?) {
            return Ok(None);
        }
        Ok(kind)
    }

    fn of_statement(text: &[u8]) -> Option<Self> {
        let mut words = words(text.split(is_line_end).next()?);
        let (first, second) = (words.next()?, words.next().unwrap_or_default());
        if matches!(first, b"UNSAT" | b"INDET") {
            return Some(Self::Solution);
        }
        match (&first.to_ascii_lowercase()[..], &second.to_ascii_lowercase()[..]) {
            (b"aig" | b"aag", _) => Some(Self::Aiger),
            // Someone's formula, such as `p | q`, and no header.
            (b"p", [sign, ..]) if !sign.is_ascii_alphanumeric() => None,
            ([b'{', b'"', ..], _) | (b"{", [] | [b'"', ..]) => Some(Self::Json),
            (b"p" | [b'{', ..], _) => Some(Self::Clauses),
            (b"sat", _) => Some(Self::Btor2Witness),
            // A proof may follow `s UNSATISFIABLE`.
            (b"s", b"satisfiable" | b"unknown" | b"indeterminate") => Some(Self::Solution),
            (b"v", literal) if signed(literal).is_some() => Some(Self::Solution),
            ([_, b':', ..], _) => Some(Self::Named),
            (id, b"sort") if unsigned::<u64>(id).is_some() => Some(Self::Btor2),
            _ => None,
        }
    }

    /// Prepares to read text, and refuses a file that is clearly of another kind.
    pub fn expect(self, source: &mut Source) -> Result<(), Error> {
        source.begin_text()?;
        match Self::of(source)? {
            Some(found) if found != self => {
                let reader = match found {
                    Self::Clauses => ", which `drupe solve` or `drupe itp` reads",
                    Self::Aiger | Self::Btor2 => ", which `drupe mc` reads",
                    Self::Btor2Witness | Self::Solution => ", which `drupe check` reads",
                    Self::Named => ", which `drupe explain` reads",
                    Self::Json => "",
                };
                Err(source.error(format_args!("expected {self}, found {found}{reader}")))
            }
            _ => Ok(()),
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Clauses => "DIMACS clauses",
            Self::Aiger => "an AIGER circuit",
            Self::Btor2 => "a BTOR2 model",
            Self::Btor2Witness => "a BTOR2 witness",
            Self::Named => "clauses with names",
            Self::Solution => "a solver's answer",
            Self::Json => "JSON",
        })
    }
}

/// Brings the first line that is neither blank nor a comment into the window, and returns its place
/// there. It waits for no more than that line, since the writer of a pipe may wait for an answer.
fn find_statement(source: &mut Source) -> Result<Option<usize>, Error> {
    let is_whole = |head: &[u8], start: usize| head[start..].iter().any(is_line_end);
    loop {
        let head = source
            .look_ahead(|head| first_statement(head).is_some_and(|start| is_whole(head, start)))?;
        let statement = first_statement(head);
        let is_found = statement.is_some_and(|start| is_whole(head, start));
        // These are comments to DIMACS, but clauses of group C in the named form.
        let must_stay = || lines(head).any(|(_, line)| matches!(line, [b'c' | b'C', b':', ..]));
        if is_found || must_stay() || !source.is_full() {
            return Ok(statement);
        }
        source.begin_text()?;
        let head = source.window();
        let last_line = head.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
        let spare = head.len() - head[last_line..].trim_ascii_start().len();
        match first_statement(head) {
            Some(0) => {
                // The third word shows that the two which tell the kind are whole.
                if words(head).nth(2).is_some() || !source.widen() {
                    return Ok(Some(0));
                }
                source.look_ahead(|_| false)?;
            }
            None if spare == 0 => source.shorten_comment(),
            _ => source.skip(spare),
        }
    }
}

/// Where the first line starts that is neither blank nor a comment of DIMACS, BTOR2 or named clauses.
fn first_statement(head: &[u8]) -> Option<usize> {
    let is_comment = |line: &[u8]| matches!(line, [] | [b'c' | b'C' | b';' | b'#', ..]);
    lines(head).find(|(_, line)| !is_comment(line)).map(|(start, _)| start)
}

/// The lines as [`Source::begin_text`] would make them, each without its indent and with its place.
fn lines(head: &[u8]) -> impl Iterator<Item = (usize, &[u8])> {
    let ending = if head.contains(&b'\n') { b'\n' } else { b'\r' };
    let mut end = if head.starts_with(UTF8_MARK) { UTF8_MARK.len() } else { 0 };
    head[end..].split_inclusive(move |&byte| byte == ending).map(move |line| {
        end += line.len();
        let text = line.trim_ascii_start();
        (end - text.len(), text)
    })
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// A binary proof starts with `a` or `d`. Its steps end in a zero byte, which text never holds, and
/// a step too long to end in `head` has literals that are no characters.
pub(crate) fn is_binary_proof(head: &[u8]) -> bool {
    // This many spaces would repeat a literal.
    let is_circuit = matches!(head, [b'a', b'a' | b'i', b'g', b' ', ..])
        && words(head).skip(1).take(2).filter_map(unsigned::<u64>).count() == 2;
    let is_not_text = |line: &[u8]| {
        let before_comment = words(line).take_while(|word| !matches!(word, [b'c' | b'C', ..]));
        before_comment.flatten().any(u8::is_ascii_control)
    };
    matches!(head, [b'a' | b'd', ..])
        && !is_circuit
        && (head.contains(&0) || head.split(is_line_end).any(is_not_text))
}
