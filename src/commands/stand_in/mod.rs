//! The binary under the name of one of SymbiYosys's engines: `mc` with that tool's command line and
//! output.
//!
//! In a bounded run SymbiYosys takes "unknown" for a pass. So that is printed only once the depth
//! is reached, and a run that ends early prints no verdict at all.

pub mod links;
mod words;

use std::ffi::OsStr;
use std::io::{self, Write};
use std::path::PathBuf;

use drupe::Stop;
use drupe::formats::aiger;
use drupe::formats::design::Design;
use drupe::job::{self, Findings, Question, Trace};

use super::mc::{Search, check, status};
use crate::runtime::{Common, Convention, Ending, Failure, Session, Status};
pub use words::translate;

#[derive(Clone, Copy, PartialEq)]
pub enum Tool {
    Avy,
    Ric3,
    Aigbmc,
    Suprove,
    Btormc,
}

impl Tool {
    const ALL: [Tool; 5] = [Tool::Avy, Tool::Ric3, Tool::Aigbmc, Tool::Suprove, Tool::Btormc];

    /// The name of its program. In capitals, that is also the variable which SymbiYosys reads.
    fn name(self) -> &'static str {
        match self {
            Tool::Avy => "avy",
            Tool::Ric3 => "rIC3",
            Tool::Aigbmc => "aigbmc",
            Tool::Suprove => "suprove",
            Tool::Btormc => "btormc",
        }
    }

    pub fn named(program: &OsStr) -> Option<Tool> {
        Tool::ALL.into_iter().find(|tool| program.eq_ignore_ascii_case(tool.name()))
    }

    pub fn convention(self) -> Convention {
        match self {
            Tool::Avy => Convention::Avy,
            Tool::Ric3 => Convention::Ric3,
            Tool::Aigbmc | Tool::Suprove | Tool::Btormc => Convention::AlwaysZero,
        }
    }
}

/// drupe's model checker, standing in for an engine of SymbiYosys.
#[derive(clap::Parser)]
#[command(name = "drupe", version, args_override_self = true)]
pub struct Args {
    /// An AIGER or BTOR2 file
    model: PathBuf,
    /// Also write the counterexample here; it is always printed
    #[arg(long, value_name = "FILE")]
    cex: Option<PathBuf>,
    /// Look for a shortest counterexample, in steps 0 to K only
    #[arg(long, value_name = "K")]
    depth: Option<usize>,
    /// Look for a trace to each property
    #[arg(long)]
    cover: bool,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    pub common: Common,
}

/// The lines in which SymbiYosys expects the answer.
#[derive(Clone, Copy, PartialEq)]
enum Protocol {
    Aiger,
    Btormc,
    Ric3OnBtor2,
}

impl Protocol {
    /// What is printed when no property fails.
    fn pass(self, is_proved: bool) -> &'static str {
        match (self, is_proved) {
            (Protocol::Aiger, true) => "0\nb0\n.\n",
            (Protocol::Aiger, false) => "2\nb0\n.\n",
            (Protocol::Btormc, _) => "deleting model checker: there are no more traces\n",
            (Protocol::Ric3OnBtor2, true) => "UNSAT\n",
            (Protocol::Ric3OnBtor2, false) => "UNKNOWN\n",
        }
    }
}

pub fn run(tool: Tool, args: &Args, session: &Session) -> Ending {
    session.protect([&args.model]);
    if tool == Tool::Avy && args.depth.is_none() {
        session.if_unknown(Protocol::Aiger.pass(false).to_owned());
    }
    let file = session.output(args.cex.as_ref())?.filter(|file| !file.is_stdout());
    let context = args.search.context(session);
    let design = job::read_design(session.input(&args.model)?, &context)?;
    let protocol = match tool {
        Tool::Btormc => Protocol::Btormc,
        Tool::Ric3 if design.is_btor2() => Protocol::Ric3OnBtor2,
        _ => Protocol::Aiger,
    };
    let mut question = Question::default();
    (question.depth, question.shortest) = (args.depth, args.depth.is_some());
    question.keep_going = args.cover;
    if args.depth.is_none() {
        session.if_unknown(protocol.pass(false).to_owned());
    }
    if protocol == Protocol::Btormc {
        let count = design.properties().len();
        session.print(|out| writeln!(out, "calling BMC on {count} properties"))?;
    }

    let on_depth = |steps| {
        // If this cannot be printed, then neither can the verdict, which will say so.
        if protocol == Protocol::Aiger {
            drop(session.print(|out| writeln!(out, "u{steps}")));
        }
    };
    let findings = check(&design, &question, context, session, on_depth)?;
    let answer = status(&findings);
    let is_failure_enough = answer == Status::Unsafe && !args.cover;
    if let Some(stop) = findings.stop.clone().filter(|it| *it != Stop::Depth && !is_failure_enough)
    {
        return Err(Failure::Stopped(stop));
    }
    if let Some((file, (_, _, trace))) = file.zip(findings.failures().next()) {
        file.write(|out| trace.write_witness(out, &design))?;
    }
    session.conclude(answer, |out| match (findings.failures().next(), protocol) {
        (_, Protocol::Btormc) => write_traces(out, &findings, &design, args.cover),
        (None, _) => out.write_all(protocol.pass(answer == Status::Safe).as_bytes()),
        (Some((_, _, trace)), Protocol::Aiger) => write_rows(out, trace),
        (Some((_, _, trace)), Protocol::Ric3OnBtor2) => trace.write_witness(out, &design),
    })
}

fn write_rows(out: &mut dyn Write, trace: &Trace) -> io::Result<()> {
    match trace {
        // SymbiYosys drops empty lines, and would take the first inputs for the latches.
        Trace::Bits(witness) if witness.initial.is_empty() => {
            let mut witness = witness.clone();
            witness.initial.push(false);
            aiger::write_witness(out, &witness)
        }
        _ => trace.write_rows(out),
    }
}

/// The first trace or all, as btormc prints them.
fn write_traces(
    out: &mut dyn Write,
    findings: &Findings,
    design: &Design,
    all: bool,
) -> io::Result<()> {
    for (result, step, trace) in findings.failures().take(if all { usize::MAX } else { 1 }) {
        let id = result.property.id;
        // SymbiYosys takes the step of a failure from this line.
        let index = id.bad().unwrap_or_default();
        writeln!(out, "bad state property {index} reachable at bound k = {step} SATISFIABLE")?;
        trace.only(id, step).write_witness(&mut *out, design)?;
    }
    out.write_all(Protocol::Btormc.pass(false).as_bytes())
}
