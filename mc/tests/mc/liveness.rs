//! Justice properties against a search of the whole state graph.

use drupe_aig::Edge;
use drupe_mc::{
    Addition, Certificate, Engine, Flaw, Lasso, LassoSearch, Latch, LiveChecker, LiveVerdict,
    Model, Options, Reset, Witness, check_certificate,
};
use drupe_solver::{Budget, Stop};
use fastrand::Rng;

use crate::{circuits, options};

/// A random model with two justice properties, and without bad signals.
fn random(seed: u64) -> Model {
    let (mut model, mut random) = (circuits::with_reset_functions(seed), Rng::with_seed(seed + 1));
    let mut pool: Vec<Edge> = model.latches.iter().flat_map(|l| [l.state, l.next]).collect();
    pool.extend(std::mem::take(&mut model.bad).iter().map(|bad| bad.edge));
    let mut signals = |most: usize| -> Vec<Edge> {
        (0..random.usize(..=most))
            .map(|_| pool[random.usize(..pool.len())] ^ random.bool())
            .collect()
    };
    model.add_justice(signals(3));
    model.add_justice(signals(2));
    model.fairness = signals(1).into_iter().map(Into::into).collect();
    model
}

/// Whether some strongly connected part of the reachable graph has a move for each goal.
fn has_fair_loop(model: &Model, justice: usize) -> bool {
    let mut goals = model.justice[justice].signals.clone();
    goals.extend(model.fairness.iter().map(|signal| signal.edge).chain([Edge::TRUE]));
    let (latches, states) = (model.latches.len(), 1_usize << model.latches.len());
    let (mut moves, mut seconds) = (vec![Vec::<(usize, usize)>::new(); states], Vec::new());
    let mut given = vec![false; model.aig.node_count()];
    for choice in 0..states << model.inputs.len() {
        let variables =
            model.latches.iter().map(|l| l.state).chain(model.inputs.iter().map(|i| i.edge));
        variables.enumerate().for_each(|(i, edge)| given[edge.node()] = choice >> i & 1 == 1);
        let values = model.aig.simulate(|i| given[model.aig.inputs()[i].node()].into());
        if model.constraints.iter().all(|constraint| values.value(constraint.edge)) {
            let next =
                (0..latches).map(|i| usize::from(values.value(model.latches[i].next)) << i).sum();
            let met: usize =
                (0..goals.len()).map(|i| usize::from(values.value(goals[i])) << i).sum();
            moves[choice % states].push((next, met));
            let is_reset = |l: &Latch| values.value(l.state) == values.value(l.start());
            seconds.extend(model.latches.iter().all(is_reset).then_some(next));
        }
    }
    let reach = |mut open: Vec<usize>| {
        let mut seen = vec![false; states];
        while let Some(state) = open.pop() {
            if !std::mem::replace(&mut seen[state], true) {
                open.extend(moves[state].iter().map(|&(next, _)| next));
            }
        }
        seen
    };
    let (reachable, from): (_, Vec<_>) =
        (reach(seconds), (0..states).map(|s| reach(vec![s])).collect());
    (0..states).filter(|&root| reachable[root]).any(|root| {
        let onward = (0..states).filter(|&state| from[root][state]).flat_map(|state| &moves[state]);
        let inside = onward.filter(|&&(next, _)| from[next][root]);
        inside.fold(0, |all, (_, met)| all | met) == (1 << goals.len()) - 1
    })
}

/// Pauses often, so that every stage has to go on where it was.
fn decide(model: &Model, justice: usize, options: Options) -> LiveVerdict {
    let mut checker = LiveChecker::new(model.clone(), justice, options).unwrap();
    let turns = (10..32).map(|bits| Budget::unlimited().with_ticks(1 << bits));
    let mut verdicts = turns.map(|mut budget| checker.run(&mut budget, &mut |_| {}).unwrap());
    verdicts.find(|verdict| !matches!(verdict, LiveVerdict::Unknown(Stop::Ticks))).unwrap()
}

fn certifies(model: &Model, certificate: &Certificate) -> bool {
    check_certificate(model, certificate, &mut Budget::unlimited()).is_ok()
}

