//! What the jobs that need a refutation have in common: a proof from outside, or a model instead.

use super::{Context, Error};
use crate::formats::Source;
use crate::formats::proof::{Format, Reader, Rejection, Unchecked};
use crate::itp::{Core, Formula, Tuning};
use crate::{Lit, Var};

/// A model lists variables that occur nowhere, but not billions of them.
pub(super) const MOST_UNUSED: usize = 1 << 22;

/// What was drawn from a refutation, or the model that shows that there is none.
#[derive(Clone, Debug)]
pub enum Extracted<T> {
    /// The clauses are unsatisfiable.
    Unsat(T),
    /// The true literals of a model, by rising variable.
    Sat(Vec<Lit>),
}

/// Anyone's DRUP, DRAT or LRAT proof of a problem's clauses, in the order of its files.
#[non_exhaustive]
pub struct ProofFile<'a> {
    /// The proof.
    pub source: Source<'a>,
    /// Its format. With `None`, its first steps tell.
    pub format: Option<Format>,
}

impl<'a> ProofFile<'a> {
    /// A proof in this format, or in any.
    pub fn new(source: Source<'a>, format: Option<Format>) -> ProofFile<'a> {
        ProofFile { source, format }
    }

    /// Checks that the proof refutes `formula`, and returns the part of it that is needed.
    pub(super) fn check(self, formula: &Formula, context: &mut Context<'_>) -> Result<Core, Error> {
        let reader = match self.format {
            Some(format) => Reader::with_format(self.source, format)?,
            None => Reader::new(self.source)?,
        };
        let proof = Unchecked::read(reader, formula, &mut context.budget)?;
        proof.warnings().iter().for_each(|warning| context.observer.warning(warning));
        context.observer.phase("trim");
        Ok(proof.check(&context.settings.trimming(Tuning::default()), &mut context.budget)?)
    }
}

impl From<Rejection> for Error {
    fn from(rejection: Rejection) -> Error {
        match rejection {
            Rejection::Evidence(error) => error.into(),
            Rejection::Stopped(stop) => stop.into(),
            other => Error::Internal(other.to_string()),
        }
    }
}

/// A value for each of the variables 1 to `variables`: the one in `known`, or else false.
pub(super) fn complete_model(
    mut known: Vec<Lit>,
    variables: u32,
    context: &Context<'_>,
) -> Vec<Lit> {
    known.retain(|lit| lit.var().index() < variables as usize);
    if variables as usize > known.len() + MOST_UNUSED {
        context.observer.remark(&"the model leaves out the variables that occur in no clause");
        return known;
    }
    let mut all: Vec<Lit> = (0..variables).map(|index| Var::from_index(index).negative()).collect();
    known.into_iter().for_each(|lit| all[lit.var().index()] = lit);
    all
}
