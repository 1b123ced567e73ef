//! Two circuits that turn a justice property into a bad signal.
//!
//! The property fails on an endless run on which each of its *goals* holds again and again. Finitely
//! many states have such a run just if they have a loop through all goals (Biere, Artho and
//! Schuppan, "Liveness Checking as Safety Checking", 2002). And if they have none, there is a bound
//! on how often any run can go through all goals (Claessen and Sörensson, "A Liveness Checking
//! Algorithm that Counts", 2012).

use drupe_aig::{Aig, Edge};

use super::equal;
use crate::{Model, Reset};

/// The signals of a justice property, and those of fairness.
pub(crate) fn goals(model: &Model, justice: usize) -> Vec<Edge> {
    let fairness = model.fairness.iter().map(|signal| signal.edge);
    model.justice[justice].signals.iter().copied().chain(fairness).collect()
}

/// The states of the latches that the goals and the constraints depend on.
pub(crate) fn cone_latches(model: &Model, justice: usize) -> Vec<Edge> {
    let roots: Vec<Edge> = model.constraint_edges().chain(goals(model, justice)).collect();
    let nexts = model.latches.iter().map(|latch| (latch.state, latch.next));
    let needed = model.aig.influence_marks(&roots, nexts);
    model.latches.iter().map(|latch| latch.state).filter(|state| needed[state.node()]).collect()
}

/// A latch that starts false, and whose next value follows from its present one.
pub(super) fn add_register(model: &mut Model, next: impl FnOnce(&mut Aig, Edge) -> Edge) -> Edge {
    let (index, state) = (model.latches.len(), model.add_latch(Reset::Zero));
    model.latches[index].next = next(&mut model.aig, state);
    state
}

/// An input guesses where the loop starts, and shadows keep the latches as they were there. It is
/// bad to come back to them after all goals. Each set of goals gets its own bad signal.
pub(crate) fn add_loop(model: &mut Model, sets: &[Vec<Edge>], latches: &[Edge]) {
    let starts = model.add_input();
    let has_started = add_register(model, |aig, own| aig.or(own, starts));
    let is_on_loop = model.aig.or(has_started, starts);
    let shadow = |&state: &Edge| add_register(model, |aig, own| aig.ite(has_started, own, state));
    let shadows: Vec<Edge> = latches.iter().map(shadow).collect();
    let is_back = equal(&mut model.aig, latches, &shadows);
    let closes = model.aig.and(has_started, is_back);
    for goals in sets {
        let mut conditions = vec![closes];
        for &goal in goals {
            let is_met = model.aig.and(is_on_loop, goal);
            conditions.push(add_register(model, |aig, own| aig.or(own, is_met)));
        }
        let bad = model.aig.and_all(conditions);
        model.add_bad(bad);
    }
}

/// A round ends when each goal has held since the last one. A latch for each round counts them.
pub(super) fn add_rounds(model: &mut Model, goals: &[Edge], bound: usize) {
    let first = model.latches.len();
    let meet = |&goal: &Edge| {
        let was_met = model.add_latch(Reset::Zero);
        model.aig.or(was_met, goal)
    };
    let met: Vec<Edge> = goals.iter().map(meet).collect();
    let ends = model.aig.and_all(met.iter().copied());
    for (latch, is_met) in model.latches[first..].iter_mut().zip(met) {
        latch.next = model.aig.and(is_met, !ends);
    }
    // The rounds are counted by those that are left over when each latch has taken one.
    let mut left_over = ends;
    for _ in 0..bound {
        let has_taken = add_register(model, |aig, own| aig.or(own, left_over));
        left_over = model.aig.and(left_over, has_taken);
    }
    model.add_bad(left_over);
}
