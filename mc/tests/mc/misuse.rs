//! A careless caller gets an error, and never a panic or a wrong answer.

use drupe_aig::{Aig, Edge};
use drupe_mc::{Certificate, Checker, Engine, Error, Flaw, Model, Options, Reset, Unrolling};
use drupe_mc::{Verdict, Witness, check, check_certificate, check_witness};
use drupe_solver::Budget;

use crate::{circuits, options, run};

const FOREIGN: Edge = Edge::from_code(2000);

#[test]
fn every_function_refuses_a_malformed_model() {
    let edits: [fn(&mut Model); 13] = [
        |model| drop(model.latches.pop()),
        |model| model.latches.push(model.latches[0].clone()),
        |model| model.latches[0].next = FOREIGN,
        |model| model.latches[0].state = FOREIGN,
        |model| model.latches[0].state = !model.latches[0].state,
        |model| model.latches[0].reset = Reset::Function(FOREIGN),
        |model| model.latches[0].reset = Reset::Function(!model.latches[0].state),
        |model| model.inputs[0].edge = Edge::FALSE,
        |model| model.add_bad(FOREIGN),
        |model| model.add_constraint(FOREIGN),
        |model| model.outputs.push(FOREIGN.into()),
        |model| _ = model.aig.input(),
        |model| model.aig = Aig::new(),
    ];
    let sound = circuits::delay_line(2);
    let witness =
        Witness { properties: vec![0], initial: vec![false; 2], inputs: vec![vec![false]] };
    for edit in edits {
        let (mut model, budget) = (sound.clone(), &mut Budget::unlimited());
        edit(&mut model);
        let errors = [
            check(&model, &Options::default(), budget).err(),
            Checker::new(model.clone(), Options::default()).err(),
            Unrolling::from_reset(model.clone()).err(),
            Unrolling::from_any_state(model.clone()).err(),
        ];
        assert!(errors.iter().all(|error| matches!(error, Some(Error::Malformed(_)))), "{model:?}");
        let flaws = [
            model.simulate(&witness).err(),
            model.first_failures(&witness).err(),
            check_witness(&model, &witness).err(),
            check_certificate(&model, &Certificate::by_position(sound.clone(), &model), budget)
                .err(),
        ];
        assert!(flaws.iter().all(|flaw| matches!(flaw, Some(Flaw::Model(_)))), "{model:?}");
        let broken = Certificate::by_position(model, &sound);
        assert!(matches!(check_certificate(&sound, &broken, budget), Err(Flaw::Shape(_))));
    }
}

#[test]
fn a_witness_without_steps_or_of_another_width_is_refused() {
    let mut model = circuits::delay_line(1);
    model.bad[0].edge = Edge::TRUE;
    let flaw =
        |initial, inputs| check_witness(&model, &Witness { properties: vec![0], initial, inputs });
    assert!(matches!(flaw(vec![false], vec![]), Err(Flaw::Unreached { .. })));
    assert!(matches!(flaw(vec![], vec![vec![false]]), Err(Flaw::Shape(_))));
    assert!(matches!(flaw(vec![false], vec![vec![false], vec![]]), Err(Flaw::Shape(_))));
}

#[test]
fn odd_options_still_give_the_verdict() {
    let model = circuits::counter(4, 10, 13);
    for (engine, threads) in
        [(Engine::Portfolio, 0), (Engine::Portfolio, usize::MAX), (Engine::Avy, 0)]
    {
        let mut options = options(engine, &[("reduce_model", 0)]);
        options.threads = threads;
        options.interpolation.minimize = 2;
        options.interpolation.effort = u32::MAX;
        assert!(matches!(run(&model, &options, u64::MAX).verdict, Verdict::Safe(_)));
    }
}

#[test]
fn a_property_that_the_model_lacks_has_no_verdict() {
    let mut checker = Checker::new(Model::new(), Options::default()).unwrap();
    assert_eq!(checker.run_all(&mut Budget::unlimited(), &mut |_| {}), Ok(None));
    assert!(matches!(checker.run(&mut Budget::unlimited()).unwrap().verdict, Verdict::Safe(_)));
    assert!(checker.verdict(0).is_none() && checker.model().with_property(0).is_err());
}
