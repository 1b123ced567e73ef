//! Each step, and the whole, against explicit-state search on random models.

use drupe_aig::{Aig, Edge, Simulation};
use fastrand::Rng;

use super::*;
use crate::certificate::Invariant;
use crate::{Reset, Witness, check_witness};

const MODELS: u64 = 1500;

fn below(random: &mut Rng, limit: usize) -> usize {
    random.u32(..limit as u32) as usize
}

fn preprocess(model: &Model, tuning: &Tuning, budget: &mut Budget) -> Result<Preprocessor, Stop> {
    let mut preprocessor = Preprocessor::new(model, tuning, budget)?;
    preprocessor.run(budget)?;
    Ok(preprocessor)
}

fn reduced(model: &Model, level: u32) -> Model {
    let done = preprocess(model, &tuning(level), &mut Budget::unlimited()).unwrap();
    Model::clone(done.reduction.model())
}

/// Some latches are twins of others, with the same next state in another form.
fn random_model(seed: u64) -> Model {
    let mut random = Rng::with_seed(seed);
    let mut model = Model::new();
    let mut pool = vec![Edge::FALSE];
    for _ in 0..2 + below(&mut random, 4) {
        let resets = [Reset::Zero, Reset::Zero, Reset::One, Reset::One, Reset::Free];
        pool.push(model.add_latch(resets[below(&mut random, resets.len())]));
        if model.inputs.len() < 2 && below(&mut random, 2) == 0 {
            pool.push(model.add_input());
        }
    }
    let originals = model.latches.len();
    let twins = below(&mut random, 3);
    (0..twins).for_each(|index| pool.push(model.add_latch(model.latches[index].reset)));
    let pick = |pool: &[Edge], random: &mut Rng| pool[below(random, pool.len())] ^ random.bool();
    for _ in 0..4 + below(&mut random, 24) {
        let [a, b, c] = [(); 3].map(|()| pick(&pool, &mut random));
        pool.push(match below(&mut random, 4) {
            0 => model.aig.xor(a, b),
            1 => model.aig.ite(a, b, c),
            _ => model.aig.and(a, b),
        });
    }
    model.latches.iter_mut().for_each(|latch| latch.next = pick(&pool, &mut random));
    for _ in 0..below(&mut random, 3) {
        let [a, b] = [(); 2].map(|()| pick(&pool, &mut random));
        let either = model.aig.or(a, b);
        model.add_constraint(either);
    }
    for index in 0..twins {
        // The twin goes astray only where this signal is false: a constraint, or any other.
        let guard = model.constraints.first().map_or(pick(&pool, &mut random), |c| c.edge);
        let (next, other) = (model.latches[index].next, pick(&pool, &mut random));
        model.latches[originals + index].next = model.aig.ite(guard, next, other);
    }
    for _ in 0..below(&mut random, 3) {
        let bad = model.aig.and_all([(); 3].map(|()| pick(&pool, &mut random)));
        model.add_bad(bad);
    }
    model
}

/// Level 0 keeps the cone of influence, 1 also merges latches, and 2 does everything.
fn tuning(level: u32) -> Tuning {
    Tuning { reduce_model: level >= 1, reduce_logic: level >= 2, ..Tuning::default() }
}

fn bits(word: usize, count: usize) -> Vec<bool> {
    (0..count).map(|bit| word >> bit & 1 == 1).collect()
}

/// One step of a model, in a circuit that extends its own. States and inputs are bit sets.
struct Moment<'m> {
    model: &'m Model,
    values: Simulation,
}

impl<'m> Moment<'m> {
    fn new(model: &'m Model, aig: &Aig, state: usize, inputs: usize) -> Self {
        let (row, mut words) = (inputs | state << model.inputs.len(), vec![0; aig.node_count()]);
        model.variables().enumerate().for_each(|(bit, v)| words[v.node()] = row as u64 >> bit);
        Moment { model, values: aig.simulate(|index| words[aig.inputs()[index].node()]) }
    }

    fn is_legal(&self) -> bool {
        self.model.constraints.iter().all(|constraint| self.values.value(constraint.edge))
    }

    fn failing_property(&self) -> Option<usize> {
        self.model.bad.iter().position(|bad| self.values.value(bad.edge))
    }

    fn successor(&self) -> usize {
        let nexts = self.model.latches.iter().map(|latch| self.values.value(latch.next));
        nexts.rev().fold(0, |state, value| 2 * state + usize::from(value))
    }
}

fn reset_states(model: &Model) -> impl Iterator<Item = usize> {
    (0..1 << model.latches.len()).filter(|state| {
        let mut latches = model.latches.iter().enumerate();
        latches.all(|(bit, latch)| latch.reset.value() != Some(state >> bit & 1 == 0))
    })
}

