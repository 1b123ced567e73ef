//! `drupe check`: checks anyone's evidence. The contents of the files tell which kind it is.
//!
//! A fault in the problem's file, or in the way that the question is put, is an error. A fault in the
//! evidence, even one of syntax, is an answer: not verified.

use std::path::PathBuf;

use drupe::Lit;
use drupe::formats::design::{self, Design, Scrutiny};
use drupe::formats::dimacs::Header;
use drupe::formats::{self, Encoding, Kind, Source, interpolants, proof, solution};
use drupe::itp::{self, Formula, Shape};

use super::itp::Cuts;
use crate::runtime::proofs::{self, ProofFormat};
use crate::runtime::{Common, Ending, Failure, Output, Session, Status, clauses};

#[derive(clap::Args)]
pub struct Args {
    /// The clauses or the model; for interpolants, also one CNF file for each group
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A solution, a DRAT or LRAT proof, interpolants as AIGER, a counterexample or a certificate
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
    /// The evidence is for this property only
    #[arg(long, value_name = "I")]
    property: Option<usize>,
    /// Check the proof of each UNSAT answer that a certificate rests on
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    pub common: Common,
}

/// What the last file is taken for.
#[derive(Clone, Copy, PartialEq)]
enum Evidence {
    Solution,
    Proof,
    Interpolants,
    /// A counterexample or a certificate.
    OfModel,
}

impl Evidence {
    fn name(self) -> &'static str {
        match self {
            Self::Solution => "a solution",
            Self::Proof => "a proof",
            Self::Interpolants => "interpolants",
            Self::OfModel => "a model's evidence",
        }
    }
}

/// Why there is no "verified".
enum Doubt {
    /// The evidence is wrong. For interpolants, `assignment` shows it.
    Wrong { reason: String, assignment: Vec<Lit> },
    /// The check could not be made.
    Failure(Failure),
}

impl From<Failure> for Doubt {
    fn from(failure: Failure) -> Self {
        Self::Failure(failure)
    }
}

impl Doubt {
    /// Evidence that drupe cannot read may still be right.
    fn of_evidence(error: formats::Error) -> Self {
        if error.is_unsupported() {
            return Self::Failure(error.into());
        }
        Self::Wrong { reason: error.to_string(), assignment: Vec::new() }
    }
}

pub fn run(args: &Args, session: &Session) -> Ending {
    let (status, reason, assignment) = match judge(args, session) {
        Ok(finding) => (Status::Verified, finding, Vec::new()),
        Err(Doubt::Wrong { reason, assignment }) => (Status::Failed, reason, assignment),
        Err(Doubt::Failure(failure)) => return Err(failure),
    };
    let assignment = Some(&assignment[..]).filter(|lits| !lits.is_empty());
    session.fact("reason", || &*reason);
    if let Some(assignment) = assignment {
        session.fact("assignment", || clauses::numbers(assignment));
    }
    session.conclude(status, |out| {
        reason.lines().try_for_each(|line| writeln!(out, "c {line}"))?;
        clauses::write_answer(out, status, assignment)
    })
}

/// Returns what has been verified, as a sentence.
fn judge(args: &Args, session: &Session) -> Result<String, Doubt> {
    session.protect(args.files.iter().chain([&args.evidence]));
    let lrat = proofs::output(args.lrat.as_ref(), session)?;
    let shape = args.cuts.shape(session)?;
    let mut problem = session.input(&args.files[0])?;
    let mut evidence = session.input(&args.evidence)?;
    let others = &args.files[1..];
    if matches!(Kind::of(&mut problem).map_err(Failure::from)?, Some(Kind::Aiger | Kind::Btor2)) {
        if !others.is_empty() {
            return Err(Failure::new("a model is checked against one file of evidence").into());
        }
        refuse_idle_flags(args, &shape, Evidence::OfModel)?;
        let design = Design::read_within(problem, session.budget().memory());
        let design = design.map_err(Failure::from)?;
        kind_of_evidence(&mut evidence)?;
        return check_model(args, &design, evidence, session);
    }

    // A fault of the formula is told before one of the evidence.
    let kind = kind_of_evidence(&mut evidence);
    let mut first = clauses::reader(problem, session)?;
    if matches!(kind, Ok(Some(Kind::Aiger))) {
        clauses::require_groups(&mut first, others)?;
    }
    let (formula, header) = clauses::read_formula(first, others, session)?;
    let role = match kind? {
        Some(Kind::Aiger) => Evidence::Interpolants,
        Some(_) => Evidence::Solution,
        None => Evidence::Proof,
    };
    refuse_idle_flags(args, &shape, role)?;
    match role {
        Evidence::Interpolants => check_interpolants(&formula, &shape, evidence, session),
        Evidence::Solution => check_solution(&formula, header, evidence, session),
        _ => check_proof(args, &formula, evidence, lrat, session),
    }
}

