//! Any preference and any order give valid interpolants, and the defaults are what they claim.

use drupe_itp::{
    Candidate, Colour, ColourOrder, Core, CoreFirst, Origin, Outcome, OutsideProof, Shape, Tuning,
    label, replay, replay_with, verify,
};
use drupe_solver::Budget;

use crate::proofs::check_lrat;
use crate::support::*;

#[test]
fn any_heuristics_give_interpolants() {
    for_seeds(40, |random| {
        let (formula, options, salt) = (random.large(), random.options(), random.below(100));
        let (tuning, budget) = (&options.tuning, &mut Budget::unlimited());
        let mut solver = load(&formula, random.engine());
        assert!(matches!(solver.solve(), Outcome::Unsat(_)));
        let mirror = || solver.solver().tracer().clone();
        let rank = |clause: Candidate| {
            let colour = clause.colour.map_or(0, |colour| colour.0);
            (salt * clause.len as u32 + colour + u32::from(clause.in_core)) % 3
        };
        let core = mirror().trim_with(&|clause| rank(clause) == 0, tuning, budget).unwrap();
        check_lrat(&formula, &core);
        let proof = replay_with(core, &rank, tuning, budget).unwrap();
        let found = label(&proof, &options, budget).unwrap();
        assert_eq!(verify(&formula, &Shape::Sequence, &found, budget), Ok(None));

        let same = |a: &Core, b: &Core| assert_eq!(format!("{a:?}"), format!("{b:?}"));
        let core = mirror().trim(tuning, budget).unwrap();
        same(&core, &mirror().trim_with(&CoreFirst, tuning, budget).unwrap());
        let mut ordered = tuning.clone();
        ordered.colour_order(true);
        let by_switch = replay(core.clone(), &ordered, budget).unwrap();
        same(by_switch.core(), replay_with(core, &ColourOrder, tuning, budget).unwrap().core());
    });
}

#[test]
fn trim_takes_the_preferred_reason() {
    // Either group leads from 2 to 3.
    let formula = formula(&[&[&[-2, 3]], &[&[-2, 3]], &[&[1, 2], &[1, -3], &[-1, 4], &[-1, -4]]]);
    for (input, colour) in [Colour::A, Colour::B].into_iter().enumerate() {
        let mut proof = OutsideProof::new(&formula).unwrap();
        proof.add(&lits(&[1])).unwrap();
        let prefers = |clause: Candidate| clause.colour == Some(colour);
        let core = proof.finish_with(&prefers, &Tuning::default(), &mut Budget::unlimited());
        assert_eq!(core.unwrap().leaves().next().unwrap().origin, Origin::Input(input));
    }
}
