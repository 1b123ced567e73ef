//! Turns the values that a BTOR2 witness states into a trace, and holds it to all of them.

use std::collections::{BTreeMap, BTreeSet};

use drupe_aig::Edge;
use drupe_mc::{Contents, Flaw, Latch, Model, Reset, Step, Witness};
use drupe_word::Value;

use super::Layout;
use super::layout::Word;

/// The value that a witness gives one input or state at one step.
pub(super) struct Statement<'a> {
    pub line: u64,
    pub step: usize,
    pub word: &'a Word,
    pub place: Place,
    /// Lowest bit first. An `x` is `None`.
    pub values: Vec<Option<bool>>,
}

/// What a value is given to.
pub(super) enum Place {
    Word,
    Cell(Value),
    /// The cells of an array that have no value of their own.
    AllBut(BTreeSet<u64>),
}

/// Tells each `[*]` which cells have values of their own.
pub(super) fn exempt_cells(statements: &mut [Statement]) {
    statements.sort_by_key(|statement| (statement.step, statement.word.id));
    for group in statements.chunk_by_mut(|a, b| (a.step, a.word.id) == (b.step, b.word.id)) {
        let own = |statement: &Statement| match &statement.place {
            Place::Cell(address) if statement.word.array.is_none() => address.to_u64(),
            _ => None,
        };
        let stated: BTreeSet<u64> = group.iter().filter_map(own).collect();
        for statement in group {
            if let Place::AllBut(exempt) = &mut statement.place {
                exempt.clone_from(&stated);
            }
        }
    }
}

impl Statement<'_> {
    /// The stated bits among these, which are the word's or those that feed it.
    fn of<'s>(&'s self, bits: &'s [Edge]) -> impl Iterator<Item = (Edge, bool)> + 's {
        let is_meant = |address: u64| match &self.place {
            Place::Word => true,
            Place::Cell(own) => own.to_u64() == Some(address),
            Place::AllBut(exempt) => !exempt.contains(&address),
        };
        let cells = (0..).zip(bits.chunks(self.values.len())).filter(move |cell| is_meant(cell.0));
        let pairs = cells.flat_map(|(_, cell)| cell.iter().zip(&self.values));
        pairs.filter_map(|(&bit, &value)| Some((bit, value?)))
    }
}

/// All that is stated of large arrays. A word with an `x` says nothing of one that is not free.
fn contents(statements: &[Statement]) -> Contents {
    let mut contents = Contents::new();
    for Statement { step, word, place, values, .. } in statements {
        let counts = |_: &usize| word.is_free_at(*step) || !values.contains(&None);
        let Some(array) = word.array.filter(counts) else { continue };
        let cells = contents.entry((*step, array)).or_default();
        let value = Value::from_bits(values.iter().map(|&bit| bit == Some(true)));
        match place {
            Place::Cell(address) => drop(cells.words.insert(address.clone(), value)),
            _ => cells.background = Some(value),
        }
    }
    contents
}

/// Where a witness keeps the value of a circuit input.
#[derive(Clone, Copy)]
enum Column {
    Input(usize),
    Latch(usize),
}

/// The trace of so many steps with the stated values of all that is free. What they leave out
/// takes its `init` value, or else 0. With it comes a statement that it does not bear out.
pub(super) fn trace<'s, 'a>(
    (model, layout): (&Model, &Layout),
    steps: usize,
    statements: &'s [Statement<'a>],
) -> Result<(Witness, Option<&'s Statement<'a>>), Flaw> {
    model.validate()?;
    let mut columns = vec![None; model.aig.node_count()];
    for (index, input) in model.inputs.iter().enumerate() {
        columns[input.edge.node()] = Some(Column::Input(index));
    }
    for (index, latch) in model.latches.iter().enumerate() {
        columns[latch.state.node()] = Some(Column::Latch(index));
    }
    let column = |bit: Edge| columns.get(bit.node()).copied().flatten();

    let mut inputs = vec![vec![false; model.inputs.len()]; steps];
    let mut start = vec![None; model.latches.len()];
    for statement in statements {
        let (bits, step) = match &statement.word.feed {
            Some(feed) if statement.step > 0 => (feed, statement.step - 1),
            _ => (&statement.word.bits, statement.step),
        };
        for (bit, value) in statement.of(bits) {
            match column(bit) {
                Some(Column::Input(index)) => inputs[step][index] = value,
                Some(Column::Latch(index)) if step == 0 => start[index] = Some(value),
                _ => {}
            }
        }
    }

    let starts = model.latches.iter().zip(&start);
    let initial = starts.map(|(latch, value)| value.unwrap_or(latch.reset == Reset::One)).collect();
    let mut witness = Witness { properties: Vec::new(), initial, inputs };
    let is_open = |bit| matches!(column(bit), Some(Column::Latch(index)) if start[index].is_none());
    let inits = layout.states.iter().flat_map(Word::inits);
    let inits: Vec<_> = inits.filter(|&(bit, _)| is_open(bit)).collect();
    let wrong_array = model.fill_reads(&mut witness, &contents(statements), &inits)?;
    let is_wrong =
        |it: &&Statement| it.word.array.is_some_and(|i| wrong_array == Some((it.step, i)));
    let wrong = contradicted(model, &witness, statements)?.or(statements.iter().find(is_wrong));
    Ok((witness, wrong))
}

/// Makes the bits of a trace loop, if its states do.
///
/// A state without `next` may take any value after the last step, which a witness cannot say. And
/// the latch that marks the first step is no state of the file.
pub(super) fn close_loop(
    (model, layout): (&Model, &Layout),
    trace: &mut Witness,
) -> Result<(), Flaw> {
    let Some(last) = model.simulate(trace)?.last() else { return Ok(()) };
    let fed =
        layout.states.iter().filter_map(|state| Some(state.feed.as_ref()?.iter().zip(&state.bits)));
    let fed: BTreeMap<Edge, Edge> = fed.flatten().map(|(&feed, &bit)| (feed, bit)).collect();
    let loose: BTreeSet<Edge> = fed.values().copied().chain(layout.started).collect();
    let is_end = |values: &Step| {
        let repeats = |latch: &Latch| values.value(latch.state) == last.value(latch.next);
        model.latches.iter().all(|latch| repeats(latch) || loose.contains(&latch.state))
    };
    let found = model.simulate(trace)?.enumerate().find(|(_, values)| is_end(values));
    if let (Some((start, values)), Some(row)) = (found, trace.inputs.last_mut()) {
        for (input, value) in model.inputs.iter().zip(row) {
            *value = fed.get(&input.edge).map_or(*value, |&bit| values.value(bit));
        }
        if start == 0 && layout.started.is_some() {
            trace.inputs.extend_from_within(..);
        }
    }
    Ok(())
}

/// The first of the statements, which are in order of steps, that the trace does not bear out.
fn contradicted<'s, 'a>(
    model: &Model,
    witness: &Witness,
    mut statements: &'s [Statement<'a>],
) -> Result<Option<&'s Statement<'a>>, Flaw> {
    for (step, values) in model.simulate(witness)?.enumerate() {
        let (now, later) = statements.split_at(statements.partition_point(|s| s.step == step));
        let is_false =
            |s: &&Statement| s.of(&s.word.bits).any(|(bit, value)| values.value(bit) != value);
        if let Some(statement) = now.iter().find(is_false) {
            return Ok(Some(statement));
        }
        statements = later;
    }
    Ok(None)
}
