//! `drupe FILE [PROOF]`: `solve` with CaDiCaL's flags and habits, so that a script can swap the two.

mod words;

use std::fs::File;
use std::path::{Path, PathBuf};

use clap::ArgAction;
use clap::builder::BoolishValueParser;
use drupe::formats::Encoding;
use drupe::formats::proof::{Format, Notation};
use drupe::job::Answer;

use super::solve::{self, Run, Search};
use crate::runtime::{Common, Ending, Failure, Output, Session, clauses, proofs};
pub use words::translate;

/// The flags after [`translate`].
#[derive(clap::Parser)]
#[command(name = "drupe", bin_name = "drupe", args_override_self = true)]
pub struct Args {
    #[arg(default_value = "-", value_parser = file_not_command)]
    file: PathBuf,
    proof: Option<PathBuf>,
    #[arg(long, action = ArgAction::Set, value_parser = BoolishValueParser::new())]
    #[arg(default_value = "true")]
    binary: bool,
    #[arg(long, action = ArgAction::Set, value_parser = BoolishValueParser::new())]
    #[arg(default_value = "false")]
    lrat: bool,
    /// Write the answer here, in place of standard output
    #[arg(short = 'w', value_name = "FILE")]
    result: Option<PathBuf>,
    /// A flag of CaDiCaL that tunes what drupe does not have
    #[arg(long, hide = true)]
    ignored: Vec<String>,
    /// A flag of CaDiCaL that asks for an output that drupe cannot give
    #[arg(long, hide = true)]
    refused: Option<String>,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    pub common: Common,
}

pub fn run(args: &Args, session: &Session) -> Ending {
    session.protect([&args.file]);
    let proof = proofs::output(args.proof.as_ref(), session)?;
    let result = session.output(args.result.as_ref())?;
    if let Some(flag) = &args.refused {
        let cause = format!("drupe: CaDiCaL's `{flag}` asks for an output that drupe cannot write");
        return Err(Failure::Unsupported(cause));
    }
    if !args.ignored.is_empty() {
        session.note(format_args!("drupe has nothing to tune with {}", args.ignored.join(" ")));
    }
    let source = session.input(&args.file)?;
    proof.iter().chain(&result).filter_map(Output::target).try_for_each(clear_old)?;

    let proof = proof.map(|output| (output, args.proof_format()));
    let mut run = Run::start(source, proof, &args.search, session)?;
    let answer = solve_cubes(&mut run)?;
    if matches!(answer, Answer::Unknown(_)) {
        // The last cube may have a proof, but that is none of the answer.
        drop(run);
    } else {
        run.finish()?;
    }
    let Some(result) = result else { return solve::conclude(&answer, &args.search, session) };
    let status = (&answer).into();
    result.write(|out| clauses::write_answer(out, status, args.search.model(&answer)))?;
    session.conclude(status, |_| Ok(()))
}

/// Queries are cubes that split one problem: it is satisfiable if one is, and unsatisfiable if all are.
fn solve_cubes(run: &mut Run) -> Result<Answer, Failure> {
    let mut so_far = None;
    while let Some(answer) = run.answer_next_query()? {
        match (&so_far, &answer) {
            (_, Answer::Sat(_)) => return Ok(answer),
            (Some(Answer::Unknown(_)), _) => {}
            _ => so_far = Some(answer),
        }
    }
    so_far.map_or_else(|| run.answer_whole_file(), Ok)
}

/// Empties an output at the start, as CaDiCaL does, so that nobody takes an older one for this run's.
fn clear_old(path: &Path) -> Result<(), Failure> {
    if !path.exists() {
        return Ok(());
    }
    let emptied = File::create(path).map(drop);
    emptied.map_err(|error| Failure::at(path.display(), format_args!("cannot write it: {error}")))
}

impl Args {
    fn proof_format(&self) -> Format {
        Format {
            notation: if self.lrat { Notation::Lrat } else { Notation::Drat },
            encoding: if self.binary { Encoding::Binary } else { Encoding::Text },
        }
    }
}

/// A bare word that names no file is more likely a mistyped command.
fn file_not_command(word: &str) -> Result<PathBuf, &'static str> {
    let path = PathBuf::from(word);
    if word.chars().all(char::is_alphabetic) && !path.exists() {
        return Err("it is neither a file nor a command");
    }
    Ok(path)
}
