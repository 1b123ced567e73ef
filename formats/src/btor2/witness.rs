//! BTOR2 witnesses: for each step, the values of the free states and of the inputs.

use std::io::{self, Write};

use drupe_aig::Edge;
use drupe_mc::{Model, Step, Witness};

use super::Layout;
use super::layout::Word;
use crate::error::quote;
use crate::scan::{unsigned, words};
use crate::sink::{Sink, invalid};
use crate::{Error, Kind, Source, aiger};

/// Each step takes memory for every input, even where a witness names none.
const MOST_VALUES: usize = 1 << 29;

/// Writes a counterexample to `model`, which was read with `layout`, from `sat` to `.`.
pub fn write_witness(
    output: impl Write,
    witness: &Witness,
    (model, layout): (&Model, &Layout),
) -> io::Result<()> {
    let steps = model.simulate(witness).map_err(invalid)?;
    let mut sink = Sink::new(output);
    let properties: Vec<_> = witness.properties.iter().map(|index| format!("b{index}")).collect();
    sink.bytes(format!("sat\n{}\n", properties.join(" ")).as_bytes());
    for (time, step) in steps.enumerate() {
        let is_free = |state: &Word| if time == 0 { &state.init } else { &state.next }.is_none();
        let free: Vec<_> = layout.states.iter().enumerate().filter(|(_, s)| is_free(s)).collect();
        if !free.is_empty() {
            write_part(&mut sink, &format!("#{time}"), free, &step)?;
        }
        write_part(&mut sink, &format!("@{time}"), layout.inputs.iter().enumerate(), &step)?;
    }
    sink.bytes(b".\n");
    sink.finish().map(drop)
}

fn write_part<'a>(
    sink: &mut Sink<impl Write>,
    title: &str,
    words: impl IntoIterator<Item = (usize, &'a Word)>,
    step: &Step,
) -> io::Result<()> {
    sink.bytes(format!("{title}\n").as_bytes());
    for (index, word) in words {
        sink.decimal(index, b' ');
        sink.digits(word.bits.iter().rev().map(|&bit| step.value(bit)));
        if let Some(symbol) = &word.symbol {
            sink.bytes(format!(" {symbol}{title}").as_bytes());
        }
        sink.bytes(b"\n");
    }
    sink.spill()
}

/// Reads the first counterexample in a file. What it leaves out takes its `init` value, or else 0.
/// After the first step, values of states that have a `next` are passed over.
pub fn read_witness(mut source: Source, model: &Model, layout: &Layout) -> Result<Witness, Error> {
    Kind::Btor2Witness.expect(&mut source)?;
    let mut trace = Trace::new(model, layout);
    let mut text = Vec::new();
    while let Some(line) = source.filled_line(&mut text)? {
        let statement = text.split(|&byte| byte == b';').next().unwrap_or_default().trim_ascii();
        if statement == b"." {
            return Ok(trace.finish());
        }
        if !statement.is_empty() {
            let unexpected = |wanted| format!("expected {wanted}, found {}", quote(statement));
            trace
                .statement(statement)
                .map_err(|wanted| source.error_at(line, unexpected(wanted)))?;
        }
    }
    Err(source.error("the witness is cut off: it must end with a `.`"))
}

/// What the next line of a witness belongs to.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Verdict,
    Properties,
    BeforeSteps,
    States,
    Inputs,
}

/// Where a witness keeps the value of a circuit input.
#[derive(Clone, Copy)]
enum Column {
    Input(usize),
    Latch(usize),
}

struct Trace<'a> {
    model: &'a Model,
    layout: &'a Layout,
    /// By node.
    columns: Vec<Option<Column>>,
    /// For each state, whether the witness gives its first value.
    given: Vec<bool>,
    part: Part,
    witness: Witness,
}

