//! From a CNF or QDIMACS file to the variables that it defines.

use super::inputs::Quantified;
use super::refute::MOST_UNUSED;
use super::{Context, Error};
use crate::formats::Source;
use crate::formats::dimacs::Header;
use crate::itp::{self, Basis, Definitions, Quantifier, Request};
use crate::solver::VarMap;
use crate::{Interpolants, Var};

/// Finds definitions, and returns them with a header that covers the file. Where the request leaves the
/// choice of inputs to drupe, the quantifiers of a QDIMACS file make it.
///
/// # Errors
/// The file is malformed, the request does not suit it, or the budget ended.
pub fn define(
    source: Source<'_>,
    mut request: Request,
    context: &mut Context<'_>,
) -> Result<(Definitions, Header), Error> {
    let file = source.name().to_owned();
    let Quantified { prefix, formula, header } = Quantified::read(source, context)?;
    let inputs = match &request.basis {
        Basis::Given(inputs) | Basis::ChosenFrom(inputs) => &inputs[..],
        _ => &[],
    };
    let mut named = inputs.iter().chain(request.outputs.iter().flatten());
    if let Some(var) = named.find(|var| var.index() >= header.variables as usize) {
        let cause = format!("it has no variable {var}: its last is {}", header.variables);
        return Err(Error::Misplaced { file, cause });
    }
    if matches!(request.basis, Basis::Chosen) && !prefix.is_empty() {
        request.basis = Basis::Prefix(prefix);
    }

    context.observer.phase("define");
    let options = context.settings.interpolating(itp::Options::default());
    let mut found = itp::define(&formula, &request, &options, &mut context.budget)?;
    if found.is_unsatisfiable {
        context.observer.warning(&"the formula has no model, so any function defines any variable");
    }
    if matches!(request.basis, Basis::Chosen) && request.outputs.is_none() {
        add_unused(&mut found, header, context);
    }
    if context.settings.verify {
        context.observer.phase("verify");
        let Definitions { defined, circuit, .. } = &found;
        if let Some(fault) =
            itp::verify_definitions(&formula, defined, circuit, &mut context.budget)?
        {
            return Err(Error::Internal(fault.to_string()));
        }
    }
    Ok((found, header))
}

/// A variable that the header declares and no clause has is free, and so part of every support.
fn add_unused(found: &mut Definitions, header: Header, context: &Context<'_>) {
    if header.variables as usize > found.inputs.len() + found.defined.len() + MOST_UNUSED {
        return context
            .observer
            .remark(&"the inputs leave out the variables that occur in no clause");
    }
    let all = (0..header.variables).map(Var::from_index);
    found.inputs = all.filter(|var| found.defined.binary_search(var).is_err()).collect();
}

/// A defined variable that is universal, or whose function reads one that is quantified after it.
pub(super) fn out_of_order(
    prefix: &[(Quantifier, Var)],
    defined: &[Var],
    circuit: &Interpolants,
) -> Option<Var> {
    let mut places = VarMap::new();
    (1..).zip(prefix).for_each(|(place, &(_, var))| places.insert(var, place));
    let place = |var: Var| places.get(var).unwrap_or(0) as usize;
    let mut latest = vec![0; circuit.aig().node_count()];
    for (input, &var) in circuit.aig().inputs().iter().zip(circuit.variables()) {
        latest[input.node()] = place(var);
    }
    for (gate, [left, right]) in circuit.aig().gates() {
        latest[gate.node()] = latest[left.node()].max(latest[right.node()]);
    }
    let is_universal =
        |var| prefix[..place(var)].last().is_some_and(|it| it.0 == Quantifier::Universal);
    let mut pairs = defined.iter().zip(circuit.outputs());
    pairs
        .find(|&(&var, edge)| is_universal(var) || latest[edge.node()] > place(var))
        .map(|it| *it.0)
}
