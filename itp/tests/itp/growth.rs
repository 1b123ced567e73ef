//! At ten times the size, the work, the memory and the circuit grow about tenfold.

use drupe_itp::{
    Colour, CoreOptions, Error, Formula, Options, Shape, System, Tree, clause_core_from, label,
    replay, verify,
};
use drupe_solver::{Budget, Stop};

use crate::support::*;

/// Each clause is a group of its own.
fn grouped(clauses: impl IntoIterator<Item = Vec<i32>>) -> Formula {
    let mut formula = Formula::new();
    (1..).zip(clauses).for_each(|(group, clause)| formula.push(Colour(group), &lits(&clause)));
    formula
}

fn chain(n: i32) -> Formula {
    grouped([vec![1]].into_iter().chain((1..n).map(|i| vec![-i, i + 1])).chain([vec![-n]]))
}

/// A unit for each of the variables, and after `place` of those a clause that denies them all.
fn star(n: i32, place: i32) -> Formula {
    // The literals of the long clause are in another order than the groups.
    let mut clauses: Vec<_> = (0..n).map(|i| vec![1 + i * 7 % n]).collect();
    clauses.insert(place as usize, (1..=n).map(|i| -i).collect());
    grouped(clauses)
}

fn tree(edges: &[(u32, u32)]) -> Shape {
    Shape::Tree(Tree::new(edges).unwrap())
}

/// The ticks of labelling and of verifying, and the gates.
fn cost((formula, shape): (Formula, Shape), system: Option<System>) -> [u64; 3] {
    const BYTES_PER_GROUP: usize = 4000;
    let mut options = Options::default();
    (options.shape, options.system) = (shape, system);
    let proof = replay(refute(&formula, &options), &options.tuning, &mut Budget::unlimited());
    let mut budgets = [(); 2].map(|()| Budget::unlimited().with_memory(BYTES_PER_GROUP << 14));
    let found = label(&proof.unwrap(), &options, &mut budgets[0]).unwrap();
    assert_eq!(verify(&formula, &options.shape, &found, &mut budgets[1]), Ok(None));
    [budgets[0].spent(), budgets[1].spent(), found.gates() as u64]
}

fn assert_linear(family: impl Fn(i32) -> (Formula, Shape), system: Option<System>) {
    let (small, large) = (cost(family(600), system), cost(family(6000), system));
    let is_linear = small.iter().zip(large).all(|(&small, large)| large <= 25 * small.max(600));
    assert!(is_linear && large[2] <= 2 * 6000, "{system:?}: from {small:?} to {large:?}");
}

#[test]
fn a_star_of_groups() {
    for system in [None, Some(System::Pudlak), Some(System::DualMcMillan)] {
        assert_linear(|n| (star(n, n), Shape::Sequence), system);
        assert_linear(|n| (star(n, 0), Shape::Sequence), system);
    }
    assert_linear(|n| (star(n, n / 2), Shape::Sequence), None);
    let spokes = |n: u32| (1..=n).map(|group| (group, n + 1)).collect::<Vec<_>>();
    assert_linear(|n| (star(n, n), tree(&spokes(n as u32))), None);
}

#[test]
fn a_chain_of_groups() {
    assert_linear(|n| (chain(n), Shape::Sequence), None);
    assert_linear(|n| (chain(n), Shape::Sequence), Some(System::ProofSensitive));
    assert_linear(|n| (chain(n), tree(&path(n as u32 + 1))), None);
    let backwards = |n: u32| (1..=n).map(|group| (group + 1, group)).collect::<Vec<_>>();
    assert_linear(|n| (chain(n), tree(&backwards(n as u32))), Some(System::Pudlak));
}

#[test]
fn labelling_stops_at_the_memory_limit() {
    // The CNF parts of a star have half a million clauses.
    let (formula, mut options) = (star(1000, 1000), Options::default());
    let proof = replay(refute(&formula, &options), &options.tuning, &mut Budget::unlimited());
    let proof = proof.unwrap();
    for (system, bytes) in [(System::GurfinkelVizel, 10 << 20), (System::DecisionList, 200 << 10)] {
        options.system = Some(system);
        let stopped = label(&proof, &options, &mut Budget::unlimited().with_memory(bytes));
        assert_eq!(stopped.err(), Some(Error::Stopped(Stop::Memory)));
    }
}

#[test]
fn a_minimal_core_with_a_long_clause() {
    let ticks = |n: i32| {
        let long = [(1..=n).collect()].into_iter();
        let ends = [vec![-n - 1, n + 2], vec![-n - 1, -n - 2]];
        let formula = grouped(long.chain((1..=n).map(|i| vec![-i, n + 1])).chain(ends));
        let (mut options, mut budget) = (CoreOptions::default(), Budget::unlimited());
        (options.minimal, options.minimize) = (true, 0);
        let core = refute(&formula, &Options::default());
        let members = clause_core_from(&formula, core, &options, &mut budget).unwrap();
        assert_eq!(members.len(), formula.len());
        budget.spent()
    };
    let (small, large) = (ticks(1000), ticks(10_000));
    assert!(large <= 25 * small, "from {small} to {large} ticks");
}

#[test]
fn a_long_chain_in_two_groups_takes_little_memory_after_trim() {
    const LENGTH: usize = 30_000;
    const BYTES_PER_CLAUSE: usize = 220;
    let (mut formula, mut options) = (Formula::new(), Options::default());
    for (place, (_, lits)) in chain(LENGTH as i32).iter().enumerate() {
        formula.push(if 2 * place < LENGTH { Colour::A } else { Colour::B }, lits);
    }
    options.minimize = 0;
    let budget = &mut Budget::unlimited().with_memory(BYTES_PER_CLAUSE * LENGTH);
    let found = drupe_itp::interpolate(refute(&formula, &options), &options, budget, &mut |_| {});
    assert_eq!(found.unwrap().to_string(), "I1 = x15000");
}
