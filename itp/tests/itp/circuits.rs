//! Interpolants between two edges, against truth tables.

use drupe_aig::{Aig, Edge};
use drupe_itp::{Error, Options, Separation, separate};
use drupe_solver::Budget;

use crate::support::*;

fn function(aig: &mut Aig, mut edges: Vec<Edge>, random: &mut Random) -> Edge {
    for _ in 0..random.below(14) {
        let [a, b] =
            [(); 2].map(|()| edges[random.below(edges.len() as u32) as usize] ^ random.one_in(2));
        edges.push(if random.one_in(4) { aig.xor(a, b) } else { aig.or(a, b) });
    }
    aig.and_all(edges.into_iter().rev().take(3))
}

#[test]
fn two_edges_are_separated_or_overlap() {
    for_seeds(400, |random| {
        let mut aig = Aig::new();
        let inputs = [(); 6].map(|()| aig.input());
        let on = function(&mut aig, inputs[..5].to_vec(), random);
        let mut off = function(&mut aig, inputs[random.below(3) as usize..].to_vec(), random);
        if random.one_in(2) {
            off = aig.and(off, !on);
        }
        match separate(&mut aig, on, off, &random.options(), &mut Budget::unlimited()).unwrap() {
            Separation::Overlap(values) => {
                assert_eq!(aig.evaluate(&[on, off], |input| values[input]), [true, true]);
            }
            Separation::Interpolant(between) => {
                for row in 0..1 << inputs.len() {
                    let values = aig.evaluate(&[on, between, off], |input| row >> input & 1 == 1);
                    assert!(values[0] <= values[1] && !(values[1] && values[2]));
                }
                let is_shared =
                    |input| [on, off].iter().all(|&it| aig.support(&[it]).contains(input));
                assert!(aig.support(&[between]).iter().all(is_shared));
            }
        }
    });
}

#[test]
fn an_edge_of_another_graph_is_refused() {
    let foreign = Aig::new().input();
    let found = separate(
        &mut Aig::new(),
        foreign,
        Edge::TRUE,
        &Options::default(),
        &mut Budget::unlimited(),
    );
    assert!(matches!(found, Err(Error::Solver(_))));
}
