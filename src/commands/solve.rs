//! `drupe solve`: answers a CNF file, or each query of an incremental one, and writes a proof.

use std::path::PathBuf;

use drupe::formats::dimacs::{Dialect, Item, Reader};
use drupe::formats::proof::{DratWriter, Format, LratWriter, Notation};
use drupe::formats::{Encoding, Kind, Source};
use drupe::itp::{LratStep, Mirror, Tuning};
use drupe::solver::{Options, Outcome, Query, Tracer};
use drupe::{Budget, Lit, Solver, Stop};
use serde_json::{Value, json};

use crate::runtime::proofs::ProofFormat;
use crate::runtime::{Common, Ending, Failure, Output, Session, Status, clauses};

#[derive(clap::Args)]
pub struct Args {
    /// A DIMACS file: `p cnf`, `p gcnf` or `p inccnf`
    pub file: PathBuf,
    /// Write a proof here if the clauses are unsatisfiable
    #[arg(long, value_name = "FILE")]
    pub proof: Option<PathBuf>,
    /// The proof's format; `drat` and `lrat` are binary
    #[arg(long, value_name = "FORMAT", default_value = "drat", requires = "proof")]
    pub proof_format: ProofFormat,
    #[command(flatten)]
    pub search: Search,
    #[command(flatten)]
    pub common: Common,
}

/// The flags that CaDiCaL spells the same way.
#[derive(clap::Args)]
pub struct Search {
    /// Do not print the model
    #[arg(short, long, alias = "no-witness")]
    no_model: bool,
    /// Give up on a query after this many conflicts
    #[arg(short, long, value_name = "N")]
    conflicts: Option<u64>,
    /// Give up on a query after this many decisions
    #[arg(short, long, value_name = "N")]
    decisions: Option<u64>,
}

pub fn run(args: &Args, session: &Session) -> Ending {
    session.protect([&args.file]);
    let reader = clauses::open(&args.file, session)?;
    let mut job = Job { search: &args.search, session, budget: session.budget(), answers: None };
    let Some(output) = session.output(args.proof.as_ref())? else {
        let _refuted = job.refute(reader, ())?;
        job.conclude(Status::Unsat)
    };
    refuse_to_replace_clauses(&output)?;
    let Format { notation, encoding } = args.proof_format.into();
    match notation {
        Notation::Drat => job.refute_with_drat(reader, &output, encoding),
        Notation::Lrat => job.refute_with_lrat(reader, &output, encoding),
    }
}

/// `drupe *.cnf` would otherwise write the first file's proof over the second file.
fn refuse_to_replace_clauses(output: &Output) -> Result<(), Failure> {
    let kind = |path| Kind::of(&mut Source::open(path).ok()?).ok()?;
    match output.target() {
        Some(path) if kind(path) == Some(Kind::Clauses) => {
            Err(Failure::at(path.display(), "it holds a formula, and a proof will not replace it"))
        }
        _ => Ok(()),
    }
}

struct Job<'a> {
    search: &'a Search,
    session: &'a Session,
    budget: Budget<'a>,
    /// Present once a query has been answered. Under `--json` it holds the answers.
    answers: Option<Vec<Value>>,
}

