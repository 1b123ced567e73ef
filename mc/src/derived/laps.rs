//! Takes a whole period of a model's clockwork in one step (Bjesse and Kukula, "Automatic
//! Generalized Phase Abstraction for Formal Verification", 2005).
//!
//! Some latches run through the same values whatever the inputs are: a clock divider, a schedule, a
//! closed plant. Simulation with unknown inputs finds them, and their *orbit*: a stem, and then one
//! *lap* for ever. In an unrolled lap they are constants, so a proof need not learn their values,
//! and what took hundreds of rounds takes a few.

use std::sync::Arc;

use drupe_aig::Edge;
use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::monitors::{add_register, add_rounds, cone_latches, goals};
use crate::unrolling::Origin;
use crate::{Model, Reset, Unrolling};

/// By latch, the value that it has on all runs, if that is known.
type Known = Vec<Option<bool>>;

/// What is known at each step. Latches outside the property's cone never are.
fn known_states(model: &Model, justice: usize) -> impl Iterator<Item = Known> + '_ {
    let mut matters = vec![false; model.aig.node_count()];
    cone_latches(model, justice).iter().for_each(|state| matters[state.node()] = true);
    let first = model.latches.iter().map(|l| l.reset.value().filter(|_| matters[l.state.node()]));
    std::iter::successors(Some(first.collect()), move |known: &Known| {
        let mut values = vec![None; model.aig.node_count()];
        values[Edge::FALSE.node()] = Some(false);
        model.latches.iter().zip(known).for_each(|(l, &value)| values[l.state.node()] = value);
        let get = |values: &Known, edge: Edge| Some(values[edge.node()]? != edge.is_negated());
        for (gate, fanins) in model.aig.gates() {
            values[gate.node()] = match fanins.map(|edge| get(&values, edge)) {
                [Some(false), _] | [_, Some(false)] => Some(false),
                [Some(true), Some(true)] => Some(true),
                _ => None,
            };
        }
        let latches = model.latches.iter();
        Some(latches.map(|l| get(&values, l.next).filter(|_| matters[l.state.node()])).collect())
    })
}

/// The steps of the stem and of a lap, if together they are at most `most`.
pub(crate) fn orbit(model: &Model, justice: usize, most: usize) -> Option<(usize, usize)> {
    let mut seen: HashMap<Known, usize, FxBuildHasher> = HashMap::default();
    let mut steps = known_states(model, justice).enumerate().skip(1).take(most);
    steps.find_map(|(step, known)| seen.insert(known, step).map(|stem| (stem, step - stem)))
}

/// What is known at the start of every lap, unless these steps are no orbit. The stem must not be
/// empty, since it takes care of the resets.
pub(super) fn lap_start(model: &Model, justice: usize, stem: usize, lap: usize) -> Option<Known> {
    let mut states = known_states(model, justice).skip(stem);
    let start = states.next().filter(|_| stem > 0)?;
    (states.nth(lap.checked_sub(1)?)? == start).then_some(start)
}

/// Some steps of the model, as gates of the derived one.
struct Stretch {
    end: Vec<Edge>,
    is_legal: Edge,
    /// By bad signal, whether it holds in any of the steps.
    met: Vec<Edge>,
}

/// Adds the first steps of `model`. Its latches without a constant reset start as `given`, as far
/// as that goes. All else is a new input.
fn add_stretch(derived: &mut Model, model: Model, steps: usize, given: &[Edge]) -> Stretch {
    let (latches, signals) = (model.latches.len(), model.bad.len());
    let mut unrolling = Unrolling::new(Arc::new(model), Origin::Reset);
    let (mut is_legal, mut met) = (Edge::TRUE, vec![Edge::FALSE; signals]);
    for _ in 0..steps {
        let (step, aig) = (unrolling.extend().clone(), unrolling.aig_mut());
        is_legal = aig.and(is_legal, step.legal);
        met.iter_mut().zip(step.bad).for_each(|(met, now)| *met = aig.or(*met, now));
    }
    let mut inputs = given.to_vec();
    inputs.resize_with(unrolling.aig().input_count(), || derived.add_input());
    let roots = [unrolling.state(), &[is_legal], &met].concat();
    let copies = derived.aig.import(unrolling.aig(), &roots, |_, index| inputs[index]);
    let (end, rest) = copies.split_at(latches);
    Stretch { end: end.to_vec(), is_legal: rest[0], met: rest[1..].to_vec() }
}

/// Adds a copy of the model that takes the stem in its first step and a lap in each other, and
/// counts its rounds. The copy meets its constraints or stops counting, so it restricts nothing.
pub(super) fn add_laps(
    derived: &mut Model,
    model: &Model,
    justice: usize,
    (stem, lap): (usize, usize),
    bound: usize,
) {
    let start = lap_start(model, justice, stem, lap).expect("the recipe has been admitted");
    let bad = goals(model, justice).into_iter().map(Into::into).collect();
    let from_reset = Model { bad, ..model.clone() };
    let mut from_start = from_reset.clone();
    for (latch, known) in from_start.latches.iter_mut().zip(&start) {
        latch.reset = known.map_or(Reset::Free, |one| if one { Reset::One } else { Reset::Zero });
    }
    let unknown: Vec<usize> = (0..start.len()).filter(|&index| start[index].is_none()).collect();
    let first = derived.latches.len();
    let states: Vec<Edge> = unknown.iter().map(|_| derived.add_latch(Reset::Zero)).collect();
    let stem = add_stretch(derived, from_reset, stem, &[]);
    let lap = add_stretch(derived, from_start, lap, &states);

    let is_lap = add_register(derived, |_, _| Edge::TRUE);
    for (latch, &index) in derived.latches[first..].iter_mut().zip(&unknown) {
        latch.next = derived.aig.ite(is_lap, lap.end[index], stem.end[index]);
    }
    let is_legal = derived.aig.ite(is_lap, lap.is_legal, stem.is_legal);
    let has_strayed = add_register(derived, |aig, own| aig.or(own, !is_legal));
    let counts = derived.aig.and_all([is_lap, is_legal, !has_strayed]);
    let goals: Vec<Edge> = lap.met.iter().map(|&met| derived.aig.and(counts, met)).collect();
    add_rounds(derived, &goals, bound);
}
