//! `drupe core`: the clauses, or groups, that suffice to make a formula unsatisfiable.

use std::io::{self, Write};
use std::path::PathBuf;

use drupe::job::{self, Extracted};

use crate::runtime::proofs::{self, ProofFormat};
use crate::runtime::{Common, Ending, Session, Status, Threads, clauses};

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
    /// Start from this DRUP, DRAT or LRAT proof, in place of solving
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
    /// The proof's format [default: told from its first steps]
    #[arg(long, value_name = "FORMAT", requires = "proof")]
    proof_format: Option<ProofFormat>,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    pub common: Common,
}

pub fn run(args: &Args, session: &Session) -> Ending {
    session.protect([&args.file].into_iter().chain(&args.proof));
    let output = session.output(args.output.as_ref())?;
    let mut settings = args.threads.settings(&session.flags);
    (settings.minimal, settings.minimize) = (args.minimal, args.minimize.or(settings.minimize));
    let source = session.input(&args.file)?;
    let proof = proofs::open(args.proof.as_deref(), args.proof_format, session)?;
    let core = match job::find_core(source, proof, &mut session.context(settings))? {
        Extracted::Unsat(core) => core,
        Extracted::Sat(model) => clauses::conclude_sat(Some(&model), session),
    };

    let (unit, total) = match core.has_groups() {
        true => ("groups", core.header.groups.into()),
        false => ("clauses", core.header.clauses),
    };
    session.note(format_args!("the core has {} of {total} {unit}", core.members.len()));
    session.fact(unit, || &core.members[..]);
    if let Some(output) = &output {
        session.phase("write");
        output.write(|file| core.write(file))?;
    }
    session.conclude(Status::Unsat, |out| {
        out.write_all(Status::Unsat.line().as_bytes())?;
        if output.is_some() { Ok(()) } else { write_members(out, &core.members) }
    })
}

/// `v` lines with a closing 0, as in the MUS track of the SAT Competition.
fn write_members(out: &mut dyn Write, numbers: &[usize]) -> io::Result<()> {
    let words: Vec<String> = numbers.iter().chain(&[0]).map(usize::to_string).collect();
    words.chunks(10).try_for_each(|line| writeln!(out, "v {}", line.join(" ")))
}
