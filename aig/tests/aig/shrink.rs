//! Shrinking as a whole. Each pass has its own test beside it.

use drupe_aig::{Aig, Edge, Effort, shrink, simplify};
use drupe_solver::Budget;
use fastrand::Rng;

use crate::circuits::{random, tables};

const EFFORTS: [Effort; 3] = [Effort::Quick, Effort::Normal, Effort::Thorough];

/// Returns the gates before and after.
fn assert_promises(seed: u64, effort: Effort, budget: &mut Budget) -> [usize; 2] {
    let (aig, roots) = random(seed, 10, 250);
    let (small, edges) = shrink(&aig, &roots, effort, budget);
    assert_eq!(tables(&small, &edges), tables(&aig, &roots), "seed {seed}");
    assert!(small.gate_count() <= aig.cone_size(&roots));
    for (&before, &after) in roots.iter().zip(&edges) {
        let allowed = aig.support(&[before]);
        assert!(small.support(&[after]).iter().all(|input| allowed.contains(input)));
    }
    [aig.cone_size(&roots), small.gate_count()]
}

#[test]
fn every_effort_keeps_the_functions_and_halves_random_circuits() {
    for (effort, seeds) in EFFORTS.into_iter().zip([600, 200, 40]) {
        let sizes = (0..seeds).map(|seed| assert_promises(seed, effort, &mut Budget::unlimited()));
        let [before, after] = sizes.fold([0, 0], |[a, b], [c, d]| [a + c, b + d]);
        assert!(2 * after < before, "{effort:?} leaves {after} of {before} gates");
    }
}

#[test]
fn the_budget_may_end_anywhere() {
    for seed in 0..900 {
        let ticks = Rng::with_seed(seed).usize(..1 << (seed % 18)) as u64;
        assert_promises(
            seed,
            EFFORTS[seed as usize / 300],
            &mut Budget::unlimited().with_ticks(ticks),
        );
    }
    assert_promises(1, Effort::Thorough, &mut Budget::unlimited().with_memory(0));
    assert_promises(1, Effort::Thorough, &mut Budget::unlimited().with_terminator(&|| true));
}

#[test]
fn simplifying_keeps_the_functions() {
    for seed in 0..500 {
        let (aig, roots) = random(seed, 10, 250);
        let (small, edges) = simplify(&aig, &roots, &mut Budget::unlimited());
        assert_eq!(tables(&small, &edges), tables(&aig, &roots));
        assert!(small.gate_count() <= aig.cone_size(&roots));
    }
}

#[test]
fn roots_may_be_missing_constant_or_repeated() {
    let mut aig = Aig::new();
    let (x, y) = (aig.input(), aig.input());
    let both = aig.and(x, y);
    for roots in [&[][..], &[Edge::TRUE, Edge::FALSE], &[!y, both, Edge::TRUE, !both, both]] {
        for effort in EFFORTS {
            let (small, edges) = shrink(&aig, roots, effort, &mut Budget::unlimited());
            assert_eq!(tables(&small, &edges), tables(&aig, roots));
        }
    }
}

#[test]
fn a_deep_chain_needs_no_deep_stack() {
    let mut aig = Aig::new();
    let inputs: Vec<Edge> = (0..300).map(|_| aig.input()).collect();
    let root = (0..100_000).fold(inputs[0], |chain, i| aig.and(!chain, inputs[(7 * i + 1) % 300]));
    let (small, edges) = shrink(&aig, &[root], Effort::Quick, &mut Budget::unlimited());
    let mut bits = Rng::with_seed(0);
    let words: Vec<u64> =
        inputs.iter().map(|_| bits.u64(..) | bits.u64(..) | bits.u64(..)).collect();
    let word = |aig: &Aig, edge| aig.simulate(|index| words[index]).word(edge);
    assert_eq!(word(&small, edges[0]), word(&aig, root));
}
