//! A solver on its way through a DIMACS file, which may hold queries between its clauses.

use super::inputs::next_query;
use super::refute::complete_model;
use super::{Answer, Context, Error, ProofRequest, Query, Session};
use crate::formats::Source;
use crate::formats::dimacs::{Dialect, Reader};
use crate::solver::Outcome;
use crate::{Colour, Lit};

/// Solves a `p cnf`, `p gcnf` or `p inccnf` file. It reads no further than the query at hand, so the
/// file may be a pipe whose writer waits for each answer.
///
/// ```
/// use drupe::formats::Source;
/// use drupe::job::{Answer, Context, Query, Script};
///
/// let (text, mut context) = ("p inccnf\n1 2 0\na -1 -2 0\n", Context::default());
/// let mut script = Script::open(Source::new("cubes", text.as_bytes())?, None, &context)?;
/// while let Some(assumptions) = script.next_query(&context)? {
///     let answer = script.solve(Query::assuming(&assumptions), &mut context)?;
///     assert_eq!(answer, Answer::Unsat(assumptions));
/// }
/// # Ok::<(), drupe::job::Error>(())
/// ```
pub struct Script<'a> {
    reader: Reader<'a>,
    session: Session,
    /// Whether [`Answer::Sat`] holds its model. Leaving it empty saves time on many small queries.
    pub wants_models: bool,
}

impl<'a> Script<'a> {
    /// Reads up to the first clause. A proof's promise of one query is dropped if the file may hold
    /// queries of its own.
    ///
    /// # Errors
    /// The file holds no clauses, or its header is malformed.
    pub fn open(
        source: Source<'a>,
        proof: Option<ProofRequest>,
        context: &Context<'_>,
    ) -> Result<Script<'a>, Error> {
        let settings = context.settings.clone();
        let reader = Reader::new(source)?.lenient(settings.lenient);
        let session = match proof {
            Some(mut proof) => {
                // Without a header, a query may still come.
                let dialect = reader.declared().map_or(Dialect::Incremental, |it| it.dialect);
                proof.has_one_query &= dialect != Dialect::Incremental;
                Session::proving(settings, proof)
            }
            None => Session::new(settings),
        };
        Ok(Script { reader, session, wants_models: true })
    }

    /// Adds the clauses up to the next query, and returns its assumptions. `None` ends the file.
    ///
    /// # Errors
    /// The file is malformed, or the budget's memory does not suffice.
    pub fn next_query(&mut self, context: &Context<'_>) -> Result<Option<Vec<Lit>>, Error> {
        context.observer.phase("read");
        next_query(&mut self.reader, context, &mut |_, lits| {
            self.session.add(Colour::A, lits)?;
            Ok(context.budget.check_memory(self.session.bytes())?)
        })
    }

    /// Answers a query about the clauses so far. A model has all variables that the file declares.
    ///
    /// # Errors
    /// As for [`Session::solve`].
    pub fn solve(&mut self, query: Query<'_>, context: &mut Context<'_>) -> Result<Answer, Error> {
        let variables = self.reader.header().variables;
        self.session.reserve_vars(variables);
        Ok(match self.session.solve_observed(query, context)? {
            Outcome::Sat(_) if !self.wants_models => Answer::Sat(Vec::new()),
            Outcome::Sat(model) => {
                Answer::Sat(complete_model(model.lits().collect(), variables, context))
            }
            outcome => outcome.into(),
        })
    }

    /// The solver, to go on with or to [finish its proof](Session::finish_proof).
    pub fn into_session(self) -> Session {
        self.session
    }
}
