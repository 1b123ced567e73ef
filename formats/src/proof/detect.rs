//! Guesses a proof's format from its first block, since none of the four has a magic number.

use super::{Encoding, Format, Notation, Reader, Step};
use crate::kind::{first_statement, is_binary_proof};
use crate::scan::{unsigned, words};
use crate::{Error, Kind, Source};

pub(super) fn format(source: &mut Source) -> Result<Format, Error> {
    let head = source.look_ahead(|_| false)?;
    if is_binary_proof(head) {
        return Ok(Format { notation: binary_notation(head)?, encoding: Encoding::Binary });
    }
    if let Some(kind) = Kind::of(source)? {
        return Err(source.error(format_args!("expected a DRAT or LRAT proof, found {kind}")));
    }
    Ok(Format { notation: text_notation(source.window()), encoding: Encoding::Text })
}

/// An LRAT line starts with an id, and has either a `d` next or more words after its first `0`.
fn text_notation(head: &[u8]) -> Notation {
    let mut words = words(first_statement(head).unwrap_or_default())
        .take_while(|word| !word.starts_with(b"c"))
        .peekable();
    let first = words.next().and_then(unsigned::<u64>);
    let deletes =
        first.is_some() && words.peek().is_some_and(|word| word.eq_ignore_ascii_case(b"d"));
    let hinted =
        first.is_some_and(|id| id > 0) && words.skip_while(|word| *word != b"0").count() > 1;
    if deletes || hinted { Notation::Lrat } else { Notation::Drat }
}

/// Reads the block both ways. An LRAT addition has two lists and looks like two DRAT steps only if
/// its hints happen to start with `a` or `d`, so the wrong reading soon fails.
fn binary_notation(head: &[u8]) -> Result<Notation, Error> {
    let (drat, lrat) = (fit(head, Notation::Drat)?, fit(head, Notation::Lrat)?);
    Ok(if lrat > drat { Notation::Lrat } else { Notation::Drat })
}

/// How many lists make sense in `notation`, and whether the empty clause is among them.
fn fit(head: &[u8], notation: Notation) -> Result<(usize, bool), Error> {
    let format = Format { notation, encoding: Encoding::Binary };
    let mut reader = Reader::with_format(Source::new("", head)?, format)?;
    let (mut lists, mut refutes, mut last_id) = (0, false, 0);
    while let Ok(Some(step)) = reader.next_step() {
        match step {
            Step::AddHinted { id, .. } if id <= last_id => break,
            Step::AddHinted { id, .. } => (lists, last_id) = (lists + 2, id),
            _ => lists += 1,
        }
        refutes |= matches!(step, Step::Add([]) | Step::AddHinted { lits: [], .. });
    }
    Ok((lists, refutes))
}
