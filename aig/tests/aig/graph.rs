//! Building, copying and simulating graphs.

use drupe_aig::{Aig, Classes, Edge};
use fastrand::Rng;

use crate::circuits::{pick, random, tables};

#[test]
fn operators_have_their_truth_tables() {
    for seed in 0..200 {
        let mut bits = Rng::with_seed(seed);
        let mut aig = Aig::new();
        let mut pool: Vec<Edge> = (0..4).map(|_| aig.input()).collect();
        for _ in 0..40 {
            let [a, b, c] = [(); 3].map(|()| pick(&pool, &mut bits));
            let (edge, expected): (Edge, fn(bool, bool, bool) -> bool) = match bits.usize(..8) {
                0 => (aig.xor(a, b), |a, b, _| a != b),
                1 => (aig.iff(a, b), |a, b, _| a == b),
                2 => (aig.implies(a, b), |a, b, _| !a || b),
                3 => (aig.ite(a, b, c), |a, b, c| if a { b } else { c }),
                4 => (aig.and_all([a, b, c]), |a, b, c| a && b && c),
                5 => (aig.or_all([a, b, c]), |a, b, c| a || b || c),
                _ => (aig.and(a, b), |a, b, _| a && b),
            };
            let t = tables(&aig, &[a, b, c, edge]);
            assert!((0..16).all(|row| t[3][row] == expected(t[0][row], t[1][row], t[2][row])));
            pool.push(edge);
        }
    }
}

#[test]
fn two_level_rules_keep_the_function_and_add_no_gate() {
    let mut saved = 0;
    for seed in 0..2000 {
        let (aig, roots) = random(seed, 5, 60);
        let mut copy = aig.with_same_inputs();
        copy.set_two_level_rules(true);
        let copies = copy.import(&aig, &roots, |copy, index| copy.inputs()[index]);
        assert_eq!(tables(&copy, &copies), tables(&aig, &roots));
        saved += aig.cone_size(&roots).checked_sub(copy.gate_count()).unwrap();
    }
    assert!(saved > 0);
}

#[test]
fn extraction_keeps_just_the_cone() {
    for seed in 0..300 {
        let (aig, roots) = random(seed, 6, 60);
        let (copy, copies) = aig.extract(&roots);
        assert_eq!(tables(&copy, &copies), tables(&aig, &roots));
        assert_eq!(copy.gate_count(), aig.cone_size(&roots));
        assert_eq!(copy.support(&copies), aig.support(&roots));
    }
}

#[test]
fn classes_refined_by_every_assignment_are_exact() {
    for seed in 0..200 {
        let (aig, _) = random(seed, 6, 60);
        let word = |input| (0..64_u64).map(|lane| (lane >> input & 1) << lane).sum();
        let simulation = aig.simulate(word);
        let mut classes = Classes::new(&aig, &simulation, |_| true);
        classes.refine(&simulation, 0xffff_ffff);
        classes.refine(&simulation, !0xffff_ffff);
        assert!(!classes.refine(&simulation, u64::MAX));
        for node in (0..aig.node_count()).map(Edge::from_node) {
            let mut edges = (0..).map(Edge::from_code);
            let first = edges.find(|&edge| simulation.word(edge) == simulation.word(node));
            assert_eq!(Some(classes.leader(node)), first);
        }
    }
}

#[test]
fn the_cone_of_influence_follows_each_link() {
    let mut aig = Aig::new();
    let [first, second, reset, input, unread] = [(); 5].map(|()| aig.input());
    let next = aig.and(second, input);
    let links = [(first, !next), (second, first), (second, reset), (unread, input)];
    let marks = aig.influence_marks(&[first], links);
    let edges = [first, second, reset, input, next, unread];
    assert_eq!(edges.map(|edge| marks[edge.node()]), [true, true, true, true, true, false]);
}
