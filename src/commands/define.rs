//! `drupe define`: which variables of a formula are functions of others, and those functions.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::PathBuf;

use drupe::formats::interpolants;
use drupe::itp::{Basis, Definitions, Request};
use drupe::job::Observer;
use drupe::{Lit, Var, job};
use serde_json::Value;

use super::itp::{Extension, record_verified};
use crate::runtime::{Common, Ending, Session, Status};

/// A few characters can name billions of variables.
const MOST_LISTED: usize = 1 << 26;

#[derive(clap::Args)]
pub struct Args {
    /// A CNF or QDIMACS file
    file: PathBuf,
    /// Write the definitions to a .aig, .aag, .cnf, .smt2, .v, .blif or .dot file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The output's format, where its name does not tell
    #[arg(long, requires = "output")]
    format: Option<Extension>,
    /// The variables that definitions may use, such as 1,2,5-9 [default: for QDIMACS those that are
    /// quantified before each one, and for CNF a small set]
    #[arg(long, value_name = "LIST", value_parser = list)]
    inputs: Option<List>,
    /// The variables to define [default: all]
    #[arg(long, value_name = "LIST", value_parser = list)]
    outputs: Option<List>,
    /// Use as few of the --inputs as will do
    #[arg(long, requires = "inputs")]
    minimal: bool,
    /// Give up on a variable after this many conflicts
    #[arg(short, long, value_name = "N")]
    conflicts: Option<u64>,
    /// How hard to shrink the circuit
    #[arg(long, value_name = "0..3", value_parser = clap::value_parser!(u32).range(0..=3))]
    effort: Option<u32>,
    /// Prove the result correct with fresh SAT calls before writing it
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Clone)]
struct List(Vec<Var>);

/// Numbers and ranges, with commas or spaces between them.
fn list(text: &str) -> Result<List, String> {
    let number = |word: &str| word.parse().ok().filter(|&number: &i32| number > 0);
    let mut vars = Vec::new();
    for item in text.split([',', ';', ' ', '\t', '\n', '\r']).filter(|item| !item.is_empty()) {
        let (first, last) = item.split_once('-').unwrap_or((item, item));
        let range = number(first).zip(number(last)).filter(|(first, last)| first <= last);
        let (first, last) =
            range.ok_or(format!("`{item}` is no variable, nor a range such as 5-9"))?;
        if vars.len() + (last - first) as usize >= MOST_LISTED {
            return Err(format!("a list takes at most {MOST_LISTED} variables"));
        }
        vars.extend(
            (first..=last).filter_map(|number| Lit::from_dimacs(number).ok()).map(Lit::var),
        );
    }
    Ok(List(vars))
}

pub fn run(args: &Args, session: &Session) -> Ending {
    session.protect([&args.file]);
    let output = match session.output(args.output.as_ref())? {
        Some(output) => Some((args.format.map_or_else(|| Extension::of(&output), Ok)?, output)),
        None => None,
    };
    let mut request = Request::default();
    request.basis = match args.inputs.clone() {
        Some(List(inputs)) if args.minimal => Basis::ChosenFrom(inputs),
        Some(List(inputs)) => Basis::Given(inputs),
        None => Basis::Chosen,
    };
    (request.outputs, request.conflicts) = (args.outputs.clone().map(|it| it.0), args.conflicts);
    request.keep_partial = true;
    let mut settings = session.flags.settings();
    (settings.effort, settings.verify) = (args.effort.or(settings.effort), args.verify);
    let source = session.input(&args.file)?;
    let mut context = session.context(settings);
    let observer = Lingering(session);
    context.observer = &observer;
    let (found, header) = job::define(source, request, &mut context)?;

    if let Some((extension, output)) = &output {
        session.phase("write");
        output.write(|file| {
            interpolants::write_definitions(file, &found, extension.format(header))
        })?;
    }
    record(&found, session);
    if args.verify {
        record_verified(session);
    }
    let status = if found.stopped.is_some() { Status::Unknown } else { Status::Done };
    session.conclude(status, |out| {
        out.write_all(status.line().as_bytes())?;
        write_inputs(out, &found.inputs)?;
        if output.is_some() {
            return Ok(());
        }
        let formulas = found.circuit.formulas(&|var| format!("x{var}"));
        found
            .defined
            .iter()
            .zip(formulas)
            .try_for_each(|(var, text)| writeln!(out, "x{var} = {text}"))
    })
}

/// Asks for time to write a partial result, once the file is read. A silent pipe earns none.
struct Lingering<'a>(&'a Session);

impl Observer for Lingering<'_> {
    fn phase(&self, name: &'static str) {
        if name == "define" {
            self.0.linger();
        }
        self.0.phase(name);
    }

    fn warning(&self, text: &dyn Display) {
        self.0.warn(text);
    }

    fn remark(&self, text: &dyn Display) {
        self.0.note(text);
    }
}

fn record(found: &Definitions, session: &Session) {
    let Definitions { inputs, defined, undecided, circuit, .. } = found;
    for (name, vars) in [("inputs", inputs), ("defined", defined), ("undecided", undecided)] {
        session.fact(name, || vars.iter().map(|var| var.to_dimacs()).collect::<Value>());
    }
    let (inputs, defined, gates) = (inputs.len(), defined.len(), circuit.gates());
    session.fact("gates", || gates);
    session.note(format_args!("{inputs} inputs define {defined} variables, in {gates} gates"));
    session.fact("unsatisfiable", || found.is_unsatisfiable);
    session.fact("partial", || found.stopped.is_some());
    if let Some(stop) = &found.stopped {
        session.explain(stop);
        session.warn("the result is partial: it has the definitions found so far");
    }
    if !undecided.is_empty() {
        session.note(format_args!("the limits left {} variables undecided", undecided.len()));
    }
}

/// The line by which model counters and samplers take an independent support.
fn write_inputs(out: &mut dyn Write, inputs: &[Var]) -> io::Result<()> {
    write!(out, "c p show")?;
    inputs.iter().try_for_each(|var| write!(out, " {var}"))?;
    writeln!(out, " 0")
}
