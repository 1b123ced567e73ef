//! Yosys's witness map (`.ywa`), and the witnesses (`.yw`) that it allows.
//!
//! Such a witness names each input by its path in the design, so Yosys replays it on the Verilog
//! without a map.

use std::io::{self, Write};

use drupe_mc::{Model, Signal, Witness};
use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;
use serde_json::{Value, json};

use super::Design;
use super::map::OTHER_MODEL;
use crate::sink::{Sink, invalid};
use crate::wires::FIRST_VALUE;
use crate::{Error, Source};

const VERSION: &str = "Yosys Witness Aiger map";

#[derive(Clone, Debug)]
pub(super) struct WitnessMap {
    /// As the map has them. A witness repeats them.
    clocks: Vec<Value>,
    /// Those that count only in the first step come last.
    bits: Vec<InputBit>,
    assertions: Vec<Path>,
    assumptions: Vec<Path>,
}

/// The instances and then the wire or cell, each as Yosys spells it: `\name` or `$made_up`.
type Path = Vec<String>;

/// One bit of a wire that an input of the model drives.
#[derive(Clone, Debug)]
struct InputBit {
    input: usize,
    path: Path,
    offset: u64,
    is_first_value: bool,
}

impl WitnessMap {
    pub fn read(mut source: Source, model: &Model) -> Result<WitnessMap, Error> {
        let (first_line, mut text, mut line) = (source.line(), Vec::new(), Vec::new());
        while source.read_line(&mut line)? {
            text.append(&mut line);
            text.push(b'\n');
        }
        let map: Value = serde_json::from_slice(&text).map_err(|error| {
            let cause = error.to_string();
            let cause = cause.split(" at line ").next().unwrap_or_default();
            let line = first_line + (error.line() as u64).saturating_sub(1);
            source.error_at(line, format_args!("the map is not JSON: {cause}"))
        })?;
        WitnessMap::of(&map, model).map_err(|cause| source.file_error(cause))
    }

    fn of(map: &Value, model: &Model) -> Result<WitnessMap, String> {
        if map["version"] != VERSION {
            return Err(format!("its `version` is not `{VERSION}`, as from `write_aiger -ywmap`"));
        }
        let counts = [("input_count", model.inputs.len()), ("latch_count", model.latches.len())];
        if let Some((field, count)) = counts.iter().find(|&&(field, count)| map[field] != count) {
            return Err(format!("its `{field}` is not the model's {count}: {OTHER_MODEL}"));
        }
        let mut bits = Vec::new();
        for field in ["inputs", "seqs", "inits"] {
            bits.extend(list(map, field, |entry| {
                let input = usize::try_from(entry["input"].as_u64()?).ok()?;
                let (path, offset) = (path(&entry["path"])?, entry["offset"].as_u64()?);
                let bit = InputBit { input, path, offset, is_first_value: field == "inits" };
                (input < model.inputs.len()).then_some(bit)
            })?);
        }
        let clocks = list(map, "clocks", |clock| {
            let (path, edge) = (path(&clock["path"])?, clock["edge"].as_str()?);
            Some(json!({ "path": path, "edge": edge, "offset": clock["offset"].as_u64()? }))
        })?;
        let (assertions, assumptions) = (list(map, "asserts", path)?, list(map, "assumes", path)?);
        if assertions.len() > model.bad.len() || assumptions.len() > model.constraints.len() {
            return Err(format!("it has more properties than the model: {OTHER_MODEL}"));
        }
        Ok(WitnessMap { clocks, bits, assertions, assumptions })
    }

