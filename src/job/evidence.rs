//! Checks anyone's evidence. The contents of the files tell which kind it is.
//!
//! A fault in the problem's file, or in the way that the question is put, is an error. A fault in the
//! evidence, even one of syntax, is an answer: not verified.

use std::io::{self, Write};

use super::inputs::{Groups, Quantified};
use super::{
    Context, Error, Inputs, ProofFile, circuits, definitions, read_design, select_properties,
};
use crate::formats::design::{Rejection, Scrutiny};
use crate::formats::dimacs::Header;
use crate::formats::interpolants::Circuits;
use crate::formats::proof::{self, Format};
use crate::formats::{Encoding, Kind, Source, interpolants, solution};
use crate::itp::{self, Core, Formula, Shape, Violation};
use crate::{Interpolants, Lit};

/// What the caller knows of a piece of evidence. A field that does not suit its kind is an error.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Claim {
    /// It is a proof in this format.
    pub proof_format: Option<Format>,
    /// It is a proof, and [`Judgement::write_lrat`] will be called.
    pub wants_lrat: bool,
    /// It is a counterexample or a certificate for these properties only, unless there are none.
    /// Each is a word for [`select_properties`].
    pub properties: Vec<String>,
    /// It is a circuit of definitions.
    pub is_definitions: bool,
}

/// The result of [`check_evidence`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Judgement {
    /// Whether the evidence is right.
    pub is_verified: bool,
    /// What it shows, or what is wrong with it.
    pub reason: String,
    /// For wrong interpolants or definitions of clauses, the values that break their condition.
    pub assignment: Vec<Lit>,
    /// The needed part of a verified proof, and the number of the formula's clauses.
    proof: Option<(Core, u64)>,
}

impl Judgement {
    fn verified(reason: String) -> Judgement {
        Judgement { is_verified: true, reason, ..Judgement::default() }
    }

    fn wrong(reason: String) -> Judgement {
        Judgement { reason, ..Judgement::default() }
    }

    fn of_right(interpolants: &Interpolants) -> Judgement {
        let count = interpolants.outputs().len();
        Judgement::verified(format!("all {count} interpolants meet their conditions"))
    }

    fn of_violation(file: &str, violation: &Violation) -> Judgement {
        let assignment = violation.assignment().to_vec();
        Judgement { assignment, ..Judgement::wrong(format!("{file}: {violation}")) }
    }

    /// The needed part of a verified proof.
    pub fn core(&self) -> Option<&Core> {
        self.proof.as_ref().map(|(core, _)| core)
    }

    /// Writes the needed part of a verified proof.
    ///
    /// # Errors
    /// The evidence was no verified proof, or writing failed.
    pub fn write_lrat(&self, out: impl Write, encoding: Encoding) -> io::Result<()> {
        let absent = || io::Error::other("no proof has been verified");
        let (core, clauses) = self.proof.as_ref().ok_or_else(absent)?;
        proof::write_lrat(out, core, encoding, *clauses)
    }
}

/// What the evidence is taken for.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Solution,
    Proof,
    Interpolants,
    Definitions,
    /// A counterexample or a certificate.
    OfModel,
}

impl Role {
    fn name(self) -> &'static str {
        match self {
            Role::Solution => "a solution",
            Role::Proof => "a proof",
            Role::Interpolants => "interpolants",
            Role::Definitions => "definitions",
            Role::OfModel => "a model's evidence",
        }
    }
}