/// Breadth-first search for a shortest counterexample, or else all reachable states.
fn search(model: &Model) -> Result<Vec<usize>, Witness> {
    let start = |state| Witness { initial: bits(state, model.latches.len()), ..Witness::default() };
    let mut reached: Vec<_> = reset_states(model).map(|state| (state, start(state))).collect();
    let mut next = 0;
    while let Some((state, trace)) = reached.get(next).cloned() {
        next += 1;
        for inputs in 0..1 << model.inputs.len() {
            let moment = Moment::new(model, &model.aig, state, inputs);
            let mut trace = trace.clone();
            trace.inputs.push(bits(inputs, model.inputs.len()));
            if moment.is_legal() && moment.failing_property().is_some() {
                return Err(trace);
            }
            if moment.is_legal() && reached.iter().all(|&(old, _)| old != moment.successor()) {
                reached.push((moment.successor(), trace));
            }
        }
    }
    Ok(reached.into_iter().map(|(state, _)| state).collect())
}

/// Certifaiger's base, step and safety conditions, by enumeration.
fn assert_invariant(model: &Model, aig: &Aig, holds: Edge) {
    let legal_steps = |state| {
        let steps = (0..1 << model.inputs.len()).map(move |i| Moment::new(model, aig, state, i));
        steps.filter(Moment::is_legal)
    };
    let is_good = |state| legal_steps(state).all(|moment| moment.values.value(holds));
    assert!(reset_states(model).all(is_good));
    for moment in (0..1 << model.latches.len()).flat_map(legal_steps) {
        if moment.values.value(holds) {
            assert_eq!(moment.failing_property(), None);
            assert!(is_good(moment.successor()));
        }
    }
}

/// Solves the reduced model, and checks the evidence on the original. Returns whether it is safe.
fn assert_evidence_lifts(original: &Model, reduction: &Reduction) -> bool {
    let reduced = reduction.model();
    reduced.validate().unwrap();
    match (search(reduced), search(original)) {
        (Ok(states), Ok(_)) => {
            let mut aig = reduced.aig.with_same_inputs();
            let cubes = states.iter().map(|state| {
                let latches = reduced.latches.iter().enumerate();
                aig.and_all(latches.map(|(bit, latch)| latch.state ^ (state >> bit & 1 == 0)))
            });
            let cubes: Vec<Edge> = cubes.collect();
            let reachable = aig.or_all(cubes);
            let lifted = reduction.lift_invariant(Invariant { aig, holds: reachable, depth: 1 });
            let mut aig = original.aig.clone();
            let holds = aig.import(&lifted.aig, &[lifted.holds], |aig, i| aig.inputs()[i])[0];
            assert_invariant(original, &aig, holds);
            true
        }
        (Err(witness), Err(shortest)) => {
            let lifted = reduction.lift_witness(witness);
            let mut claims = (0..original.bad.len())
                .map(|property| Witness { properties: vec![property], ..lifted.clone() });
            let last = shortest.inputs.len() - 1;
            assert!(claims.any(|claim| check_witness(original, &claim).ok() == Some(last)));
            false
        }
        _ => panic!("the verdict has changed for {original:?}"),
    }
}

/// Also checks that the models give the step something to do, and have both verdicts.
fn assert_sound(step: impl Fn(&mut Reduction)) {
    let (mut safe, mut reduced) = (0, 0);
    for model in (0..MODELS).map(random_model) {
        let mut reduction = Reduction::new(&model);
        let before = reduction.model().aig.node_count();
        step(&mut reduction);
        reduced += u64::from(reduction.model().aig.node_count() < before);
        safe += u64::from(assert_evidence_lifts(&model, &reduction));
    }
    assert!(reduced > MODELS / 10, "only {reduced} models got smaller");
    assert!((MODELS / 10..MODELS * 9 / 10).contains(&safe), "{safe} models are safe");
}

#[test]
fn merging_twins_is_sound() {
    assert_sound(|reduction| {
        _ = Step::MergeTwins.take(reduction, 1, &mut Budget::unlimited()).unwrap()
    });
}

/// Pairs of rings of latches with logic between them. One of each pair holds the negated values.
fn twin_rings(length: usize) -> Model {
    let mut model = Model::new();
    for _ in 0..2 {
        let (feed, enable) = (model.add_input(), model.add_input());
        let [a, b] = [false, true].map(|inverted| {
            let (first, reset) =
                (model.latches.len(), if inverted { Reset::One } else { Reset::Zero });
            let ring: Vec<Edge> = (0..length).map(|_| model.add_latch(reset) ^ inverted).collect();
            let mut source = model.aig.or(feed, ring[length - 1]);
            for (index, &stage) in ring.iter().enumerate() {
                model.latches[first + index].next = model.aig.and(enable, source) ^ inverted;
                source = stage;
            }
            source
        });
        let differ = model.aig.xor(a, b);
        model.add_bad(differ);
    }
    model
}

#[test]
fn twin_rings_are_merged_in_linear_time() {
    let [short, long] = [300, 3000].map(|length| {
        let mut budget = Budget::unlimited();
        let done = preprocess(&twin_rings(length), &tuning(2), &mut budget).unwrap();
        assert_eq!(done.reduction.model().bad[0].edge, Edge::FALSE);
        budget.spent()
    });
    assert!(long < 15 * short, "{short} and {long} ticks");
}

#[test]
fn merging_latches_is_sound() {
    assert_sound(|reduction| {
        _ = Step::Merge(Candidates::Latches).take(reduction, 1, &mut Budget::unlimited()).unwrap()
    });
}

