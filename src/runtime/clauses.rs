//! Answers about clauses, on their way out.

use std::io::{self, Write};

use drupe::Lit;
use drupe::formats::dimacs;
use serde_json::Value;

use super::{Session, Status};

/// Literals as a JSON array of DIMACS numbers.
pub fn numbers(lits: &[Lit]) -> Value {
    lits.iter().map(|lit| lit.to_dimacs()).collect()
}

/// Writes an `s` line, and `v` lines if there is a model to show.
pub fn write_answer(out: &mut dyn Write, status: Status, model: Option<&[Lit]>) -> io::Result<()> {
    out.write_all(status.line().as_bytes())?;
    model.map_or(Ok(()), |model| dimacs::write_model(out, model.iter().copied()))
}

/// Ends a command whose clauses are satisfiable.
pub fn conclude_sat(model: Option<&[Lit]>, session: &Session) -> ! {
    if let Some(model) = model {
        session.fact("model", || numbers(model));
    }
    session.conclude(Status::Sat, |out| write_answer(out, Status::Sat, model))
}
