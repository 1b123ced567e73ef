//! Turns the values that a BTOR2 witness states into a trace, and holds it to all of them.

use drupe_aig::Edge;
use drupe_mc::{Flaw, Model, Reset, Witness};

use super::Layout;
use super::layout::Word;

/// The value that a witness gives one input or state at one step.
pub(super) struct Statement<'a> {
    pub line: u64,
    pub step: usize,
    pub word: &'a Word,
    /// Lowest bit first. An `x` is `None`.
    pub values: Vec<Option<bool>>,
}

impl Statement<'_> {
    /// The stated bits among these, which are the word's or those that feed it.
    fn of<'s>(&'s self, bits: &'s [Edge]) -> impl Iterator<Item = (Edge, bool)> + 's {
        bits.iter().zip(&self.values).filter_map(|(&bit, &value)| Some((bit, value?)))
    }
}

/// Where a witness keeps the value of a circuit input.
#[derive(Clone, Copy)]
enum Column {
    Input(usize),
    Latch(usize),
}

/// The trace of so many steps with the stated values of all that is free. What they leave out
/// takes its `init` value, or else 0.
pub(super) fn trace(
    (model, layout): (&Model, &Layout),
    steps: usize,
    statements: &[Statement],
) -> Result<Witness, Flaw> {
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
    witness.derive_start(model, &inits.filter(|&(bit, _)| is_open(bit)).collect::<Vec<_>>())?;
    Ok(witness)
}

/// The first of the statements, which are in order of steps, that the trace does not bear out.
pub(super) fn contradicted<'s, 'a>(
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
