//! `drupe solve`: answers a CNF file, or each query of an incremental one, and writes a proof.

use std::path::PathBuf;

use drupe::formats::{Source, proof};
use drupe::job::{self, Answer, Context, ProofRequest, Query, Script};
use drupe::{Lit, Stop};
use serde_json::json;

use crate::runtime::proofs::{self, ProofFormat};
use crate::runtime::{
    Common, Ending, Failure, Output, Session, Status, Threads, allocator, clauses,
};

#[derive(clap::Args)]
pub struct Args {
    /// A DIMACS file: `p cnf`, `p gcnf` or `p inccnf`
    file: PathBuf,
    /// Write a proof here if the last answer is "unsatisfiable"
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
    /// The proof's format; `drat` and `lrat` are binary
    #[arg(long, value_name = "FORMAT", default_value = "drat", requires = "proof")]
    proof_format: ProofFormat,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    pub common: Common,
}

/// The flags that `drupe FILE` takes too.
#[derive(clap::Args)]
pub struct Search {
    /// Do not print the model
    #[arg(short, long, alias = "no-witness")]
    pub no_model: bool,
    /// Give up on a query after this many conflicts
    #[arg(short, long, value_name = "N")]
    conflicts: Option<u64>,
    /// Give up on a query after this many decisions
    #[arg(short, long, value_name = "N")]
    decisions: Option<u64>,
    #[command(flatten)]
    threads: Threads,
}

pub fn run(args: &Args, session: &Session) -> Ending {
    session.protect([&args.file]);
    let output = proofs::output(args.proof.as_ref(), session)?;
    let source = session.input(&args.file)?;
    let fills_stdout = output.as_ref().is_some_and(Output::is_stdout);
    let proof = output.map(|output| (output, args.proof_format.into()));
    let mut run = Run::start(source, proof, &args.search, session)?;
    let mut last = None;
    while let Some(answer) = run.answer_next_query()? {
        if fills_stdout {
            session.cede_stdout();
        }
        run.print(&answer)?;
        last = Some(answer);
    }
    if let Some(last) = last {
        run.finish()?;
        session.conclude(Status::from(&last), |_| Ok(()))
    }
    let answer = run.answer_whole_file()?;
    run.finish()?;
    conclude(&answer, &args.search, session)
}

/// Ends with the one answer to the whole file.
pub fn conclude(answer: &Answer, search: &Search, session: &Session) -> Ending {
    match answer {
        Answer::Sat(_) => clauses::conclude_sat(search.model(answer), session),
        Answer::Unsat(_) => {
            session.conclude(Status::Unsat, |out| clauses::write_answer(out, Status::Unsat, None))
        }
        Answer::Unknown(stop) => Err(stop.clone().into()),
    }
}

impl Search {
    /// The model to show, if there is one and it is wanted.
    pub fn model<'a>(&self, answer: &'a Answer) -> Option<&'a [Lit]> {
        match answer {
            Answer::Sat(model) if !self.no_model => Some(model),
            _ => None,
        }
    }
}

/// A solver on its way through a file.
pub struct Run<'a> {
    script: Script<'static>,
    proof: Option<Output>,
    search: &'a Search,
    context: Context<'a>,
    session: &'a Session,
}

impl<'a> Run<'a> {
    pub fn start(
        source: Source<'static>,
        proof: Option<(Output, proof::Format)>,
        search: &'a Search,
        session: &'a Session,
    ) -> Result<Self, Failure> {
        allocator::return_large_blocks();
        let context = session.context(search.threads.settings(&session.flags));
        let request = proof.as_ref().map(|(output, format)| {
            let mut request = ProofRequest::new(*format, output.writer());
            request.has_one_query = true;
            request
        });
        let mut script = Script::open(source, request, &context)?;
        script.wants_models = !search.no_model;
        Ok(Self { script, proof: proof.map(|(output, _)| output), search, context, session })
    }

    /// Adds the clauses up to the next query, and answers it. `None` at the end of the file.
    pub fn answer_next_query(&mut self) -> Result<Option<Answer>, Failure> {
        let next = self.script.next_query(&self.context);
        let Some(assumptions) = next.map_err(blame(self.proof.as_ref()))? else { return Ok(None) };
        let answer = self.ask(Query::assuming(&assumptions))?;
        self.session.append("queries", || {
            let model = self.search.model(&answer).map(clauses::numbers);
            let failed = failed(&answer).map(clauses::numbers);
            json!({ "status": Status::from(&answer).name(), "model": model, "failed": failed })
        });
        Ok(Some(answer))
    }

    /// Answers a file that has no query of its own.
    pub fn answer_whole_file(&mut self) -> Result<Answer, Failure> {
        self.ask(Query { is_last: true, ..Query::default() })
    }

    /// Answers one query. It is "unknown" only for the query's own limits; any other ends the run.
    fn ask(&mut self, mut query: Query<'_>) -> Result<Answer, Failure> {
        (query.conflicts, query.decisions) = (self.search.conflicts, self.search.decisions);
        match self.script.solve(query, &mut self.context).map_err(blame(self.proof.as_ref()))? {
            Answer::Unknown(stop) if !matches!(stop, Stop::Conflicts | Stop::Decisions) => {
                Err(stop.into())
            }
            answer => Ok(answer),
        }
    }

    /// Prints the answer to one query at once, since the writer of a pipe may be waiting for it.
    fn print(&self, answer: &Answer) -> Result<(), Failure> {
        self.session.print(|out| {
            clauses::write_answer(out, answer.into(), self.search.model(answer))?;
            let Some(failed) = failed(answer).filter(|_| !self.search.no_model) else {
                return Ok(());
            };
            let words: String = failed.iter().map(|lit| format!("{lit} ")).collect();
            writeln!(out, "c failed {words}0")
        })
    }

    /// Completes the proof of the last answer, if one is wanted and there is one.
    pub fn finish(mut self) -> Result<(), Failure> {
        let Some(output) = self.proof else {
            // The process is about to end, and freeing a large solver takes time.
            std::mem::forget(self.script);
            return Ok(());
        };
        if self
            .script
            .into_session()
            .finish_proof(&mut self.context)
            .map_err(blame(Some(&output)))?
        {
            output.complete(Ok(()))?;
        }
        Ok(())
    }
}

/// The library does not know the name of the proof's file.
fn blame(proof: Option<&Output>) -> impl Fn(job::Error) -> Failure {
    move |error| match (proof, &error) {
        (Some(proof), job::Error::Proof(_)) => Failure::at(proof.name().display(), error),
        _ => error.into(),
    }
}

fn failed(answer: &Answer) -> Option<&[Lit]> {
    match answer {
        Answer::Unsat(failed) => Some(failed),
        _ => None,
    }
}