/// Checks a solution, a proof, interpolants or definitions against clauses, interpolants against
/// circuits, or a counterexample or a certificate against a model. Interpolants must fit the settings' shape.
///
/// ```
/// use drupe::formats::Source;
/// use drupe::job::{Claim, Context, check_evidence};
///
/// let formula = Source::new("formula", &b"p cnf 2 2\n1 2 0\n-1 0\n"[..])?;
/// let solution = Source::new("solution", &b"s SATISFIABLE\nv 1 2 0\n"[..])?;
/// let judgement = check_evidence(formula, solution, &Claim::default(), &mut Context::default())?;
/// assert!(!judgement.is_verified);
/// # Ok::<(), drupe::job::Error>(())
/// ```
///
/// # Errors
/// The problem is malformed, the claim or a setting does not suit the evidence, drupe cannot read
/// evidence of its kind, or the budget ended.
pub fn check_evidence<'a>(
    problem: impl Into<Inputs<'a>>,
    mut evidence: Source<'_>,
    claim: &Claim,
    context: &mut Context<'_>,
) -> Result<Judgement, Error> {
    let mut problem = problem.into();
    let are_circuits = problem.are_circuits()? && Kind::of(&mut evidence) == Ok(Some(Kind::Aiger));
    let is_model =
        !are_circuits && matches!(Kind::of(&mut problem.first)?, Some(Kind::Aiger | Kind::Btor2));
    // A fault of the problem is told before one of the evidence, so this result waits.
    let role = role_of(&mut evidence, is_model, claim.is_definitions && problem.is_one_file());
    let admitted = |role: Result<Role, Error>, context: &Context<'_>| {
        role.and_then(|role| refuse_idle_claims(claim, role, evidence.name(), context))
    };
    let checked = if is_model {
        if !problem.is_one_file() {
            return Err(Error::Misuse("a model is checked against one file of evidence"));
        }
        let design = read_design(problem.first, context)?;
        admitted(role, context).and_then(|_| {
            let mut scrutiny = Scrutiny::default();
            scrutiny.properties = select_properties(&design, &claim.properties)?;
            scrutiny.verify = context.settings.verify;
            context.observer.phase("verify");
            let finding = design.judge(evidence, &scrutiny, &mut context.budget)?;
            Ok(Judgement::verified(finding.to_string()))
        })
    } else if are_circuits {
        let circuits = problem.into_circuits(context)?;
        admitted(role, context).and_then(|_| check_between_circuits(&circuits, evidence, context))
    } else if matches!(role, Ok(Role::Definitions)) {
        let clauses = Quantified::read(problem.first, context)?;
        admitted(role, context).and_then(|_| check_definitions(&clauses, evidence, context))
    } else {
        let needs_groups = matches!(role, Ok(Role::Interpolants));
        let groups = if needs_groups { Groups::Needed } else { Groups::Optional };
        let (formula, header) = problem.collect(groups, context)?;
        admitted(role, context).and_then(|role| match role {
            Role::Interpolants => check_interpolants(&formula, evidence, context),
            Role::Solution => check_solution(&formula, header, evidence, context),
            _ => check_proof(&formula, ProofFile::new(evidence, claim.proof_format), context),
        })
    };
    match checked {
        // Evidence that drupe cannot read may still be right.
        Err(Error::Input(fault)) if !fault.is_unsupported() => {
            Ok(Judgement::wrong(fault.to_string()))
        }
        checked => checked,
    }
}

fn role_of(evidence: &mut Source<'_>, is_of_model: bool, may_define: bool) -> Result<Role, Error> {
    Ok(match Kind::of(evidence)? {
        Some(kind @ (Kind::Clauses | Kind::Btor2 | Kind::Named)) => {
            let cause = format!("expected evidence, found {kind}: the evidence is the last file");
            return Err(Error::Misplaced { file: evidence.name().to_owned(), cause });
        }
        Some(Kind::Json) => {
            let cause = "expected evidence, found JSON: Yosys's `sim -r` replays a `.yw` witness";
            return Err(Error::Misplaced { file: evidence.name().to_owned(), cause: cause.into() });
        }
        _ if is_of_model => Role::OfModel,
        Some(Kind::Aiger) if may_define => Role::Definitions,
        Some(Kind::Aiger) => Role::Interpolants,
        Some(_) => Role::Solution,
        None => Role::Proof,
    })
}

