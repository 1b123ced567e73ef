//! `drupe explain`: tells what the pipeline does with a problem, step by step.

use drupe::explain::{self, Problem};
use drupe::formats::dimacs::Header;
use drupe::formats::interpolants;
use drupe::formats::proof::Reader;

use super::itp::{self, Extension};
use crate::runtime::{Ending, Failure, Session, Status};

#[derive(clap::Args)]
#[group(id = "explain")]
#[command(after_help = "FILE may also hold clauses with names, one a line, such as `A: p !q`.\n\
    An output that ends in .dot or .json gets the story, and any other the interpolants.")]
pub struct Args {
    /// Print the proofs as a Graphviz drawing
    #[arg(long, conflicts_with = "json")]
    dot: bool,
    #[command(flatten)]
    pub job: itp::Args,
}

pub fn run(Args { dot, job }: &Args, session: &Session) -> Ending {
    job.protect_inputs(session);
    let output = session.output(job.output.as_ref())?;
    let extension = match &output {
        Some(output) if output.extension() != "json" || job.format.is_some() => {
            Some(job.extension(output)?)
        }
        _ => None,
    };
    let problem = match &job.files[..] {
        [file] => Problem::read(session.input(file)?)?,
        files => {
            let context = session.context(session.flags.settings());
            Problem::new(session.inputs(files)?.into_formula(&context)?.0)
        }
    };
    let options = job.options(problem.options(), session)?;
    let proof = match (&job.proof, job.proof_format) {
        (Some(path), Some(format)) => {
            Some(Reader::with_format(session.input(path)?, format.into())?)
        }
        (Some(path), None) => Some(problem.open_proof(session.input(path)?)?),
        (None, _) => None,
    };
    session.phase("explain");
    let story = problem.explain(proof, &options, &mut session.budget())?;
    if let Some(result) = story.interpolants().filter(|_| job.verify) {
        itp::verify(problem.formula(), &options.shape, result, session)?;
    }

    match (&output, extension, story.interpolants()) {
        (Some(file), None, _) => file.write(|out| writeln!(out, "{}", story.to_json()))?,
        (Some(file), Some(Extension::Dot), _) => {
            file.write(|out| out.write_all(story.to_dot().as_bytes()))?
        }
        (Some(file), Some(extension), Some(result)) => {
            let lits = problem.formula().iter().flat_map(|(_, lits)| lits);
            let header =
                Header::plain(lits.map(|lit| lit.var().index() as u32 + 1).max().unwrap_or(0), 0);
            file.write(|out| interpolants::write(out, result, extension.format(header)))?;
        }
        _ => {}
    }
    if let serde_json::Value::Object(fields) = story.to_json() {
        fields.into_iter().for_each(|(name, value)| session.fact(&name, || value));
    }
    let status = if story.model().is_some() { Status::Sat } else { Status::Unsat };
    session.conclude(status, |out| match output {
        Some(output) if output.is_stdout() => Ok(()),
        _ if *dot => out.write_all(story.to_dot().as_bytes()),
        _ => write!(out, "{story}"),
    })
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
