//! Counterexamples as waveforms, in the Value Change Dump format of IEEE 1364.
//!
//! The scope `model` holds the design's wires in their hierarchy. The scope `check` holds the number
//! of the step, the bad signals and the constraints.

use std::io::{self, Write};

use drupe_aig::Edge;
use drupe_mc::{Model, Signal, Step, Witness};
use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

use crate::sink::{Sink, invalid};
use crate::wires::{self, Bit, Role, Wire};

/// The nanoseconds of a step. The clock rises at its start, and falls halfway.
const PERIOD: usize = 10;
/// A vector that lacks more bits than this in a row is shown in pieces.
const WIDEST_GAP: u32 = 64;

/// Writes the named wires, the properties and the constraints along `witness`.
///
/// Signals named `x[0]`, `x[1]` and so on become one vector, and `a.x` lies in a scope `a`. Inputs and
/// latches that a tool has added are left out, unless none has a name. An input that is named like
/// a clock, and that no logic reads, ticks once a step.
pub fn write(output: impl Write, model: &Model, witness: &Witness) -> io::Result<()> {
    write_lasso(output, model, witness, None)
}

/// As [`write`](write()), with a signal `loop` that is high from the step on where a loop starts.
pub fn write_lasso(
    output: impl Write,
    model: &Model,
    witness: &Witness,
    loop_start: Option<usize>,
) -> io::Result<()> {
    let steps = model.simulate(witness).map_err(invalid)?;
    let (mut sink, variables) = (Sink::new(output), variables(model, loop_start));
    declare(&mut sink, &variables)?;
    let mut shown = vec![Vec::new(); variables.len()];
    for (number, step) in steps.enumerate() {
        for (offset, is_high) in [(0, true), (PERIOD / 2, false)] {
            sink.bytes(format!("#{}\n", number * PERIOD + offset).as_bytes());
            for (index, (variable, shown)) in variables.iter().zip(&mut shown).enumerate() {
                if is_high || matches!(variable.value, Value::Clock) {
                    let digits = variable.value.digits(&step, number, is_high);
                    if digits != *shown {
                        change(&mut sink, index, &digits, variable.value.width())?;
                        *shown = digits;
                    }
                }
            }
        }
    }
    // Viewers draw a value only up to the next time stamp.
    sink.bytes(format!("#{}\n", witness.inputs.len() * PERIOD).as_bytes());
    sink.finish().map(drop)
}

/// What a waveform shows of the design: each wire's name, with its binary digits at each step. A bit
/// that the model lacks is an `x`, and clocks are left out.
pub fn values(model: &Model, witness: &Witness) -> io::Result<Vec<(String, Vec<String>)>> {
    let mut wires = variables(model, None);
    wires.retain(|wire| wire.scope[0] == "model" && !matches!(wire.value, Value::Clock));
    let name = |wire: &Variable| {
        let path = [&wire.scope[1..], std::slice::from_ref(&wire.name)].concat().join(".");
        match wire.lowest.filter(|&lowest| lowest > 0) {
            Some(lowest) => {
                format!("{path}[{}:{lowest}]", lowest as usize + wire.value.width() - 1)
            }
            None => path,
        }
    };
    let mut rows: Vec<_> = wires.iter().map(|wire| (name(wire), Vec::new())).collect();
    for (number, step) in model.simulate(witness).map_err(invalid)?.enumerate() {
        for (wire, (_, row)) in wires.iter().zip(&mut rows) {
            row.push(wire.value.digits(&step, number, true).into_iter().map(char::from).collect());
        }
    }
    Ok(rows)
}

/// One line of the waveform.
struct Variable {
    scope: Vec<String>,
    name: String,
    /// The index of the lowest bit, for a vector.
    lowest: Option<u32>,
    value: Value,
}

enum Value {
    /// Lowest bit first. One that the model lacks is shown as unknown.
    Bits(Vec<Option<Bit>>),
    Clock,
    StepNumber,
    /// High from this step on.
    From(usize),
}

impl Value {
    fn width(&self) -> usize {
        match self {
            Value::Bits(bits) => bits.len(),
            Value::StepNumber => 32,
            Value::Clock | Value::From(_) => 1,
        }
    }

    /// Highest bit first.
    fn digits(&self, step: &Step, number: usize, is_clock_high: bool) -> Vec<u8> {
        let digit = |value: bool| b'0' + u8::from(value);
        let edge = |bit: &Bit| bit.first.filter(|_| number == 0).unwrap_or(bit.edge);
        let of_bit = |bit: &Option<Bit>| bit.map_or(b'x', |bit| digit(step.value(edge(&bit))));
        match self {
            Value::Bits(bits) => bits.iter().rev().map(of_bit).collect(),
            Value::Clock => vec![digit(is_clock_high)],
            Value::StepNumber => format!("{number:b}").into_bytes(),
            Value::From(start) => vec![digit(number >= *start)],
        }
    }
}

/// All that is shown, by scope.
fn variables(model: &Model, loop_start: Option<usize>) -> Vec<Variable> {
    let mut wires = wires::of(model);
    for role in [Role::Input, Role::Latch, Role::Output] {
        if wires.iter().any(|wire| wire.role == role && !wire.is_nameless) {
            wires.retain(|wire| wire.role != role || !wire.is_nameless);
        }
    }
    let clocks = clocks(model, &wires);
    let mut variables: Vec<_> = wires.iter().flat_map(|wire| pieces(wire, &clocks)).collect();
    variables.sort_by(|one, other| one.scope.cmp(&other.scope));

    let mut add = |scope: &[&str], name: String, value| {
        let scope = scope.iter().map(|&name| name.to_owned()).collect();
        variables.push(Variable { scope, name, lowest: None, value });
    };
    add(&["check"], "step".to_owned(), Value::StepNumber);
    if clocks.is_empty() {
        add(&["check"], "clock".to_owned(), Value::Clock);
    }
    if let Some(start) = loop_start {
        add(&["check"], "loop".to_owned(), Value::From(start));
    }
    for (scope, letter, signals) in
        [("bad", 'b', &model.bad), ("constraints", 'c', &model.constraints)]
    {
        for (index, Signal { edge, name }) in signals.iter().enumerate() {
            let name = name.clone().filter(|name| !name.is_empty());
            let value = Value::Bits(vec![Some(Bit { edge: *edge, first: None })]);
            add(&["check", scope], name.unwrap_or_else(|| format!("{letter}{index}")), value);
        }
    }
    variables
}

