//! Families on which ten times the size must cost about ten times the ticks.

use drupe_solver::{Options, Outcome, Preset, Solver, Status};

type Clauses = Vec<Vec<i32>>;

/// `family` gives clauses and assumptions. If they contradict, all assumptions must be to blame.
fn assert_linear(size: i32, expected: Status, family: impl Fn(i32) -> (Clauses, Vec<i32>)) {
    for preset in [Preset::Default, Preset::Plain] {
        let [small, large] = [size, 10 * size].map(|size| {
            let (mut solver, (clauses, assumptions)) =
                (Solver::with_options(Options::preset(preset)), family(size));
            solver.add_clauses(clauses).unwrap();
            let outcome = solver.solve_assuming(&assumptions).unwrap();
            assert_eq!(outcome.status(), expected);
            if let Outcome::Unsat(failed) = outcome {
                assert_eq!(failed.lits().len(), assumptions.len());
            }
            solver.statistics().ticks
        });
        assert!(large < 20 * small, "{}: {small} ticks, then {large}", preset.name());
    }
}

/// One of `1..=n` is true, and variable `n + i` says that one up to `i` is.
fn sequential_counter(n: i32) -> Clauses {
    let steps = (2..=n).flat_map(|i| [vec![1 - n - i, n + i], vec![1 - n - i, -i]]);
    [(1..=n).collect()].into_iter().chain((1..=n).map(|i| vec![-i, n + i])).chain(steps).collect()
}

#[test]
fn many_assumptions_against_one_long_clause() {
    assert_linear(20_000, Status::Unsat, |n| (vec![(1..=n).collect()], (-n..0).rev().collect()));
    assert_linear(20_000, Status::Unsat, |n| (vec![(1..=n).collect()], (-n..0).collect()));
}

#[test]
fn a_chain_that_needs_every_assumption() {
    assert_linear(1000, Status::Unsat, |n| {
        let links = (1..=n).map(|i| vec![-i, -(n + i), n + i + 1]);
        (links.chain([vec![n + 1], vec![-(2 * n + 1)]]).collect(), (1..=n).collect())
    });
}

#[test]
fn many_learned_units_under_many_assumptions() {
    assert_linear(2000, Status::Sat, |n| {
        let traps = (1..=n).flat_map(|i| [vec![-i, n + i], vec![-i, -(n + i)], vec![i, -(n + i)]]);
        (traps.collect(), (2 * n + 1..=3 * n).collect())
    });
}

#[test]
fn exactly_one_by_a_sequential_counter() {
    assert_linear(1000, Status::Sat, |n| (sequential_counter(n), vec![]));
    assert_linear(1000, Status::Unsat, |n| (sequential_counter(n), (-n..0).collect()));
}

#[test]
fn exactly_one_by_a_ladder() {
    assert_linear(1000, Status::Sat, |n| {
        let rungs = (1..=n)
            .flat_map(|i| [vec![-(n + i + 1), n + i], vec![-i, n + i], vec![-i, -(n + i + 1)]]);
        (rungs.chain([(1..=n).collect()]).collect(), vec![])
    });
}

#[test]
fn exactly_one_by_binary_codes() {
    assert_linear(1000, Status::Sat, |n| {
        let bit = move |i: i32, at: i32| if i >> at & 1 == 1 { n + 1 + at } else { -(n + 1 + at) };
        let codes = (1..=n).flat_map(|i| (0..14).map(move |at| vec![-i, bit(i, at)]));
        (codes.chain([(1..=n).collect()]).collect(), vec![])
    });
}