impl Job<'_> {
    fn refute_with_drat(&mut self, reader: Reader, output: &Output, encoding: Encoding) -> Ending {
        let writer = match reader.header().dialect {
            Dialect::Incremental => DratWriter::incremental(output.open()?, encoding),
            _ => DratWriter::new(output.open()?, encoding),
        };
        let (mut solver, _) = self.refute(reader, writer)?;
        output.complete(solver.tracer_mut().flush())?;
        self.conclude(Status::Unsat)
    }

    fn refute_with_lrat(&mut self, reader: Reader, output: &Output, encoding: Encoding) -> Ending {
        let (solver, clauses) = self.refute(reader, Mirror::new())?;
        self.session.phase("trim");
        let tuning = self.session.flags.pipeline(Tuning::default());
        let core = solver.into_tracer().into_core(&tuning, &mut self.budget)?;
        self.session.phase("write");
        output.write(|file| {
            let mut writer = LratWriter::new(file, encoding, clauses);
            core.lrat(|step| match step {
                LratStep::Add { id, lits, hints } => writer.add(id, lits, hints),
                LratStep::Delete(ids) => writer.delete(ids),
            })?;
            writer.finish().map(drop)
        })?;
        self.conclude(Status::Unsat)
    }

    /// Works through the file. If that refutes the clauses themselves, it returns the solver and
    /// their number. Any other answer ends the command here.
    fn refute<T: Tracer>(
        &mut self,
        mut reader: Reader,
        tracer: T,
    ) -> Result<(Solver<T>, u64), Failure> {
        let mut solver = Solver::with_tracer(self.session.flags.engine(Options::default()), tracer);
        let refuted = self.work_through(&mut reader, &mut solver);
        self.session.statistics(solver.statistics().iter());
        match (refuted, &self.answers) {
            (Ok(Answer::Refuted), _) => Ok((solver, reader.header().clauses)),
            (Ok(Answer::Sat(model)), None) => clauses::conclude_sat(model.as_deref(), self.session),
            (Ok(Answer::Unknown(stop)), None) => self.fail(stop.into()),
            (Ok(answer), _) => self.conclude(answer.status()),
            (Err(failure), _) => self.fail(failure),
        }
    }

    /// Returns the last answer. A file without queries asks one, with no assumptions.
    fn work_through<T: Tracer>(
        &mut self,
        reader: &mut Reader,
        solver: &mut Solver<T>,
    ) -> Result<Answer, Failure> {
        let (mut last, mut assumptions) = (None, Vec::new());
        while let Some(item) = reader.next_item()? {
            match item {
                Item::Clause { lits, .. } => {
                    solver.add_lits(lits)?;
                    self.budget.check_memory(solver.bytes())?;
                }
                Item::Query(lits) => {
                    lits.clone_into(&mut assumptions);
                    let answer = self.ask(solver, &assumptions, reader.header().variables);
                    self.tell(&answer)?;
                    self.session.phase("read");
                    last = Some(answer);
                }
            }
        }
        let variables = clauses::close(reader, self.session).variables;
        Ok(last.unwrap_or_else(|| self.ask(solver, &[], variables)))
    }

    fn ask<T: Tracer>(
        &mut self,
        solver: &mut Solver<T>,
        assumptions: &[Lit],
        variables: u32,
    ) -> Answer {
        let Self { search, session, .. } = *self;
        session.phase("solve");
        solver.reserve_vars(variables);
        let show = |statistics: &_| clauses::show_search(statistics, session);
        let mut query = Query::new().assume(assumptions).on_progress(&show);
        query = search.conflicts.map_or(query, |limit| query.conflicts(limit));
        query = search.decisions.map_or(query, |limit| query.decisions(limit));
        match solver.solve_with(&query, &mut self.budget) {
            Outcome::Sat(_) if search.no_model => Answer::Sat(None),
            Outcome::Sat(model) => {
                Answer::Sat(Some(clauses::complete(model.lits(), variables, session)))
            }
            Outcome::Unsat(failed) if failed.lits().is_empty() => Answer::Refuted,
            Outcome::Unsat(failed) => Answer::Failed(failed.lits().to_vec()),
            Outcome::Unknown(stop) => Answer::Unknown(stop),
        }
    }

    /// Reports on one query at once, since the writer of a pipe may be waiting for it.
    fn tell(&mut self, answer: &Answer) -> Result<(), Failure> {
        let (model, failed) = match answer {
            Answer::Sat(model) => (model.as_deref(), None),
            Answer::Failed(failed) => (None, Some(&failed[..])),
            Answer::Refuted => (None, Some(&[][..])),
            Answer::Unknown(Stop::Conflicts | Stop::Decisions) => (None, None),
            Answer::Unknown(stop) => return Err(stop.clone().into()),
        };
        let answers = self.answers.get_or_insert_default();
        if self.session.flags.json {
            let (model, failed) = (model.map(clauses::numbers), failed.map(clauses::numbers));
            answers.push(
                json!({ "status": answer.status().name(), "model": model, "failed": failed }),
            );
        }
        self.session.print(|out| {
            clauses::write_answer(out, answer.status(), model)?;
            let Some(failed) = failed.filter(|_| !self.search.no_model) else { return Ok(()) };
            let words: String = failed.iter().map(|lit| format!("{lit} ")).collect();
            writeln!(out, "c failed {words}0")
        })
    }

    /// Ends with `status`, whose line is printed unless it was that of a query.
    fn conclude(&mut self, status: Status) -> ! {
        let line = if self.record_answers() { String::new() } else { status.line() };
        self.session.conclude(status, |out| out.write_all(line.as_bytes()))
    }

    fn fail(&mut self, failure: Failure) -> ! {
        self.record_answers();
        self.session.fail(failure)
    }

    /// Returns whether there were queries.
    fn record_answers(&mut self) -> bool {
        self.answers.take().map(|answers| self.session.fact("queries", || answers)).is_some()
    }
}

enum Answer {
    /// With its model, unless that is not wanted.
    Sat(Option<Vec<Lit>>),
    /// The clauses are unsatisfiable under these assumptions.
    Failed(Vec<Lit>),
    /// The clauses are unsatisfiable by themselves.
    Refuted,
    Unknown(Stop),
}

impl Answer {
    fn status(&self) -> Status {
        match self {
            Self::Sat(_) => Status::Sat,
            Self::Failed(_) | Self::Refuted => Status::Unsat,
            Self::Unknown(_) => Status::Unknown,
        }
    }
}
