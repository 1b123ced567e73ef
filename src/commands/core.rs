//! `drupe core`: the clauses, or groups, that suffice to make a formula unsatisfiable.

use std::io::{self, Write};
use std::path::PathBuf;

use drupe::formats::dimacs::{Dialect, Header, Writer};
use drupe::itp::{self, CoreOptions, CoreOutcome, Formula};

use crate::runtime::{Common, Ending, Output, Session, Status, clauses};

#[derive(clap::Args)]
pub struct Args {
    /// A CNF file for a core of clauses, or a `p gcnf` file for a core of groups
    file: PathBuf,
    /// Write the core here, in the input's format and numbering
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Find a core from which nothing can be dropped (a MUS)
    #[arg(long)]
    minimal: bool,
    /// Rounds of solving the core again for a smaller one
    #[arg(long, value_name = "N")]
    minimize: Option<u32>,
    #[command(flatten)]
    pub common: Common,
}

pub fn run(args: &Args, session: &Session) -> Ending {
    session.protect([&args.file]);
    let output = session.output(args.output.as_ref())?;
    let (formula, header) =
        clauses::read_formula(clauses::open(&args.file, session)?, &[], session)?;
    let mut options = CoreOptions::default();
    options.minimal = args.minimal;
    options.minimize = args.minimize.unwrap_or(options.minimize);
    options.engine = session.flags.engine(options.engine);
    options.tuning = session.flags.pipeline(options.tuning);

    session.phase("solve");
    let grouped = header.dialect == Dialect::Grouped;
    let find = if grouped { itp::group_core } else { itp::clause_core };
    let mut members = match find(&formula, &options, &mut session.budget())? {
        CoreOutcome::Unsat(members) => members,
        CoreOutcome::Sat(model) => clauses::conclude_sat(
            Some(&clauses::complete(model, header.variables, session)),
            session,
        ),
    };
    members.sort_unstable();

    // Groups count from 1 already. Clauses are shown by their place in the file.
    let numbers: Vec<usize> = members.iter().map(|member| member + usize::from(!grouped)).collect();
    let (unit, total) =
        if grouped { ("groups", header.groups.into()) } else { ("clauses", header.clauses) };
    session.note(format_args!("the core has {} of {total} {unit}", numbers.len()));
    session.fact(unit, || &numbers[..]);
    if let Some(output) = &output {
        session.phase("write");
        output.write(|file| write_core(file, &formula, header, &members))?;
    }
    session.conclude(Status::Unsat, |out| {
        if output.as_ref().is_some_and(Output::is_stdout) {
            return Ok(());
        }
        out.write_all(Status::Unsat.line().as_bytes())?;
        if output.is_some() { Ok(()) } else { write_members(out, &numbers) }
    })
}

fn write_core(
    out: &mut dyn Write,
    formula: &Formula,
    mut header: Header,
    members: &[usize],
) -> io::Result<()> {
    let grouped = header.dialect == Dialect::Grouped;
    let kept = || {
        formula.iter().enumerate().filter(|&(index, (colour, _))| match colour.0 {
            0 if grouped => true,
            group => members.binary_search(&if grouped { group as usize } else { index }).is_ok(),
        })
    };
    header.clauses = kept().count() as u64;
    let mut writer = Writer::new(out, header);
    kept().try_for_each(|(_, (colour, lits))| writer.clause(colour.0, lits))?;
    writer.finish().map(drop)
}

/// `v` lines with a closing 0, as in the MUS track of the SAT Competition.
fn write_members(out: &mut dyn Write, numbers: &[usize]) -> io::Result<()> {
    let words: Vec<String> = numbers.iter().chain(&[0]).map(usize::to_string).collect();
    words.chunks(10).try_for_each(|line| writeln!(out, "v {}", line.join(" ")))
}
