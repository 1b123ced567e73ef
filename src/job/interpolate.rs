//! From files of clauses to their interpolants.

use super::inputs::Groups;
use super::refute::complete_model;
use super::{Answer, Context, Error, Extracted, Inputs, ProofFile, Query, Session, session};
use crate::formats::dimacs::Header;
use crate::itp::{self, Core, Formula, Shape};
use crate::{Colour, Interpolants};

/// The result of [`interpolate`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Interpolation {
    /// One for each cut.
    pub interpolants: Interpolants,
    /// Covers all the clauses. Variables above its own are free for an encoding.
    pub header: Header,
}

/// Refutes groups of clauses, or takes `proof` for their refutation, and interpolates between them.
///
/// # Errors
/// A file is malformed, the proof is wrong, the settings do not suit the groups, or the budget ended.
pub fn interpolate<'a>(
    inputs: impl Into<Inputs<'a>>,
    proof: Option<ProofFile<'_>>,
    context: &mut Context<'_>,
) -> Result<Extracted<Interpolation>, Error> {
    let refuted = match proof {
        Some(proof) => read_refutation(inputs.into(), proof, context)?,
        None => match find_refutation(inputs.into(), context)? {
            Extracted::Unsat(refuted) => refuted,
            Extracted::Sat(model) => return Ok(Extracted::Sat(model)),
        },
    };
    let interpolants = session::interpolate(refuted.core, context)?;
    if let Some(formula) = &refuted.formula {
        verify_interpolants(formula, &interpolants, context)?;
    }
    Ok(Extracted::Unsat(Interpolation { interpolants, header: refuted.header }))
}

struct Refuted {
    core: Core,
    header: Header,
    /// A copy of the clauses, if the result is to be verified.
    formula: Option<Formula>,
}

fn find_refutation(
    inputs: Inputs<'_>,
    context: &mut Context<'_>,
) -> Result<Extracted<Refuted>, Error> {
    let mut session = Session::interpolating(context.settings.clone());
    let mut formula = context.settings.verify.then(Formula::new);
    let mut has_background = false;
    let header = inputs.read(Groups::Needed, context, &mut |colour, lits| {
        has_background |= colour == Colour(0);
        formula.iter_mut().for_each(|formula| formula.push(colour, lits));
        session.add(colour, lits)?;
        Ok(context.budget.check_memory(session.bytes())?)
    })?;
    admit(header, has_background, context)?;
    session.reserve_groups(header.groups)?;
    formula.iter_mut().for_each(|formula| formula.reserve_groups(header.groups));
    let query = Query { is_last: true, ..Query::default() };
    Ok(match session.solve_observed(query, context)?.into() {
        Answer::Sat(model) => Extracted::Sat(complete_model(model, header.variables, context)),
        Answer::Unsat(_) => {
            Extracted::Unsat(Refuted { core: session.into_core(context)?, header, formula })
        }
        Answer::Unknown(stop) => return Err(stop.into()),
    })
}

fn read_refutation(
    inputs: Inputs<'_>,
    proof: ProofFile<'_>,
    context: &mut Context<'_>,
) -> Result<Refuted, Error> {
    let (formula, header) = inputs.collect(Groups::Needed, context)?;
    admit(header, formula.iter().any(|(colour, _)| colour == Colour(0)), context)?;
    let mut core = proof.check(&formula, context)?;
    if core.has_rat() {
        let remark = "the proof needs RAT steps, so its core is solved again for a proof without";
        context.observer.remark(&remark);
        let options = context.settings.interpolating(itp::Options::default());
        if options.minimize == 0 {
            context.observer.phase(itp::Phase::Minimize.name());
            let prover = &mut itp::Engine::new(&options.engine, &options.tuning);
            core = itp::minimize(&core, prover, &options.tuning, &mut context.budget)?;
        }
    }
    Ok(Refuted { core, header, formula: context.settings.verify.then_some(formula) })
}

/// Refuses a job that cannot be done, before any time is spent on it.
fn admit(header: Header, has_background: bool, context: &Context<'_>) -> Result<(), Error> {
    if has_background {
        context.observer.warning(&"the clauses of group 0 join group 1");
    }
    Ok(context.settings.interpolating(itp::Options::default()).check(header.groups)?)
}

/// Proves with fresh SAT calls that interpolants which drupe has made fit the settings' shape.
///
/// # Errors
/// The budget ended, or they are wrong, which is [`Error::Internal`].
pub fn verify_interpolants(
    formula: &Formula,
    interpolants: &Interpolants,
    context: &mut Context<'_>,
) -> Result<(), Error> {
    context.observer.phase("verify");
    let shape = context.settings.shape.as_ref().unwrap_or(&Shape::Sequence);
    match itp::verify(formula, shape, interpolants, &mut context.budget)? {
        Some(violation) => Err(Error::Internal(violation.to_string())),
        None => Ok(()),
    }
}
