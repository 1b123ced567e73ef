//! Keeps a proof from being written over a formula, as `drupe *.cnf` would have it.

use super::{Reader, Step};
use crate::kind::is_binary_proof;
use crate::{Error, Kind, Source};

/// Whether a file that stands in a proof's place holds a problem, and so must not be replaced.
///
/// Clauses, models and archives do. An older proof, an empty file and other text do not. Lemmas with
/// neither a deletion nor a final empty clause are clauses like any others, and count as a formula.
pub fn is_formula(source: Source) -> bool {
    // What cannot be read may well be a formula.
    holds_problem(source).unwrap_or(true)
}

fn holds_problem(mut source: Source) -> Result<bool, Error> {
    source.refuse_archive()?;
    if is_binary_proof(source.look_ahead(|_| false)?) {
        return Ok(false);
    }
    source.begin_text()?;
    source.skip_comments()?;
    if let Some(kind) = Kind::of(&mut source)? {
        return Ok(!matches!(kind, Kind::Solution | Kind::Btor2Witness));
    }
    // A query, a quantifier, a hard clause of WCNF, or an XOR.
    if let [b'a' | b'e' | b'h' | b'x', rest @ ..] = source.look_ahead(|_| false)? {
        return Ok(matches!(rest.trim_ascii_start(), [b'-' | b'0'..=b'9', ..]));
    }
    Ok(Reader::new(source).is_ok_and(only_lists_clauses))
}

fn only_lists_clauses(mut reader: Reader) -> bool {
    let has_sure_hints = reader.other_format().is_none();
    let mut ends_in_clause = false;
    loop {
        match reader.next_step() {
            Ok(Some(Step::Add(lits))) => ends_in_clause = !lits.is_empty(),
            Ok(Some(Step::Delete(_) | Step::DeleteIds(_))) => return false,
            // Several clauses on a line can pass for a step with hints, but not for a refutation.
            Ok(Some(Step::AddHinted { lits: [], .. })) if has_sure_hints => return false,
            Ok(Some(Step::AddHinted { .. })) => ends_in_clause = true,
            Ok(None) | Err(_) => return ends_in_clause,
        }
    }
}