#[test]
fn merging_all_signals_is_sound() {
    assert_sound(|reduction| {
        _ = Step::Merge(Candidates::All).take(reduction, 1, &mut Budget::unlimited()).unwrap()
    });
}

#[test]
fn simplifying_is_sound() {
    assert_sound(|reduction| {
        _ = Step::Simplify.take(reduction, 1, &mut Budget::unlimited()).unwrap()
    });
}

#[test]
fn steps_that_run_out_of_ticks_are_sound() {
    assert_sound(|reduction| {
        let ticks = Rng::with_seed(reduction.model().aig.node_count() as u64).u64(..1000);
        for step in [Step::MergeTwins, Step::Merge(Candidates::All), Step::Simplify] {
            let result = step.take(reduction, 1, &mut Budget::unlimited().with_ticks(ticks));
            assert!(matches!(result, Ok(_) | Err(Stop::Ticks)));
        }
    });
}

#[test]
fn what_an_unfinished_correspondence_keeps_is_sound() {
    let (step, mut salvaged) = (Step::Merge(Candidates::All), 0);
    for model in (0..MODELS).map(random_model) {
        let mut whole = Budget::unlimited();
        step.take(&mut Reduction::new(&model), 1, &mut whole).unwrap();
        for percent in [80, 90, 99] {
            let mut reduction = Reduction::new(&model);
            let before = reduction.model().aig.node_count();
            let mut part = Budget::unlimited().with_ticks(whole.spent() * percent / 100);
            let is_cut = step.take(&mut reduction, 1, &mut part).is_err();
            if is_cut && reduction.model().aig.node_count() < before {
                assert_evidence_lifts(&model, &reduction);
                salvaged += 1;
            }
        }
    }
    assert!(salvaged >= 10, "only {salvaged} runs kept anything");
}

#[test]
fn later_passes_finish_what_the_first_could_not() {
    let (model, mut tuning) = (twin_rings(300), tuning(2));
    tuning.reduce_ticks = 1;
    let mut passes = preprocess(&model, &tuning, &mut Budget::unlimited()).unwrap();
    assert_ne!(passes.reduction.model().bad[0].edge, Edge::FALSE);
    let mut last_pause = 0;
    while passes.pause() < u64::MAX {
        assert!(std::mem::replace(&mut last_pause, passes.pause()) < passes.pause());
        passes.wait(last_pause);
        passes.run(&mut Budget::unlimited()).unwrap();
    }
    assert_eq!(passes.reduction.model().bad[0].edge, Edge::FALSE);
}

#[test]
fn every_level_is_sound() {
    for model in (MODELS..2 * MODELS).map(random_model) {
        for level in 0..=2 {
            let done = preprocess(&model, &tuning(level), &mut Budget::unlimited()).unwrap();
            assert_evidence_lifts(&model, &done.reduction);
        }
    }
}

/// Counts up when `enable` is set. The two styles share no structure.
fn add_counter(model: &mut Model, enable: Edge, bits: usize, ripple: bool) -> Vec<Edge> {
    let first = model.latches.len();
    let count: Vec<Edge> = (0..bits).map(|_| model.add_latch(Reset::Zero)).collect();
    let mut carry = enable;
    for (index, &bit) in count.iter().enumerate() {
        let flips = model.aig.and_all(count[..index].iter().copied().chain([enable]));
        model.latches[first + index].next = model.aig.xor(bit, if ripple { carry } else { flips });
        carry = model.aig.and(carry, bit);
    }
    count
}

#[test]
fn twin_counters_are_merged() {
    let mut model = Model::new();
    let enable = model.add_input();
    let [a, b] = [true, false].map(|ripple| add_counter(&mut model, enable, 24, ripple));
    let differ = model.aig.xor(a[23], b[23]);
    model.add_bad(differ);
    let reduced = reduced(&model, 1);
    assert_eq!((reduced.bad[0].edge, reduced.latches.len()), (Edge::FALSE, 0));
}

#[test]
fn a_bit_that_no_simulation_reaches_is_not_constant() {
    let mut model = Model::new();
    let enable = model.add_input();
    let count = add_counter(&mut model, enable, 40, true);
    model.add_bad(count[39]);
    let reduced = reduced(&model, 2);
    assert_eq!(reduced.latches.len(), 40);
}

#[test]
fn a_latch_that_a_constraint_keeps_low_is_constant() {
    let mut model = Model::new();
    let (input, latch) = (model.add_input(), model.add_latch(Reset::Zero));
    model.latches[0].next = input;
    model.add_constraint(!input);
    model.add_bad(latch);
    let reduced = reduced(&model, 1);
    assert_eq!((reduced.bad[0].edge, reduced.constraints.len()), (Edge::FALSE, 1));
}

#[test]
fn an_interruption_is_reported() {
    let mut budget = Budget::unlimited().with_terminator(&|| true);
    assert_eq!(
        preprocess(&random_model(0), &tuning(2), &mut budget).err(),
        Some(Stop::Interrupted)
    );
}