/// A claim without effect would make "verified" seem to say more than it does.
fn refuse_idle_claims(
    claim: &Claim,
    found: Role,
    file: &str,
    context: &Context<'_>,
) -> Result<Role, Error> {
    let shape = &context.settings.shape;
    let claims = [
        ("--proof-format", claim.proof_format.is_some(), Role::Proof),
        ("--lrat", claim.wants_lrat, Role::Proof),
        ("--cut", matches!(shape, Some(Shape::Cut(_))), Role::Interpolants),
        ("--tree", matches!(shape, Some(Shape::Tree(_))), Role::Interpolants),
        ("--definitions", claim.is_definitions, Role::Definitions),
        ("--property", !claim.properties.is_empty(), Role::OfModel),
        ("--verify", context.settings.verify, Role::OfModel),
    ];
    match claims.into_iter().find(|&(_, is_made, wanted)| is_made && wanted != found) {
        Some((flag, _, wanted)) => Err(Error::Misplaced {
            file: file.to_owned(),
            cause: format!("{flag} is for {}, and this is read as {}", wanted.name(), found.name()),
        }),
        None => Ok(found),
    }
}

fn check_solution(
    formula: &Formula,
    header: Header,
    evidence: Source<'_>,
    context: &Context<'_>,
) -> Result<Judgement, Error> {
    let (name, observer) = (evidence.name().to_owned(), context.observer);
    let solution = solution::read(evidence, context.settings.lenient)?;
    solution.warnings().iter().for_each(|warning| observer.warning(warning));
    let highest = header.variables;
    if let Some(var) = solution.highest_variable().filter(|var| var.index() >= highest as usize) {
        observer.warning(&format!("{name}: it has variable {var}, and the formula only {highest}"));
    }
    observer.phase("verify");
    solution.check(formula)?;
    Ok(Judgement::verified(format!("the solution satisfies all {} clauses", formula.len())))
}

fn check_proof(
    formula: &Formula,
    proof: ProofFile<'_>,
    context: &mut Context<'_>,
) -> Result<Judgement, Error> {
    let (core, clauses) = (proof.check(formula, context)?, formula.len());
    let reason = format!("the proof refutes {} of the {clauses} clauses", core.leaves().count());
    Ok(Judgement { proof: Some((core, clauses as u64)), ..Judgement::verified(reason) })
}

fn check_interpolants(
    formula: &Formula,
    evidence: Source<'_>,
    context: &mut Context<'_>,
) -> Result<Judgement, Error> {
    let name = evidence.name().to_owned();
    let interpolants = interpolants::read(evidence)?;
    context.observer.phase("verify");
    let shape = context.settings.shape.as_ref().unwrap_or(&Shape::Sequence);
    Ok(match itp::verify(formula, shape, &interpolants, &mut context.budget)? {
        None => Judgement::of_right(&interpolants),
        Some(violation) => Judgement::of_violation(&name, &violation),
    })
}

fn check_between_circuits(
    circuits: &Circuits,
    evidence: Source<'_>,
    context: &mut Context<'_>,
) -> Result<Judgement, Error> {
    let name = evidence.name().to_owned();
    let interpolants = circuits.read_interpolants(evidence)?;
    context.observer.phase("verify");
    Ok(match circuits::find_fault(circuits, &interpolants, context)? {
        None => Judgement::of_right(&interpolants),
        Some(cause) => Judgement::wrong(format!("{name}: {cause}")),
    })
}

fn check_definitions(
    clauses: &Quantified,
    evidence: Source<'_>,
    context: &mut Context<'_>,
) -> Result<Judgement, Error> {
    let name = evidence.name().to_owned();
    let (defined, circuit) = interpolants::read_definitions(evidence)?;
    if let Some(var) = definitions::out_of_order(&clauses.prefix, &defined, &circuit) {
        let doubt =
            format!("{name}: the definition of variable {var} does not keep to the quantifiers");
        context.observer.warning(&doubt);
    }
    context.observer.phase("verify");
    Ok(match itp::verify_definitions(&clauses.formula, &defined, &circuit, &mut context.budget)? {
        None => {
            Judgement::verified(format!("the formula implies all {} definitions", defined.len()))
        }
        Some(violation) => Judgement::of_violation(&name, &violation),
    })
}

impl From<Rejection> for Error {
    fn from(rejection: Rejection) -> Error {
        match rejection {
            Rejection::Evidence(error) => error.into(),
            Rejection::Usage(error) => error.into(),
            Rejection::Stopped(stop) => stop.into(),
        }
    }
}
