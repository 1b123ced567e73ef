//! Yosys's maps, which name the inputs, latches and properties of an AIGER model.
//!
//! An `.aim` file has a line `KIND INDEX BIT NAME` for each name of each bit, and knows the latches.
//! A `.ywa` file is JSON, and knows the assertions; see `witness_map`.

use drupe_aig::Edge;
use drupe_mc::Signal;
use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

use super::{Design, Notation};
use crate::aiger::Numbering;
use crate::error::quote;
use crate::scan::{signed, unsigned, words};
use crate::wires::{FIRST_VALUE, is_filler};
use crate::{Error, Source};

pub(super) const OTHER_MODEL: &str = "is this the map of another model?";

/// A line of an `.aim` file.
struct Entry {
    target: Target,
    /// What comes before the name, as [`crate::wires`] reads it.
    prefix: &'static str,
    name: String,
    bit: i64,
}

impl Entry {
    fn is_port(&self) -> bool {
        self.prefix.is_empty() && !matches!(self.target, Target::Latch(_) | Target::Wire(_))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Target {
    Input(usize),
    Latch(usize),
    Output(usize),
    /// An output of a file whose outputs are its properties.
    Bad(usize),
    Wire(Edge),
}

impl Design {
    /// Takes names from a map that Yosys's `write_aiger` has made with this model, by `-map`, `-vmap`
    /// or `-ywmap`. The file's first character tells which it is.
    ///
    /// # Errors
    /// The map is malformed or for another model, or the design is not AIGER.
    pub fn read_map(&mut self, mut source: Source) -> Result<(), Error> {
        let Notation::Aiger(numbering) = &self.notation else {
            return Err(source.file_error("a map is for an AIGER model; BTOR2 has its own names"));
        };
        source.begin_text()?;
        let first = source.skip_space()?.ok_or_else(|| source.file_error("the map is empty"))?;
        if first == b'{' {
            return self.read_witness_map(source);
        }
        let (mut entries, mut text) = (Vec::new(), Vec::new());
        while let Some(line) = source.filled_line(&mut text)? {
            let entry =
                self.entry(&text, numbering).map_err(|cause| source.error_at(line, cause))?;
            entries.extend(entry);
        }
        self.name_signals(&entries);
        Ok(())
    }

    #[cfg(not(feature = "yosys"))]
    fn read_witness_map(&mut self, source: Source) -> Result<(), Error> {
        Err(source.file_error("a .ywa map needs the feature `yosys`").unsupported())
    }

    fn entry(&self, text: &[u8], numbering: &Numbering) -> Result<Option<Entry>, String> {
        let malformed = || format!("expected a line like `input 0 0 clk`, found {}", quote(text));
        let words: Vec<&[u8]> = words(text).collect();
        let kind = words[0].to_ascii_lowercase();
        let (index, bit, name): (usize, _, _) = match words[1..] {
            [count] if kind == b"ninitff" => {
                return unsigned::<usize>(count).map(|_| None).ok_or_else(malformed);
            }
            [index, bit, name] => {
                (unsigned(index).ok_or_else(malformed)?, signed(bit).ok_or_else(malformed)?, name)
            }
            _ => return Err(malformed()),
        };
        let model = &self.model;
        let below =
            |count: usize, target: fn(usize) -> Target| (index < count).then(|| target(index));
        let (target, prefix) = match &kind[..] {
            b"input" => (below(model.inputs.len(), Target::Input), ""),
            b"init" => (below(model.inputs.len(), Target::Input), FIRST_VALUE),
            b"latch" => (below(model.latches.len(), Target::Latch), ""),
            b"invlatch" => (below(model.latches.len(), Target::Latch), "!"),
            b"output" if model.outputs.is_empty() => (below(model.bad.len(), Target::Bad), ""),
            b"output" => (below(model.outputs.len(), Target::Output), ""),
            b"wire" => {
                (index.try_into().ok().and_then(|it| numbering.edge(it)).map(Target::Wire), "")
            }
            _ => return Err(malformed()),
        };
        let kind = String::from_utf8_lossy(&kind);
        let target =
            target.ok_or_else(|| format!("the model has no {kind} {index}: {OTHER_MODEL}"))?;
        let name = String::from_utf8_lossy(name).into_owned();
        let is_noise = matches!(target, Target::Wire(_)) && is_filler(&name);
        Ok((!is_noise).then_some(Entry { target, prefix, name, bit }))
    }

    /// A signal that the map names loses its old name, and gets all of the map's.
    fn name_signals(&mut self, entries: &[Entry]) {
        // A map lists every bit of a port. Of any other wire, bit 0 may be all that synthesis has left.
        let names = |is_wanted: fn(&&Entry) -> bool| -> HashSet<&str, FxBuildHasher> {
            entries.iter().filter(is_wanted).map(|entry| &*entry.name).collect()
        };
        let scalars = &names(|entry| entry.is_port()) - &names(|entry| entry.bit != 0);
        let (model, mut renamed) = (&mut self.model, HashSet::<Target, FxBuildHasher>::default());
        for Entry { target, prefix, name, bit } in entries {
            let index = if scalars.contains(&**name) { String::new() } else { format!("[{bit}]") };
            let name = format!("{prefix}{name}{index}");
            let slot = match *target {
                Target::Input(index) => &mut model.inputs[index].name,
                Target::Latch(index) => &mut model.latches[index].name,
                Target::Output(index) => &mut model.outputs[index].name,
                Target::Bad(index) => &mut model.bad[index].name,
                Target::Wire(edge) => {
                    model.outputs.push(Signal { edge, name: Some(name) });
                    continue;
                }
            };
            match (renamed.insert(*target), slot) {
                (false, Some(names)) => names.extend([" ", &name]),
                (_, slot) => *slot = Some(name),
            }
        }
    }
}
