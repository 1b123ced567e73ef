//! `drupe explain`: tells what the pipeline does with a problem, step by step.

use std::path::{Path, PathBuf};

use drupe::explain::{self, Machine, Problem, Question, Rules, Story, Verdict};
use drupe::formats::dimacs::Header;
use drupe::formats::interpolants;
use drupe::formats::proof::Reader;
use serde_json::Value;

use super::itp::{self, Extension};
use crate::runtime::{Ending, Failure, Output, Session, Status};

#[derive(clap::Args)]
#[group(id = "explain")]
#[command(
    after_help = "FILE may also hold formulas with names, one a line, such as `A: p -> q`.\n\
    An output that ends in .dot, .tex or .json gets the story, and any other the interpolants."
)]
pub struct Args {
    /// Print the proofs as a Graphviz drawing
    #[arg(long, conflicts_with = "json")]
    dot: bool,
    /// Print the labelled proof as a TikZ picture
    #[arg(long, conflicts_with_all = ["json", "dot"])]
    tikz: bool,
    /// Judge the answer in this file, and tell no story
    #[arg(long, value_name = "FILE", conflicts_with_all = ["dot", "tikz", "output", "proof"])]
    answer: Option<PathBuf>,
    /// What the answer is: interpolant, resolvent, proof, core, or such as label:R2
    #[arg(long, requires = "answer", conflicts_with = "machine")]
    question: Option<Question>,
    /// Model check the lines `init:`, `step:` and `bad:` of FILE; an answer is an invariant
    #[arg(long, conflicts_with_all = ["dot", "tikz", "output", "proof", "cut", "tree"])]
    machine: bool,
    #[command(flatten)]
    pub job: itp::Args,
}

/// What an output file gets.
#[derive(Clone, Copy)]
enum Content {
    Json,
    Dot,
    Tikz,
    Interpolants(Extension),
}

pub fn run(args: &Args, session: &Session) -> Ending {
    let job = &args.job;
    job.protect_inputs(session);
    if args.machine {
        return check_machine(args, session);
    }
    let output = match session.output(job.output.as_ref())? {
        Some(output) => Some((content(job, &output)?, output)),
        None => None,
    };
    let problem = match &job.files[..] {
        [file] => Problem::read(session.input(file)?)?,
        files => {
            let context = session.context(session.flags.settings());
            Problem::new(session.inputs(files)?.into_formula(&context)?.0)
        }
    };
    let options = job.options(problem.options(), session)?;
    session.phase("explain");
    if let Some(answer) = &args.answer {
        let question = args.question.as_ref().unwrap_or(&Question::Interpolant);
        let verdict =
            problem.assess(question, session.input(answer)?, &options, &mut session.budget())?;
        return conclude_verdict(&verdict, session);
    }
    let proof =
        job.proof.as_ref().map(|path| open_proof(&problem, path, job, session)).transpose()?;
    let story = problem.tell(proof, &options, &mut session.budget())?;
    if let Some(result) = story.interpolants().filter(|_| job.verify) {
        itp::verify(problem.formula(), &options.shape, result, session)?;
    }
    if let Some((content, file)) = &output {
        write(file, *content, &problem, &story)?;
    }
    record(story.to_json(), session);
    let status = if story.model().is_some() { Status::Sat } else { Status::Unsat };
    session.conclude(status, |out| match output {
        Some((_, output)) if output.is_stdout() => Ok(()),
        _ if args.dot => out.write_all(story.to_dot().as_bytes()),
        _ if args.tikz => out.write_all(story.to_tikz(None).as_bytes()),
        _ => write!(out, "{story}"),
    })
}

fn content(job: &itp::Args, output: &Output) -> Result<Content, Failure> {
    Ok(match &*output.extension() {
        "json" if job.format.is_none() => Content::Json,
        "tex" | "tikz" if job.format.is_none() => Content::Tikz,
        _ => match job.extension(output)? {
            Extension::Dot => Content::Dot,
            extension => Content::Interpolants(extension),
        },
    })
}

/// A proof that a person typed with names is DRUP. One from a solver may be DRAT.
fn open_proof(
    problem: &Problem,
    path: &Path,
    job: &itp::Args,
    session: &Session,
) -> Result<(Reader<'static>, Rules), Failure> {
    let source = session.input(path)?;
    Ok(match job.proof_format {
        Some(format) => (Reader::with_format(source, format.into())?, Rules::Drat),
        None if problem.names().is_some() => (problem.open_proof(source)?, Rules::Drup),
        None => (problem.open_proof(source)?, Rules::Drat),
    })
}

fn write(file: &Output, content: Content, problem: &Problem, story: &Story) -> Result<(), Failure> {
    match (content, story.interpolants()) {
        (Content::Json, _) => file.write(|out| writeln!(out, "{}", story.to_json())),
        (Content::Dot, _) => file.write(|out| out.write_all(story.to_dot().as_bytes())),
        (Content::Tikz, _) => file.write(|out| out.write_all(story.to_tikz(None).as_bytes())),
        (Content::Interpolants(extension), Some(result)) => {
            let lits = problem.formula().iter().flat_map(|(_, lits)| lits);
            let variables = lits.map(|lit| lit.var().index() as u32 + 1).max().unwrap_or(0);
            let format = extension.format(Header::plain(variables, 0));
            let names = problem.names().cloned().unwrap_or_default();
            file.write(|out| interpolants::write_named(out, result, format, &names))
        }
        (Content::Interpolants(_), None) => Ok(()),
    }
}

fn check_machine(Args { job, answer, .. }: &Args, session: &Session) -> Ending {
    let [file] = &job.files[..] else { return Err(Failure::new("a machine is one file")) };
    let machine = Machine::read(session.input(file)?)?;
    session.phase("explain");
    if let Some(answer) = answer {
        return conclude_verdict(
            &machine.assess(session.input(answer)?, &mut session.budget())?,
            session,
        );
    }
    let run = machine
        .check(job.options(drupe::Options::default(), session)?.system, &mut session.budget())?;
    record(run.to_json(), session);
    let status = match run.is_safe {
        Some(true) => Status::Safe,
        Some(false) => Status::Unsafe,
        None => Status::Unknown,
    };
    session.conclude(status, |out| write!(out, "{run}"))
}

fn conclude_verdict(verdict: &Verdict, session: &Session) -> Ending {
    record(verdict.to_json(), session);
    let status = if verdict.is_right() { Status::Verified } else { Status::Failed };
    session.conclude(status, |out| write!(out, "{verdict}"))
}

fn record(fields: Value, session: &Session) {
    if let Value::Object(fields) = fields {
        fields.into_iter().for_each(|(name, value)| session.fact(&name, || value));
    }
}

impl From<explain::Error> for Failure {
    fn from(error: explain::Error) -> Self {
        match error {
            explain::Error::Pipeline(error) => error.into(),
            explain::Error::OneGroup => Failure::new(error),
            error => Failure::Error(error.to_string()),
        }
    }
}
