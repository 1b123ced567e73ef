//! The quantifiers of a QDIMACS file, which stand between its header and its clauses.

use drupe_itp::Quantifier;
use drupe_solver::{Var, VarMap};

use crate::error::quote;
use crate::{Error, Source};

/// Reads lines such as `a 1 2 0` and `e 3 0`, up to the first that is none.
pub(super) fn read(source: &mut Source) -> Result<Vec<(Quantifier, Var)>, Error> {
    let (mut prefix, mut lits, mut seen) = (Vec::new(), Vec::new(), VarMap::new());
    while let Some(b'a' | b'A' | b'e' | b'E') = source.skip_comments()? {
        let line = source.line();
        let word = source.word()?;
        let quantifier = match word.bytes() {
            b"a" | b"A" => Quantifier::Universal,
            b"e" | b"E" => Quantifier::Existential,
            other => {
                let cause = format!("expected a quantifier or a clause, found {}", quote(other));
                return Err(source.error_at(line, cause));
            }
        };
        lits.clear();
        if !source.literals(&mut lits)? {
            return Err(source.error_at(line, "the quantifier lacks its 0"));
        }
        for lit in &lits {
            if lit.is_negative() {
                return Err(
                    source.error_at(line, format!("a quantifier takes variables, not {lit}"))
                );
            }
            if seen.get(lit.var()).is_some() {
                return Err(source.error_at(line, format!("variable {lit} is quantified twice")));
            }
            seen.insert(lit.var(), 0);
            prefix.push((quantifier, lit.var()));
        }
    }
    Ok(prefix)
}
