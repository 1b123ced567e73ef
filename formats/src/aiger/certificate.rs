//! Certifaiger certificates: AIGER circuits that say which of their signals are the model's.

use std::io::{self, Write};

use drupe_aig::Edge;
use drupe_mc::{Certificate, Model};

use super::Numbering;
use super::read::{Role, read_circuit};
use super::write::{malformed, write_with_symbols};
use crate::scan::{unsigned, words};
use crate::{Encoding, Error, Source};

/// Reads a certificate for `model`, whose file has `numbering`.
///
/// Shared signals come from a `MAPPING` comment, else from `= LITERAL` symbols, else from position.
pub fn read_certificate(
    mut source: Source,
    model: &Model,
    numbering: &Numbering,
) -> Result<Certificate, Error> {
    let (circuit, own) = read_circuit(&mut source, Role::Certificate)?;
    let pairs = mapping_comment(&mut source, &own)?.or_else(|| mapping_symbols(&circuit));
    source.drain()?;
    let Some(pairs) = pairs else { return Ok(Certificate::by_position(circuit, model)) };
    let shared =
        pairs.into_iter().map(|(edge, literal)| match numbering.edge(literal) {
            Some(theirs) => Ok((edge.plain(), theirs ^ edge.is_negated())),
            None => Err(source
                .file_error(format_args!("it maps to literal {literal}, which the model lacks"))),
        });
    Ok(Certificate { circuit, shared: shared.collect::<Result<_, _>>()? })
}

fn mapping_comment(
    source: &mut Source,
    own: &Numbering,
) -> Result<Option<Vec<(Edge, u32)>>, Error> {
    let mut text = Vec::new();
    let count: u32 = loop {
        if !source.read_line(&mut text)? {
            return Ok(None);
        }
        if let Some(count) =
            text.strip_prefix(b"MAPPING").and_then(|rest| unsigned(rest.trim_ascii()))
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
    // With no mapping at all, a checker would share signals by position.
    let ending = if symbols.is_empty() { "c\nMAPPING 0\n" } else { "" };
    write_with_symbols(&mut output, circuit, encoding, symbols)?;
    output.write_all(ending.as_bytes())
}
