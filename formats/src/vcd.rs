//! Counterexamples as waveforms, in the Value Change Dump format of IEEE 1364.

use std::io::{self, Write};

use drupe_aig::Edge;
use drupe_mc::{Model, Signal, Witness};
use hashbrown::{HashMap, HashSet};
use rustc_hash::FxBuildHasher;

use crate::sink::{Sink, invalid};

/// Writes every input, latch, output, property and constraint along `witness`, one time unit a
/// step. Neighbouring signals named `x[0]`, `x[1]` and so on become one vector.
pub fn write(output: impl Write, model: &Model, witness: &Witness) -> io::Result<()> {
    let steps = model.simulate(witness).map_err(invalid)?;
    let mut sink = Sink::new(output);
    let wires = declare(&mut sink, model)?;
    let mut shown = vec![Vec::new(); wires.len()];
    for (time, step) in steps.enumerate() {
        sink.bytes(format!("#{time}\n").as_bytes());
        for (index, (wire, shown)) in wires.iter().zip(&mut shown).enumerate() {
            let values = wire.bits.iter().rev().map(|&bit| step.value(bit));
            if !values.clone().eq(shown.iter().copied()) {
                *shown = values.collect();
                change(&mut sink, index, shown)?;
            }
        }
    }
    // Viewers draw a value only up to the next time stamp.
    sink.bytes(format!("#{}\n", witness.inputs.len()).as_bytes());
    sink.finish().map(drop)
}

/// A signal or a vector of them, lowest bit first.
struct Wire {
    name: String,
    /// The index of the lowest bit, if the name had one.
    lowest: Option<usize>,
    bits: Vec<Edge>,
}

/// Writes the header, and returns the wires in the order of their codes.
fn declare(sink: &mut Sink<impl Write>, model: &Model) -> io::Result<Vec<Wire>> {
    let latches =
        model.latches.iter().map(|latch| Signal { edge: latch.state, name: latch.name.clone() });
    let scopes = [
        ("inputs", 'i', &model.inputs),
        ("latches", 'l', &latches.collect()),
        ("outputs", 'o', &model.outputs),
        ("bad", 'b', &model.bad),
        ("constraints", 'c', &model.constraints),
    ];
    let (mut all, mut names) = (Vec::new(), Names::default());
    sink.bytes(b"$timescale 1ns $end\n$scope module model $end\n");
    for (scope, letter, signals) in scopes.into_iter().filter(|scope| !scope.2.is_empty()) {
        sink.bytes(format!("$scope module {scope} $end\n").as_bytes());
        for wire in wires(letter, signals) {
            let (name, width, code) = (names.give(letter, &wire), wire.bits.len(), code(all.len()));
            let range = match wire.lowest {
                Some(lowest) => format!(" [{}:{lowest}]", lowest + width - 1),
                None => String::new(),
            };
            sink.bytes(format!("$var wire {width} {code} {name}{range} $end\n").as_bytes());
            sink.spill()?;
            all.push(wire);
        }
        sink.bytes(b"$upscope $end\n");
    }
    sink.bytes(b"$upscope $end\n$enddefinitions $end\n");
    Ok(all)
}

fn wires(letter: char, signals: &[Signal]) -> Vec<Wire> {
    let mut wires: Vec<Wire> = Vec::new();
    for (index, signal) in signals.iter().enumerate() {
        let (name, bit) = match signal.name.as_deref().map(split_bit) {
            Some((name, bit)) if !name.is_empty() => (name.to_owned(), bit),
            _ => (format!("{letter}{index}"), None),
        };
        let continues = |wire: &&mut Wire| {
            wire.name == name && wire.lowest.is_some_and(|low| Some(low + wire.bits.len()) == bit)
        };
        match wires.last_mut().filter(continues) {
            Some(wire) => wire.bits.push(signal.edge),
            None => wires.push(Wire { name, lowest: bit, bits: vec![signal.edge] }),
        }
    }
    wires
}

/// Splits `x[3]`. Yosys lists a bit's aliases after it, and those are dropped.
fn split_bit(name: &str) -> (&str, Option<usize>) {
    let first = name.split_ascii_whitespace().next().unwrap_or_default();
    let parts = first.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
    match parts.map(|(stem, bit)| (stem, bit.parse::<u32>())) {
        Some((stem, Ok(bit))) => (stem, Some(bit as usize)),
        _ => (name, None),
    }
}

/// The identifiers of a waveform. Names that would get the same one are told apart by a number.
#[derive(Default)]
struct Names {
    /// For each name, alone or as that of a vector.
    identifiers: HashMap<(String, bool), String, FxBuildHasher>,
    taken: HashSet<String, FxBuildHasher>,
    /// The scope, identifier and index of each bit so far.
    declared: HashSet<(char, String, usize), FxBuildHasher>,
    clashes: usize,
}

impl Names {
    fn give(&mut self, scope: char, wire: &Wire) -> String {
        let key = (wire.name.clone(), wire.lowest.is_some());
        let known = self.identifiers.get(&key).cloned();
        let usual = known.unwrap_or_else(|| self.fresh(&wire.name));
        self.identifiers.insert(key, usual.clone());
        let mut bits = (wire.lowest.unwrap_or(0)..).take(wire.bits.len());
        let is_new = bits.all(|bit| self.declared.insert((scope, usual.clone(), bit)));
        if is_new { usual } else { self.fresh(&wire.name) }
    }

    fn fresh(&mut self, name: &str) -> String {
        let stem = identifier(name);
        let mut candidate = stem.clone();
        while !self.taken.insert(candidate.clone()) {
            self.clashes += 1;
            candidate = format!("{stem}_{}", self.clashes);
        }
        candidate
    }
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

fn change(sink: &mut Sink<impl Write>, index: usize, values: &[bool]) -> io::Result<()> {
    let (before, after) = if values.len() == 1 { ("", "") } else { ("b", " ") };
    sink.bytes(before.as_bytes());
    sink.digits(values.iter().copied());
    sink.bytes(format!("{after}{}\n", code(index)).as_bytes());
    sink.spill()
}
