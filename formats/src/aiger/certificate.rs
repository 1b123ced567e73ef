//! Certifaiger certificates: AIGER circuits that say which of their signals are the model's.

use std::io::{self, Write};

use drupe_aig::Edge;
use drupe_mc::{Addition, Certificate, Model};

use super::Numbering;
use super::read::read_circuit;
use super::symbols::Symbol;
use super::write::{malformed, write_with_symbols};
use crate::error::quote;
use crate::scan::{unsigned, words};
use crate::sink::invalid;
use crate::{Encoding, Error, Source};

/// The word that opens a list of shared signals, in the comments.
const MAPPING: &str = "MAPPING";
/// The word before each step of a recipe. These lines come before the mapping.
const RECIPE: &str = "DRUPE_RECIPE";

const NO_RANKING: &str = "certificates with justice signals of their own are not supported";

/// Reads a certificate for `model`, whose file has `numbering`.
///
/// Shared signals come from a `MAPPING` comment, else from `= LITERAL` symbols, else from position.
/// If the comments hold a recipe, they are signals of the model that it derives.
pub fn read_certificate(
    mut source: Source,
    model: &Model,
    numbering: &Numbering,
) -> Result<Certificate, Error> {
    let (mut circuit, own) = read_circuit(&mut source)?;
    if !circuit.justice.is_empty() {
        return Err(source.file_error(NO_RANKING).unsupported());
    }
    let pairs = comments(&mut source, &own, &mut circuit.recipe)?;
    let pairs = pairs.or_else(|| mapping_symbols(&circuit));
    source.drain()?;
    let derived = derive(model, &circuit.recipe).map_err(|error| source.file_error(error))?;
    let (model, numbering) = derived.as_ref().map_or((model, numbering), |it| (&it.0, &it.1));
    let Some(pairs) = pairs else { return Ok(Certificate::by_position(circuit, model)) };
    let shared =
        pairs.into_iter().map(|(edge, literal)| match numbering.edge(literal) {
            Some(theirs) => Ok((edge.plain(), theirs ^ edge.is_negated())),
            None => Err(source
                .file_error(format_args!("it maps to literal {literal}, which the model lacks"))),
        });
    Ok(Certificate { circuit, shared: shared.collect::<Result<_, _>>()? })
}

/// The model of a recipe that adds anything, and the numbering of its file. A plain model is taken
/// to be the derived one already.
fn derive(
    model: &Model,
    recipe: &[Addition],
) -> Result<Option<(Model, Numbering)>, drupe_mc::Error> {
    let derived =
        (!recipe.is_empty() && !model.is_plain()).then(|| model.derive(recipe)).transpose()?;
    Ok(derived.map(|model| (Numbering::of(&model), model)).map(|(numbers, model)| (model, numbers)))
}

/// Reads the recipe, and returns the mapping if there is one.
fn comments(
    source: &mut Source,
    own: &Numbering,
    recipe: &mut Vec<Addition>,
) -> Result<Option<Vec<(Edge, u32)>>, Error> {
    let mut text = Vec::new();
    let count: u32 = loop {
        let line = source.line();
        if !source.read_line(&mut text)? {
            return Ok(None);
        }
        let mut words = words(&text);
        if words.next().is_some_and(|word| word.eq_ignore_ascii_case(RECIPE.as_bytes())) {
            let keyword = String::from_utf8_lossy(words.next().unwrap_or_default()).to_lowercase();
            let numbers: Option<Vec<usize>> = words.map(unsigned).collect();
            let addition = numbers.and_then(|numbers| Addition::from_words(&keyword, &numbers));
            let unknown = || format!("expected a step of a recipe, found {}", quote(&text));
            recipe.push(addition.ok_or_else(|| source.error_at(line, unknown()))?);
        }
        if let Some((word, rest)) = text.trim_ascii().split_at_checked(MAPPING.len())
            && word.eq_ignore_ascii_case(MAPPING.as_bytes())
            && let Some(count) = unsigned(rest.trim_ascii())
        {
            break count;
        }
    };
    let pairs = (0..count).map(|_| {
        let line = source.filled_line(&mut text)?.unwrap_or(source.line());
        let mut literals = words(&text).map(unsigned);
        let edge = literals.next().flatten().and_then(|literal| own.edge(literal));
        edge.zip(literals.next().flatten()).ok_or_else(|| {
            source.error_at(line, "expected a literal of the certificate and one of the model")
        })
    });
    pairs.collect::<Result<_, _>>().map(Some)
}

fn mapping_symbols(circuit: &Model) -> Option<Vec<(Edge, u32)>> {
    let inputs = circuit.inputs.iter().map(|input| (input.edge, &input.name));
    let latches = circuit.latches.iter().map(|latch| (latch.state, &latch.name));
    let mapped = inputs.chain(latches).filter_map(|(edge, name)| {
        let (_, target) = name.as_ref()?.split_once('=')?;
        Some((edge, unsigned(words(target.as_bytes()).next()?)?))
    });
    Some(mapped.collect::<Vec<_>>()).filter(|pairs| !pairs.is_empty())
}

/// Writes a certificate for `model`, whose file has `numbering`. Names are left out, since one with
/// a `=` would be taken for a mapping.
pub fn write_certificate(
    mut output: impl Write,
    certificate: &Certificate,
    (model, numbering): (&Model, &Numbering),
    encoding: Encoding,
) -> io::Result<()> {
    let Certificate { circuit, shared } = certificate;
    let derived = derive(model, &circuit.recipe).map_err(invalid)?;
    let (model, numbering) = derived.as_ref().map_or((model, numbering), |it| (&it.0, &it.1));
    let mut targets = vec![None; circuit.aig.node_count()];
    for &(own, theirs) in shared {
        *targets.get_mut(own.node()).ok_or_else(|| malformed(own))? =
            Some(theirs ^ own.is_negated());
    }
    let literal = numbering.literals(model.aig.node_count());
    let inputs = circuit.inputs.iter().enumerate().map(|(index, input)| (b'i', index, input.edge));
    let latches =
        circuit.latches.iter().enumerate().map(|(index, latch)| (b'l', index, latch.state));
    let mut symbols = Vec::new();
    for (section, index, edge) in inputs.chain(latches) {
        if let Some(&Some(target)) = targets.get(edge.node()) {
            let target = literal(target).ok_or_else(|| malformed(target))?;
            symbols.push((section, index, format!("= {target}")));
        }
    }
    // Symbols cannot name a gate. And with no mapping at all, a checker would share by position.
    let mut comment: String = circuit.recipe.iter().map(|it| format!("{RECIPE} {it}\n")).collect();
    if symbols.is_empty() || symbols.len() < shared.len() {
        let own_literal = Numbering::of(circuit).literals(circuit.aig.node_count());
        comment += &format!("{MAPPING} {}\n", shared.len());
        for &(own, theirs) in shared {
            let own_literal = own_literal(own.plain()).ok_or_else(|| malformed(own))?;
            let target = literal(theirs ^ own.is_negated()).ok_or_else(|| malformed(theirs))?;
            comment += &format!("{own_literal} {target}\n");
        }
    }
    write_with_symbols(&mut output, circuit, encoding, symbols)?;
    if comment.is_empty() { Ok(()) } else { write!(output, "c\n{comment}") }
}

/// Writes a certificate whose i-th input is the model's i-th input, and likewise for latches.
pub(crate) fn write_by_position(
    output: impl Write,
    circuit: &Model,
    encoding: Encoding,
) -> io::Result<()> {
    write_with_symbols(output, circuit, encoding, Vec::<Symbol<&str>>::new())
}
