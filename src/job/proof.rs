//! Writing a proof of a session's last answer.

use std::io::{self, Write};

use super::Error;
use crate::formats::Encoding;
use crate::formats::proof::{DratWriter, Format, write_lrat};
use crate::itp::Core;
use crate::solver::{self, ClauseId, Event, Tracer};
use crate::{Lit, Stop};

pub(super) type Out = Box<dyn Write + Send>;
pub(super) type Drat = DratWriter<Out>;

/// A proof that a session is asked to write: see [`Session::proving`](super::Session::proving).
#[non_exhaustive]
pub struct ProofRequest {
    /// DRAT is written during the search. LRAT is written after it, from the trimmed proof.
    pub format: Format,
    /// Where it goes. The writers have buffers of their own.
    pub out: Box<dyn Write + Send>,
    /// A promise of just one query. A DRAT proof can then delete more, and use RAT steps.
    pub has_one_query: bool,
}

impl ProofRequest {
    /// A proof for any number of queries.
    pub fn new(format: Format, out: impl Write + Send + 'static) -> ProofRequest {
        ProofRequest { format, out: Box::new(out), has_one_query: false }
    }
}

/// What a session knows of the proof that it owes.
pub(super) struct OwedProof {
    /// The place for LRAT. A DRAT writer is the solver's tracer.
    pub lrat: Option<(Out, Encoding)>,
    pub has_one_query: bool,
    /// The clause that the last answer proves: the negated failed assumptions.
    pub conclusion: Option<Vec<Lit>>,
    /// Whether a clause has been added since that answer.
    pub clause_follows: bool,
    pub clauses: u64,
}

impl OwedProof {
    pub fn record(&mut self, outcome: &solver::Outcome<'_>) {
        self.clause_follows = false;
        self.conclusion = match outcome {
            solver::Outcome::Unsat(failed) => Some(failed.lits().iter().map(|&lit| !lit).collect()),
            _ => None,
        };
    }

    /// The writer has had the conclusion. But a later clause can add lemmas, and it must be last.
    pub fn finish_drat(self, writer: &mut Drat) -> Result<(), Error> {
        let is_due = |lits: &&[Lit]| self.clause_follows && !lits.is_empty();
        if let Some(lits) = self.conclusion.as_deref().filter(is_due) {
            let again = Event::AssumptionClause { id: ClauseId::default(), lits };
            writer.event(again).map_err(Stop::Tracer)?;
        }
        writer.flush().map_err(unwritten)
    }

    pub fn finish_lrat(self, core: &Core) -> Result<(), Error> {
        let (out, encoding) = self.lrat.expect("a mirror is kept for LRAT");
        write_lrat(out, core, encoding, self.clauses).map_err(unwritten)
    }
}

fn unwritten(error: io::Error) -> Error {
    Error::Proof(error.to_string())
}
