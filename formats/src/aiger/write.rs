//! Writes a model as AIGER. ASCII files are numbered like binary ones, as Certifaiger demands.

use std::io::{self, Write};

use drupe_aig::Edge;
use drupe_mc::Model;

use super::Numbering;
use super::symbols::{self, Symbol};
use crate::Encoding;
use crate::sink::{Sink, invalid};

/// Writes `model` with its names, and without the gates that nothing uses.
///
/// Readers take the outputs of a model without bad signals for its properties. AIGER has no large
/// memories, so what is read from them is left free.
pub fn write(output: impl Write, model: &Model, encoding: Encoding) -> io::Result<()> {
    write_with_symbols(output, model, encoding, symbols::of(model))
}

pub(super) fn write_with_symbols(
    output: impl Write,
    model: &Model,
    encoding: Encoding,
    symbols: impl IntoIterator<Item = Symbol<impl AsRef<str>>>,
) -> io::Result<()> {
    let numbering = Numbering::of(model);
    let literals = numbering.literals(model.aig.node_count());
    let literal = |edge| literals(edge).ok_or_else(|| malformed(edge));
    // An input or latch that is negated, constant or listed twice has no literal of its own.
    let variables = &numbering.edges()[1..=model.inputs.len() + model.latches.len()];
    for (&edge, variable) in variables.iter().zip(1..) {
        if edge.is_negated() || literal(edge)? != 2 * variable || model.aig.fanins(edge).is_some() {
            return Err(malformed(edge));
        }
    }
    let gates = &numbering.edges()[1 + model.inputs.len() + model.latches.len()..];
    let mut sink = Sink::new(output);
    sink.bytes(header(model, gates.len(), encoding).as_bytes());
    if encoding == Encoding::Text {
        for input in &model.inputs {
            row(&mut sink, &[literal(input.edge)?])?;
        }
    }
    for latch in &model.latches {
        let reset = latch.start();
        let full = [literal(latch.state)?, literal(latch.next)?, literal(reset)?];
        let start = usize::from(encoding == Encoding::Binary);
        row(&mut sink, &full[start..if reset == Edge::FALSE { 2 } else { 3 }])?;
    }
    for signal in model.outputs.iter().chain(&model.bad).chain(&model.constraints) {
        row(&mut sink, &[literal(signal.edge)?])?;
    }
    for justice in &model.justice {
        row(&mut sink, &[justice.signals.len() as u32])?;
    }
    let justice = model.justice.iter().flat_map(|justice| justice.signals.iter().copied());
    for edge in justice.chain(model.fairness.iter().map(|signal| signal.edge)) {
        row(&mut sink, &[literal(edge)?])?;
    }
    for &gate in gates {
        let [left, right] = model.aig.fanins(gate).ok_or_else(|| malformed(gate))?;
        write_gate(&mut sink, [literal(gate)?, literal(left)?, literal(right)?], encoding)?;
    }
    for (section, index, name) in symbols {
        symbols::write(&mut sink, (section, index, name.as_ref()));
        sink.spill()?;
    }
    sink.finish().map(drop)
}

fn header(model: &Model, gates: usize, encoding: Encoding) -> String {
    let (inputs, latches) = (model.inputs.len(), model.latches.len());
    let kind = if encoding == Encoding::Binary { "aig" } else { "aag" };
    let counts =
        [model.bad.len(), model.constraints.len(), model.justice.len(), model.fairness.len()];
    let needed = counts.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1);
    let optional: String = counts[..needed].iter().map(|count| format!(" {count}")).collect();
    let (variables, outputs) = (inputs + latches + gates, model.outputs.len());
    format!("{kind} {variables} {inputs} {latches} {outputs} {gates}{optional}\n")
}

fn write_gate(
    sink: &mut Sink<impl Write>,
    [gate, left, right]: [u32; 3],
    encoding: Encoding,
) -> io::Result<()> {
    let (high, low) = (left.max(right), left.min(right));
    if encoding == Encoding::Text {
        return row(sink, &[gate, high, low]);
    }
    sink.varint(gate.saturating_sub(high).into());
    sink.varint((high - low).into());
    sink.spill()
}

fn row(sink: &mut Sink<impl Write>, literals: &[u32]) -> io::Result<()> {
    for (place, &literal) in literals.iter().enumerate() {
        sink.decimal(literal, if place + 1 == literals.len() { b'\n' } else { b' ' });
    }
    sink.spill()
}

pub(super) fn malformed(edge: Edge) -> io::Error {
    invalid(format_args!("{edge:?} is no input, latch or gate of the model"))
}