/// Refuses a problem in the place of the evidence.
fn kind_of_evidence(evidence: &mut Source) -> Result<Option<Kind>, Doubt> {
    match Kind::of(evidence).map_err(Doubt::of_evidence)? {
        Some(kind @ (Kind::Clauses | Kind::Btor2 | Kind::Named)) => {
            let cause = format!("expected evidence, found {kind}: the evidence is the last file");
            Err(Failure::at(evidence.name(), cause).into())
        }
        kind => Ok(kind),
    }
}

/// A flag without effect would make "verified" seem to say more than it does.
fn refuse_idle_flags(args: &Args, shape: &Shape, found: Evidence) -> Result<(), Failure> {
    let flags = [
        ("--proof-format", args.proof_format.is_some(), Evidence::Proof),
        ("--lrat", args.lrat.is_some(), Evidence::Proof),
        ("--cut", matches!(shape, Shape::Cut(_)), Evidence::Interpolants),
        ("--tree", matches!(shape, Shape::Tree(_)), Evidence::Interpolants),
        ("--property", args.property.is_some(), Evidence::OfModel),
        ("--verify", args.verify, Evidence::OfModel),
    ];
    match flags.into_iter().find(|&(_, is_given, wanted)| is_given && wanted != found) {
        Some((flag, _, wanted)) => Err(Failure::at(
            args.evidence.display(),
            format_args!("{flag} is for {}, and this is read as {}", wanted.name(), found.name()),
        )),
        None => Ok(()),
    }
}

fn check_solution(
    formula: &Formula,
    header: Header,
    evidence: Source,
    session: &Session,
) -> Result<String, Doubt> {
    let name = evidence.name().to_owned();
    let solution = solution::read(evidence, session.flags.lenient).map_err(Doubt::of_evidence)?;
    solution.warnings().iter().for_each(|warning| session.warn(warning));
    let beyond = solution.highest_variable().filter(|var| var.index() >= header.variables as usize);
    if let Some(var) = beyond {
        let highest = header.variables;
        session.warn(format_args!("{name}: it has variable {var}, and the formula only {highest}"));
    }
    session.phase("verify");
    solution.check(formula).map_err(Doubt::of_evidence)?;
    Ok(format!("the solution satisfies all {} clauses", formula.len()))
}

fn check_proof(
    args: &Args,
    formula: &Formula,
    evidence: Source,
    lrat: Option<Output>,
    session: &Session,
) -> Result<String, Doubt> {
    let core = proofs::check(formula, evidence, args.proof_format, session);
    let core = core.map_err(|rejection| match rejection {
        proof::Rejection::Evidence(error) => Doubt::of_evidence(error),
        other => proofs::failure(other).into(),
    })?;
    if let Some(output) = lrat {
        session.phase("write");
        let encoding = if args.binary { Encoding::Binary } else { Encoding::Text };
        output.write(|file| proof::write_lrat(file, &core, encoding, formula.len() as u64))?;
    }
    Ok(format!("the proof refutes {} of the {} clauses", core.leaves().count(), formula.len()))
}

fn check_interpolants(
    formula: &Formula,
    shape: &Shape,
    evidence: Source,
    session: &Session,
) -> Result<String, Doubt> {
    let name = evidence.name().to_owned();
    let interpolants = interpolants::read(evidence).map_err(Doubt::of_evidence)?;
    session.phase("verify");
    let verdict = itp::verify(formula, shape, &interpolants, &mut session.budget());
    match verdict.map_err(Failure::from)? {
        None => {
            Ok(format!("all {} interpolants meet their conditions", interpolants.outputs().len()))
        }
        Some(violation) => Err(Doubt::Wrong {
            reason: format!("{name}: {violation}"),
            assignment: violation.assignment().to_vec(),
        }),
    }
}

fn check_model(
    args: &Args,
    design: &Design,
    evidence: Source,
    session: &Session,
) -> Result<String, Doubt> {
    let mut scrutiny = Scrutiny::default();
    (scrutiny.property, scrutiny.verify) = (args.property, args.verify);
    session.phase("verify");
    match design.judge(evidence, &scrutiny, &mut session.budget()) {
        Ok(finding) => Ok(finding.to_string()),
        Err(design::Rejection::Evidence(error)) => Err(Doubt::of_evidence(error)),
        Err(design::Rejection::Stopped(stop)) => Err(Failure::from(stop).into()),
        Err(usage) => Err(Failure::new(usage).into()),
    }
}