#[test]
fn verdicts_agree_with_the_state_graph() {
    let (mut failures, mut joined) = (0, 0);
    for seed in 0..75 {
        let (model, mut proofs) = (random(seed), Vec::new());
        for justice in 0..2 {
            let engine = [Engine::Portfolio, Engine::Pdr, Engine::Avy][seed as usize % 3];
            match (decide(&model, justice, options(engine, &[])), has_fair_loop(&model, justice)) {
                (LiveVerdict::Holds(certificate), false) => proofs.push(*certificate),
                (LiveVerdict::Fails(lasso), true) => {
                    assert_eq!(lasso.trace().properties, [justice]);
                    failures += 1;
                }
                other => panic!("seed {seed}, j{justice}: {other:?}"),
            }
        }
        assert!(proofs.iter().all(|proof| certifies(&model, proof)), "seed {seed}");
        if proofs.len() == 2 {
            let both = Certificate::join(&model, &proofs).unwrap();
            assert!(both.circuit.recipe.len() == 2 && certifies(&model, &both), "seed {seed}");
            joined += 1;
        }
    }
    assert!(failures > 30 && joined > 6, "{failures} failures, {joined} joined");
}

#[test]
fn one_search_finds_the_lassos_of_all_properties() {
    for seed in 0..100 {
        let (model, mut options) = (random(seed), Options::default());
        options.depth = Some(40);
        let (mut search, mut open) =
            (LassoSearch::new(model.clone(), &options).unwrap(), vec![0, 1]);
        while let Ok(lasso) = search.find(&open, &mut Budget::unlimited()).unwrap() {
            open.retain(|index| lasso.trace().properties != [*index]);
        }
        let holding: Vec<usize> = (0..2).filter(|&index| !has_fair_loop(&model, index)).collect();
        assert_eq!(open, holding, "seed {seed}");
    }
}

#[test]
fn each_derived_model_is_safe_only_without_a_fair_loop() {
    for seed in 0..100 {
        let model = random(seed);
        let is_safe = |addition| {
            crate::run(&model.derive(&[addition]).unwrap(), &Options::default(), u64::MAX)
        };
        let is_safe = |addition| matches!(is_safe(addition).verdict, drupe_mc::Verdict::Safe(_));
        let fails = has_fair_loop(&model, 0);
        assert_eq!(is_safe(Addition::Loop { justice: 0 }), !fails, "seed {seed}");
        assert!(!(fails && is_safe(Addition::Rounds { justice: 0, bound: 3 })), "seed {seed}");
    }
}

/// A random model whose first three latches count by themselves, and matter to fairness.
fn with_clock(seed: u64) -> Model {
    let (mut model, mut carry) = (random(seed), Edge::TRUE);
    for latch in &mut model.latches[..3] {
        (latch.reset, latch.next) = (Reset::Zero, model.aig.xor(latch.state, carry));
        carry = model.aig.and(latch.state, carry);
    }
    model.fairness.push(carry.into());
    model
}

#[test]
fn laps_are_safe_only_without_a_fair_loop() {
    let (mut failures, mut proofs, mut joined) = (0, 0, 0);
    for seed in 0..120 {
        let (model, mut parts) = (with_clock(seed), Vec::new());
        for justice in 0..2 {
            let fails = has_fair_loop(&model, justice);
            // Any later start will do, and any multiple of the period.
            let (stem, lap) = (24 + seed as usize % 8, 8 << justice);
            let addition = Addition::Laps { justice, bound: 2, stem, lap };
            let Ok(derived) = model.derive(&[addition]) else { continue };
            failures += usize::from(fails);
            let verdict = crate::run(&derived, &options(Engine::Pdr, &[]), u64::MAX).verdict;
            if let drupe_mc::Verdict::Safe(mut certificate) = verdict {
                certificate.circuit.recipe = vec![addition];
                assert!(!fails && certifies(&model, &certificate), "seed {seed}, j{justice}");
                parts.push(*certificate);
            }
        }
        proofs += parts.len();
        if parts.len() == 2 {
            assert!(certifies(&model, &Certificate::join(&model, &parts).unwrap()), "seed {seed}");
            joined += 1;
        }
    }
    assert!(failures > 30 && proofs > 30 && joined > 6, "{failures}, {proofs}, {joined}");
}

#[test]
fn verdicts_on_clockwork_agree_with_the_state_graph() {
    for seed in 0..40 {
        let model = with_clock(seed);
        match (decide(&model, 0, Options::default()), has_fair_loop(&model, 0)) {
            (LiveVerdict::Holds(proof), false) => assert!(certifies(&model, &proof), "seed {seed}"),
            (LiveVerdict::Fails(_), true) => {}
            other => panic!("seed {seed}: {other:?}"),
        }
    }
}

