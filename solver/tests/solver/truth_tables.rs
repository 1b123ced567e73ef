//! Tiny formulas against their truth tables, with each simplifier forced to run on its own.

use drupe_solver::{Budget, Options, Outcome, Solver};
use quickcheck::{Arbitrary, Gen, QuickCheck};

use crate::checker::Checker;
use crate::{lit, numbers};

const VARIABLES: i32 = 7;
const PASSES: [&str; 11] = [
    "substitute",
    "congruence",
    "backbone",
    "probe",
    "ternary",
    "vivify",
    "sweep",
    "transitive",
    "factor",
    "subsume",
    "eliminate",
];

#[derive(Clone, Debug)]
struct Clause(Vec<i32>);

impl Arbitrary for Clause {
    fn arbitrary(source: &mut Gen) -> Clause {
        let all: Vec<i32> = (1..=VARIABLES).flat_map(|var| [var, -var]).collect();
        let size = *source.choose(&[2, 2, 3, 3, 3, 3, 4]).unwrap();
        Clause((0..size).map(|_| *source.choose(&all).unwrap()).collect())
    }
}

/// One bit for each of the 128 assignments: whether it makes the literal true.
fn table(lit: i32) -> u128 {
    (0..128).filter(|row| (row >> (lit.abs() - 1) & 1 == 1) == (lit > 0)).map(|row| 1 << row).sum()
}

fn all_true(lits: &[i32]) -> u128 {
    lits.iter().fold(u128::MAX, |rows, &lit| rows & table(lit))
}

fn agrees_with_the_truth_table(pass: u8, batches: (Vec<Clause>, Vec<Clause>), assumptions: Clause) {
    let mut options = Options::default();
    for (index, name) in PASSES.into_iter().enumerate() {
        options.set(name, u32::from(index == usize::from(pass) % PASSES.len())).unwrap();
    }
    // Without these, factoring would take no number for the proof, and no small product.
    if options.get("factor") == Some(1) {
        options.declared(true).eliminate_bound(0).unwrap();
    }
    let checker =
        if options.get("factor") == Some(1) { Checker::allowing_rat() } else { Checker::default() };
    let (mut solver, mut models) = (Solver::with_tracer(options, checker), u128::MAX);
    solver.reserve_vars(VARIABLES as u32);
    for batch in [batches.0, batches.1] {
        for Clause(clause) in batch {
            models &= clause.iter().fold(0, |rows, &lit| rows | table(lit));
            solver.add_clause(clause).unwrap();
        }
        solver.simplify(1, &mut Budget::unlimited()).unwrap();
        for assumptions in [&[][..], &assumptions.0] {
            match solver.solve_assuming(assumptions).unwrap() {
                Outcome::Sat(model) => {
                    let rows = all_true(&numbers(&model.lits().collect::<Vec<_>>()));
                    assert!(rows != 0 && rows & !(models & all_true(assumptions)) == 0);
                }
                Outcome::Unsat(failed) => {
                    assert!(numbers(failed.lits()).iter().all(|lit| assumptions.contains(lit)));
                    assert_eq!(models & all_true(&numbers(failed.lits())), 0);
                }
                Outcome::Unknown(stop) => panic!("stopped: {stop}"),
            }
        }
        for var in 1..=VARIABLES {
            let wrong_value = solver.fixed(lit(var)).map(|value| if value { -var } else { var });
            assert_eq!(wrong_value.map_or(0, table) & models, 0);
        }
    }
}

#[test]
fn verdicts_models_and_failed_assumptions_agree_with_truth_tables() {
    let property: fn(_, _, _) = agrees_with_the_truth_table;
    QuickCheck::new().rng(Gen::from_size_and_seed(24, 1)).tests(3000).quickcheck(property);
}
