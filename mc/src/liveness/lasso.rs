//! Counterexamples to justice: a trace that ends in a state which it has had before.

use drupe_aig::Edge;
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use crate::derived::{cone_latches, goals};
use crate::{Flaw, Model, Step, Witness};

/// The most gates that are simulated to make a loop close in the latches that do not matter.
const MOST_WORK: usize = 1 << 24;

/// A trace that has been replayed, and whose last steps can be repeated for ever. All signals of
/// its justice properties, and of fairness, hold somewhere among those steps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lasso {
    trace: Witness,
    loop_start: usize,
}

impl Lasso {
    /// Replays anyone's trace, whose `properties` are indices of justice properties.
    ///
    /// # Errors
    /// The trace is no counterexample to all of them.
    pub fn new(model: &Model, trace: Witness) -> Result<Lasso, Flaw> {
        let refuse = |cause: String| Err(Flaw::Shape(cause));
        let count = model.justice.len();
        if trace.properties.is_empty() {
            return refuse("the witness names no property".into());
        }
        if let Some(index) = trace.properties.iter().find(|&&index| index >= count) {
            return refuse(format!(
                "the witness names j{index}, but the model has {count} of them"
            ));
        }
        if !model.memories.is_empty() {
            return refuse("a loop needs latches for all memories".into());
        }
        let mut end = None;
        for (step, values) in model.simulate(&trace)?.enumerate() {
            model.check_step(step, &values)?;
            end = Some(values);
        }
        // The earliest start gives the longest loop, and so the most goals.
        let is_end = |values: Step| {
            let mut latches = model.latches.iter();
            end.as_ref()
                .is_some_and(|end| latches.all(|l| values.value(l.state) == end.value(l.next)))
        };
        let Some(loop_start) = model.simulate(&trace)?.position(is_end) else {
            return refuse("the trace has no loop: its last state repeats no earlier one".into());
        };
        let mut unmet: Vec<(usize, Edge)> = Vec::new();
        for &index in &trace.properties {
            unmet.extend(goals(model, index).into_iter().map(|goal| (index, goal)));
        }
        for values in model.simulate(&trace)?.skip(loop_start) {
            unmet.retain(|&(_, goal)| !values.value(goal));
        }
        match unmet.first() {
            None => Ok(Lasso { trace, loop_start }),
            Some((index, _)) => refuse(format!(
                "a signal of j{index} or of fairness never holds in the loop from step {loop_start}"
            )),
        }
    }

    /// The steps before the loop, and the loop once.
    pub fn trace(&self) -> &Witness {
        &self.trace
    }

    /// The step whose state comes again after the last one.
    pub fn loop_start(&self) -> usize {
        self.loop_start
    }
}

/// The first loop of a trace through all goals, if only these latches have to repeat: its first
/// step, and the one after its last.
fn first_loop(
    model: &Model,
    trace: &Witness,
    goals: &[Edge],
    latches: &[Edge],
) -> Result<Option<(usize, usize)>, Flaw> {
    let mut first_seen: HashMap<Vec<bool>, usize, FxBuildHasher> = HashMap::default();
    let mut last_met = vec![None; goals.len()];
    for (step, values) in model.simulate(trace)?.enumerate() {
        let state = latches.iter().map(|&latch| values.value(latch)).collect();
        let start = *first_seen.entry(state).or_insert(step);
        if start < step && last_met.iter().all(|&met| met >= Some(start)) {
            return Ok(Some((start, step)));
        }
        for (met, _) in last_met.iter_mut().zip(goals).filter(|(_, goal)| values.value(**goal)) {
            *met = Some(step);
        }
    }
    Ok(None)
}

/// Whether a trace has a loop through all goals in the property's cone, so that the property fails.
pub(super) fn has_loop(model: &Model, justice: usize, trace: &Witness) -> Result<bool, Flaw> {
    Ok(first_loop(model, trace, &goals(model, justice), &cone_latches(model, justice))?.is_some())
}

/// A lasso that follows a trace of the model, if that has a loop in the property's cone.
///
/// The other latches must repeat too, so the loop is run until they do, or it gets too long.
pub(super) fn within(
    model: &Model,
    justice: usize,
    mut trace: Witness,
) -> Result<Option<Lasso>, Flaw> {
    let goals = goals(model, justice);
    let all: Vec<Edge> = model.latches.iter().map(|latch| latch.state).collect();
    let Some((start, end)) = first_loop(model, &trace, &goals, &cone_latches(model, justice))?
    else {
        return Ok(None);
    };
    let mut closed = first_loop(model, &trace, &goals, &all)?;
    if closed.is_none() {
        trace.inputs.truncate(end);
    }
    while closed.is_none() && trace.inputs.len() * model.aig.node_count() < MOST_WORK {
        trace.inputs.extend_from_within(start..);
        closed = first_loop(model, &trace, &goals, &all)?;
    }
    let Some((_, end)) = closed else { return Ok(None) };
    trace.inputs.truncate(end);
    Lasso::new(model, Witness { properties: vec![justice], ..trace }).map(Some)
}
