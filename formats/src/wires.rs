//! A model's bits, gathered into the wires that the design's author knows.
//!
//! Names are read as Yosys writes them. `fifo.count[2]` is a bit of a wire inside an instance. A
//! signal may have several names, with spaces between. `!x` is the inverse of `x`, and the input
//! `init:x` gives `x` its first value.

use std::collections::BTreeMap;

use drupe_aig::Edge;
use drupe_mc::{Latch, Model, Reset};
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

/// Starts the name of an input that holds a register's first value.
pub(crate) const FIRST_VALUE: &str = "init:";

/// A scalar or a vector.
pub(crate) struct Wire {
    /// The instances that it lies in, outermost first, and then its own name.
    pub path: Vec<String>,
    pub is_vector: bool,
    /// By index. A scalar has only bit 0, and synthesis may have removed bits of a vector.
    pub bits: BTreeMap<u32, Bit>,
    /// Whether the design has no name for it, so that `path` is made up.
    pub is_nameless: bool,
    pub role: Role,
}

impl Wire {
    /// Whether it may be a scalar. From Yosys's maps that looks like a vector with only bit 0.
    pub fn has_only_bit_zero(&self) -> bool {
        self.bits.keys().eq([&0])
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Bit {
    pub edge: Edge,
    /// The input that holds its value in the first step, when `edge` does not.
    pub first: Option<Edge>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Input,
    Latch,
    Output,
}

/// Inputs, then latches, then outputs. Every input and latch is in at least one wire.
pub(crate) fn of(model: &Model) -> Vec<Wire> {
    let mut table = Table::default();
    for input in &model.inputs {
        let firsts = words(&input.name).filter_map(|word| word.strip_prefix(FIRST_VALUE));
        table.first_values.extend(firsts.map(|name| (name, input.edge)));
    }
    for (index, input) in model.inputs.iter().enumerate() {
        table.add_signal(Role::Input, index, input.edge, &input.name);
    }
    for (index, latch) in model.latches.iter().enumerate() {
        let name = if is_start_flag(latch) { &None } else { &latch.name };
        table.add_signal(Role::Latch, index, latch.state, name);
    }
    for (index, output) in model.outputs.iter().enumerate() {
        table.add_signal(Role::Output, index, output.edge, &output.name);
    }
    table.wires
}

/// Whether a tool has added this latch to tell the first step from the others.
pub(crate) fn is_start_flag(latch: &Latch) -> bool {
    let is_added = latch.name.as_deref().is_none_or(|name| name == "started");
    is_added && latch.reset == Reset::Zero && latch.next == Edge::TRUE
}

/// Whether a tool has made up this name.
pub(crate) fn is_filler(name: &str) -> bool {
    let is_numbered = |kind: &str| {
        let number = name.strip_prefix(kind).filter(|number| !number.is_empty());
        number.is_some_and(|number| number.bytes().all(|byte| byte.is_ascii_digit()))
    };
    ["$", "_witness_.", FIRST_VALUE].iter().any(|start| name.starts_with(start))
        || name.contains(".$")
        || ["input", "state"].into_iter().any(is_numbered)
}

fn words(name: &Option<String>) -> impl Iterator<Item = &str> {
    name.as_deref().unwrap_or_default().split_ascii_whitespace()
}

#[derive(Default)]
struct Table<'a> {
    wires: Vec<Wire>,
    /// The latest wire of each name, alone or as that of a vector.
    places: HashMap<(&'a str, bool), usize, FxBuildHasher>,
    first_values: HashMap<&'a str, Edge, FxBuildHasher>,
}

impl<'a> Table<'a> {
    fn add_signal(&mut self, role: Role, index: usize, edge: Edge, name: &'a Option<String>) {
        let mut is_placed = false;
        for word in words(name) {
            let (word, edge) = word.strip_prefix('!').map_or((word, edge), |rest| (rest, !edge));
            let first = self.first_values.get(word).copied().filter(|_| role == Role::Latch);
            let (stem, place) = split_bit(word);
            if !stem.is_empty() {
                self.add_bit(role, stem, place, Bit { edge, first });
                is_placed = true;
            }
        }
        if !is_placed {
            let letter = ["i", "l", "o"][role as usize];
            let (path, bits) = (vec![format!("{letter}{index}")], [(0, Bit { edge, first: None })]);
            let bits = bits.into();
            self.wires.push(Wire { path, is_vector: false, bits, is_nameless: true, role });
        }
    }

    fn add_bit(&mut self, role: Role, stem: &'a str, place: Option<u32>, bit: Bit) {
        let (is_vector, index) = (place.is_some(), place.unwrap_or(0));
        if let Some(&known) = self.places.get(&(stem, is_vector)) {
            let bits = &mut self.wires[known].bits;
            match bits.get(&index) {
                None => {
                    bits.insert(index, bit);
                    return;
                }
                // A register is often an output too.
                Some(old) if old.edge == bit.edge || old.first.is_some() => return,
                Some(_) => {}
            }
        }
        self.places.insert((stem, is_vector), self.wires.len());
        let (path, bits) = (split_path(stem), [(index, bit)].into());
        self.wires.push(Wire { path, is_vector, bits, is_nameless: is_filler(stem), role });
    }
}

/// Splits `x[3]`.
fn split_bit(name: &str) -> (&str, Option<u32>) {
    let parts = name.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
    match parts.map(|(stem, bit)| (stem, bit.parse())) {
        Some((stem, Ok(bit))) => (stem, Some(bit)),
        _ => (name, None),
    }
}

fn split_path(name: &str) -> Vec<String> {
    match name.split('.').any(str::is_empty) || is_filler(name) {
        true => vec![name.to_owned()],
        false => name.split('.').map(str::to_owned).collect(),
    }
}