#[test]
fn a_long_wait_is_a_few_laps() {
    // A request is served when a clock of 512 steps wraps around.
    let (mut model, mut wraps) = (Model::new(), Edge::TRUE);
    for index in 0..9 {
        let bit = model.add_latch(Reset::Zero);
        model.latches[index].next = model.aig.xor(bit, wraps);
        wraps = model.aig.and(bit, wraps);
    }
    let request = model.add_input();
    let [was_asked, is_served] = [(); 2].map(|()| model.add_latch(Reset::Zero));
    let serves = model.aig.and(was_asked, wraps);
    model.latches[9].next = model.aig.or(was_asked, request);
    model.latches[10].next = model.aig.or(is_served, serves);
    let waits = model.aig.and(was_asked, !is_served);
    model.add_justice(vec![waits]);
    let LiveVerdict::Holds(proof) = decide(&model, 0, Options::default()) else { panic!() };
    assert!(matches!(proof.circuit.recipe[..], [Addition::Laps { lap: 512, .. }]));
    assert!(certifies(&model, &proof));
    for (stem, lap) in [(512, 511), (512, 256), (512, 0), (0, 512), (usize::MAX, 512)] {
        let addition = Addition::Laps { justice: 0, bound: 4, stem, lap };
        assert!(matches!(model.derive(&[addition]), Err(drupe_mc::Error::Recipe(_))), "{addition}");
    }
}

/// A counter that must not count for ever, beside a bit of no concern.
fn endless_counter() -> Model {
    let mut model = circuits::counter(2, 3, 3);
    let at_three = std::mem::take(&mut model.bad)[0].edge;
    model.add_justice(vec![at_three, !at_three]);
    model
}

#[test]
fn a_lasso_must_close_and_meet_every_goal() {
    let model = endless_counter();
    let replay = |enables: &str, properties| {
        let inputs = enables.bytes().map(|digit| vec![digit == b'1']).collect();
        Lasso::new(&model, Witness { properties, initial: vec![false; 2], inputs })
    };
    assert_eq!(replay("1111", vec![0]).unwrap().loop_start(), 0);
    assert_eq!(replay("011111", vec![0]).unwrap().loop_start(), 2);
    for (enables, properties, words) in [
        ("111", vec![0], "no loop"),
        ("", vec![0], "no loop"),
        ("1110", vec![0], "never holds in the loop from step 3"),
        ("1111", vec![1], "names j1"),
        ("1111", vec![], "no property"),
    ] {
        let flaw = replay(enables, properties).unwrap_err();
        assert!(matches!(&flaw, Flaw::Shape(cause) if cause.contains(words)), "{flaw}");
    }
}

#[test]
fn latches_outside_the_cone_are_brought_into_the_loop() {
    // They count on their own, unless an input holds them. Three bits wrap around soon, and 40 never.
    for bits in [3, 40] {
        let mut model = endless_counter();
        let mut carry = !model.add_input();
        for index in 2..2 + bits {
            let bit = model.add_latch(Reset::Zero);
            model.latches[index].next = model.aig.xor(bit, carry);
            carry = model.aig.and(bit, carry);
        }
        assert!(matches!(decide(&model, 0, Options::default()), LiveVerdict::Fails(_)));
    }
}

#[test]
fn a_depth_bounds_the_lasso() {
    let within = |depth| {
        let mut options = Options::default();
        (options.depth, options.shortest) = (Some(depth), true);
        decide(&endless_counter(), 0, options)
    };
    assert!(matches!(within(2), LiveVerdict::Unknown(Stop::Depth)));
    for depth in [3, 9] {
        assert!(
            matches!(within(depth), LiveVerdict::Fails(lasso) if lasso.trace().inputs.len() == 4)
        );
    }
}

#[test]
fn a_recipe_is_held_to_the_model() {
    let model = endless_counter();
    for addition in [
        Addition::Loop { justice: 1 },
        Addition::Rounds { justice: 0, bound: usize::MAX },
        Addition::Slot { port: 0, delay: 0 },
        Addition::Whole { port: 0 },
    ] {
        assert!(matches!(model.derive(&[addition]), Err(drupe_mc::Error::Recipe(_))), "{addition}");
    }
}
