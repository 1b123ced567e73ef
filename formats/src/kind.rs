//! Tells the formats apart by their first words, so that a wrong extension does no harm and a file
//! given to the wrong reader gets a useful message.

use std::fmt;

use crate::scan::{unsigned, words};
use crate::{Error, Source};

/// What a file seems to hold.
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
}

impl Kind {
    /// Looks at the start of `source` without consuming it. `None` if nothing there gives it away.
    pub fn of(source: &mut Source) -> Result<Option<Self>, Error> {
        // Preparing for text would change or refuse the bytes of a binary proof.
        if is_binary_proof(source.look_ahead(|head| head.contains(&b'\n'))?) {
            return Ok(None);
        }
        source.begin_text()?;
        let whole_lines = |head: &[u8]| head.iter().rposition(|&byte| byte == b'\n').unwrap_or(0);
        let head =
            source.look_ahead(|head| first_statement(&head[..whole_lines(head)]).is_some())?;
        let mut words = words(first_statement(head).unwrap_or_default());
        let (first, second) = (words.next().unwrap_or_default(), words.next().unwrap_or_default());
        Ok(match &first.to_ascii_lowercase()[..] {
            b"aig" | b"aag" => Some(Self::Aiger),
            b"p" | [b'{', ..] => Some(Self::Clauses),
            b"sat" => Some(Self::Btor2Witness),
            [_, b':', ..] => Some(Self::Named),
            id if unsigned::<u64>(id).is_some() && second.eq_ignore_ascii_case(b"sort") => {
                Some(Self::Btor2)
            }
            _ => None,
        })
    }

    /// Refuses a file that is clearly of another kind.
    pub fn expect(self, source: &mut Source) -> Result<(), Error> {
        source.begin_text()?;
        match Self::of(source)? {
            Some(found) if found != self => {
                let command = match found {
                    Self::Clauses => "solve` or `drupe itp",
                    Self::Aiger | Self::Btor2 => "mc",
                    Self::Btor2Witness => "check",
                    Self::Named => "explain",
                };
                Err(source.error(format_args!(
                    "expected {self}, found {found}, which `drupe {command}` reads"
                )))
            }
            _ => Ok(()),
        }
    }
}

/// Every step of a binary proof ends in a zero byte, which text never holds.
pub(crate) fn is_binary_proof(head: &[u8]) -> bool {
    let is_circuit = head.starts_with(b"aig ") || head.starts_with(b"aag ");
    matches!(head, [b'a' | b'd', ..]) && head.contains(&0) && !is_circuit
}

/// The first line that is neither blank nor a comment of DIMACS or BTOR2.
pub(crate) fn first_statement(head: &[u8]) -> Option<&[u8]> {
    let mut lines = head.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    lines.find(|line| !matches!(line, [] | [b'c' | b'C' | b';', ..]))
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Clauses => "DIMACS clauses",
            Self::Aiger => "an AIGER circuit",
            Self::Btor2 => "a BTOR2 model",
            Self::Btor2Witness => "a BTOR2 witness",
            Self::Named => "clauses with names",
        })
    }
}
