//! The binary under the name `avy`: `mc` with the command line and output that SymbiYosys expects.

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;

use clap::CommandFactory;
use drupe::formats::aiger;
use drupe::job::{self, Question};

use super::mc::{Search, check};
use crate::runtime::{Common, Ending, Session, Status};

/// drupe's model checker, standing in for Avy.
#[derive(clap::Parser)]
#[command(name = "avy", version, args_override_self = true)]
pub struct Args {
    /// An AIGER file
    model: PathBuf,
    /// Also write the counterexample here; it is always printed
    #[arg(long, value_name = "FILE")]
    cex: Option<PathBuf>,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    pub common: Common,
}

/// Drops the flags that tune the real Avy, with a warning, so that an old `.sby` file still runs.
pub fn known_words(mut words: Vec<OsString>) -> Vec<OsString> {
    let mut command = Args::command();
    command.build();
    let flags = 1.min(words.len())..words.len().saturating_sub(1).max(1.min(words.len()));
    let mut keeps_values = false;
    let known = words[flags.clone()].iter().filter(|word| {
        let text = word.to_string_lossy();
        if text.starts_with('-') && text != "-" {
            let name = text.trim_start_matches('-').split('=').next();
            // Avy's own --verbose takes a number.
            let flag = command
                .get_arguments()
                .find(|flag| flag.get_long() == name && name != Some("verbose"));
            keeps_values = flag.is_some();
        }
        if !keeps_values {
            let _ = writeln!(std::io::stderr(), "warning: ignoring `{}`", text.escape_debug());
        }
        keeps_values
    });
    let known: Vec<_> = known.cloned().collect();
    words.splice(flags, known);
    words
}

pub fn run(args: &Args, session: &Session) -> Ending {
    session.protect([&args.model]);
    let file = session.output(args.cex.as_ref())?.filter(|file| !file.is_stdout());
    let context = args.search.context(session);
    let design = job::read_design(session.input(&args.model)?, &context)?;
    // If this cannot be printed, then neither can the verdict, which will say so.
    let on_depth = |steps| drop(session.print(|out| writeln!(out, "u{steps}")));
    let findings = check(&design, &Question::default(), context, session, on_depth)?;
    if let Some(stop) = &findings.stop {
        session.fail(stop.clone().into());
    }
    let Some((_, _, trace)) = findings.failures().next() else {
        session.conclude(Status::Safe, |out| out.write_all(b"0\nb0\n.\n"))
    };
    if let Some(file) = file {
        file.write(|out| trace.write_witness(out, &design))?;
    }
    // SymbiYosys drops empty lines, and would take the first inputs for the latches.
    let mut witness = trace.bits(&design).1.into_owned();
    if witness.initial.is_empty() {
        witness.initial.push(false);
    }
    session.conclude(Status::Unsafe, |out| aiger::write_witness(out, &witness))
}
