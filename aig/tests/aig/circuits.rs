//! Random circuits, and their truth tables.

use drupe_aig::{Aig, Edge};
use fastrand::Rng;

pub fn pick(pool: &[Edge], random: &mut Rng) -> Edge {
    // Recent edges are likelier, which makes for depth and reconvergence.
    let window = if random.usize(..3) == 0 { pool.len() } else { pool.len().min(12) };
    pool[pool.len() - 1 - random.usize(..window)] ^ (random.usize(..2) == 0)
}

/// Up to `max_inputs` inputs, some of them after gates, and up to four roots.
pub fn random(seed: u64, max_inputs: usize, max_operations: usize) -> (Aig, Vec<Edge>) {
    let mut random = Rng::with_seed(seed);
    let mut aig = Aig::without_two_level_rules();
    let inputs = 1 + random.usize(..max_inputs);
    let mut pool = vec![Edge::FALSE, aig.input()];
    for _ in 0..random.usize(..max_operations) {
        while aig.input_count() < inputs && random.usize(..3) > 0 {
            pool.push(aig.input());
        }
        let [a, b, c] = [(); 3].map(|()| pick(&pool, &mut random));
        pool.push(match random.usize(..8) {
            0 => aig.xor(a, b),
            1 => aig.ite(a, b, c),
            _ => aig.and(a, b),
        });
    }
    let roots = (0..1 + random.usize(..4)).map(|_| pick(&pool, &mut random)).collect();
    (aig, roots)
}

/// The value of each root under every assignment. Bit `i` of an assignment's place is input `i`.
pub fn tables(aig: &Aig, roots: &[Edge]) -> Vec<Vec<bool>> {
    let rows = 1_usize << aig.input_count();
    let mut tables = vec![Vec::new(); roots.len()];
    for first in (0..rows).step_by(64) {
        let word = |input| (0..64).map(|lane| ((first + lane) as u64 >> input & 1) << lane).sum();
        let simulation = aig.simulate(word);
        for (table, &root) in tables.iter_mut().zip(roots) {
            table.extend((0..rows.min(64)).map(|lane| simulation.word(root) >> lane & 1 == 1));
        }
    }
    tables
}

/// The middle bit of a product.
pub fn product_bit(aig: &mut Aig, left: &[Edge], right: &[Edge]) -> Edge {
    let mut sum = vec![Edge::FALSE; left.len()];
    for (shift, &factor) in right.iter().enumerate() {
        let mut carry = Edge::FALSE;
        for (bit, &other) in sum[shift..].iter_mut().zip(left) {
            let term = aig.and(factor, other);
            let half = aig.xor(*bit, term);
            (*bit, carry) = (aig.xor(half, carry), aig.ite(half, carry, term));
        }
    }
    sum[left.len() - 1]
}
