//! The circuit prover.

use drupe_aig::{Aig, Answer, Edge, Prover};
use drupe_solver::{Budget, Stop};
use fastrand::Rng;

use crate::circuits::{pick, product_bit, random, tables};

#[test]
fn answers_agree_with_truth_tables() {
    let (mut possible, mut impossible) = (0, 0);
    for seed in 0..300 {
        let (aig, _) = random(seed, 10, 300);
        let nodes: Vec<Edge> = (0..aig.node_count()).map(Edge::from_node).collect();
        let values = tables(&aig, &nodes);
        let rows = |edges: &[Edge]| -> Vec<usize> {
            let holds =
                |&row: &usize| edges.iter().all(|e| values[e.node()][row] != e.is_negated());
            (0..1 << aig.input_count()).filter(holds).collect()
        };
        let (mut prover, mut bits) = (Prover::new(), Rng::with_seed(seed));
        for _ in 0..60 {
            let edges: Vec<Edge> = (0..bits.usize(..5)).map(|_| pick(&nodes, &mut bits)).collect();
            let models = rows(&edges);
            match prover.solve(&aig, &edges, u32::MAX, &mut Budget::unlimited()).unwrap() {
                Answer::Possible(inputs) => {
                    possible += 1;
                    assert!(inputs.iter().all(|input| aig.inputs().contains(&input.plain())));
                    assert!(!models.is_empty());
                    assert!(rows(inputs).iter().all(|row| models.binary_search(row).is_ok()));
                }
                answer => {
                    impossible += 1;
                    assert_eq!((answer, models.len()), (Answer::Impossible, 0));
                }
            }
        }
    }
    assert!(possible > 1000 && impossible > 1000);
}

#[test]
fn a_hard_question_can_be_stopped_and_asked_again() {
    let mut aig = Aig::new();
    let inputs: Vec<Edge> = (0..12).map(|_| aig.input()).collect();
    let (x, y) = inputs.split_at(6);
    let pair = [product_bit(&mut aig, x, y), product_bit(&mut aig, y, x)];
    let (mut prover, budget) = (Prover::new(), &mut Budget::unlimited());
    assert_eq!(prover.distinguish(&aig, pair, &[], 3, budget), Ok(Answer::Unknown));
    let short = &mut Budget::unlimited().with_ticks(500);
    assert_eq!(prover.distinguish(&aig, pair, &[], u32::MAX, short), Err(Stop::Ticks));
    assert_eq!(prover.distinguish(&aig, pair, &[], u32::MAX, budget), Ok(Answer::Impossible));
}