impl<'a> Trace<'a> {
    fn new(model: &'a Model, layout: &'a Layout) -> Self {
        let mut columns = vec![None; model.aig.node_count()];
        let inputs =
            model.inputs.iter().enumerate().map(|(i, input)| (input.edge, Column::Input(i)));
        let latches =
            model.latches.iter().enumerate().map(|(i, latch)| (latch.state, Column::Latch(i)));
        for (edge, column) in inputs.chain(latches).filter(|&(edge, _)| model.aig.contains(edge)) {
            columns[edge.node()] = Some(column);
        }
        let initial = model.latches.iter().map(|latch| latch.reset.value() == Some(true)).collect();
        let witness = Witness { initial, ..Witness::default() };
        let given = vec![false; layout.states.len()];
        Self { model, layout, columns, given, part: Part::Verdict, witness }
    }

    /// Takes one line, or says what was expected in its place.
    fn statement(&mut self, text: &[u8]) -> Result<(), String> {
        self.part = match (self.part, text) {
            (Part::Verdict, _) if text.eq_ignore_ascii_case(b"sat") => Part::Properties,
            (Part::Verdict, _) => return Err("the `sat` that starts a counterexample".into()),
            (Part::Properties, _) => {
                self.witness.properties =
                    aiger::properties(text).ok_or("a property such as `b0`")?;
                Part::BeforeSteps
            }
            (_, [b'#', time @ ..]) => self.open_step(time, false).map(|()| Part::States)?,
            (part, [b'@', time @ ..]) => {
                self.open_step(time, part == Part::States).map(|()| Part::Inputs)?
            }
            (Part::BeforeSteps, _) => return Err("`#0` or `@0`".into()),
            (part, _) => self.assign(text).map(|()| part)?,
        };
        Ok(())
    }

    fn open_step(&mut self, time: &[u8], is_open: bool) -> Result<(), String> {
        let (rows, width) = (&mut self.witness.inputs, self.model.inputs.len());
        if rows.len().saturating_mul(width) > MOST_VALUES {
            return Err(format!("at most {MOST_VALUES} input bits in all"));
        }
        if !is_open {
            rows.push(vec![false; width]);
        }
        let expected = rows.len() - 1;
        if unsigned(time) == Some(expected) { Ok(()) } else { Err(format!("step {expected}")) }
    }

    fn assign(&mut self, text: &[u8]) -> Result<(), String> {
        let is_state = self.part == Part::States;
        let list = if is_state { &self.layout.states } else { &self.layout.inputs };
        let mut words = words(text);
        let index = words.next().and_then(unsigned).filter(|&index: &usize| index < list.len());
        let index = index.ok_or_else(|| format!("an index below {}", list.len()))?;
        let (word, digits) = (&list[index], words.next().unwrap_or_default());
        if digits.len() != word.bits.len() || digits.iter().any(|digit| !b"01xX".contains(digit)) {
            return Err(format!("a value of {} bits", word.bits.len()));
        }
        let time = self.witness.inputs.len() - 1;
        let (bits, time) = match &word.feed {
            Some(feed) if time > 0 => (feed, time - 1),
            _ => (&word.bits, time),
        };
        for (&bit, &digit) in bits.iter().zip(digits.iter().rev()) {
            self.set(bit, time, digit == b'1');
        }
        if is_state && self.witness.inputs.len() == 1 {
            self.given[index] = true;
        }
        Ok(())
    }

    fn set(&mut self, bit: Edge, time: usize, value: bool) {
        match self.columns.get(bit.node()).copied().flatten() {
            Some(Column::Input(column)) => self.witness.inputs[time][column] = value,
            Some(Column::Latch(column)) if time == 0 => self.witness.initial[column] = value,
            _ => {}
        }
    }

    /// Works out the first values that are expressions. One may read another, so it takes rounds.
    fn finish(mut self) -> Witness {
        let states = self.layout.states.iter().zip(std::mem::take(&mut self.given));
        let open = states.filter_map(|(state, given)| {
            state.init.as_ref().filter(|_| !given).map(|init| (&state.bits, init))
        });
        let open: Vec<_> = open.collect();
        for _ in 0..open.len() {
            let first = self.model.simulate(&self.witness).ok().and_then(|mut steps| steps.next());
            let (Some(step), before) = (first, self.witness.initial.clone()) else { break };
            for (&bit, &value) in open.iter().flat_map(|&(bits, init)| bits.iter().zip(init)) {
                self.set(bit, 0, step.value(value));
            }
            if before == self.witness.initial {
                break;
            }
        }
        self.witness
    }
}
