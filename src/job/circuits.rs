//! From files of circuits to the circuits between them, and the check of those.

use super::{Context, Error, Extracted, Inputs, verify_interpolants};
use crate::formats::Kind;
use crate::formats::interpolants::Circuits;
use crate::itp::{self, Formula, Shape};
use crate::{Colour, Interpolants, Var};

impl Inputs<'_> {
    /// Whether these are several AIGER files, and so for [`Inputs::into_circuits`].
    ///
    /// # Errors
    /// The first file cannot be read.
    pub fn are_circuits(&mut self) -> Result<bool, Error> {
        Ok(!self.is_one_file() && Kind::of(&mut self.first)? == Some(Kind::Aiger))
    }

    /// Reads AIGER files into one graph, with their inputs matched by name.
    ///
    /// # Errors
    /// A file is malformed, has latches, or does not match the others.
    pub fn into_circuits(self, context: &Context<'_>) -> Result<Circuits, Error> {
        let mut circuits = Circuits::default();
        for source in self.into_sources() {
            circuits.add(source?)?;
            context.budget.check_memory(circuits.aig().bytes())?;
        }
        circuits.warnings().iter().for_each(|warning| context.observer.warning(warning));
        Ok(circuits)
    }
}

/// The interpolants of each output in turn, over all inputs that several circuits have. If the circuits
/// can be true at once, the model has a literal for each input.
///
/// # Errors
/// The settings do not suit the number of circuits, or the budget ended.
pub fn interpolate_circuits(
    circuits: &Circuits,
    context: &mut Context<'_>,
) -> Result<Extracted<Interpolants>, Error> {
    let options = context.settings.interpolating(itp::Options::default());
    let (observer, mut pieces) = (context.observer, Vec::new());
    for (output, edges) in circuits.problems().enumerate() {
        observer.phase("solve");
        let tell = &mut |phase: itp::Phase| observer.phase(phase.name());
        let found =
            itp::interpolate_edges(circuits.aig(), &edges, &options, &mut context.budget, tell)?;
        let piece = match found {
            Ok(piece) => piece,
            Err(values) => {
                let name = circuits.output_name(output).map_or(output.to_string(), String::from);
                observer.remark(&format!("output {name} can be true in all circuits at once"));
                let model =
                    (0..).zip(values).map(|(index, value)| Var::from_index(index).lit(value));
                return Ok(Extracted::Sat(model.collect()));
            }
        };
        if context.settings.verify {
            verify_interpolants(&Formula::of_edges(circuits.aig(), &edges)?, &piece, context)?;
        }
        pieces.push(piece);
    }
    let mut owners = vec![0; circuits.aig().input_count()];
    circuits.inputs().flatten().for_each(|&input| owners[input] += 1);
    let shared = (0..).zip(owners).filter(|&(_, owners)| owners > 1);
    let shared: Vec<Var> = shared.map(|(index, _)| Var::from_index(index)).collect();
    Ok(Extracted::Unsat(Interpolants::gathered(&pieces, &shared, &options, &mut context.budget)))
}

/// What is wrong with anyone's interpolants of these circuits, if anything.
pub(super) fn find_fault(
    circuits: &Circuits,
    claimed: &Interpolants,
    context: &mut Context<'_>,
) -> Result<Option<String>, Error> {
    let shape = context.settings.shape.as_ref().unwrap_or(&Shape::Sequence);
    let (problems, found) = (circuits.problems().count(), claimed.outputs().len());
    if problems > 1 && found != problems {
        return Ok(Some(format!("it has {found} outputs, and the circuits {problems}")));
    }
    for (output, edges) in circuits.problems().enumerate() {
        let mut formula = Formula::of_edges(circuits.aig(), &edges)?;
        // A circuit shares all its inputs, even those that this output does not read.
        for (colour, inputs) in (1..).zip(circuits.inputs()) {
            for var in inputs.iter().map(|&input| Var::from_index(input as u32)) {
                formula.push(Colour(colour), &[var.positive(), var.negative()]);
            }
        }
        let own = if problems > 1 { &claimed.only(output) } else { claimed };
        let Some(violation) = itp::verify(&formula, shape, own, &mut context.budget)? else {
            continue;
        };
        let mut cause = match violation.variable() {
            Some(var) => format!("input {} is not shared", circuits.input_name(var.index())),
            None => violation.to_string(),
        };
        if problems > 1 {
            cause = format!("for output {output}, {cause}");
        }
        let inputs = violation
            .assignment()
            .iter()
            .filter(|lit| lit.var().index() < circuits.aig().input_count());
        for lit in inputs {
            cause += &format!(
                "\n{} = {}",
                circuits.input_name(lit.var().index()),
                u8::from(!lit.is_negative())
            );
        }
        return Ok(Some(cause));
    }
    Ok(None)
}