/// A step of the model stands for a tick of its clock, so a clock is an input that nothing reads.
/// Constraints do not count, since SymbiYosys assumes the clock to be low.
fn clocks(model: &Model, wires: &[Wire]) -> Vec<Edge> {
    let signals = model.bad.iter().chain(&model.fairness).map(|signal| signal.edge);
    let signals = signals.chain(model.justice.iter().flat_map(|it| it.signals.iter().copied()));
    let nexts = model.latches.iter().flat_map(|latch| [latch.next, latch.start()]);
    let is_read = model.aig.cone_marks(&signals.chain(nexts).collect::<Vec<_>>());
    let is_named_so = |wire: &&Wire| {
        let name = wire.path.join(".").to_ascii_lowercase();
        let words: Vec<&str> = name.split(['.', '_']).collect();
        let is_enable = words.iter().any(|word| ["en", "enable", "sel"].contains(word));
        (name.contains("clk") || name.contains("clock")) && !is_enable
    };
    let inputs = wires.iter().filter(|wire| wire.role == Role::Input && !wire.is_vector);
    let edges = inputs.filter(is_named_so).map(|wire| wire.bits[&0].edge);
    edges.filter(|edge| !is_read[edge.node()]).collect()
}

/// The variables of a wire. Most often that is one.
fn pieces(wire: &Wire, clocks: &[Edge]) -> Vec<Variable> {
    let mut runs: Vec<(u32, Vec<Option<Bit>>)> = Vec::new();
    for (&index, &bit) in &wire.bits {
        match runs.last_mut() {
            Some((lowest, bits)) if index - *lowest - bits.len() as u32 <= WIDEST_GAP => {
                bits.resize((index - *lowest) as usize, None);
                bits.push(Some(bit));
            }
            _ => runs.push((index, vec![Some(bit)])),
        }
    }
    let (name, instances) = wire.path.split_last().expect("a path ends in a name");
    let variable = |(lowest, bits): (u32, Vec<Option<Bit>>)| {
        let is_clock = matches!(bits[..], [Some(bit)] if clocks.contains(&bit.edge));
        Variable {
            scope: ["model".to_owned()].into_iter().chain(instances.iter().cloned()).collect(),
            name: name.clone(),
            lowest: (!wire.has_only_bit_zero()).then_some(lowest),
            value: if is_clock { Value::Clock } else { Value::Bits(bits) },
        }
    };
    runs.into_iter().map(variable).collect()
}

fn declare(sink: &mut Sink<impl Write>, variables: &[Variable]) -> io::Result<()> {
    sink.bytes(b"$timescale 1ns $end\n");
    let (mut open, mut taken): (&[String], HashSet<String, FxBuildHasher>) = Default::default();
    for (index, Variable { scope, name, lowest, value }) in variables.iter().enumerate() {
        if scope != open {
            let common = scope.iter().zip(open).take_while(|(new, old)| new == old).count();
            sink.bytes("$upscope $end\n".repeat(open.len() - common).as_bytes());
            for instance in &scope[common..] {
                sink.bytes(format!("$scope module {} $end\n", identifier(instance)).as_bytes());
            }
            open = scope;
            taken.clear();
        }
        // Names that would get the same identifier are told apart by a number.
        let mut name = identifier(name);
        while !taken.insert(name.clone()) {
            name = format!("{name}_{index}");
        }
        let (width, code) = (value.width(), code(index));
        let kind = if matches!(value, Value::StepNumber) { "integer" } else { "wire" };
        let range = lowest.map(|lowest| format!(" [{}:{lowest}]", lowest as usize + (width - 1)));
        let range = range.unwrap_or_default();
        sink.bytes(format!("$var {kind} {width} {code} {name}{range} $end\n").as_bytes());
        sink.spill()?;
    }
    sink.bytes("$upscope $end\n".repeat(open.len()).as_bytes());
    sink.bytes(b"$enddefinitions $end\n");
    Ok(())
}

/// One word of ASCII that holds no keyword, whatever the name. Other letters keep their code points.
fn identifier(name: &str) -> String {
    let spell = |letter: char| match letter {
        _ if !letter.is_ascii() => format!("_u{:04x}", u32::from(letter)),
        _ if !letter.is_ascii_graphic() || letter == '$' => "_".to_owned(),
        _ => letter.to_string(),
    };
    name.chars().map(spell).collect()
}

/// A short name for the wire of this index, in letters.
fn code(mut index: usize) -> String {
    let mut code = String::new();
    loop {
        code.push(char::from(b'A' + (index % 26) as u8));
        index /= 26;
        if index == 0 {
            return code;
        }
    }
}

fn change(
    sink: &mut Sink<impl Write>,
    index: usize,
    digits: &[u8],
    width: usize,
) -> io::Result<()> {
    let (before, after) = if width == 1 { ("", "") } else { ("b", " ") };
    sink.bytes(before.as_bytes());
    sink.bytes(digits);
    sink.bytes(format!("{after}{}\n", code(index)).as_bytes());
    sink.spill()
}
