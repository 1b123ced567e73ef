//! `drupe check`: checks anyone's evidence. The contents of the files tell which kind it is.

use std::path::PathBuf;

use drupe::formats::Encoding;
use drupe::job::{self, Claim};

use super::itp::Cuts;
use crate::runtime::proofs::{self, ProofFormat};
use crate::runtime::{Common, Ending, Session, Status, clauses};

#[derive(clap::Args)]
pub struct Args {
    /// The clauses or the model; for interpolants, also one CNF or AIGER file for each group
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A solution, a DRAT or LRAT proof, interpolants or definitions as AIGER, a counterexample or a certificate
    #[arg(required = true)]
    evidence: PathBuf,
    /// The proof's format [default: told from its first steps]
    #[arg(long, value_name = "FORMAT")]
    proof_format: Option<ProofFormat>,
    /// Write the needed part of a verified proof here, as LRAT in text
    #[arg(long, value_name = "FILE")]
    lrat: Option<PathBuf>,
    /// Write that LRAT in binary
    #[arg(long, requires = "lrat")]
    binary: bool,
    #[command(flatten)]
    cuts: Cuts,
    /// The evidence is a circuit of definitions, as `drupe define` writes it
    #[arg(long)]
    definitions: bool,
    /// The evidence is for this property only, as `drupe mc` names it; it may be repeated
    #[arg(long, value_name = "P")]
    property: Vec<String>,
    /// Check the proof of each UNSAT answer that a certificate rests on
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    pub common: Common,
}

pub fn run(args: &Args, session: &Session) -> Ending {
    session.protect(args.files.iter().chain([&args.evidence]));
    let lrat = proofs::output(args.lrat.as_ref(), session)?;
    let mut settings = session.flags.settings();
    (settings.shape, settings.verify) = (Some(args.cuts.shape(session)?), args.verify);
    let claim = Claim {
        proof_format: args.proof_format.map(Into::into),
        wants_lrat: lrat.is_some(),
        properties: args.property.clone(),
        is_definitions: args.definitions,
    };
    let (problem, evidence) = (session.inputs(&args.files)?, session.input(&args.evidence)?);
    let judgement = job::check_evidence(problem, evidence, &claim, &mut session.context(settings))?;

    if let Some(output) = lrat.filter(|_| judgement.is_verified) {
        session.phase("write");
        let encoding = if args.binary { Encoding::Binary } else { Encoding::Text };
        output.write(|file| judgement.write_lrat(file, encoding))?;
    }
    let status = if judgement.is_verified { Status::Verified } else { Status::Failed };
    let assignment = Some(&judgement.assignment[..]).filter(|lits| !lits.is_empty());
    session.fact("reason", || &*judgement.reason);
    if let Some(assignment) = assignment {
        session.fact("assignment", || clauses::numbers(assignment));
    }
    session.conclude(status, |out| {
        judgement.reason.lines().try_for_each(|line| writeln!(out, "c {line}"))?;
        clauses::write_answer(out, status, assignment)
    })
}
