//! `drupe smt`: runs an SMT-LIB script, and prints each answer as soon as it is known.

use std::path::PathBuf;

use drupe::itp::System;
use drupe::smt::{Interpreter, Response};

use crate::runtime::{Common, Ending, Failure, Session, Status, Threads, one_of};

#[derive(clap::Args)]
pub struct Args {
    /// An SMT-LIB 2.6 script in the logic QF_BV; without it, commands are read from standard input
    #[arg(default_value = "-", hide_default_value = true)]
    file: PathBuf,
    /// How hard to look for small interpolants; 0 gives the bits of the first proof
    #[arg(long, value_name = "0..3", value_parser = clap::value_parser!(u32).range(0..=3))]
    effort: Option<u32>,
    /// Take the interpolants that this system gives for the proof [default: the smallest found]
    #[arg(long, value_name = "NAME", value_parser = one_of(System::ALL, System::name, System::help))]
    system: Option<System>,
    /// Prove each interpolant correct with fresh SAT calls before printing it
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    pub common: Common,
}

pub fn run(args: &Args, session: &Session) -> Ending {
    session.if_unknown(Response::Status(drupe::Status::Unknown).to_string());
    if args.file.as_os_str() == "-" {
        // The line would stand in the way of someone who types, for as long as they think.
        session.hide_progress();
    }
    let source = session.input(&args.file)?;
    let mut settings = args.threads.settings(&session.flags);
    settings.effort = args.effort.or(settings.effort);
    settings.system = args.system.or(settings.system);
    settings.verify = args.verify;
    let mut context = session.context(settings);
    let (mut status, mut first_error) = (Status::Unknown, None);
    Interpreter::new().run_source(source, &mut context, |response| {
        let text = response.to_string();
        match response {
            Response::Status(drupe::Status::Sat) => status = Status::Sat,
            Response::Status(drupe::Status::Unsat) => status = Status::Unsat,
            // A time limit or a signal ends the whole script, and not just one command.
            Response::Status(_) => status = session.budget().check().map(|()| Status::Unknown)?,
            Response::Error(error) => {
                session.budget().check()?;
                first_error.get_or_insert(error);
            }
            _ => {}
        }
        session.append("responses", || text.trim_end().into());
        session.print(|out| out.write_all(text.as_bytes()))
    })?;
    match first_error {
        Some(error) => Err(Failure::from(error)),
        None => session.conclude(status, |_| Ok(())),
    }
}
