//! `drupe check`: checks anyone's evidence. The contents of the files tell which kind it is.
//!
//! A fault in the problem's file is an error. A fault in the evidence, even one of syntax, is an
//! answer: not verified.

use std::path::{Path, PathBuf};

use drupe::Lit;
use drupe::formats::{Kind, Source, aiger, interpolants};
use drupe::itp::{self, Formula, Shape};
use drupe::mc::{self, Flaw};

use super::itp::Cuts;
use crate::runtime::design::{Design, Subject};
use crate::runtime::proofs::{self, ProofFormat};
use crate::runtime::{Common, Ending, Failure, Session, Status, clauses};

#[derive(clap::Args)]
pub struct Args {
    /// The clauses or the model; for interpolants, also one CNF file for each group
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A DRAT or LRAT proof, interpolants as AIGER, a counterexample or a certificate
    #[arg(required = true)]
    evidence: PathBuf,
    /// The proof's format [default: told from its first bytes]
    #[arg(long, value_name = "FORMAT")]
    proof_format: Option<ProofFormat>,
    #[command(flatten)]
    cuts: Cuts,
    /// The evidence is for this property only
    #[arg(long, value_name = "I")]
    property: Option<usize>,
    #[command(flatten)]
    pub common: Common,
}

pub fn run(args: &Args, session: &Session) -> Ending {
    let mut problem = session.input(&args.files[0])?;
    let mut evidence = session.input(&args.evidence)?;
    let is_circuit = Kind::of(&mut evidence)? == Some(Kind::Aiger);
    let others = &args.files[1..];
    let checked = if matches!(Kind::of(&mut problem)?, Some(Kind::Aiger | Kind::Btor2)) {
        if !others.is_empty() {
            return Err(Failure::new("a model is checked against one file of evidence"));
        }
        let design = Design::read(problem)?;
        let subject = design.subject(args.property)?;
        match is_circuit {
            true => check_certificate(&subject, evidence, session),
            false => check_witness(&design, args.property, evidence, session),
        }
    } else {
        let mut first = clauses::reader(problem, session)?;
        if is_circuit {
            clauses::require_groups(&mut first, others)?;
        }
        let (formula, _) = clauses::read_formula(first, others, session)?;
        match is_circuit {
            true => check_interpolants(&formula, &args.cuts.shape(session)?, evidence, session),
            false => check_proof(&formula, (evidence, &args.evidence), args.proof_format, session),
        }
    };
    match checked {
        Ok(finding) => conclude(Status::Verified, &finding, None, session),
        Err(Failure::Error(fault)) => conclude(Status::Failed, &fault, None, session),
        Err(stopped) => Err(stopped),
    }
}

fn conclude(status: Status, reason: &str, assignment: Option<&[Lit]>, session: &Session) -> ! {
    session.fact("reason", || reason);
    if let Some(assignment) = assignment {
        session.fact("assignment", || clauses::numbers(assignment));
    }
    session.conclude(status, |out| {
        reason.lines().try_for_each(|line| writeln!(out, "c {line}"))?;
        clauses::write_answer(out, status, assignment)
    })
}

fn check_proof(
    formula: &Formula,
    proof: (Source, &Path),
    format: Option<ProofFormat>,
    session: &Session,
) -> Result<String, Failure> {
    let core = proofs::refute(formula, proof, format, session)?;
    Ok(format!("the proof refutes {} of the {} clauses", core.leaves().count(), formula.len()))
}

fn check_interpolants(
    formula: &Formula,
    shape: &Shape,
    evidence: Source,
    session: &Session,
) -> Result<String, Failure> {
    let name = evidence.name().to_owned();
    let interpolants = interpolants::read(evidence)?;
    session.phase("verify");
    if let Some(violation) = itp::verify(formula, shape, &interpolants, &mut session.budget())? {
        let assignment = Some(violation.assignment()).filter(|lits| !lits.is_empty());
        conclude(Status::Failed, &format!("{name}: {violation}"), assignment, session)
    }
    Ok(format!("all {} interpolants meet their conditions", interpolants.outputs().len()))
}

fn check_witness(
    design: &Design,
    property: Option<usize>,
    evidence: Source,
    session: &Session,
) -> Result<String, Failure> {
    let name = evidence.name().to_owned();
    let witness = design.read_witness(evidence)?;
    if let Some(index) = property.filter(|index| !witness.properties.contains(index)) {
        return Err(Failure::at(name, format_args!("the witness does not name property {index}")));
    }
    session.phase("verify");
    let step = mc::check_witness(&design.model, &witness).map_err(|flaw| blame(&name, flaw))?;
    Ok(format!("the counterexample reaches a bad state at step {step}"))
}

fn check_certificate(
    subject: &Subject,
    evidence: Source,
    session: &Session,
) -> Result<String, Failure> {
    let name = evidence.name().to_owned();
    let certificate = aiger::read_certificate(evidence, &subject.model, &subject.numbering)?;
    session.phase("verify");
    mc::check_certificate(&subject.model, &certificate, &mut session.budget())
        .map_err(|flaw| blame(&name, flaw))?;
    Ok("the certificate proves the model safe".to_owned())
}

fn blame(name: &str, flaw: Flaw) -> Failure {
    match flaw {
        Flaw::Stopped(stop) => stop.into(),
        flaw => Failure::at(name, flaw),
    }
}
