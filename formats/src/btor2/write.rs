//! Writes BTOR2 witnesses: for each step, the values of the free states and of the inputs.

use std::io::{self, Write};

use drupe_mc::{Contents, Lasso, Model, Step, Witness};
use drupe_word::{Sort, Value};

use super::Layout;
use super::layout::Word;
use crate::sink::{Sink, invalid};

/// Writes a counterexample to `model`, which was read with `layout`, from `sat` to `.`.
pub fn write_witness(
    output: impl Write,
    witness: &Witness,
    model: (&Model, &Layout),
) -> io::Result<()> {
    write_trace(output, 'b', witness, model)
}

/// As [`write_witness`], for a justice property. The state after the last step is an earlier one.
pub fn write_lasso(output: impl Write, lasso: &Lasso, model: (&Model, &Layout)) -> io::Result<()> {
    write_trace(output, 'j', lasso.trace(), model)
}

fn write_trace(
    output: impl Write,
    letter: char,
    witness: &Witness,
    (model, layout): (&Model, &Layout),
) -> io::Result<()> {
    let steps = model.simulate(witness).map_err(invalid)?;
    let contents = model.contents(witness).map_err(invalid)?;
    let mut sink = Sink::new(output);
    let properties: Vec<_> = witness.properties.iter().map(|i| format!("{letter}{i}")).collect();
    sink.bytes(format!("sat\n{}\n", properties.join(" ")).as_bytes());
    for (time, step) in steps.enumerate() {
        let moment = Moment { time, step, contents: &contents };
        let states = layout.states.iter().enumerate();
        let free: Vec<_> = states.filter(|(_, state)| state.is_free_at(time)).collect();
        if !free.is_empty() {
            moment.write(&mut sink, ("state", '#'), free)?;
        }
        moment.write(&mut sink, ("input", '@'), layout.inputs.iter().enumerate())?;
    }
    sink.bytes(b".\n");
    sink.finish().map(drop)
}

/// All values at one step.
struct Moment<'a> {
    time: usize,
    step: Step,
    contents: &'a Contents,
}

impl Moment<'_> {
    fn write<'w>(
        &self,
        sink: &mut Sink<impl Write>,
        (kind, mark): (&str, char),
        words: impl IntoIterator<Item = (usize, &'w Word)>,
    ) -> io::Result<()> {
        let title = format!("{mark}{}\n", self.time);
        sink.bytes(title.as_bytes());
        for (index, word) in words {
            for entry in self.entries(word) {
                // Yosys needs a symbol on every line.
                sink.bytes(format!("{index} {entry} {}{title}", word.name(kind)).as_bytes());
            }
            sink.spill()?;
        }
        sink.spill()
    }

    /// A word's value, or the address and the value of each cell of an array that has to be told.
    fn entries(&self, word: &Word) -> Vec<String> {
        let spell = |bits: &[_]| Value::from_bits(bits.iter().map(|&bit| self.step.value(bit)));
        let Sort::Array { index, element } = word.sort else {
            return vec![spell(&word.bits).to_string()];
        };
        let large = word.array.and_then(|array| self.contents.get(&(self.time, array)));
        let background = large.and_then(|cells| cells.background.as_ref());
        let small = (0..).zip(word.bits.chunks(element as usize));
        let cells = small.map(|(address, bits)| (Value::new(index, address), spell(bits)));
        let cells = cells.chain(large.into_iter().flat_map(|cells| cells.words.clone()));
        // Yosys builds a memory's first words on an array without a name, and cannot set that.
        let is_told =
            |value: &Value| word.symbol.is_some() || background.is_some() || !value.is_zero();
        let told =
            cells.filter(|cell| is_told(&cell.1)).map(|(at, value)| format!("[{at}] {value}"));
        background.map(|value| format!("[*] {value}")).into_iter().chain(told).collect()
    }
}