    /// Names the properties, the constraints, and the inputs that have no name yet.
    pub fn name_signals(&self, model: &mut Model) {
        let vectors: HashSet<&Path, FxBuildHasher> =
            self.bits.iter().filter(|bit| bit.offset > 0).map(|bit| &bit.path).collect();
        for InputBit { input, path, offset, is_first_value } in &self.bits {
            let prefix = if *is_first_value { FIRST_VALUE } else { "" };
            let index = if vectors.contains(path) { format!("[{offset}]") } else { String::new() };
            let name = || format!("{prefix}{}{index}", dotted(path));
            model.inputs[*input].name.get_or_insert_with(name);
        }
        let name_all = |signals: &mut [Signal], paths: &[Path]| {
            signals
                .iter_mut()
                .zip(paths)
                .for_each(|(signal, path)| signal.name = Some(dotted(path)));
        };
        name_all(&mut model.bad, &self.assertions);
        name_all(&mut model.constraints, &self.assumptions);
    }
}

/// The entries of a list. One that the map lacks is empty.
fn list<T>(
    map: &Value,
    field: &str,
    parse: impl Fn(&Value) -> Option<T>,
) -> Result<Vec<T>, String> {
    let entries = match &map[field] {
        Value::Null => &[][..],
        entries => entries.as_array().ok_or_else(|| format!("its `{field}` is not a list"))?,
    };
    let parsed = |(index, entry)| {
        parse(entry).ok_or_else(|| format!("entry {index} of its `{field}` does not fit the model"))
    };
    entries.iter().enumerate().map(parsed).collect()
}

fn path(value: &Value) -> Option<Path> {
    value.as_array()?.iter().map(|name| name.as_str().map(str::to_owned)).collect()
}

/// The name that a person would write. A word of a memory has its address as the last part.
fn dotted(path: &Path) -> String {
    let names: Vec<&str> =
        path.iter().map(|name| name.strip_prefix('\\').unwrap_or(name)).collect();
    names.join(".").replace(".[", "[")
}

impl Design {
    pub(super) fn read_witness_map(&mut self, source: Source) -> Result<(), Error> {
        let map = WitnessMap::read(source, &self.model)?;
        map.name_signals(&mut self.model);
        self.witness_map = Some(map);
        Ok(())
    }

    /// Whether [`Design::read_map`] has read a `.ywa` file.
    pub fn has_witness_map(&self) -> bool {
        self.witness_map.is_some()
    }

    /// Writes a counterexample in Yosys's own form, for `sim -r`.
    ///
    /// # Errors
    /// The design has no witness map, the trace is not for it, or writing failed.
    pub fn write_yosys_witness(&self, output: impl Write, witness: &Witness) -> io::Result<()> {
        let map = self.witness_map.as_ref().ok_or_else(|| invalid("the design has no .ywa map"))?;
        // This checks the lengths of the rows.
        drop(self.model.simulate(witness).map_err(invalid)?);
        let signal = |InputBit { path, offset, is_first_value, .. }: &InputBit| json!({ "path": path, "offset": offset, "width": 1, "init_only": is_first_value });
        let step = |(number, row): (usize, &Vec<bool>)| {
            let digit = |bit: &InputBit| match bit.is_first_value && number > 0 {
                true => '?',
                false => char::from(b'0' + u8::from(row[bit.input])),
            };
            json!({ "bits": map.bits.iter().rev().map(digit).collect::<String>() })
        };
        let mut sink = Sink::new(output);
        sink.bytes(b"{\n  \"format\": \"Yosys Witness Trace\",\n  \"generator\": \"drupe\"");
        write_list(&mut sink, "clocks", map.clocks.iter().cloned())?;
        write_list(&mut sink, "signals", map.bits.iter().map(signal))?;
        write_list(&mut sink, "steps", witness.inputs.iter().enumerate().map(step))?;
        sink.bytes(b"\n}\n");
        sink.finish().map(drop)
    }
}

fn write_list(
    sink: &mut Sink<impl Write>,
    field: &str,
    entries: impl Iterator<Item = Value>,
) -> io::Result<()> {
    sink.bytes(format!(",\n  \"{field}\": [").as_bytes());
    for (index, entry) in entries.enumerate() {
        sink.bytes(format!("{}\n    {entry}", if index == 0 { "" } else { "," }).as_bytes());
        sink.spill()?;
    }
    sink.bytes(b"\n  ]");
    Ok(())
}
